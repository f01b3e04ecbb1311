"""Builds the inputs and the event of an applied action, with no ledger."""

from decimal import Decimal

from exdate.domain.actions.factors import Inputs, work_out
from exdate.domain.actions.lifecycle import Applied
from exdate.domain.arithmetic import Exact


def inputs(close=None, fx=None, factor=None, strike_factor=None, allocation="nearest"):
    return Inputs(
        close=close and Decimal(close),
        fx=fx and Decimal(fx),
        factor=factor and Exact(factor),
        strike_factor=strike_factor and Exact(strike_factor),
        allocation=allocation,
    )


def applied(terms, **figures):
    given = inputs(**figures)
    return Applied(2, terms, given, work_out(terms, given), insisted=False)
