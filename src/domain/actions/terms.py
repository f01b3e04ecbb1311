"""The terms of a corporate action: what all kinds share. The kinds themselves are in `kinds`.

A term is a field, annotated with the check that reads it. Terms come and go as the mapping that
a TOML file holds, and the log stores that same mapping.
"""

import dataclasses
from collections.abc import Callable, Collection, Mapping
from dataclasses import MISSING, dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, ClassVar, get_args

from .. import values
from ..calendar import Calendar
from ..contracts import EVERY_SHARE, Contract, underlying_code
from ..errors import ExdateError, quoted, unknown
from ..market import DEFAULT_MARKET, Market, Method
from ..market import Rounding as Rounding

MAX_PLACES = 20
KINDS: dict[str, type["Action"]] = {}


@dataclass(frozen=True, slots=True)
class Document:
    """The file that an action was read from, and what it says beyond the terms."""

    name: str
    sha256: str  # Empty if the terms were altered after the file was read.
    example_close: Decimal | None = None  # Illustrations. They guard the inputs, and no more.
    example_fx: Decimal | None = None
    contracts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def _table(value: object, what: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise ExdateError(f"{what} must be a table, headed [{what}].", "invalid_terms")
    return value


def read_rounding(value: object, what: str, usual: Rounding = DEFAULT_MARKET.rounding) -> Rounding:
    table = _table(value, what)
    _refuse_unknown(table, [f.name for f in dataclasses.fields(Rounding)], "key in [rounding]")
    places: dict[str, Any] = {}
    for key, given in table.items():
        if key == "strike_tick":
            places[key] = (
                None if given == "none" else values.positive(given, "rounding.strike_tick")
            )
        elif str(given) in map(str, range(MAX_PLACES + 1)):
            places[key] = int(given)
        elif given == "exact" and key not in ("strike", "size"):
            places[key] = None
        else:
            exact = "" if key in ("strike", "size") else ', or "exact"'
            raise ExdateError(
                f"rounding.{key} {quoted(given)} must be 0 to {MAX_PLACES} decimal places{exact}.",
                "invalid_terms",
            )
    return dataclasses.replace(usual, **places)


def _method(value: object, what: str) -> str:
    _refuse_unknown([str(value)], get_args(Method), what)
    return str(value)


def _underlying(value: object, what: str) -> str:
    return EVERY_SHARE if value == EVERY_SHARE else underlying_code(value, what)


def _strikes(value: object, what: str) -> dict[Decimal, Decimal]:
    strikes: dict[Decimal, Decimal] = {}
    for key, given in _table(value, what).items():
        if isinstance(given, Mapping):
            raise ExdateError(
                f'[strikes]: put each old strike in quotes, as in "{key}.5" = 1.', "invalid_terms"
            )
        old, new = values.positive(key, "old strike"), values.positive(given, f"strikes.{key}")
        if strikes.setdefault(old, new) != new:
            raise ExdateError(f"[strikes] gives two new strikes for {old:f}.", "invalid_terms")
    return strikes


def _refuse_unknown(given: Collection[str], valid: Collection[str], what: str) -> None:
    for word in given:
        if word not in valid:
            raise ExdateError(unknown(what, word, valid), "invalid_terms")


@dataclass(frozen=True, kw_only=True)
class Action:
    """A corporate action's terms. Build one with `read_action` or `Action.from_terms`."""

    kind: ClassVar[str]
    reopens: ClassVar[bool] = False  # Are futures closed and reopened, or are contracts added?
    methods: ClassVar[tuple[Method, ...]] = ("quantity", "size", "lot")

    id: Annotated[str, values.name]
    underlying: Annotated[str, _underlying]
    ex_date: Annotated[date, values.day]
    ldt: Annotated[date, values.day]
    rounding: Annotated[Rounding, read_rounding] = DEFAULT_MARKET.rounding
    strikes: Annotated[Mapping[Decimal, Decimal], _strikes] = field(default_factory=dict)
    method: Annotated[str, _method] = "quantity"  # What the factor changes.
    document: Document | None = field(default=None, compare=False)
    _file: bytes | None = field(default=None, compare=False, repr=False)  # That document's bytes.
    _given: Mapping[str, object] | None = field(default=None, compare=False, repr=False)
    _market_currency: str = field(default=DEFAULT_MARKET.currency, compare=False, repr=False)

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    def __post_init__(self) -> None:
        if self.ldt >= self.ex_date:
            raise ExdateError(
                f"ldt {self.ldt} must be before ex_date {self.ex_date}.", "invalid_terms"
            )

        if self.method not in self.methods:
            raise ExdateError(
                f"{self.kind} takes no method {self.method}."
                + (" It has no factor." if len(self.methods) == 1 else ""),
                "invalid_terms",
            )
        if self.underlying == EVERY_SHARE and self.kind != "expiry_change":
            raise ExdateError("only an expiry_change may be for every share.", "invalid_terms")

    # What a kind may override.

    @classmethod
    def usual_method(cls, market: Market) -> Method:
        return market.method if market.method in cls.methods else "quantity"

    @property
    def needs(self) -> tuple[str, ...]:
        """The inputs that `apply` needs, unless a published factor is given."""
        return ()

    @property
    def new_underlying(self) -> str | None:
        """Where positions are reopened; None if they end."""
        return self.underlying

    @property
    def moves_quantities(self) -> bool:
        return self.method == "quantity"

    @property
    def moves_sizes(self) -> bool:
        return self.method in ("size", "lot")

    def covers(self, contract: Contract) -> bool:
        return (
            self.underlying in (contract.underlying, EVERY_SHARE)
            and contract.expiry >= self.ex_date
        )

    def expiry_for(self, contract: Contract) -> date:
        return contract.expiry

    def closing_price(self, contract: Contract) -> Fraction:
        return Fraction(0)

    def terms_warnings(self) -> list[str]:
        """What looks wrong in these terms, yet is allowed."""
        return []

    # Terms as a mapping.

    @staticmethod
    def from_terms(terms: Mapping[str, object]) -> "Action":
        """Build an action from the keys and values of a terms file.

        What they leave out, such as the LDT, is filled in again by the ledger that announces it.
        """
        return Action._read(terms, Calendar(DEFAULT_MARKET))

    def in_market(self, calendar: Calendar) -> "Action":
        """With that market's defaults. Terms that were altered since they were read all stand."""
        is_as_given = self._given and Action.from_terms(self._given) == self
        terms: dict[str, Any] = {"method": self.method} | self.to_terms()
        terms["rounding"] = {"strike_tick": "none"} | terms["rounding"]
        action = Action._read(self._given if is_as_given else terms, calendar)
        return dataclasses.replace(action, document=self.document)

    @property
    def _gives_its_ldt(self) -> bool:
        return "ldt" in (self._given or ["ldt"])

    @staticmethod
    def _read(terms: object, calendar: Calendar) -> "Action":
        given, market = dict(_table(terms, "terms")), calendar.market
        if "kind" not in given:
            raise ExdateError(
                f'missing key "kind". Valid kinds: {", ".join(KINDS)}.', "invalid_terms"
            )
        name = str(given.pop("kind"))
        _refuse_unknown([name], KINDS, "kind")
        checks = KINDS[name].checks()
        _refuse_unknown(given, ["kind", *checks], f"key for a {name}")
        if missing := [key for key in KINDS[name].required() if key not in given]:
            raise ExdateError(
                f"missing key for a {name}: {', '.join(missing)}. "
                f"Valid: kind, {', '.join(checks)}.",
                "invalid_terms",
            )
        fields = {key: checks[key](value, key) for key, value in given.items()}
        fields |= {key: market.date_of(v) for key, v in fields.items() if isinstance(v, date)}
        if "ldt" not in fields:
            fields["ldt"] = calendar.before(fields["ex_date"])
        fields["rounding"] = read_rounding(given.get("rounding", {}), "rounding", market.rounding)
        fields.setdefault("method", KINDS[name].usual_method(market))
        if "currency" in checks:
            fields.setdefault("currency", market.currency)
        kept = {key: dict(v) if isinstance(v, Mapping) else v for key, v in given.items()}
        return KINDS[name](**fields, _given=kept | {"kind": name}, _market_currency=market.currency)

    def to_terms(self) -> dict[str, Any]:
        """Every term in force, defaults included, as text that `from_terms` reads back."""
        places = dataclasses.asdict(self.rounding)
        if self.method != "size" and self.rounding.size == Rounding().size:
            del places["size"]
        if tick := places.pop("strike_tick"):
            places["strike_tick"] = f"{tick:f}"
        return {
            "id": self.id,
            "kind": self.kind,
            "underlying": self.underlying,
            "ex_date": self.ex_date.isoformat(),
            "ldt": self.ldt.isoformat(),
            **self.own_terms(),
            "rounding": {key: "exact" if n is None else n for key, n in places.items()},
            "strikes": {f"{old:f}": f"{new:f}" for old, new in self.strikes.items()},
            **({"method": self.method} if self.method != "quantity" else {}),
        }

    def own_terms(self) -> dict[str, str]:
        """The terms that belong to this kind alone."""
        shared = Action.checks()
        own = {key: getattr(self, key) for key in self.checks() if key not in shared}
        return {key: f"{v:f}" if isinstance(v, Decimal) else str(v) for key, v in own.items()}

    @classmethod
    def checks(cls) -> dict[str, Callable[[object, str], Any]]:
        notes = {f.name: getattr(f.type, "__metadata__", None) for f in dataclasses.fields(cls)}
        return {key: note[0] for key, note in notes.items() if note}

    @classmethod
    def required(cls) -> list[str]:
        return [
            f.name
            for f in dataclasses.fields(cls)
            if f.default is MISSING and f.default_factory is MISSING and f.name != "ldt"
        ]

    @classmethod
    def __get_pydantic_core_schema__(cls, _: object, handler: Any) -> Any:
        from pydantic_core import core_schema as schema

        stored = schema.typed_dict_schema(
            {
                "terms": schema.typed_dict_field(schema.dict_schema()),
                "document": schema.typed_dict_field(handler.generate_schema(Document | None)),
                "market_currency": schema.typed_dict_field(schema.str_schema(), required=False),
            }
        )

        def read(state: dict[str, Any]) -> Action:
            currency = state.get("market_currency", DEFAULT_MARKET.currency)
            action = cls.from_terms(state["terms"])
            return dataclasses.replace(
                action, document=state["document"], _market_currency=currency
            )

        def written(action: Action) -> dict[str, object]:
            state: dict[str, object] = {"terms": action.to_terms(), "document": action.document}
            if action._market_currency != DEFAULT_MARKET.currency:
                return state | {"market_currency": action._market_currency}
            return state

        return schema.no_info_after_validator_function(
            read,
            stored,
            serialization=schema.plain_serializer_function_ser_schema(
                written, return_schema=stored
            ),
        )
