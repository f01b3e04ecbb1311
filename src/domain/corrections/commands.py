"""`Amend` and `Cancel`: the corrections that a source sends among its entries."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING

from .. import contracts, values
from ..errors import ExdateError, quoted
from ..facts.abandonments import Abandonment
from ..facts.cash import Cash, Distribution, distribution_id
from ..facts.rates import Rate, rate_id_in
from ..facts.versioning import CANCELLABLE_FACTS, Fact, RecordKey, fact_key
from ..input_types import ContractLike, FigureLike
from ..positions.entries import Entry, Exercise, Trade, Transfer
from ..values import set_frozen_fields

CANCELLABLE = (*CANCELLABLE_FACTS, Exercise.kind, Trade.kind, Transfer.kind)


@dataclass(frozen=True, slots=True)
class Amend:
    """An instruction, among the records of `Ledger.record`, to give an entry new details.

    If only one side of a trade is given, the other side is amended to match. An entry that the
    ledger does not have is recorded.

    Attributes:
        entry: The entry as it should be. Its id says which one to amend.
        report_id: The correction's own id. With one, it is never carried out twice, and later
            corrections may name the entry by it.
        origin: The correction's place in one particular file. The file readers set it.

    Raises:
        ExdateError: `invalid_argument` if `entry` is of another type, or `invalid_value`.
    """

    entry: Entry | Cash | Abandonment
    _: KW_ONLY
    report_id: str | None = None
    origin: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        _check_entry(self)
        _check_report_id(self)
        _check_origin(self)

    @property
    def key(self) -> RecordKey:
        """The kind and id of the entry to amend."""
        return key_of(self.entry)


@dataclass(frozen=True, slots=True)
class Cancel:
    """An instruction, among the records of `Ledger.record`, to cancel the whole of one record.

    That may be a trade, transfer, exercise, cash entry, abandonment, distribution or rate.

    Attributes:
        id: The record's id. A distribution's is DATE:CONTRACT:TYPE, and a rate's is NAME:DATE.
        kind: "trade", "transfer", "exercise", "cash", "abandonment", "distribution" or "rate". If
            `entry` is given, its kind is used.
        entry: If given, the details that the cancelled record must have.
        contract: Where only some details are known, the contract that the record must be in.
        quantity: Likewise, its number of contracts. The sign is ignored.
        accounts: Likewise, accounts that it must have. One account may be given as text.
        must_exist: If false, an `entry` that the ledger does not have is put on record as
            cancelled.
        report_id: The correction's own id. With one, it is never carried out twice.
        origin: The correction's place in one particular file. The file readers set it.

    Raises:
        ExdateError: `invalid_argument`, `invalid_value`, `invalid_contract` or `limit_exceeded`.
    """

    id: str
    _: KW_ONLY
    kind: str = Trade.kind
    entry: Entry | Cash | Abandonment | None = None
    contract: str | None = None
    quantity: int | None = None
    accounts: tuple[str, ...] = ()
    must_exist: bool = True
    report_id: str | None = None
    origin: str | None = field(default=None, compare=False)

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            id: str,
            *,
            kind: str = Trade.kind,
            entry: Entry | Cash | Abandonment | None = None,
            contract: ContractLike | None = None,
            quantity: FigureLike | None = None,
            accounts: str | Iterable[str] = (),
            must_exist: bool = True,
            report_id: str | None = None,
            origin: str | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        accounts = (self.accounts,) if isinstance(self.accounts, str) else self.accounts
        set_frozen_fields(
            self,
            id=values.name(self.id, "the id"),
            contract=self.contract and contracts.checked(self.contract).code,
            quantity=self.quantity and abs(values.whole(self.quantity, "quantity")),
            accounts=tuple(values.name(account, "account") for account in accounts),
        )
        if self.entry is not None or not self.must_exist:
            # With `must_exist` false, `entry` is required: it is what may be put on record.
            _check_entry(self)
            _check_report_id(self)
        elif self.report_id not in (None, ""):
            # It is checked and not trimmed, because ledgers have stored such ids as they came.
            values.name(self.report_id, "report_id", values.MAX_SENTENCE)
        _check_origin(self)
        if self.entry is not None:
            set_frozen_fields(self, kind=self.entry.kind)
        if self.kind not in CANCELLABLE:
            raise ExdateError(
                f"kind {quoted(self.kind)} must be one of {', '.join(CANCELLABLE)}.",
                "invalid_argument",
            )
        if self.kind == Distribution.kind:
            set_frozen_fields(self, id=distribution_id(self.id))
        elif self.kind == Rate.kind:
            set_frozen_fields(self, id=rate_id_in(self.id))

    @property
    def key(self) -> RecordKey:
        """The kind and id of the record to cancel."""
        return RecordKey(self.kind, self.id)


def key_of(record: Entry | Fact | Amend | Cancel) -> RecordKey:
    """Return what identifies a record, or the entry that a correction is about."""
    if isinstance(record, Amend | Cancel):
        return record.key
    if isinstance(record, Entry):
        return RecordKey(record.kind, record.legs()[0].reference)
    return fact_key(record)


def _check_entry(correction: Amend | Cancel) -> None:
    if not isinstance(correction.entry, Entry | Cash | Abandonment):
        raise ExdateError(
            f"{type(correction).__name__} takes an entry, such as a Trade.", "invalid_argument"
        )


def _check_report_id(correction: Amend | Cancel) -> None:
    if correction.report_id is not None:
        set_frozen_fields(correction, report_id=values.name(correction.report_id, "report_id"))


def _check_origin(correction: Amend | Cancel) -> None:
    if not isinstance(correction.origin, str | None):
        raise ExdateError(
            f"origin must be text, not {type(correction.origin).__name__}.", "invalid_value"
        )
