"""What FastAPI cannot tell from the routes, added to the OpenAPI description."""

from typing import Any, get_args

from pydantic import TypeAdapter

from ..domain import codes
from ..domain.actions.terms import KINDS
from ..domain.aggregate import TOPICS
from ..domain.positions.movements import Movement, Traded
from ..projections.movements import CAUSES
from .refusals import STATUS_MEANINGS, Refusal
from .schemas import model_of

Json = dict[str, Any]

_REF = "#/components/schemas/"
_TEXT = {"type": "string"}
_INTEGER = {"type": "integer"}
_DATE = {"type": "string", "format": "date"}
_MEANING_OF_A_PAYMENT = "In whole units of the market's currency. Positive is paid to the account."
_MEANINGS_BY_FIELD = {
    **dict.fromkeys(
        ("variation", "correction", "due", "cash", "payable", "amount"), _MEANING_OF_A_PAYMENT
    ),
    **dict.fromkeys(("gains", "losses"), "In the market's currency, and never negative."),
    **dict.fromkeys(("price", "settlement", "close"), "For one share, in the market's currency."),
    "value": "In the market's currency. Negative for a short.",
    "quantity": "In contracts. A short, or a movement that sells, is negative.",
    "rate": "In percent a year.",
    "size": "Shares in one contract.",
    "shares": "Positive is received by the account.",
}
_MEANINGS_IN_ONE_SCHEMA = {
    ("Finding", "amount"): "The money at stake, in the market's currency. It is never negative.",
    ("NewTrade", "quantity"): "In contracts, above zero.",
    (
        "NewDistribution",
        "amount",
    ): "For one share, in the market's currency. Shorts pay it to longs.",
}
_KNOWN_VALUES = {
    ("Notice", "code"): get_args(codes.WarningCode),
    ("Finding", "code"): get_args(codes.FindingCode),
    **{(name, "code"): get_args(codes.RefusalCode) for name in ("Refusal", "Fault")},
    **{(name, "cause"): tuple(CAUSES) for name in ("JournalLine", "HistoryLine", "LaterMovement")},
    ("MoneyMoved", "cause"): ("variation", "distribution", "cash", "membership", "funding"),
    ("DueLine", "cause"): (*CAUSES, "carried", "distribution", "cash", "correction", "missing"),
}
# The headers of a reply, by its status, or by "file" for a download.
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
_IDEMPOTENCY_KEY_MEANING = (
    "With this key again, the same request does nothing and gets the first reply. It may be given "
    "in double quotes, which are not part of it."
)


def complete_description(description: Json) -> Json:
    """Add refusals, units, codes, the schemas of terms and events, headers and security."""
    _add_refusals(description)
    schemas = description["components"]["schemas"]
    for name, schema in schemas.items():
        for key, field in schema.get("properties", {}).items():
            if meaning := _MEANINGS_IN_ONE_SCHEMA.get((name, key), _MEANINGS_BY_FIELD.get(key)):
                field["description"] = meaning
            if known_values := _KNOWN_VALUES.get((name, key)):
                # Any other text is valid too, since later releases may add values.
                field["anyOf"] = [{"type": "string", "enum": list(known_values)}, _TEXT]
            if key in ("action", "terms") and field.get("type") == "object":
                schema["properties"][key] = {"$ref": f"{_REF}Terms"}
    schemas |= _one_of("Terms", "kind", {kind: _terms_schema(kind) for kind in KINDS})
    schemas |= _one_of(
        "Event", "topic", {topic: _event_schema(topic, schemas) for topic in sorted(TOPICS)}
    )
    schemas["FedCommit"]["properties"]["events"]["items"] = {"$ref": f"{_REF}Event"}
    for path in description["paths"].values():
        for operation in path.values():
            _add_headers(operation)
    announce = description["paths"]["/v1/announce"]["post"]
    as_json = description["paths"]["/v1/announce-terms"]["post"]
    announce["requestBody"]["content"] |= as_json["requestBody"]["content"]
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return description | {"security": [{"token": []}]}


