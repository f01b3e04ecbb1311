"""The methods of `Ledger` that answer a regulator. `from_` and `to` are both included."""

from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Literal, Unpack

from ... import results
from ...adapters.files.output import replacing
from ...domain.errors import ExdateError, quoted
from ...projections.by_session.journal import JournalRange
from ...results import Rows, Stream
from ..actions import queries
from ..argument_types import DateLike, KnownAt, Output
from ..reporting import amendments, journal, memberships, positions, prices
from ..view.query_context import Filters, QueryContext, query_context
from .viewer import Viewer


class Questions(Viewer):
    def journal(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        cause: str | None = None,
        actor: str | None = None,
        commit: int | None = None,
        back_dated: bool = False,
        id: str | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Stream[results.JournalLine]:
        """Every movement and every correction, by date and then by commit.

        `back_dated` keeps those dated before the latest trade that stood before their commit.
        """
        first, last = self._date_range(from_, to, as_of)
        member, clearer = filters.pop("member", None), filters.pop("clearing_member", None)
        day = None if to is None and as_of is None else last
        pinned = self._pin(known_at, day, filters)
        span = JournalRange(first, last, 0, pinned.known)
        if commit is not None:
            if type(commit) is not int or not 0 < commit <= pinned.known:
                raise ExdateError(
                    f"there is no commit {quoted(commit)}: the latest is {pinned.known}.",
                    "unknown_commit",
                )
            span = span._replace(after=commit - 1, known=commit)
        asked = journal.Question(span, cause, actor, back_dated, member, clearer, id)
        return Stream(partial(journal.parts, pinned, asked), day, pinned.known)

    def changes(
        self,
        since: KnownAt,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.Change]:
        """The positions that differ from what was known at a commit or a time."""
        if since is None:
            raise ExdateError("since must be a commit number or a time.", "invalid_argument")

        def changed(view: QueryContext) -> Rows[results.Change]:
            rows = positions.changes(then := query_context(view.log, since, as_of, filters), view)
            rows.warnings = (
                *rows.warnings,
                *amendments.warn_of_amended_facts(view.log, then.known, view.known),
            )
            return rows

        return self._ask(changed, known_at, as_of, filters)

    def amendments(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        id: str | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.Amendment]:
        """Every fact that was changed or taken back. The period is of their business dates."""
        first, last = self._date_range(from_, to, None)
        party = {role: str(name) for role, name in filters.items() if name is not None}
        return self._ask(
            lambda view: amendments.amendments(view, first, last, id, party), known_at, to, filters
        )

    def large_positions(
        self,
        share: Decimal | int | str = 5,
        *,
        by: Literal["account", "member", "clearing-member", "clearing_member"] = "account",
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.LargePosition]:
        """Who holds, net, at least `share` percent of a contract's open interest."""
        return self._ask(
            lambda view: positions.large_positions(view, share, by), known_at, as_of, filters
        )

    def prices(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Stream[results.PriceLine]:
        """The settlement prices that stand, by date and contract."""
        first, last = self._date_range(from_, to, as_of)
        day = None if to is None and as_of is None else last
        filters = Filters(underlying=underlying, contract=contract)
        pinned = self._pin(known_at, day, filters)
        return Stream(partial(prices.price_parts, pinned, first, last), day, pinned.known)

    def accounts(
        self,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> Rows[results.AccountLine]:
        """Each account's memberships; with `as_of`, the one in force."""
        only = {"account": account, "member": member, "clearing_member": clearing_member}
        return self._ask(lambda view: memberships.accounts(view, only), known_at, as_of)

    def document(
        self, id: str, output: Output | None = None, *, known_at: KnownAt = None
    ) -> results.KeptDocument:
        """The file that an action was announced from, byte for byte. `output` gets a copy."""
        document = self._ask(lambda view: queries.document(view, id), known_at)
        if output is not None:
            with replacing(Path(output)) as draft:
                draft.write_bytes(document.content)
        return document
