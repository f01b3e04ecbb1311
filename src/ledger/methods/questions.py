"""The methods of `Ledger` that answer a regulator's questions."""

from pathlib import Path
from typing import Unpack

from ... import results
from ...domain.errors import ExdateError
from ...results import Rows, Stream
from ..actions.queries import kept_document, save_document
from ..argument_types import DateLike, FigureLike, GroupBy, KnownAt, Output
from ..reporting.amendments import amendments
from ..reporting.journal import JournalFilter, journal
from ..reporting.memberships import list_memberships
from ..reporting.positions import changes_since, large_positions
from ..reporting.prices import settlement_prices
from ..view.query_context import Filters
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
        """Return every movement and every correction, by business date and then by commit.

        The lines are read as you iterate, and all show the same commit. `member` and
        `clearing_member` go by the account's membership on each line's own date.

        Args:
            from_: The first business date, which is included.
            to: The last business date, which is included. `as_of` means the same.
            cause: Only lines with this cause, such as "traded" or "closed_out".
            actor: Only lines of the commits that this actor made.
            commit: Only lines of this commit.
            back_dated: Only lines dated earlier than a trade that was already recorded, and
                still current, when their commit was made.
            id: Only lines of the trade, transfer, exercise or action with this id.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `invalid_argument` for an unknown cause or a period that ends before it
                starts, and `unknown_commit`.
        """
        wanted = JournalFilter(
            period=self._period(from_, to, as_of),
            commit=commit,
            cause=cause,
            actor=actor,
            back_dated=back_dated,
            member=filters.pop("member", None),
            clearing_member=filters.pop("clearing_member", None),
            id=id,
        )
        return journal(self._database, known_at, filters, wanted)

    def changes(
        self,
        since: KnownAt,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.Change]:
        """Return the positions whose quantity differs from what was known at an earlier commit.

        Args:
            since: The earlier commit's number, or a time.
            as_of: The business date at which both quantities are taken. The default is all dates.
            known_at: The later commit's number, or a time. The default is the latest commit.

        Raises:
            ExdateError: `invalid_argument` if `since` is later than `known_at`, and
                `unknown_commit`.
        """
        if since is None:
            raise ExdateError("since must be a commit number or a time.", "invalid_argument")
        return self._ask(
            lambda query: changes_since(query, since, as_of, filters), known_at, as_of, filters
        )

    def amendments(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        id: str | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.Amendment]:
        """Return every record that was changed or taken back, with its old and new text.

        It covers every kind: trades, prices, cash, memberships, actions, settings and the rest.

        Args:
            from_: The first business date of the records, whenever they were changed.
            to: Their last business date, which is included.
            id: Only the record with this id. A price's is its contract, and a membership's is
                its account.
            known_at: A commit number or a time. The default is the latest commit.
        """
        period = self._period(from_, to)
        return self._ask(
            lambda query: amendments(query, period, id, filters), known_at, to, filters
        )

    def large_positions(
        self,
        share: FigureLike = 5,
        *,
        by: GroupBy = "account",
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.LargePosition]:
        """Return each holder whose net position is a large share of a contract's open interest.

        The open interest is that of the whole book, whatever accounts the filters name.

        Args:
            share: The least share that is listed, in percent, from 0 to 100.
            by: Whether a holder is an account, a member or a clearing member.
            as_of: A business date. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.
        """
        return self._ask(lambda query: large_positions(query, share, by), known_at, as_of, filters)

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
        """Return the current settlement prices, by date and contract, with who recorded each.

        The lines are read as you iterate, and all show the same commit.

        Args:
            from_: The first business date, which is included.
            to: The last business date, which is included. `as_of` means the same.
            known_at: A commit number or a time. The default is the latest commit.
        """
        period = self._period(from_, to, as_of)
        filters = Filters(underlying=underlying, contract=contract)
        return settlement_prices(self._database, known_at, period, filters)

    def accounts(
        self,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> Rows[results.AccountLine]:
        """Return each account's memberships, by account and then by start, with who recorded each.

        With no filter, it warns of accounts that hold positions and have no member.

        Args:
            as_of: Only the memberships in force on this date. The default is all of them.
            known_at: A commit number or a time. The default is the latest commit.
        """
        names = {"account": account, "member": member, "clearing_member": clearing_member}
        return self._ask(lambda query: list_memberships(query, names), known_at, as_of)

    def document(
        self, id: str, output: Output | None = None, *, known_at: KnownAt = None
    ) -> results.KeptDocument:
        """Return the notice or terms file that an action was announced from, byte for byte.

        Args:
            id: The action's id.
            output: A path at which to write a copy.
            known_at: A commit number or a time, for the file of terms that were amended since.

        Raises:
            ExdateError: `unknown_action`, or `no_document` if the ledger has no file for it.
        """
        document = self._ask(lambda query: kept_document(query.view, id), known_at)
        if output is not None:
            save_document(document, Path(output))
        return document
