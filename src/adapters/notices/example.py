"""Checks a notice's worked example against its terms.

A disagreement means that the notice has a slip, or that it was misread. It is a warning, since the
terms are what binds. The two factors are also returned, because a strict ledger refuses a notice
in which they are far apart.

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
from ...domain.actions.notice_checks import ExampleFactors
from ...domain.arithmetic import Exact, rounded, to_places
from ...domain.errors import ExdateError
from .ratios import RATIO_AS_A_FORMULA
from .wording import NUMBER, Wording

_POSITION = r" ?: ?[+-]? ?(\d+(?:[ ,]\d{3}(?!\w)){0,10})"  # What follows its label: ": +1 000".
# What follows an amount in the definition of a price: "(Special Dividend converted to ZAR)".
_WHICH_DIVIDEND = r" ?\( ?(special|cash) dividend(?: rate)?(?: converted to ZAR)? ?\)"
_NAMED_FIGURE = (
    r"(?:(?:spot|adjusted) price|(?:futures?|positions?|options?|strike) factor(?: formular?)?"
    r"|(?:new|old) strike)"
)
_OPERAND = rf"(?:{_NAMED_FIGURE}|{RATIO_AS_A_FORMULA}|R? ?(?>{NUMBER})(?:{_WHICH_DIVIDEND})?)"

FORMULA = re.compile(
    rf"\b{_NAMED_FIGURE}(?: ?[-=/*x\xd7] ?{_OPERAND}){{1,10}}"
    rf"|- ?(?>{NUMBER}){_WHICH_DIVIDEND}"
    rf"|{RATIO_AS_A_FORMULA}"
    rf"|\bposition on (?:L[DT]{{2}}|ex[-. ]{{0,3}}date){_POSITION}",
    re.IGNORECASE,
)
"""A line of a notice's method or of its worked example, such as "Spot price = 779.00 - 17.70"."""


class CheckedExample(NamedTuple):
    """What a notice's worked example gives. Any part of it may be missing."""

    close: Decimal | None
    fx: Decimal | None  # The rate that it implies.
    warnings: list[str]
    factors: ExampleFactors | None  # None unless its factor is not that of the terms.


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


def check_example(wording: Wording, action: Action) -> CheckedExample:
    """Work a notice's example again from its terms, and compare each figure that it prints."""
    example = _Example(wording)
    try:
        if isinstance(action, SpecialDividend):
            figures = list(example.of_dividend(action))
        elif isinstance(action, ByRatio):
            figures = list(example.of_ratio(action))
        else:
            figures = []
    except ExdateError as error:
        warning = f"the notice's example cannot be worked: {error}"
        return CheckedExample(example.close, example.fx, [warning], example.factors)
    mistakes = [
        f"the notice's example gives {label} as {printed:f}, but its terms give "
        f"{rounded(computed, 10)}. The terms are used."
        for label, printed, computed in figures
        if printed is not None and computed is not None and not _agrees(printed, computed)
    ]
    return CheckedExample(example.close, example.fx, list(dict.fromkeys(mistakes)), example.factors)


def _agrees(printed: Decimal, computed: Fraction) -> bool:
    """Compare to as many decimal places as were printed."""
    _, _, decimals = f"{printed:f}".partition(".")
    return printed == to_places(computed, len(decimals))


def _factor_shown(
    factor: _PrintedEquation,
    strike_factor: _PrintedEquation,
    adjusted: _PrintedEquation,
    spot: Decimal,
) -> Fraction | None:
    """Return an example's position factor. If it prints none, return the one that it implies."""
    if factor.result is not None:
        return Fraction(factor.result)
    if strike_factor.result:
        return 1 / Fraction(strike_factor.result)
    if adjusted.result:
        return Fraction(adjusted.left or spot) / Fraction(adjusted.result)
    return None


class _Example:
    """The text after the word "example". Working it sets `close`, `fx` and `factors`."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._text = re.split(r"(?i)\bexample\b", wording.body, maxsplit=1)[-1]
        self.close: Decimal | None = None
        self.fx: Decimal | None = None
        self.factors: ExampleFactors | None = None

    def of_dividend(self, action: SpecialDividend) -> Iterator[_ExampleFigure]:
        close = self._figure(rf"closing price.{{0,100}}? is (?:R|ZAR)? ?({NUMBER})(?! ?\d)")
        self.close = values.number(close, "its close") if close else None
        spot = self._equation("spot price")  # Close - cash dividend.
        adjusted = self._equation("adjusted price")  # Spot - special dividend.
        if "fx" in action.needs and adjusted.right:
            # The example subtracts the dividend after conversion, which gives away its rate.
            rate = Fraction(adjusted.right) / Fraction(action.special_dividend)
            self.fx = values.number(to_places(rate, 10), "its rate")
        # If no sentence gives the close, the first line of the working starts from it.
        close = self.close or spot.left or spot.result
        if not (close or action.cash_dividend):
            close = adjusted.left
        if not close or ("fx" in action.needs and not self.fx):
            return

        factor = self._equation("(?:futures?|positions?) factor")
        # Not after a multiplication sign, as in "old strike x options factor = ...".
        strike_factor = self._equation(r"(?<![*x] )(?:options?|strike) factor")
        strike = self._equation(r"new strike(?: = old strike . options? factor)?")
        shown_factor = _factor_shown(factor, strike_factor, adjusted, spot.result or close)
        if shown_factor is not None:
            self.factors = ExampleFactors(shown_factor, None)  # In case the terms give none.
        working = work_out(action, Inputs(close, self.fx))
        self._compare_factors(shown_factor, working.factor, factor.result, working.factor)

        fx = Fraction(self.fx or 1)
        cash_dividend = Fraction(action.cash_dividend) * fx
        special_dividend = Fraction(action.special_dividend) * fx
        yield _ExampleFigure("the cash dividend", spot.right, cash_dividend)
        yield _ExampleFigure("the special dividend", adjusted.right, special_dividend)
        yield _ExampleFigure("the cash dividend", self._defined("cash"), cash_dividend)
        yield _ExampleFigure("the special dividend", self._defined("special"), special_dividend)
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
            if after is not None:
                shown_factor = Fraction(after) / Fraction(before)
                self._compare_factors(shown_factor, action.ratio(), after, new_position)
            yield _ExampleFigure("the new position", after, new_position)

    def _compare_factors(
        self,
        shown: Fraction | None,
        from_terms: Fraction | None,
        printed: Decimal | None,
        computed: Fraction | None,
    ) -> None:
        """Keep both factors, unless the printed result is only the computed one rounded."""
        is_only_rounded = printed is not None and computed and _agrees(printed, computed)
        if shown is None or is_only_rounded:
            self.factors = None
        else:
            self.factors = ExampleFactors(shown, from_terms)

    def _defined(self, which: str) -> Decimal | None:
        """Return the amount in a definition such as "Spot price - 7.50 (Special Dividend)"."""
        pattern = rf"- ?((?>{NUMBER})) ?\( ?{which} dividend"
        found = re.search(pattern, self._wording.body, re.IGNORECASE)
        return self._wording.figure(found[1]) if found else None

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
