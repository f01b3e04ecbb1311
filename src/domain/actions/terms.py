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
from ..calendar import ONE_DAY, Calendar
from ..contracts import EVERY_UNDERLYING, Contract, underlying_code
from ..errors import ExdateError, quoted, unknown
from ..json_form import JsonForm
from ..market import DEFAULT_MARKET, Market, Method
from ..market import Rounding as Rounding

MAX_PLACES = 20
KINDS: dict[str, type["Action"]] = {}
"""Every kind of action, by the name that terms give as `kind`."""

_ALWAYS_ROUNDED = ("strike", "size")  # The keys of [rounding] that cannot be "exact".


@dataclass(frozen=True, slots=True)
class Document(JsonForm):
    """The notice or terms file that an action was read from, and what it says beyond the terms.

    Attributes:
        name: The file's name.
        sha256: The file's SHA-256, in hexadecimal. It is empty if the terms were altered after the
            file was read.
        example_close: The closing price in a notice's worked example. `apply` never uses it, but
            refuses a close that is far from it. `preview` may use it as an estimate.
        example_fx: The exchange rate that the example implies, which is used in the same way.
        contracts: The contract codes that a notice lists. Others are adjusted too, with a warning.
        warnings: What looked wrong when the file was read.
    """

    name: str
    sha256: str
    example_close: Decimal | None = None
    example_fx: Decimal | None = None
    contracts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


# The checks that read terms. Each takes the given value and its key, and returns the stored form.


