"""Driving the console in a browser, by keyboard."""

from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.expected_conditions import staleness_of
from selenium.webdriver.support.wait import WebDriverWait


def press(browser, element, *keys):
    element.send_keys(*keys, Keys.ENTER)
    WebDriverWait(browser, 20, 0.05, [Exception]).until(staleness_of(element))


def sign_in(browser, site, path="/", who="auditor"):
    url, keys = site
    browser.get(f"{url}/sign-in")
    browser.delete_all_cookies()
    browser.get(url + path)
    WebDriverWait(browser, 20, 0.05).until(lambda b: b.switch_to.active_element.tag_name == "input")
    press(browser, browser.switch_to.active_element, keys[who]["Authorization"].split()[1])


def text(browser, selector="main"):
    return browser.find_element(By.CSS_SELECTOR, selector).text


def follow(browser, words):
    press(browser, browser.find_element(By.PARTIAL_LINK_TEXT, words))


def button(browser, words):
    press(browser, browser.find_element(By.XPATH, f"//main//button[contains(., '{words}')]"))
