"""Which features move money on a day, so that a test can tell that its histories reach them."""

from tests.reference import distributions, money
from tests.reference.positions import applied_actions, early_expiries, option, setting


def features_that_pay(facts, moves, day):
    """Return the names of the features that are behind any amount of the day that is not zero."""
    features = set()
    for figure, amount in money.figures(facts, moves, day).items():
        if amount and figure.kind == "variation":
            features |= behind_variation(facts, moves, figure)
        elif amount and figure.kind == "distribution":
            features |= behind_distribution(facts, figure)
        elif amount and figure.kind == "funding":
            features.add("derived funding")
    return features


def behind_variation(facts, moves, figure):
    day, account, _, contract = figure
    causes = {move.cause for move in moves if move[1:4] == (day, account, contract)}
    features = set()
    if distributions.rate_name(contract):
        features.add("CFD")
    elif distributions.is_owed_dividends(contract):
        features.add("dividend-neutral future")
    if option(contract)[0] is not None and setting(facts, "options") == "premium":
        features.add("premium")
    if any(ldt == day for ldt, _ in early_expiries(facts, contract)):
        features.add("early expiry")
        if "exercise at expiry" in causes:
            features.add("exercise at an early expiry")
    for terms, _, settings in applied_actions(facts):
        if terms["ex_date"] == day and "action" in causes:
            if settings.rounding_account == account == "HOUSE":
                features.add("rounding account")
            if terms["id"] in revised_ids(facts):
                features.add("revised action")
    return features


def behind_distribution(facts, figure):
    day, contract = figure.day, figure.name
    features = set()
    if any(ex_date == day for ex_date, _ in distributions.derived_dividends(facts, contract)):
        features.add("derived dividend")
    if distributions.is_owed_dividends(contract):
        for type in ("dividend", "funding"):
            if distributions.is_recorded(facts, contract, day, type):
                features.add(f"recorded {type}")
    return features


def revised_ids(facts):
    return {key[1] for key in facts if key[0] == "revised"}
