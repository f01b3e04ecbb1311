"""What shorts pay to longs for each share, given the facts that `model` lists.

A distribution is recorded, or is derived: a dividend from an applied action, and a CFD's funding
from a table of rates. A recorded one takes precedence over a derived one of its type.
"""

from fractions import Fraction

from tests.reference.positions import (
    DAY,
    applied_actions,
    business_day,
    covers,
    in_rand,
    nearest,
    price_on,
    setting,
    successor,
)

FUNDING_PLACES = 8


def is_owed_dividends(contract):
    """Say whether a contract is a CFD or a dividend-neutral future."""
    words = contract.split()[2:]
    return "CFD" in words or "DN" in words


def rate_name(contract):
    """Return the name of the rate that funds a CFD, or None for any other contract."""
    words = contract.split()[2:]
    return words[words.index("CFD") + 1] if "CFD" in words else None


def dividend_per_share(terms, inputs, settings):
    """Return the dividend in rand that an applied action derives. It is zero if there is none."""
    if terms.get("method") == "subtract":
        return Fraction(0)
    if terms["kind"] != "ordinary_dividend" and settings.dividends != "computed":
        return Fraction(0)
    return in_rand(terms, "cash_dividend", inputs.fx)


def recorded(facts, contract):
    """Return (day, type, amount) for each of a contract's recorded distributions."""
    return [
        (key[2], key[3], Fraction(amount))
        for key, amount in facts.items()
        if key[:2] == ("distribution", contract)
    ]


def is_recorded(facts, contract, day, type):
    return any(row[:2] == (day, type) for row in recorded(facts, contract))


def codes_on(facts, contract, day):
    """Return a contract's code at the opening of a day, and those that its name changes give it."""
    codes = [contract]
    for terms, _, _ in applied_actions(facts):
        is_a_renaming = (terms["kind"], terms["ex_date"]) == ("name_change", day)
        if is_a_renaming and covers(terms, codes[-1]):
            codes.append(successor(codes[-1], terms, strike_factor=1))
    return codes


def derived_dividends(facts, contract):
    """Return (Ex-date, amount) for each dividend that an applied action derives for a contract."""
    if not is_owed_dividends(contract):
        return []
    dividends = []
    for terms, inputs, settings in applied_actions(facts):
        amount = dividend_per_share(terms, inputs, settings)
        ex_date = terms["ex_date"]
        is_owed = amount and any(covers(terms, code) for code in codes_on(facts, contract, ex_date))
        if is_owed and not is_recorded(facts, contract, ex_date, "dividend"):
            dividends.append((ex_date, amount))
    return dividends


def is_funded(facts, contract, day):
    """Say whether funding is derived for a contract on a business day."""
    name = rate_name(contract)
    has_started = any(key[:2] == ("rate", name) and key[2] < day for key in facts)
    return has_started and not is_recorded(facts, contract, day, "funding")


def funding(facts, contract, day):
    """Return a CFD's funding for each share, or None if the price or the rate is missing."""
    previous = business_day(day, -DAY)
    price = price_on(facts, contract, previous)
    rate = facts.get(("rate", rate_name(contract), previous))
    if price is None or rate is None:
        return None
    part_of_a_year = Fraction((day - previous).days, setting(facts, "day_count"))
    interest = price * Fraction(rate) / 100 * part_of_a_year
    rounded = Fraction(nearest(abs(interest) * 10**FUNDING_PLACES), 10**FUNDING_PLACES)
    return -rounded if interest > 0 else rounded


def per_share(facts, contract, day):
    """Return a contract's "distribution" and its derived "funding" on a day, where it has them.

    Derived funding is a figure of its own, because it can be missing while the others are known.
    """
    previous = business_day(day, -DAY)
    dated = [(when, amount) for when, _, amount in recorded(facts, contract)]
    dated += derived_dividends(facts, contract)
    amounts = [amount for when, amount in dated if previous < when <= day]
    result = {}
    if amounts:
        result["distribution"] = sum(amounts)
    if is_funded(facts, contract, day):
        result["funding"] = funding(facts, contract, day)
    return result
