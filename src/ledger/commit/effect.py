"""Whether a write still does what its dry run showed.

An approver, or an operator in the console, agrees to what a dry run showed. By the time of the
real write, other commits may have changed what it does. So the dry run leaves a digest of its
events and its receipt, and the real write must give the same one.

The digest leaves out what may differ without changing the effect: places in the log, warnings,
a close's advisories, the wording of findings, and the stored form of the settings, which the
receipt has anyway.

A *reply* is a receipt in the form of JSON, as the log stores it.
"""

import json
import re
from collections.abc import Iterable, Mapping
from hashlib import sha256
from typing import Any

from ...domain.closing import CLOSES
from ...domain.facts.versioning import FACT_KINDS
from ...domain.governance.settings import MARKET
from ...domain.json_form import as_json, plain
from ...results import Receipt
from ...sql import Row

# A digest starts with the version of the way in which it is made. Release 1.1.0 stored a bare hash,
# which also covered wording and settings.
_VERSION_PREFIX = "2:"

_PLACES_IN_THE_LOG = re.compile(r'"(version|commit|by|undoes)": ?\d+')
_MESSAGES = re.compile(r'"message": ?"(?:[^"\\]|\\.)*"')
_ADVISORIES_OF_A_CLOSE = re.compile(r',"advisories":\[.*\](?=\}$)')  # Its last field.
_FACT_STREAMS = ("membership:", *(f"{kind}:" for kind in FACT_KINDS))
_NOTES_ABOUT_FACTS = tuple(f"correction:{kind}:" for kind in FACT_KINDS)
# Fields of a receipt. `readings` tells how the input files were read.
_NOT_AN_EFFECT = ("commit", "warnings", "readings", "proposal")


class EffectDigest:
    """The digest of one write. It is given the write's log rows as they are flushed."""

    def __init__(self) -> None:
        self._hash = sha256()
        # False once the write has an event that release 1.1.0 hashed in another way, or lacked.
        self._is_comparable_with_1_1 = True

    def add_rows(self, rows: Iterable[Row]) -> None:
        for _, stream, _, topic, state in rows:  # `state` is the event's JSON.
            if stream == CLOSES:
                state = _ADVISORIES_OF_A_CLOSE.sub("", state)
            if stream == MARKET or '"message":' in state or stream.startswith(_NOTES_ABOUT_FACTS):
                self._is_comparable_with_1_1 = False
            if stream == MARKET:  # The stream of the market's settings.
                continue
            line = f"{stream} {topic} {state}"
            # A fact's version counts: with another, the write would amend something else.
            if not stream.startswith(_FACT_STREAMS):
                line = _without_places_and_wording(line)
            self._hash.update(line.encode())

    def with_result(self, result: Receipt) -> str:
        """Return the finished digest: that of the rows so far, and of the write's receipt."""
        return _VERSION_PREFIX + self._digest_with_reply(plain(result))

    def matches_proposal(self, result: Receipt, shown: str, stored_digest: str) -> bool:
        """Tell whether a write does what a proposal showed, whichever release made that.

        The receipt must agree on each figure that was shown. It may have gained fields since, so
        the digest is then finished with the receipt that was shown.
        """
        shown_reply = json.loads(shown)
        if not _same_figures(shown_reply, result.to_dict()):
            return False
        digest = self._digest_with_reply(shown_reply)
        if stored_digest.startswith(_VERSION_PREFIX):
            return stored_digest == _VERSION_PREFIX + digest
        # Release 1.1.0 made this proposal. Where its hash cannot be made again, the figures decide.
        return stored_digest == digest or not self._is_comparable_with_1_1

    def _digest_with_reply(self, reply: Mapping[str, Any]) -> str:
        effects = {key: value for key, value in reply.items() if key not in _NOT_AN_EFFECT}
        finished = self._hash.copy()
        finished.update(_without_places_and_wording(as_json(effects)).encode())
        return finished.hexdigest()


def _without_places_and_wording(text: str) -> str:
    return _MESSAGES.sub("", _PLACES_IN_THE_LOG.sub("", text))


def _same_figures(shown: Any, now: Any) -> bool:
    """Compare two receipts as JSON, on the fields that the earlier one has."""
    if isinstance(shown, dict) and isinstance(now, dict):
        compared = shown.keys() - {*_NOT_AN_EFFECT, "message"}
        return all(key in now and _same_figures(shown[key], now[key]) for key in compared)
    if isinstance(shown, list) and isinstance(now, list):
        return len(shown) == len(now) and all(map(_same_figures, shown, now))
    return bool(shown == now)
