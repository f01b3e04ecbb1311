"""`Amend` and `Cancel`: the corrections that a source sends among its entries."""

from dataclasses import KW_ONLY, dataclass, field

from .. import contracts, values
from ..errors import ExdateError, quoted
from ..facts.abandonments import Abandonment
from ..facts.cash import Cash, Distribution, distribution_id
from ..facts.versioning import CANCELLABLE_FACTS, Fact, RecordKey, fact_key
from ..positions.entries import Entry, Exercise, Trade, Transfer
from ..values import set_frozen_fields

CANCELLABLE = (*CANCELLABLE_FACTS, Exercise.kind, Trade.kind, Transfer.kind)


@dataclass(frozen=True, slots=True)
class Amend:
    """New details for the entry with this one's id. If only one side of a trade is given, the
    other side follows it. An entry that the ledger does not have is recorded.
    """

    entry: Entry | Cash | Abandonment
    _: KW_ONLY
    report_id: str | None = None  # The correction's own id. Later ones may use it for the entry.
    origin: str | None = field(default=None, compare=False)  # Its place in one particular file.

    def __post_init__(self) -> None:
        _check_entry(self)
        _check_report_id(self)

    @property
    def key(self) -> RecordKey:
        return key_of(self.entry)


@dataclass(frozen=True, slots=True)
class Cancel:
    """Cancels a whole trade, transfer, exercise, cash entry, abandonment or distribution.

    `entry`, if given, must be what is cancelled. Where only some details are known, `contract`,
    `quantity` and `accounts` must fit it instead. A distribution's id is DATE:CONTRACT:TYPE.
    """

    id: str
    _: KW_ONLY
    kind: str = Trade.kind
    entry: Entry | Cash | Abandonment | None = None
    contract: str | None = None
    quantity: int | None = None
    accounts: tuple[str, ...] = ()
    must_exist: bool = True  # If not, an unknown `entry` is put on record as cancelled.
    report_id: str | None = None
    origin: str | None = field(default=None, compare=False)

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
            _check_entry(self)
            _check_report_id(self)
        if self.entry is not None:
            set_frozen_fields(self, kind=self.entry.kind)
        if self.kind not in CANCELLABLE:
            raise ExdateError(
                f"kind {quoted(self.kind)} must be one of {', '.join(CANCELLABLE)}.",
                "invalid_argument",
            )
        if self.kind == Distribution.kind:
            set_frozen_fields(self, id=distribution_id(self.id))

    @property
    def key(self) -> RecordKey:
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
