"""What FastAPI cannot tell from the routes, added to the OpenAPI description."""

from typing import Any, get_args

from pydantic import TypeAdapter

from ..domain import codes
from ..domain.actions.terms import KINDS
from ..domain.aggregate import TOPICS
from ..domain.positions.movements import Movement
from ..projections.movements import CAUSES

Json = dict[str, Any]

_REF = "#/components/schemas/"
_TEXT, _WHOLE, _DATE = {"type": "string"}, {"type": "integer"}, {"type": "string", "format": "date"}
_PAID = "In whole units of the market's currency. Positive is paid to the account."
_MEANINGS = {
    **dict.fromkeys(("variation", "correction", "due", "cash", "payable", "amount"), _PAID),
    **dict.fromkeys(("gains", "losses"), "In the market's currency, and never negative."),
    **dict.fromkeys(("price", "settlement", "close"), "For one share, in the market's currency."),
    "value": "In the market's currency. Negative for a short.",
    "quantity": "In contracts. A short, or a movement that sells, is negative.",
    "size": "Shares in one contract.",
    "shares": "Positive is received by the account.",
}
_OWN_MEANINGS = {
    ("Finding", "amount"): "The money at stake, in the market's currency. It is never negative.",
    ("NewTrade", "quantity"): "In contracts, above zero.",
    (
        "NewDistribution",
        "amount",
    ): "For one share, in the market's currency. Shorts pay it to longs.",
}
_WORDS = {
    ("Notice", "code"): get_args(codes.WarningCode),
    ("Finding", "code"): get_args(codes.FindingCode),
    **{(name, "code"): get_args(codes.RefusalCode) for name in ("Refusal", "Fault")},
    **{(name, "cause"): tuple(CAUSES) for name in ("JournalLine", "HistoryLine", "LaterMovement")},
    ("MoneyMoved", "cause"): ("variation", "distribution", "cash", "membership"),
    ("DueLine", "cause"): (*CAUSES, "carried", "distribution", "cash", "correction", "missing"),
}
_HEADERS = {
    "401": {"WWW-Authenticate": "Always Bearer."},
    "503": {"Retry-After": "In seconds."},
    "file": {
        "Content-Disposition": "The file's name.",
        "Exdate-Commit": "The commit that it shows.",
        "Exdate-Warnings": "Their codes, with spaces between.",
        "Exdate-Passed": "For a report: true or false.",
    },
}
_KEY = "With this key again, the same request does nothing and gets the first reply."


def completed(description: Json) -> Json:
    schemas = description["components"]["schemas"]
    for name, schema in schemas.items():
        for key, field in schema.get("properties", {}).items():
            if meaning := _OWN_MEANINGS.get((name, key), _MEANINGS.get(key)):
                field["description"] = meaning
            if words := _WORDS.get((name, key)):  # Any text, since later releases may add to them.
                field["anyOf"] = [{"type": "string", "enum": list(words)}, _TEXT]
            if key in ("action", "terms") and field.get("type") == "object":
                schema["properties"][key] = {"$ref": f"{_REF}Terms"}
    schemas |= _one_of("Terms", "kind", {kind: _terms(kind) for kind in KINDS})
    schemas |= _one_of(
        "Event", "topic", {topic: _event(topic, schemas) for topic in sorted(TOPICS)}
    )
    schemas["FedCommit"]["properties"]["events"]["items"] = {"$ref": f"{_REF}Event"}
    for operation in (its for path in description["paths"].values() for its in path.values()):
        _add_headers(operation)
    announce, as_json = (description["paths"][f"/v1/announce{n}"]["post"] for n in ("", "-terms"))
    announce["requestBody"]["content"] |= as_json["requestBody"]["content"]
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return description | {"security": [{"token": []}]}


def _one_of(name: str, key: str, choices: dict[str, Json]) -> Json:
    def named(word: str) -> str:
        words = word.removeprefix("exdate.").replace(".", "_").split("_")
        return "".join(map(str.capitalize, words)) + name

    refs = {word: _REF + named(word) for word in choices}
    for word, its in choices.items():
        its["properties"] = {key: {"type": "string", "const": word}} | its["properties"]
        its["required"] = [key, *its.get("required", ())]
    union = {
        "oneOf": [{"$ref": ref} for ref in refs.values()],
        "discriminator": {"propertyName": key, "mapping": refs},
    }
    return {name: union} | {named(word): its for word, its in choices.items()}


def _terms(kind: str) -> Json:
    tables = {"type": "object", "additionalProperties": {"type": ["string", "integer"]}}
    own: Json = dict.fromkeys(("ex_date", "ldt", "expiry", "new_expiry"), _DATE)
    own |= dict.fromkeys(("rounding", "strikes"), tables)
    properties = {key: own.get(key, _TEXT) for key in KINDS[kind].checks()}
    return {"type": "object", "properties": properties, "required": KINDS[kind].required()}


def _event(topic: str, schemas: Json) -> Json:
    if issubclass(TOPICS[topic], Movement):
        fields = dict.fromkeys(("account", "contract", "reference", "counterpart"), _TEXT)
        fields |= dict.fromkeys(("version", "quantity", "undoes"), _WHOLE) | {"date": _DATE}
        schema: Json = {"properties": fields | {"price": {"type": ["string", "null"]}}}
    else:
        adapter = TypeAdapter(TOPICS[topic])
        schema = adapter.json_schema(mode="serialization", ref_template=_REF + "Stored{model}")
        schemas |= {f"Stored{name}": its for name, its in schema.pop("$defs", {}).items()}
        if action := schema["properties"].get("action"):
            action["properties"]["terms"] = {"$ref": f"{_REF}Terms"}
    schema["properties"] |= {"stream": _TEXT, "schema": _WHOLE}
    return schema | {"type": "object"}


def _add_headers(operation: Json) -> None:
    for status, response in operation["responses"].items():
        is_a_file = status == "200" and "application/json" not in response.get("content", {})
        if headers := _HEADERS.get("file" if is_a_file else status):
            response["headers"] = {
                k: {"description": v, "schema": _TEXT} for k, v in headers.items()
            }
    if "requestBody" in operation:
        key = {
            "name": "Idempotency-Key",
            "in": "header",
            "required": False,
            "description": _KEY,
            "schema": _TEXT,
        }
        operation.setdefault("parameters", []).append(key)
