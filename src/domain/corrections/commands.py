"""Amendments and cancellations, and the note that one was carried out."""

from dataclasses import KW_ONLY, dataclass, field

from .. import contracts, values
from ..aggregate import Event
from ..errors import ExdateError, quoted
from ..facts.abandonments import Abandonment
from ..facts.advice_events import WITH_AN_ID, Advice
from ..facts.cash import Cash
from ..facts.versioning import RecordKey
from ..positions.entries import Entry, Exercise, Trade, Transfer
from ..values import set_frozen_fields

CANCELLABLE = (*WITH_AN_ID, Exercise.kind, Trade.kind, Transfer.kind)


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
        _check(self, self.entry)

    @property
    def key(self) -> RecordKey:
        return key_of(self.entry)


@dataclass(frozen=True, slots=True)
class Cancel:
    """Cancels a whole trade, transfer or exercise. `entry`, if given, must be what is cancelled.

    Where only some details are known, `contract`, `quantity` and `accounts` must fit it instead.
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
        set_frozen_fields(
            self,
            id=values.name(self.id, "the id"),
            contract=self.contract and contracts.parse(self.contract).code,
            quantity=self.quantity and abs(values.whole(self.quantity, "quantity")),
            accounts=tuple(values.name(account, "account") for account in self.accounts),
        )
        if self.entry is not None or not self.must_exist:
            _check(self, self.entry)
        if self.entry is not None:
            set_frozen_fields(self, kind=self.entry.kind)
        if self.kind not in CANCELLABLE:
            raise ExdateError(
                f"kind {quoted(self.kind)} must be one of {', '.join(CANCELLABLE)}.",
                "invalid_argument",
            )

    @property
    def key(self) -> RecordKey:
        return RecordKey(self.kind, self.id)


def key_of(record: Entry | Advice | Amend | Cancel) -> RecordKey:
    if isinstance(record, Amend | Cancel):
        return record.key
    return RecordKey(
        record.kind, record.legs()[0].reference if isinstance(record, Entry) else record.id
    )


def _check(change: Amend | Cancel, entry: object) -> None:
    if not isinstance(entry, Entry | Cash | Abandonment):
        raise ExdateError(
            f"{type(change).__name__} takes an entry, such as a Trade.",
            "invalid_argument",
        )
    if change.report_id is not None:
        set_frozen_fields(change, report_id=values.name(change.report_id, "report_id"))


@dataclass(frozen=True, slots=True)
class CorrectionNoted(Event):
    """A correction was carried out. If it comes again, even after later ones, it does nothing."""

    TOPIC = "exdate.correction.noted"

    kind: str
    report: str  # The correction's own id, or else its place in a file.
    id: str  # Of the entry that it corrected.
    digest: str  # Of what it said, since a source may use an id for several.

    @property
    def originator_id(self) -> str:
        return f"correction:{self.kind}:{self.report}"
