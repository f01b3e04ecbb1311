"""A refusal's HTTP status, and how much of it a caller is told."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..domain.errors import DamageError, ExdateError, Fault, StorageError

_STATUSES = {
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
_STATUS_OF = {code: status for status, codes in _STATUSES.items() for code in codes.split()}
_OF_THE_SERVER = ("newer_format", "unsupported_database", "no_ledger", "permission_denied")

_MAY_BE_TOLD = {
    "outcome_unknown": "The write may or may not be stored. Repeat the request after "
    "`Retry-After`: its `commit` is then null if it was.",
    "unreadable_file": "The server cannot read its tokens file. Its log says why.",
    "standby_not_ready": "The ledger is read from a standby, which is behind. Try again.",
}
_IN_OUR_WORDS = {"extra_forbidden": "there is no such parameter here.", "missing": "it is needed."}
MEANINGS = {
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
    if isinstance(error, DamageError) or error.code in _OF_THE_SERVER:
        return 500
    return _STATUS_OF.get(error.code, 503 if isinstance(error, StorageError) else 422)


def headers_for(status: int) -> dict[str, str]:
    return {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}.get(status, {})


def told(error: ExdateError) -> Refusal:
    """A failure of the ledger's may name its address or any account. Those go to the log alone."""
    if status_of(error) >= 500 or isinstance(error, StorageError):
        logging.getLogger("exdate.server").warning("%s", error)
        status = status_of(error)
        meaning = MEANINGS[status] if status >= 500 else "It is read-only."
        error = ExdateError(_MAY_BE_TOLD.get(error.code, meaning), error.code)
    return Refusal(error.code, str(error), error.faults)


def invalid(errors: Iterable[Mapping[str, Any]]) -> ExdateError:
    """From pydantic's errors."""
    faults = [
        Fault(
            ".".join(map(str, e["loc"])) or None,
            "invalid_argument",
            _IN_OUR_WORDS.get(e["type"]) or f"{e['msg']}.".replace("Input should", "it must"),
        )
        for e in errors
    ][:100]
    return ExdateError("\n".join(map(str, faults)), "invalid_argument", faults)
