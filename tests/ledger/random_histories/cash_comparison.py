"""The queries `cash`, `distributions` and `sizes` agree with the model and with the statement."""

from collections import Counter
from fractions import Fraction

from tests.reference.money import membership_on


def compare_cash(ledger, model, days, known_at):
    """Compare each day's lines, as known at a commit. Return the kinds of line that there were."""
    period = {"from_": days[0], "to": days[-1], "known_at": known_at}
    entries = list(ledger.cash(**period))
    payments = list(ledger.distributions(**period))
    lines = [*entries, *payments]
    facts, _ = model._state(known_at)
    for day in days:
        days_lines = [line for line in lines if line.date == day]
        one_day = {"from_": day, "to": day, "known_at": known_at}
        assert days_lines == [*ledger.cash(**one_day), *ledger.distributions(**one_day)]

        expected = Counter()
        for figure, amount in model.figures(day, known_at).items():
            if figure.kind != "variation":
                party = membership_on(facts, figure.account, day)
                expected[figure.account, *party] += amount or 0
        assert totals(days_lines, "amount") == without_zeros(expected)

        # A closed day's statement stays as it was at its close.
        closed_in = model.closed(known_at).get(day)
        one_day["known_at"] = closed_in or known_at
        lines_then = [*ledger.cash(**one_day), *ledger.distributions(**one_day)]
        statement = ledger.statement(day, known_at=known_at)
        assert totals(lines_then, "amount") == totals(statement, "cash")

        for row in ledger.sizes(day, known_at=known_at):
            assert row.size == model.size(row.contract, day, known_at)

    assert list(ledger.cash(member="M", **period)) == [x for x in entries if x.member == "M"]
    for role in ("account", "member", "contract"):
        for name in {getattr(line, role) for line in payments} - {None}:
            wanted = [line for line in payments if getattr(line, role) == name]
            assert list(ledger.distributions(**{role: name}, **period)) == wanted
    kinds = {f"listed {line.source} {line.type}" for line in payments if line.amount}
    return kinds | {"listed a missing figure" for line in payments if line.missing}


def totals(rows, field):
    """Add a field up by account and party."""
    sums = Counter()
    for row in rows:
        sums[row.account, row.member, row.clearing_member] += Fraction(getattr(row, field) or 0)
    return without_zeros(sums)


def without_zeros(sums):
    return {key: amount for key, amount in sums.items() if amount}
