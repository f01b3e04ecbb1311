"""Each contract's size on a date, as valuation uses it."""

from ...domain.errors import LedgerWarning, abbreviate_list
from ...results import ContractSize, Rows
from ..view.answer_warnings import warnings_about_positions
from ..view.no_match import warn_of_no_match, warn_of_no_position
from ..view.overdue_actions import warn_of_overdue_actions
from ..view.query_context import QueryContext
from ..view.valuation import marks_of


def contract_sizes(query: QueryContext) -> Rows[ContractSize]:
    """Return the size of each contract that is held at the close of the query's date.

    A contract that the filters name is listed even if nobody holds it, unless they name a holder.
    """
    view = query.view
    day = query.day
    held = {code for _, code, _ in view.positions.held(query.scope, day)}
    warnings = list(warnings_about_positions(query, held))
    codes = held
    names_a_holder = query.scope.accounts is not None
    if not held and query.scope.contracts and not names_a_holder:
        warnings_of_unknown_names = warn_of_no_match(view, query.names, "contract")
        if warnings_of_unknown_names:
            warnings += warnings_of_unknown_names
        else:
            codes = set(query.scope.contracts)
            warnings += warn_of_overdue_actions(view, day, codes)
    elif not held:
        warnings += warn_of_no_position(view, query.names)

    marks = marks_of(view, codes, day, day)
    rows = [ContractSize(day, code, marks[code].today.size) for code in sorted(codes)]
    if unsized := [row.contract for row in rows if row.size is None]:
        message = f"no contract size on {day} for {abbreviate_list(unsized)}."
        warnings.append(LedgerWarning(message, "missing_size"))
    return Rows(rows, day, view.commit_number, warnings)
