"""The operations that answer a regulator."""

from typing import Literal

from .. import results
from . import parameters as p
from .operation import ForMembers, Listing, OutputFile, Parameter, Query, Visible

_WHO = "commit time:Recorded? actor? reason?"

_ID = Parameter("id", "ID", "Only what has this id, with its amendments.")

OPERATIONS = (
    Query(
        name="amendments",
        help="List every fact that was changed or taken back.",
        example="--from 2022-03-01 --underlying AGL",
        parameters=(*p.PERIOD, _ID, p.KNOWN_AT, *p.FILTERS),
        row=results.Amendment,
        columns="date kind id old new commit time actor reason approver",
        listing=Listing(
            "Amendments",
            "What was changed or taken back?",
            "commit actor approver? date kind id old new reason?",
            "Nothing was changed.",
            on_terminal="commit actor approver? date kind id change",
            groups="commit actor",
        ),
    ),
    Query(
        name="proposals",
        help="List the writes that await a second person's approval.",
        example="--all",
        parameters=(p.flag("all", "Also those that were approved or rejected."),),
        row=results.Proposal,
        columns="proposal status command time actor reason decided_by decided_in would_do",
        paged=False,
        listing=Listing(
            "Proposals",
            "What awaits approval?",
            "proposal status command actor decided_by? reason? would_do",
            "No proposal waits.",
            on_terminal="proposal status command actor decided_by? would_do",
        ),
    ),
    Query(
        name="journal",
        help="""List every movement, with who made it and why.

        A correction is a line of its own, so the lines add up to the position.""",
        example="--account ALPHA --from 2022-03-01 --to 2022-03-31",
        parameters=(
            *p.PERIOD,
            *p.CLOCKS,
            *p.FILTERS,
            Parameter("cause", "CAUSE", "Only this cause, such as traded."),
            Parameter("actor", "NAME", "Only this actor's commits.", for_members=False),
            Parameter("commit", "N", "Only this commit.", int),
            _ID,
            Parameter(
                "back_dated",
                None,
                "Only what was dated before a trade already known.",
                bool,
                False,
                for_members=False,
            ),
        ),
        row=results.JournalLine,
        columns="date cause reference account member contract quantity price counterparty commit "
        "time actor reason clearing_member undone_by",
        first_date="from_",
        listing=Listing(
            "Journal",
            "What did a client do?",
            "date cause reference account member? contract quantity price counterparty? commit "
            "actor? reason? undone_by?",
            "Nothing moved.",
            on_terminal="date cause reference:Id account contract quantity price? "
            "counterparty:With? commit actor undone_by:Undone? reason?",
            groups="date commit actor contract account",
        ),
        for_members=ForMembers(
            "rows",
            [
                Visible(
                    results.JournalLine,
                    "date cause reference account member contract quantity price commit time "
                    "clearing_member undone_by",
                    owned_on="date",
                )
            ],
        ),
    ),
    Query(
        name="changes",
        help="Show the positions that differ from what was known earlier.",
        example="--since 12 --as-of 2022-03-16",
        parameters=(
            Parameter("since", "COMMIT|TIME", "When you reported.", required=True, example="1"),
            *p.CLOCKS,
            *p.FILTERS,
        ),
        row=results.Change,
        columns="account contract before after",
        listing=Listing(
            "Changes",
            "What changed since we reported?",
            "account contract before after",
            "No position changed.",
        ),
        for_members=ForMembers("date", [Visible(results.Change, "account contract before after")]),
    ),
    Query(
        name="large-positions",
        help="Show who holds a large share of a contract.",
        example="--share 5 --by member",
        parameters=(
            *p.CLOCKS,
            *p.FILTERS,
            Parameter("share", "PERCENT", "Of a contract's open interest.", default="5"),
            p.BY,
        ),
        row=results.LargePosition,
        columns="holder contract quantity open_interest share long short",
        listing=Listing(
            "Large positions",
            "Who held 5% or more?",
            "contract holder long short quantity:Net open_interest share:Share_%",
            "Nobody holds that much.",
        ),
    ),
    Query(
        name="open-interest",
        help="Show long, short and net totals.",
        example="--by member --as-of 2022-03-16",
        parameters=(
            *p.CLOCKS,
            *p.FILTERS,
            Parameter("by", None, "What to total.", Literal["contract", "member"], "contract"),
        ),
        row=results.OpenInterest,
        columns=lambda given: (
            "member contract long short net"
            if given.get("by") == "member"
            else "contract long short net"
        ),
        listing=Listing(
            "Open interest",
            "How much is long, and how much short?",
            "member? contract long short net",
            "No position is open.",
        ),
        for_members=ForMembers(
            "date", [Visible(results.OpenInterest, "member contract long short net")]
        ),
    ),
    Query(
        name="prices",
        help="List the settlement prices.",
        example="--from 2022-03-15 --underlying AGL",
        parameters=(*p.PERIOD, *p.CLOCKS, p.UNDERLYING, p.CONTRACT),
        row=results.PriceLine,
        columns="date contract price size commit time actor reason",
        first_date="from_",
        listing=Listing(
            "Prices",
            "Which prices were used?",
            f"date contract price size {_WHO}",
            on_terminal="date contract price size? commit actor reason?",
            groups="date",
        ),
        for_members=ForMembers(
            "public", [Visible(results.PriceLine, "date contract price size commit time")]
        ),
    ),
    Query(
        name="accounts",
        help="List each account's members, or those in force on a date.",
        example="--as-of 2022-03-15",
        parameters=(*p.CLOCKS, *p.HOLDERS),
        row=results.AccountLine,
        columns="account member clearing_member start end commit time actor reason",
        listing=Listing(
            "Accounts",
            "Whose was each account?",
            f"account member clearing_member start:From end:To {_WHO}",
            on_terminal="account member clearing_member start:From? end:To? commit actor reason?",
            groups="clearing_member",
        ),
        for_members=ForMembers(
            "rows",
            [
                Visible(
                    results.AccountLine,
                    "account member clearing_member start end commit time",
                    owned_on="start",
                )
            ],
        ),
    ),
    Query(
        name="document",
        help="Write out the notice or terms file of an action.",
        example="111/2022 --output notice.pdf",
        parameters=(p.ACTION, p.KNOWN_AT),
        output=OutputFile("Where to write it."),
        row=results.KeptDocument,
        columns="id name sha256 size",
        paged=False,
        for_members=ForMembers(
            "public", [Visible(results.KeptDocument, "id name sha256 size content")]
        ),
    ),
)
