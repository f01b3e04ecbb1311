"""Checks a notice's worked example against its terms.

A disagreement means that the notice has a slip, or that it was misread. It is only a warning, since
the terms are what binds.

In a notice, the "spot price" is the close less any ordinary ("cash") dividend. The "adjusted price"
is the spot price less the special dividend.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ...domain import values
from ...domain.actions import Action
from ...domain.actions.factors import Inputs, work_out
from ...domain.actions.kinds import ByRatio, SpecialDividend
from ...domain.arithmetic import Exact, rounded, to_places
from ...domain.errors import ExdateError
from .wording import NUMBER, Wording

_POSITION = r" ?: ?[+-]? ?(\d+(?:[ ,]\d{3}(?!\w))*)"  # What follows its label: ": +1 000".


class _ExampleFigure(NamedTuple):
    """A figure as the example prints it and as the terms give it. Either may be missing."""

    label: str
    printed: Decimal | None
    computed: Fraction | None


class _PrintedEquation(NamedTuple):
    """The figures of "label = left - right = result". The example may print only the result."""

    left: Decimal | None = None
    right: Decimal | None = None
    result: Decimal | None = None


def check_example(
    wording: Wording, action: Action
) -> tuple[Decimal | None, Decimal | None, list[str]]:
    """Return the example's closing price, the FX rate that it implies, and any warnings."""
    example = _Example(wording)
    try:
        if isinstance(action, SpecialDividend):
            figures = list(example.of_dividend(action))
        elif isinstance(action, ByRatio):
            figures = list(example.of_ratio(action))
        else:
            figures = []
    except ExdateError as error:
        return example.close, example.fx, [f"the notice's example cannot be worked: {error}"]
    mistakes = [
        f"the notice's example gives {label} as {printed:f}, but its terms give "
        f"{rounded(computed, 10)}. The terms are used."
        for label, printed, computed in figures
        if printed is not None and computed is not None and not _agrees(printed, computed)
    ]
    return example.close, example.fx, mistakes


def _agrees(printed: Decimal, computed: Fraction) -> bool:
    """Compare to as many decimal places as were printed."""
    _, _, decimals = f"{printed:f}".partition(".")
    return printed == to_places(computed, len(decimals))


class _Example:
    """The text after the word "example". `of_dividend` sets `close` and `fx` as it finds them."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._text = re.split(r"(?i)\bexample\b", wording.body, maxsplit=1)[-1]
        self.close: Decimal | None = None
        self.fx: Decimal | None = None

    def of_dividend(self, action: SpecialDividend) -> Iterator[_ExampleFigure]:
        close = self._figure(rf"closing price.{{0,100}}? is (?:R|ZAR)? ?({NUMBER})(?! ?\d)")
        self.close = values.number(close, "its close") if close else None
        spot = self._equation("spot price")  # Close - cash dividend.
        adjusted = self._equation("adjusted price")  # Spot - special dividend.
        if "fx" in action.needs and adjusted.right:
            # The example subtracts the dividend after conversion, which gives away its rate.
            rate = Fraction(adjusted.right) / Fraction(action.special_dividend)
            self.fx = values.number(to_places(rate, 10), "its rate")
        if not self.close or ("fx" in action.needs and not self.fx):
            return

        working = work_out(action, Inputs(self.close, self.fx))
        fx = Fraction(self.fx or 1)
        cash_dividend = Fraction(action.cash_dividend) * fx
        special_dividend = Fraction(action.special_dividend) * fx
        factor = self._equation("(?:futures?|positions?) factor")
        # Not after a multiplication sign, as in "old strike x options factor = ...".
        strike_factor = self._equation(r"(?<![*x] )(?:options?|strike) factor")
        strike = self._equation(r"new strike(?: = old strike . options? factor)?")
        yield _ExampleFigure("the cash dividend", spot.right, cash_dividend)
        yield _ExampleFigure("the special dividend", adjusted.right, special_dividend)
        yield _ExampleFigure("the spot price", spot.result, working.spot)
        yield _ExampleFigure("the adjusted price", adjusted.result, working.adjusted)
        yield _ExampleFigure("the factor", factor.result, working.factor)
        yield _ExampleFigure("the strike factor", strike_factor.result, working.strike_factor)
        if strike.left and working.strike_factor:
            new_strike = Fraction(strike.left) * working.strike_factor
            yield _ExampleFigure("the new strike", strike.result, new_strike)

    def of_ratio(self, action: ByRatio) -> Iterator[_ExampleFigure]:
        before = self._figure("position on L[DT]{2}" + _POSITION)
        after = self._figure("position on ex[-. ]*date" + _POSITION)
        if before:
            new_position = Exact(Fraction(before) * action.ratio())
            yield _ExampleFigure("the new position", after, new_position)

    def _figure(self, pattern: str) -> Decimal | None:
        found = re.search(pattern, self._text, re.IGNORECASE)
        return self._wording.figure(found[1]) if found else None

    def _equation(self, label: str) -> _PrintedEquation:
        """Read "label = a - b = c", with any operator, or "label = c". `label` is a pattern."""
        amount = rf"R? ?{NUMBER}"
        operator = r" ?[-/*x\xd7] ?"
        no_more_follows = r"(?! ?[-/*=] ?\d|[.,]?\d)"
        pattern = rf"{label} ?= ?({amount}(?:{operator}{amount} ?= ?{amount})?){no_more_follows}"
        found = re.search(pattern, self._text, re.IGNORECASE)
        if not found:
            return _PrintedEquation()
        figures = [self._wording.figure(number) for number in re.findall(NUMBER, found[1])]
        if len(figures) < 3:
            return _PrintedEquation(result=figures[-1])
        return _PrintedEquation(left=figures[0], right=figures[1], result=figures[-1])
