"""Reads a trade's attributes from its report: the execution time, and what the layout names.

These come from `Message.sent_tags`, which has every field, and not only those that the ledger
books by. In FIXML, each of those goes by its XML attribute's name in place of a tag.

A report is never refused for its execution time, because earlier releases did not read it.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import pairwise

from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list, quoted
from ...domain.positions.attributes import (
    EXECUTION_TIME,
    NO_ATTRIBUTES,
    Attributes,
    checked_attributes,
)
from ..files.layout import Layout
from . import tags
from .message import Fields, Message

_PARTY_WITH_ROLE = f"{tags.PARTY_ROLE}="  # As in "452=12", for the executing trader.
# Where a layout may say that an attribute is: a tag, a party's role, or a name in FIXML.
_PLACE_IN_A_REPORT = re.compile(rf"({_PARTY_WITH_ROLE})?[1-9][0-9]*|[A-Z][A-Za-z0-9]*")

# FIXML's names for the tags that are most often kept, so that one layout serves both forms.
_FIXML_NAME_BY_TAG = {
    "11": "ClOrdID",
    "17": "ExecID",
    "30": "LastMkt",
    "37": "OrdID",
    "58": "Txt",
    "60": "TxnTm",
    "198": "OrdID2",
    "526": "ClOrdID2",
    "527": "ExecID2",
    "571": "RptID",
    "880": "MtchID",
    "1003": "TrdID",
    "1040": "TrdID2",
    "1041": "FirmTrdID",
    "1427": "SideExecID",
}
_TRANSACT_TIME_IN_FIXML = _FIXML_NAME_BY_TAG[tags.TRANSACT_TIME]

# A regulatory timestamp is followed by its type, both in a report and in a side.
_TYPE_TAG_BY_TIMESTAMP_TAG = {
    tags.TRD_REG_TIMESTAMP: tags.TRD_REG_TIMESTAMP_TYPE,
    tags.SIDE_TRD_REG_TIMESTAMP: tags.SIDE_TRD_REG_TIMESTAMP_TYPE,
}
_TYPE_OF_AN_EXECUTION_TIME = "1"
# Tag=value's timestamp, which is in UTC: "20220315-09:30:00", perhaps with a fraction of a second.
_UTC_TIMESTAMP = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d:\d\d:\d\d(?:\.\d{1,12})?)", re.ASCII)


class FixAttributeReader:
    """Reads the attributes of one command's reports."""

    def __init__(self, layout: Layout, is_buy: Callable[[Fields], bool]) -> None:
        """`is_buy` tells from a side's fields whether it is the buyer's."""
        for name, place in layout.attributes.items():
            if not _PLACE_IN_A_REPORT.fullmatch(place):
                raise ExdateError(
                    f"attributes.{name} is {quoted(place)}. For FIX it must be a tag such as "
                    '"37", a party\'s role such as "452=12", or a name in FIXML such as "OrdID".',
                    "invalid_layout",
                )
        self._place_by_name = layout.attributes
        self._is_buy = is_buy
        self._has_read_a_report = False
        self._names_found: set[str] = set()
        self._latest_message: Message | None = None
        self._latest_attributes = NO_ATTRIBUTES

    def read(self, message: Message, *, is_correction: bool) -> Attributes:
        """Return the attributes of a report whose sides are known to be a buyer and a seller."""
        if message is not self._latest_message:  # Each leg of a spread asks about the same one.
            self._latest_attributes = self._attributes_of(message, is_correction)
            self._latest_message = message
        return self._latest_attributes

    def _attributes_of(self, message: Message, is_correction: bool) -> Attributes:
        only_the_time = _execution_time(message, is_correction=is_correction)
        if not self._place_by_name:
            return only_the_time
        self._has_read_a_report = True
        attributes = {} if EXECUTION_TIME in self._place_by_name else dict(only_the_time)
        for name, place in self._place_by_name.items():
            if found := self._named_values(name, place, message):
                self._names_found.add(name)
                attributes |= found
        return checked_attributes(attributes)

    def _named_values(self, name: str, place: str, message: Message) -> Mapping[str, str]:
        """Return one of the layout's attributes. If the two sides differ, return one for each."""
        text_by_side: dict[int, str] = {}
        for side_number, text in _occurrences(place, message):
            if text.strip():
                text_by_side.setdefault(side_number, text)
        of_first_side = text_by_side.get(1)
        of_second_side = text_by_side.get(2)
        if of_first_side and of_second_side and of_first_side != of_second_side:
            if self._is_buy(message.sides[0].fields):
                return {f"buyer_{name}": of_first_side, f"seller_{name}": of_second_side}
            return {f"buyer_{name}": of_second_side, f"seller_{name}": of_first_side}
        first_text = next(iter(text_by_side.values()), None)
        return {name: first_text} if first_text else {}

    def warnings(self) -> list[LedgerWarning]:
        """Warn of the layout's attributes that no report had. Ask once every report is read."""
        missing = [
            f"{name} ({place})"
            for name, place in self._place_by_name.items()
            if name not in self._names_found
        ]
        if not (missing and self._has_read_a_report):
            return []
        problem = f"no report has the layout's attribute {abbreviate_list(missing)}."
        return [LedgerWarning(problem, "input_not_used")]


