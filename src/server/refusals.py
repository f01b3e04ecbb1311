"""A refusal's HTTP status, and how much of it a caller is told."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..domain.errors import DamageError, ExdateError, Fault, StandbyDownError, StorageError

MAX_FAULTS = 100  # Checking the shape of a request stops once it has found so many.
_LONGEST_PLACE = 200  # In characters. A place may hold an unknown key, which can be of any length.

_CODES_BY_STATUS = {
    401: "unauthenticated",
    403: "approval_required forbidden own_proposal read_only",
    404: "no_document no_match no_route unknown_action unknown_commit unknown_id",
    405: "method_not_allowed",
    409: "action_applied action_impossible action_not_applied action_withdrawn changed_since "
    "close_out_of_order counts_twice cursor_not_in_chain day_is_closed exceeds_position "
    "exceeds_trade fact_differs id_cancelled id_reused must_be_mended not_undoable open_findings "
    "proposal_ended proposal_outdated request_id_reused setting_is_fixed terms_changed",
    413: "body_too_large",
    421: "wrong_host",
}
_STATUS_BY_CODE = {
    code: status for status, codes in _CODES_BY_STATUS.items() for code in codes.split()
}
_SERVER_FAULT_CODES = (
    "newer_format",
    "no_ledger",
    "permission_denied",
    "unknown_zone",
    "unsupported_database",
)

# By code, what a caller is told in place of a storage failure's own message. See `for_caller`.
_SAFE_MESSAGES = {
    "outcome_unknown": "The write may or may not be stored. Repeat the request after "
    "`Retry-After`: its `commit` is then null if it was.",
    "unreadable_file": "The server cannot read its tokens file. Its log says why.",
    "standby_not_ready": "The ledger is read from a standby, which is behind. Try again.",
    "unknown_zone": "The server's machine does not know the ledger's time zone. Its log says more.",
    "unsupported_database": "The ledger's database cannot do this, as when its encoding lacks a "
    "character of the request. Nothing was written. The server's log says why.",
}
_OUTCOME_UNKNOWN_WITH_A_KEY = (
    "The write may or may not be stored. Repeat the request with the same Idempotency-Key after "
    "`Retry-After`. It is then stored once, and the reply has its `commit` either way."
)
_STANDBY_IS_DOWN = (
    "The database's synchronous standby is not confirming commits, so no write can finish. "
    "Queries still work."
)
_VALIDATION_MESSAGES = {
    "extra_forbidden": "there is no such parameter here.",
    "missing": "it is needed.",
}
STATUS_MEANINGS = {
    401: "No valid token was given.",
    403: "This token may not do that.",
    404: "There is no such thing in the ledger.",
    409: "It does not fit the ledger's state. Nothing was written.",
    413: "The body is too large.",
    421: "Without tokens, only localhost is answered.",
    422: "The request is not valid. Nothing was written.",
    500: "The ledger is damaged, or cannot be used.",
    503: "The ledger is busy, or its database failed. Repeat the request after `Retry-After`.",
}


@dataclass(frozen=True, slots=True)
class Refusal:
    code: str
    message: str
    faults: tuple[Fault, ...]


def status_of(error: ExdateError) -> int:
    if isinstance(error, DamageError) or error.code in _SERVER_FAULT_CODES:
        return 500
    return _STATUS_BY_CODE.get(error.code, 503 if isinstance(error, StorageError) else 422)


def headers_for(status: int) -> dict[str, str]:
    return {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}.get(status, {})


def for_caller(error: ExdateError, *, has_request_id: bool = False) -> Refusal:
    """Return what the caller is told of an error.

    The message of a storage failure may name the database or any account, so it is logged, and the
    caller gets a general one.
    """
    status = status_of(error)
    if status >= 500 or isinstance(error, StorageError):
        logging.getLogger("exdate.server").warning("%s", error)
        # The storage error that is not the server's fault is `read_only`, with status 403.
        meaning = STATUS_MEANINGS[status] if status >= 500 else "The ledger is read-only."
        message = _SAFE_MESSAGES.get(error.code, meaning)
        if has_request_id and error.code == "outcome_unknown":
            message = _OUTCOME_UNKNOWN_WITH_A_KEY
        if isinstance(error, StandbyDownError):
            message = _STANDBY_IS_DOWN
        error = ExdateError(message, error.code)
    return Refusal(error.code, str(error), error.faults)


def from_validation_errors(errors: Iterable[Mapping[str, Any]]) -> ExdateError:
    """Return one refusal that lists the first hundred of pydantic's errors."""
    faults = []
    for error in islice(errors, MAX_FAULTS):
        place = ".".join(map(str, error["loc"]))
        if len(place) > _LONGEST_PLACE:
            place = f"{place[:_LONGEST_PLACE]}..."
        message = _VALIDATION_MESSAGES.get(error["type"])
        if message is None:
            message = f"{error['msg']}.".replace("Input should", "it must")
        faults.append(Fault(place or None, "invalid_argument", message))
    return ExdateError("\n".join(map(str, faults)), "invalid_argument", faults)
