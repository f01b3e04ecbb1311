"""A notice's worked example, checked against its terms."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from ...domain import values
from ...domain.actions import Action
from ...domain.actions.factors import Inputs, work_out
from ...domain.actions.kinds import ByRatio, SpecialDividend
from ...domain.arithmetic import Exact, rounded, to_places
from ...domain.errors import ExdateError
from .wording import NUMBER, Wording

_Check = tuple[str, Decimal | None, Fraction | None]  # What, as printed, as it follows.


def check_example(
    wording: Wording, action: Action
) -> tuple[Decimal | None, Decimal | None, list[str]]:
    """The example's close, the rate that it implies, and a warning for each mistake in it."""
    example = _Example(wording)
    try:
        if isinstance(action, SpecialDividend):
            checks = list(example.of_dividend(action))
        else:
            checks = list(example.of_ratio(action)) if isinstance(action, ByRatio) else []
    except ExdateError as error:
        return example.close, example.fx, [f"the notice's example cannot be worked: {error}"]
    mistakes = [
        f"the notice's example gives {what} as {printed:f}, but its terms give "
        f"{rounded(due, 10)}. The terms are used."
        for what, printed, due in checks
        if printed is not None and due is not None and not _agrees(printed, due)
    ]
    return example.close, example.fx, mistakes


def _agrees(printed: Decimal, due: Fraction) -> bool:
    return printed == to_places(due, len(f"{printed:f}".partition(".")[2]))


class _Example:
    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._text = re.split(r"(?i)\bexample\b", wording.body, maxsplit=1)[-1]
        self.close: Decimal | None = None
        self.fx: Decimal | None = None

    def of_dividend(self, action: SpecialDividend) -> Iterator[_Check]:
        close = self._figure(rf"closing price.{{0,100}}? is (?:R|ZAR)? ?({NUMBER})(?! ?\d)")
        self.close = values.number(close, "its close") if close else None
        spot, adjusted = self._sum("spot price"), self._sum("adjusted price")
        special = adjusted[1] if len(adjusted) > 2 else None
        if "fx" in action.needs and special:
            rate = Fraction(special) / Fraction(action.special_dividend)
            self.fx = values.number(to_places(rate, 10), "its rate")
        if not self.close or ("fx" in action.needs and not self.fx):
            return
        working, fx = work_out(action, Inputs(self.close, self.fx)), Fraction(self.fx or 1)
        yield (
            "the cash dividend",
            spot[1] if len(spot) > 2 else None,
            Fraction(action.cash_dividend) * fx,
        )
        yield "the special dividend", special, Fraction(action.special_dividend) * fx
        yield "the spot price", spot[-1], working.spot
        yield "the adjusted price", adjusted[-1], working.adjusted
        yield "the factor", self._sum("(?:futures?|positions?) factor")[-1], working.factor
        yield (
            "the strike factor",
            self._sum(r"(?<![*x] )(?:options?|strike) factor")[-1],
            working.strike_factor,
        )
        strike = self._sum(r"new strike(?: = old strike . options? factor)?")
        if len(strike) > 2 and strike[0] and working.strike_factor:
            yield "the new strike", strike[-1], Fraction(strike[0]) * working.strike_factor

    def of_ratio(self, action: ByRatio) -> Iterator[_Check]:
        count = r" ?: ?[+-]? ?(\d+(?:[ ,]\d{3}(?!\w))*)"
        before, after = (
            self._figure(f"position on {day}{count}") for day in ("L[DT]{2}", "ex[-. ]*date")
        )
        if before:
            yield "the new position", after, Exact(Fraction(before) * action.ratio())

    def _figure(self, pattern: str) -> Decimal | None:
        found = re.search(pattern, self._text, re.IGNORECASE)
        return self._wording.figure(found[1]) if found else None

    def _sum(self, label: str) -> list[Decimal | None]:
        """The figures of "label = a - b = c". The last is the result, or None if there is none."""
        term = rf"R? ?{NUMBER}"
        pattern = (
            rf"{label} ?= ?({term}(?: ?[-/*x\xd7] ?{term} ?= ?{term})?)(?! ?[-/*=] ?\d|[.,]?\d)"
        )
        found = re.search(pattern, self._text, re.IGNORECASE)
        return [self._wording.figure(n) for n in re.findall(NUMBER, found[1])] if found else [None]
