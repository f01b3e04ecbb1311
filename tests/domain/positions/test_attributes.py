"""A trade's attributes, as a value."""

import copy
import json
import pickle
from dataclasses import replace
from types import MappingProxyType

import pytest
from exdate.domain.positions.attributes import attributes_as_json

from tests.book import FUTURE, refused, trade

PLAIN = trade(10, id="T1")


def test_a_trade_with_no_attributes_has_the_repr_of_earlier_releases():
    assert repr(PLAIN) == (
        "Trade(trade_id='T1', trade_date=datetime.date(2022, 3, 15), "
        f"contract='{FUTURE}', quantity=10, price=Decimal('779'), buyer='A', seller='B')"
    )


@pytest.mark.parametrize("nothing", [None, {}])
def test_empty_attributes_are_no_attributes(nothing):
    assert replace(PLAIN, attributes=nothing) == PLAIN


def test_attributes_are_trimmed_and_put_in_the_order_of_their_names():
    given = MappingProxyType({"trader ": " Zoë", "desk": " "})
    assert repr(replace(PLAIN, attributes=given)).endswith(
        "seller='B', attributes={'desk': '', 'trader': 'Zoë'})"
    )


def test_a_trade_with_attributes_can_be_hashed_copied_and_pickled():
    given = replace(PLAIN, attributes={"a": "1", "b": "2"})
    copies = [pickle.loads(pickle.dumps(given)), copy.deepcopy(given)]
    assert {given, replace(PLAIN, attributes={"b": "2", "a": "1"}), *copies} == {given}


def test_a_trade_does_not_change_with_the_mapping_that_it_was_given():
    given = {"a": "1"}
    built = replace(PLAIN, attributes=given)
    given["a"] = "2"
    assert built.attributes == {"a": "1"}


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("__setitem__", ("a", "2")),
        ("__delitem__", ("a",)),
        ("__ior__", ({"b": "2"},)),
        ("update", ({"b": "2"},)),
        ("setdefault", ("b", "2")),
        ("pop", ("a",)),
        ("popitem", ()),
        ("clear", ()),
    ],
)
def test_attributes_cannot_be_changed(method, arguments):
    attributes = replace(PLAIN, attributes={"a": "1"}).attributes
    with pytest.raises(TypeError, match="cannot be changed"):
        getattr(attributes, method)(*arguments)


def test_attributes_may_reach_each_bound():
    largest = {f"{number:064}": "x" * 256 for number in range(16)}
    assert replace(PLAIN, attributes=largest).attributes == largest


@pytest.mark.parametrize(
    ("given", "words", "code"),
    [
        ({str(number): "x" for number in range(17)}, "16 attributes, not 17", "limit_exceeded"),
        ({"n" * 65: "x"}, "longer than 64", "limit_exceeded"),
        ({"a": "x" * 257}, "longer than 256", "limit_exceeded"),
        ({"a": 7}, "the attribute a must be text", "invalid_value"),
        ({"a": None}, "the attribute a must be text", "invalid_value"),
        ({7: "x"}, "name must be text", "invalid_value"),
        ({" ": "x"}, "name is empty", "invalid_value"),
        ({"a": "x\ny"}, "cannot be printed", "invalid_value"),
        ({"a": "\ud800"}, "cannot be printed", "invalid_value"),
        ({"a": "1", "a ": "2"}, "given twice", "invalid_value"),
        ([("a", "1")], "must be a mapping", "invalid_value"),
        ("", "must be a mapping", "invalid_value"),
    ],
)
def test_attributes_that_are_not_a_little_text_are_refused(given, words, code):
    with refused(words) as caught:
        replace(PLAIN, attributes=given)
    assert caught.value.code == code


def test_attributes_are_stored_as_compact_json_in_the_order_of_their_names():
    attributes = {"z": 'say "\\"', "é": "日本", "a": ""}
    expected = json.dumps(attributes, sort_keys=True, ensure_ascii=False, separators=(",", ":"))
    assert attributes_as_json(attributes) == expected
