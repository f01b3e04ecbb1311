"""A block that is read a column at a time gives just what its rows give one by one."""

import random
from collections import Counter

import pytest
from exdate import ExdateError
from exdate.adapters.input_files import InputFiles
from exdate.adapters.tables import plan
from exdate.domain.errors import Faults

from tests.book import FUTURE, call

ODD = {
    "trade_id": ["", " T ", "T-1", "T0", "T" * 200, "T" * 201, "e\u0301", "\u212b", "=T", "Total"],
    "trade_date": ["", "2022-06-15", "2022-06-16", "14/03/2022", "1899-12-31"],
    "contract": ["", FUTURE.lower(), call(7), "15JUN22"],
    "quantity": ["", "0", "-5", "5.0", "5.5", "1" + "0" * 15],
    "price": ["", "0", "-1", "12.500", "1e3"],
    "buyer": ["", " A ", "B", "A" * 201],
    "seller": ["", "Mu\u0308ller"],
    "account": ["", " A ", "A" * 201],
    "side": ["", "S", "short", "?"],
}


def table(rng):
    sides = rng.choice([("buyer", "seller"), ("account", "side")])
    names = ["trade_id", "trade_date", "contract", "quantity", "price", *sides]
    lines = [names]
    negative_from = rng.choice([0, 4, 99, 99, 99])
    for n in range(12):
        other = "B" if "seller" in names else rng.choice(["buy", "sell"])
        quantity = "-5" if other == "sell" and n >= negative_from else "5"
        lines.append([f"T{n}", "2022-03-14", FUTURE, quantity, "12.5", "A", other])
    line = rng.choice(lines[1:])
    for place in rng.sample(range(len(names)), rng.choice([0, 1, 1, 1, 2])):
        line[place] = rng.choice(ODD[names[place]])
    return "".join(",".join(line) + "\n" for line in lines)


def outcome(path):
    tables = InputFiles([path], None, None, None)
    faults = Faults()
    try:
        records = list(tables.records(faults))
        faults.refuse_if_any()
    except ExdateError as error:
        return "refused", str(error)
    finally:
        tables.close()
    return "read", repr(records), tables.readings()


@pytest.mark.slow
def test_both_ways_give_the_same_trades_and_the_same_refusals(tmp_path, monkeypatch):
    path = tmp_path / "t.csv"
    seen = Counter()
    for seed in range(600):
        path.write_text(table(random.Random(seed)), encoding="utf-8")
        monkeypatch.setattr(plan, "_LINES_PER_BLOCK", 4)
        in_blocks = outcome(path)
        monkeypatch.setattr(plan, "_LINES_PER_BLOCK", 1)
        assert in_blocks == outcome(path), path.read_text(encoding="utf-8")
        seen[in_blocks[0]] += 1
    assert min(seen["read"], seen["refused"]) > 50
