"""The queries about what is due, and what is delivered."""

from .. import results
from . import parameters as p
from .operation import ForMembers, Listing, Query, Visible

_DUE = (
    "account member clearing_member variation correction due provisional cash payable date commit"
)
_LINE = (
    "date account cause contract reference quantity price settlement size previous_size type "
    "amount commit"
)
_DELIVERY = "date account member clearing_member underlying shares cash"

MONEY = (
    Query(
        name="statement",
        help="Show what is due for a day, or for each day of a period.",
        example="2022-03-16 --by member",
        parameters=(p.DATE, p.TO, p.KNOWN_AT, *p.HOLDERS, p.BY),
        row=results.Due,
        columns=_DUE,
        listing=Listing(
            "Statement",
            "What is due for a day?",
            "account? member? clearing_member? variation cash correction due payable?",
            "Nothing is due.",
        ),
        for_members=ForMembers(
            "date",
            [
                Visible(results.Due, f"{_DUE} corrections"),
                Visible(
                    results.MoneyMoved,
                    "date account contract before after amount commit cause",
                    owned_on="date",
                ),
            ],
        ),
    ),
    Query(
        name="explain",
        help="Show the lines of one account's due.",
        example="2022-03-16 --account ALPHA",
        parameters=(
            p.DATE,
            p.required(p.ACCOUNT, "The account."),
            p.MEMBER,
            p.CLEARING_MEMBER,
            p.KNOWN_AT,
        ),
        row=results.DueLine,
        columns=f"{_LINE} reason",
        listing=Listing(
            "Explanation",
            "How does an account's due add up?",
            "date contract? cause reference? type? quantity? price? settlement? previous_size? "
            "size? amount commit? reason?",
            "Nothing is due.",
            groups="date contract",
        ),
        for_members=ForMembers("date", [Visible(results.DueLine, _LINE)]),
    ),
    Query(
        name="deliveries",
        help="List the shares and cash of a day's physically settled futures.",
        example="2022-06-15 --by member",
        parameters=(p.DATE, p.KNOWN_AT, *p.FILTERS, p.BY),
        row=results.Delivery,
        columns=_DELIVERY,
        listing=Listing(
            "Deliveries",
            "Who delivers which shares at an expiry?",
            "account? member? clearing_member? underlying shares cash",
            "Nothing is delivered.",
        ),
        for_members=ForMembers("date", [Visible(results.Delivery, _DELIVERY)]),
    ),
)