def _occurrences(place: str, message: Message) -> Iterator[tuple[int, str]]:
    """Yield each text at a place in a report, with the number of its side, or 0 before any."""
    if place.startswith(_PARTY_WITH_ROLE):
        role = place.removeprefix(_PARTY_WITH_ROLE)
        parties_by_side = [message.parties, *(side.parties for side in message.sides)]
        for side_number, parties in enumerate(parties_by_side):
            for party in parties:
                if party.get(tags.PARTY_ROLE) == role:
                    yield side_number, party.get(tags.PARTY_ID, "")
        return
    wanted = (place, _FIXML_NAME_BY_TAG.get(place))
    side_number = 0
    for tag, text in zip(message.sent_tags, message.sent_texts, strict=True):
        if tag == tags.SIDE:
            side_number += 1
        if tag in wanted:
            yield side_number, text


def _execution_time(message: Message, *, is_correction: bool) -> Attributes:
    """Return the attribute `execution_time` alone, or no attributes if the report has no time."""
    text = _regulatory_execution_time(message)
    # A correction's TransactTime may be when it was corrected, and not when the trade was done.
    if not text and not is_correction:
        text = _transact_time(message)
    if not text or text.isspace():
        return NO_ATTRIBUTES
    if match := _UTC_TIMESTAMP.fullmatch(text):
        year, month, day, time_of_day = match.groups()
        return Attributes({EXECUTION_TIME: f"{year}-{month}-{day}T{time_of_day}Z"})
    with suppress(ExdateError):  # FIXML's is ISO text already. Any other is kept as it came.
        return checked_attributes({EXECUTION_TIME: text})
    return NO_ATTRIBUTES


def _regulatory_execution_time(message: Message) -> str | None:
    """Return the first regulatory timestamp whose type says that it is the execution time."""
    sent_tags = message.sent_tags
    if tags.TRD_REG_TIMESTAMP not in sent_tags and tags.SIDE_TRD_REG_TIMESTAMP not in sent_tags:
        return None
    fields = list(zip(sent_tags, message.sent_texts, strict=True))
    for (tag, text), next_field in pairwise(fields):
        if next_field == (_TYPE_TAG_BY_TIMESTAMP_TAG.get(tag), _TYPE_OF_AN_EXECUTION_TIME):
            return text
    return None


def _transact_time(message: Message) -> str | None:
    for tag in (tags.TRANSACT_TIME, _TRANSACT_TIME_IN_FIXML):
        if tag in message.sent_tags:
            return message.sent_texts[message.sent_tags.index(tag)]
    return None
