"""The catalogue agrees with the `Ledger`, and a member sees only what it declares."""

import inspect
import typing
from dataclasses import dataclass, fields, replace

import pytest
from exdate import Ledger, Membership
from exdate.operations import CATALOGUE, QUERIES
from exdate.operations.operation import ForMembers, Job, Query, Visible, Write
from exdate.results import Holding, Receipt, Rows

from tests.book import FUTURE, trade
from tests.server.serving import client

PLAIN_OPERATIONS = [name for name, operation in CATALOGUE.items() if not operation.run]


def keyword_defaults(method):
    """Return the default of each argument after `self`. Those of a `**kwargs` are all None."""
    _, *parameters = inspect.signature(method).parameters.values()
    defaults = {}
    for parameter in parameters:
        if parameter.kind is parameter.VAR_KEYWORD:
            typed_dict = typing.get_args(parameter.annotation)[0]
            defaults |= dict.fromkeys(typed_dict.__annotations__)
        else:
            defaults[parameter.name] = parameter.default
    return defaults


def undeclared_arguments(operation):
    """Return the arguments that the command and the server add, without their being declared."""
    names = {"progress", "dry_run", "propose", "request_id"}
    if not operation.takes("output"):
        names.add("output")
    if isinstance(operation, Write) or operation.name == "reconcile":
        names |= {"actor", "reason"}
    return names


@pytest.mark.parametrize("name", PLAIN_OPERATIONS)
def test_an_operation_takes_what_its_method_takes(name):
    operation = CATALOGUE[name]
    defaults = keyword_defaults(getattr(Ledger, name.replace("-", "_")))
    positional_count = sum(parameter.positional for parameter in operation.parameters)
    method_options = {
        argument: str(default)
        for argument, default in list(defaults.items())[positional_count:]
        if argument not in undeclared_arguments(operation)
    }
    declared_options = {
        parameter.name: str(inspect.Parameter.empty if parameter.required else parameter.default)
        for parameter in operation.parameters
        if not parameter.positional
    }
    assert method_options == declared_options


def test_what_a_member_may_see_are_fields_of_its_rows():
    member_queries = [query for query in QUERIES.values() if query.for_members]
    for query in member_queries:
        assert query.name == "report" or query.for_members.visible[0].row is query.row
        for visible in query.for_members.visible:
            assert set(visible.fields.split()) <= {field.name for field in fields(visible.row)}


@dataclass(frozen=True)
class Exposure:
    account: str
    rival: str
    parts: tuple[Holding, ...]


EXPOSURES = Query(
    name="exposures",
    job=Job.QUESTIONS,
    help="A query that a later release adds.",
    run=lambda _, **__: Rows([Exposure("A", "SECRET", (Holding("SECRET", FUTURE, 1),))], None, 1),
    row=Exposure,
    columns="account rival",
)


@pytest.mark.parametrize(
    ("for_members", "seen"),
    [
        (None, None),
        (ForMembers("public", []), []),
        (
            ForMembers("public", [Visible(Exposure, "account parts")]),
            [{"account": "A", "rival": None, "parts": []}],
        ),
    ],
)
def test_a_new_query_row_or_field_is_hidden_until_it_is_declared(
    folder, monkeypatch, for_members, seen
):
    monkeypatch.setitem(QUERIES, "exposures", replace(EXPOSURES, for_members=for_members))
    with Ledger.open(":memory:") as ledger:
        ledger.record([trade(1), Membership(account="A", member="M", clearing_member="C")])
        member = client(ledger, folder / "tokens.toml", "member", member="M")
        assert member.get("/v1/exposures").json().get("rows") == seen
        assert "SECRET" in client(ledger, folder / "tokens.toml").get("/v1/exposures").text


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_operation_says_how_its_result_is_shown(name):
    operation = CATALOGUE[name]
    if isinstance(operation, Write):
        assert operation.outcome or operation.receipt is not Receipt
    else:
        assert operation.describe or operation.listing


@pytest.mark.parametrize("name", [name for name, query in QUERIES.items() if query.listing])
def test_a_listings_columns_are_attributes_of_its_rows(name):
    query = QUERIES[name]
    columns = [*query.listing.columns, *query.listing.group_by]
    if not callable(query.listing.terminal_columns):
        columns += query.listing.terminal_columns or ()
    assert [column.field for column in columns if not hasattr(query.row, column.field)] == []
