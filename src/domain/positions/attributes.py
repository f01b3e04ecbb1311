"""A trade's attributes: text that its source keeps with it, such as an order id or a trader.

No rule reads them, and they are no part of a trade's identity. So they are not on a `Leg`, which is
what two inputs are compared by. They travel beside the legs, and each `Traded` event has those of
its own side. `corrections.attributes` says what a repeat or an amendment does to them.
"""

from collections.abc import Mapping
from json.encoder import encode_basestring as _quote
from typing import Any, NamedTuple, NoReturn

from .. import values
from ..errors import ExdateError, quoted

MAX_ATTRIBUTES = 16
MAX_ATTRIBUTE_NAME = 64
MAX_ATTRIBUTE_VALUE = 256

EXECUTION_TIME = "execution_time"
"""The name of the one attribute that exdate fills in by itself, from FIX and FIXML."""


class Attributes(dict[str, str]):
    """A mapping of text to text that cannot be changed, and so can be hashed.

    It is a `dict`, so that `json.dumps` and data frames take it as it is. It checks nothing, so
    build one only from what is in its stored form. Input goes through `checked_attributes`.
    """

    __slots__ = ("_json",)
    _json: str  # Set on first use. Each side of a trade needs it for the log and for a read table.

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(attributes_as_json(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Attributes, (dict(self),)  # By default, `pickle` would set the items one by one.

    def _refuse_change(self, *arguments: Any, **named_arguments: Any) -> NoReturn:
        raise TypeError("a trade's attributes cannot be changed. Copy them with dict().")

    __setitem__ = __delitem__ = __ior__ = _refuse_change
    clear = pop = popitem = setdefault = update = _refuse_change


NO_ATTRIBUTES = Attributes()


class SideAttributes(NamedTuple):
    """The attributes of each side of one trade. They can differ if the sides arrive apart."""

    buyer: Mapping[str, str] = NO_ATTRIBUTES
    seller: Mapping[str, str] = NO_ATTRIBUTES

    def of_side(self, quantity: int) -> Mapping[str, str]:
        """Return the buyer's for a positive quantity, and the seller's for a negative one."""
        return self.buyer if quantity > 0 else self.seller

    def with_side(self, quantity: int, attributes: Mapping[str, str]) -> "SideAttributes":
        """Return a copy in which the side with this signed quantity has other attributes."""
        if quantity > 0:
            return SideAttributes(attributes, self.seller)
        return SideAttributes(self.buyer, attributes)


ON_NEITHER_SIDE = SideAttributes()


def checked_attributes(given: object) -> Attributes:
    """Return attributes in their stored form: in the order of their names, and trimmed.

    None stands for no attributes.

    Raises:
        ExdateError: `invalid_value`, or `limit_exceeded` if there are too many or one is too long.
    """
    if type(given) is Attributes:
        return given
    if given is None:
        return NO_ATTRIBUTES
    if not isinstance(given, (dict, Mapping)):  # The test for `dict` is the quicker.
        raise ExdateError(
            f"attributes must be a mapping of text to text, not {type(given).__name__}.",
            "invalid_value",
        )
    if len(given) > MAX_ATTRIBUTES:
        raise ExdateError(
            f"a trade may have {MAX_ATTRIBUTES} attributes, not {len(given)}.", "limit_exceeded"
        )
    checked = {}
    for given_name, value in given.items():
        name = attribute_name(given_name)
        if name in checked:
            raise ExdateError(f"the attribute {quoted(name)} is given twice.", "invalid_value")
        checked[name] = _attribute_value(name, value)
    return Attributes(sorted(checked.items())) if checked else NO_ATTRIBUTES


def attribute_name(given: object) -> str:
    """Return an attribute's name without surrounding spaces, or refuse it."""
    return values.name(given, "an attribute's name", MAX_ATTRIBUTE_NAME)


def _attribute_value(name: str, value: object) -> str:
    if isinstance(value, str) and not value.strip():
        return ""
    return values.name(value, f"the attribute {name}", MAX_ATTRIBUTE_VALUE)


def attributes_as_json(attributes: Mapping[str, str]) -> str:
    """Return attributes as compact JSON, in the order of their names, and not escaped to ASCII.

    The log and the read table hold this text, and commit hashes cover it.
    """
    if known_text := getattr(attributes, "_json", ""):
        return known_text
    members = [f"{_quote(name)}:{_quote(value)}" for name, value in sorted(attributes.items())]
    text = f"{{{','.join(members)}}}"
    if type(attributes) is Attributes:
        attributes._json = text
    return text
