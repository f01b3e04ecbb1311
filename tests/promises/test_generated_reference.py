"""The reference pages that are generated from the code are current, and leave nothing out."""

import re

import pytest

from tests.promises import commands_page, python_api_pages
from tests.promises.surface import RECORD


def test_the_page_of_commands_is_current():
    advice = "run: python -m tests.promises.commands_page"
    assert commands_page.PAGE.read_text() == commands_page.current_text(), advice


@pytest.mark.parametrize("page", python_api_pages.current_texts(), ids=lambda page: page.name)
def test_the_pages_of_the_python_api_are_current(page):
    advice = "run: python -m tests.promises.python_api_pages"
    assert page.read_text() == python_api_pages.current_texts()[page], advice


def test_the_python_api_lists_every_public_class_function_and_method_of_the_ledger():
    listed = {
        path
        for _, _, topics in python_api_pages.parts()
        for paths in topics.values()
        for path in paths
    }
    public_name = r"(?m)^exdate\.(?:(?:Ledger|results|events|server)\.)?[A-Za-z]\w*"
    recorded = set(re.findall(public_name, RECORD.read_text()))
    assert recorded - listed - {"exdate.domain"} == set()