def _table(value: object, what: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise ExdateError(f"{what} must be a table, headed [{what}].", "invalid_terms")
    return value


def read_rounding(value: object, what: str, usual: Rounding = DEFAULT_MARKET.rounding) -> Rounding:
    """Read a [rounding] table. A key that it leaves out keeps its value in `usual`."""
    table = _table(value, what)
    valid_keys = [setting.name for setting in dataclasses.fields(Rounding)]
    _refuse_unknown(table, valid_keys, "key in [rounding]")
    settings: dict[str, Any] = {}
    for key, given in table.items():
        settings[key] = _strike_tick(given) if key == "strike_tick" else _places(given, key)
    return dataclasses.replace(usual, **settings)


def _strike_tick(value: object) -> Decimal | None:
    return None if value == "none" else values.positive(value, "rounding.strike_tick")


def _places(value: Any, key: str) -> int | None:
    """Read a number of decimal places. "exact" gives None."""
    # Comparing the text accepts 2 and "2", and refuses 2.0 and True.
    if str(value) in map(str, range(MAX_PLACES + 1)):
        return int(value)
    may_be_exact = key not in _ALWAYS_ROUNDED
    if may_be_exact and value == "exact":
        return None
    or_exact = ', or "exact"' if may_be_exact else ""
    raise ExdateError(
        f"rounding.{key} {quoted(value)} must be 0 to {MAX_PLACES} decimal places{or_exact}.",
        "invalid_terms",
    )


def _method(value: object, what: str) -> str:
    _refuse_unknown([str(value)], get_args(Method), what)
    return str(value)


def _underlying(value: object, what: str) -> str:
    return EVERY_UNDERLYING if value == EVERY_UNDERLYING else underlying_code(value, what)


def _strikes(value: object, what: str) -> dict[Decimal, Decimal]:
    """Read a [strikes] table, which gives the new strike for each old one."""
    strikes: dict[Decimal, Decimal] = {}
    for key, given in _table(value, what).items():
        if isinstance(given, Mapping):  # TOML reads the bare key 700.5 as a table named 700.
            raise ExdateError(
                f'[strikes]: put each old strike in quotes, as in "{key}.5" = 1.', "invalid_terms"
            )
        old = values.positive(key, "old strike")
        new = values.positive(given, f"strikes.{key}")
        if strikes.setdefault(old, new) != new:
            raise ExdateError(f"[strikes] gives two new strikes for {old:f}.", "invalid_terms")
    return strikes


def _refuse_unknown(given: Collection[str], valid: Collection[str], what: str) -> None:
    for word in given:
        if word not in valid:
            raise ExdateError(unknown(what, word, valid), "invalid_terms")


@dataclass(frozen=True, kw_only=True)
class Action:
    """A corporate action's terms. Build one with `read_action` or `Action.from_terms`.

    Each kind of action is a subclass that adds terms of its own: see `exdate.domain.kinds`. Two
    actions are equal if their terms are, whatever files they were read from.

    Attributes:
        id: The action's name in the ledger, such as the notice's number "111/2022".
        underlying: The code of the underlying whose contracts are adjusted, such as "AGL".
        ex_date: The day on which the adjustment takes effect, ahead of that day's trades.
        ldt: The last day to trade. Positions held at its close are adjusted. By default it is the
            business day before `ex_date`.
        rounding: The decimal places of prices, factors, new strikes and new sizes.
        strikes: The exchange's own new strikes, by old strike. They take precedence over computed
            ones.
        method: What is adjusted, apart from strikes. "quantity" changes the number of contracts.
            "size" changes the contract size, and adds a mark such as CA1 to the code. "lot"
            changes the size to a whole number, with no mark. "subtract" changes neither, and takes
            the payout off strikes and futures prices.
        document: The file that the terms were read from, if any.
        kind: For the class: its name in a terms file, such as "special_dividend".
        reopens: For the class: True if futures are closed out and reopened, and False if contracts
            are added to the open position.
        methods: For the class: the values that `method` may have.
    """

    kind: ClassVar[str]
    reopens: ClassVar[bool] = False
    methods: ClassVar[tuple[Method, ...]] = ("quantity", "size", "lot")

    id: Annotated[str, values.name]
    underlying: Annotated[str, _underlying]
    ex_date: Annotated[date, values.day]
    ldt: Annotated[date, values.day]
    rounding: Annotated[Rounding, read_rounding] = DEFAULT_MARKET.rounding
    strikes: Annotated[Mapping[Decimal, Decimal], _strikes] = field(default_factory=dict)
    method: Annotated[Method, _method] = "quantity"
    document: Document | None = field(default=None, compare=False)
    # The document's bytes, for the ledger to keep.
    _file: bytes | None = field(default=None, compare=False, repr=False)
    # The terms as they were given, with no defaults, so that `in_market` can fill in a market's.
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
                f"{self.kind} takes no method {self.method}. Valid: {', '.join(self.methods)}.",
                "invalid_terms",
            )
        if self.underlying == EVERY_UNDERLYING and self.kind != "expiry_change":
            raise ExdateError(
                'only an expiry_change may be for every underlying ("*"). Name one underlying.',
                "invalid_terms",
            )

    # What a kind may override.

    @classmethod
    def usual_method(cls, market: Market) -> Method:
        """Return the method to use in a market, where the terms name none."""
        return market.method if market.method in cls.methods else "quantity"

    @property
    def needs(self) -> tuple[str, ...]:
        """What `apply` needs unless a published factor is given: "close", "fx" or "factor"."""
        return ()

    @property
    def new_underlying(self) -> str | None:
        """The underlying that positions are on afterwards, or None if they end."""
        return self.underlying

    @property
    def due_date(self) -> date:
        """The first day that cannot be closed until the action is applied."""
        return self.ex_date

    @property
    def holdings_date(self) -> date:
        """The day at whose close the positions that the action covers are counted."""
        return self.ex_date - ONE_DAY

    @property
    def moves_quantities(self) -> bool:
        """Whether quantities are multiplied by the position factor."""
        return self.method == "quantity"

    @property
    def moves_sizes(self) -> bool:
        """Whether contract sizes change."""
        return self.method in ("size", "lot")

    @property
    def is_an_adjustment(self) -> bool:
        """Whether it changes its contracts, so that their earlier prices are on other terms."""
        return True

    def covers(self, contract: Contract) -> bool:
        """Tell whether the action adjusts a contract."""
        is_on_underlying = self.underlying in (contract.underlying, EVERY_UNDERLYING)
        return is_on_underlying and contract.expiry >= self.ex_date

    def expiry_for(self, contract: Contract) -> date:
        """Return the expiry that a covered contract has after the action."""
        return contract.expiry

    def closing_price(self, contract: Contract) -> Fraction:
        """Return the price at which a contract is closed out, for one unit of the underlying.

        It is zero unless the action pays cash. It is not the underlying's close on LDT.
        """
        return Fraction(0)

    def terms_warnings(self) -> list[str]:
        """Return a sentence for each thing that looks wrong in these terms, yet is allowed."""
        return []

    # Terms as a mapping.

    @staticmethod
    def from_terms(terms: Mapping[str, object]) -> "Action":
        """Build an action from the keys and values of a terms file.

        What the terms leave out, such as the LDT, takes the default market's value for now. The
        ledger that announces the action fills it in again from its own settings and calendar.

        Args:
            terms: "id", "kind", "underlying" and "ex_date", the kind's own terms, and any optional
                ones. A number is a Decimal, an integer or text, and never a float.

        Raises:
            ExdateError: `invalid_terms` for a key that is missing or unknown, or terms that
                conflict; `invalid_value`, `invalid_contract` or `limit_exceeded` for a bad value.
        """
        return Action._read(terms, Calendar(DEFAULT_MARKET))

    def in_market(self, calendar: Calendar) -> "Action":
        """Return this action with a market's defaults for whatever its terms left out.

        An action that was altered after it was read, or was built directly, takes no defaults.
        """
        is_as_given = self._given and Action.from_terms(self._given) == self
        terms = self._given if is_as_given else self._explicit_terms()
        action = Action._read(terms, calendar)
        return dataclasses.replace(action, document=self.document)

    def _explicit_terms(self) -> dict[str, Any]:
        """Return `to_terms`, with the method and the strike tick always stated.

        `to_terms` leaves out the method "quantity", and a tick that is not set. Reading those terms
        in another market would fill the gaps with that market's own method and tick.
        """
        terms: dict[str, Any] = {"method": self.method} | self.to_terms()
        terms["rounding"] = {"strike_tick": "none"} | terms["rounding"]
        return terms

    @property
    def _gives_its_ldt(self) -> bool:
        """Whether the LDT was stated, and not taken from the calendar."""
        return not self._given or "ldt" in self._given

    @staticmethod
    def _read(terms: object, calendar: Calendar) -> "Action":
        """Check some terms, fill in the defaults of the calendar's market, and build the action."""
        market = calendar.market
        given = dict(_table(terms, "terms"))
        if "kind" not in given:
            raise ExdateError(
                f'missing key "kind". Valid kinds: {", ".join(KINDS)}.', "invalid_terms"
            )
        kind = str(given.pop("kind"))
        _refuse_unknown([kind], KINDS, "kind")
        action_class = KINDS[kind]
        checks = action_class.checks()
        _refuse_unknown(given, ["kind", *checks], f"key for a {kind}")
        missing = [key for key in action_class.required() if key not in given]
        if missing:
            raise ExdateError(
                f"missing key for a {kind}: {', '.join(missing)}. "
                f"Valid: kind, {', '.join(checks)}.",
                "invalid_terms",
            )

        fields: dict[str, Any] = {}
        for key, value in given.items():
            checked = checks[key](value, key)
            fields[key] = market.date_of(checked) if isinstance(checked, date) else checked

        if "ldt" not in fields:
            fields["ldt"] = calendar.before(fields["ex_date"])
        fields["rounding"] = read_rounding(given.get("rounding", {}), "rounding", market.rounding)
        fields.setdefault("method", action_class.usual_method(market))
        if "currency" in checks:
            fields.setdefault("currency", market.currency)

        # Tables are copied, because the caller may go on to change its own.
        as_given = {
            key: dict(value) if isinstance(value, Mapping) else value
            for key, value in given.items()
        }
        as_given["kind"] = kind
        return action_class(**fields, _given=as_given, _market_currency=market.currency)

    def to_terms(self) -> dict[str, Any]:
        """Return the terms in force as plain values, which `from_terms` reads back.

        Defaults are included, except the method "quantity" and roundings that are not in use. The
        log stores this mapping, so its keys and their order must not change.
        """
        terms: dict[str, Any] = {
            "id": self.id,
            "kind": self.kind,
            "underlying": self.underlying,
            "ex_date": self.ex_date.isoformat(),
            "ldt": self.ldt.isoformat(),
            **self.own_terms(),
            "rounding": self._rounding_terms(),
            "strikes": {f"{old:f}": f"{new:f}" for old, new in self.strikes.items()},
        }
        if self.method != "quantity":
            terms["method"] = self.method
        return terms

    def _rounding_terms(self) -> dict[str, Any]:
        """Return the [rounding] table as it is stored.

        The tick is left out if there is none. The places of a size are left out if they are the
        default and the method does not use them.
        """
        settings = dataclasses.asdict(self.rounding)
        if self.method != "size" and self.rounding.size == Rounding().size:
            del settings["size"]
        tick = settings.pop("strike_tick")
        if tick:
            settings["strike_tick"] = f"{tick:f}"
        return {key: "exact" if value is None else value for key, value in settings.items()}

    def own_terms(self) -> dict[str, str]:
        """Return the terms that this kind adds to those of every action, as text."""
        common_keys = Action.checks()
        terms = {}
        for key in self.checks():
            if key not in common_keys:
                value = getattr(self, key)
                terms[key] = f"{value:f}" if isinstance(value, Decimal) else str(value)
        return terms

    @classmethod
    def checks(cls) -> dict[str, Callable[[object, str], Any]]:
        """Map each of this kind's terms to its check: the function in its `Annotated` type."""
        checks = {}
        for term in dataclasses.fields(cls):
            annotations = getattr(term.type, "__metadata__", None)
            if annotations:
                checks[term.name] = annotations[0]
        return checks

    @classmethod
    def required(cls) -> list[str]:
        """Return the keys that this kind's terms must have. The calendar can supply "ldt"."""
        return [
            term.name
            for term in dataclasses.fields(cls)
            if term.default is MISSING and term.default_factory is MISSING and term.name != "ldt"
        ]

    @classmethod
    def __get_pydantic_core_schema__(cls, _: object, handler: Any) -> Any:
        """Tell pydantic to store an action as its terms, document and market currency."""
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