def _add_refusals(description: Json) -> None:
    """Give every operation a reply for each status of a refusal.

    FastAPI could be told of these with each route. But it would then build a validator for each
    route and status, whenever an application is made.
    """
    schemas = description["components"]["schemas"]
    refusal = model_of(Refusal).model_json_schema(
        mode="serialization", ref_template=_REF + "{model}"
    )
    schemas |= refusal.pop("$defs") | {"Refusal": refusal}
    # FastAPI adds these for a 422 of its own, which is never sent.
    for name in ("HTTPValidationError", "ValidationError"):
        schemas.pop(name, None)
    for path in description["paths"].values():
        for operation in path.values():
            for status, meaning in STATUS_MEANINGS.items():
                content = {"application/json": {"schema": {"$ref": f"{_REF}Refusal"}}}
                operation["responses"][str(status)] = {"description": meaning, "content": content}


def _one_of(name: str, tag_field: str, choices: dict[str, Json]) -> Json:
    """Return the schemas of a tagged union and of its choices, by their names.

    `choices` maps each value of `tag_field` to its schema. In the union "Terms", the choice whose
    `kind` is "rights_issue" is named "RightsIssueTerms".
    """

    def schema_name(tag: str) -> str:
        words = tag.removeprefix("exdate.").replace(".", "_").split("_")
        return "".join(map(str.capitalize, words)) + name

    refs = {tag: _REF + schema_name(tag) for tag in choices}
    for tag, definition in choices.items():
        tag_property = {tag_field: {"type": "string", "const": tag}}
        definition["properties"] = tag_property | definition["properties"]
        definition["required"] = [tag_field, *definition.get("required", ())]
    union = {
        "oneOf": [{"$ref": ref} for ref in refs.values()],
        "discriminator": {"propertyName": tag_field, "mapping": refs},
    }
    return {name: union} | {schema_name(tag): definition for tag, definition in choices.items()}


def _terms_schema(kind: str) -> Json:
    """Return the schema of the terms of one kind of corporate action."""
    toml_table = {"type": "object", "additionalProperties": {"type": ["string", "integer"]}}
    types_other_than_text: Json = dict.fromkeys(("ex_date", "ldt", "expiry", "new_expiry"), _DATE)
    types_other_than_text |= dict.fromkeys(("rounding", "strikes"), toml_table)
    # `checks` has a key for each term that this kind takes.
    properties = {term: types_other_than_text.get(term, _TEXT) for term in KINDS[kind].checks()}
    return {"type": "object", "properties": properties, "required": KINDS[kind].required()}


def _event_schema(topic: str, schemas: Json) -> Json:
    """Return the schema of an event as it is stored. The types within it are added to `schemas`."""
    if issubclass(TOPICS[topic], Movement):  # Every type of movement has this one stored form.
        fields = dict.fromkeys(("account", "contract", "reference", "counterpart"), _TEXT)
        fields |= dict.fromkeys(("version", "quantity", "undoes"), _INTEGER) | {"date": _DATE}
        schema: Json = {"properties": fields | {"price": {"type": ["string", "null"]}}}
        if topic == Traded.TOPIC:
            schema["properties"]["attributes"] = {"type": "object", "additionalProperties": _TEXT}
    else:
        adapter = TypeAdapter(TOPICS[topic])
        schema = adapter.json_schema(mode="serialization", ref_template=_REF + "Stored{model}")
        schemas |= {
            f"Stored{name}": definition for name, definition in schema.pop("$defs", {}).items()
        }
        if action := schema["properties"].get("action"):
            action["properties"]["terms"] = {"$ref": f"{_REF}Terms"}
    # An event's own field "schema" is the version of its stored form.
    schema["properties"] |= {"stream": _TEXT, "schema": _INTEGER}
    return schema | {"type": "object"}


def _add_headers(operation: Json) -> None:
    for status, response in operation["responses"].items():
        is_a_file = status == "200" and "application/json" not in response.get("content", {})
        if headers := _HEADERS.get("file" if is_a_file else status):
            response["headers"] = {
                name: {"description": meaning, "schema": _TEXT} for name, meaning in headers.items()
            }
    if "requestBody" in operation:
        key = {
            "name": "Idempotency-Key",
            "in": "header",
            "required": False,
            "description": _IDEMPOTENCY_KEY_MEANING,
            "schema": _TEXT,
        }
        operation.setdefault("parameters", []).append(key)
