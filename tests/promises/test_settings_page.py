"""docs/reference/settings.md has every setting, with the values that the code gives it."""

import re
import tomllib
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

import pytest
from exdate.domain.governance.approvals import WRITES
from exdate.domain.governance.settings import PRESETS, with_settings
from exdate.domain.market import DEFAULT_MARKET, Market, Rounding

PAGE = (Path(__file__).parents[2] / "docs/reference/settings.md").read_text()
MARKETS = {"Default": DEFAULT_MARKET, **PRESETS}


def settings_table() -> dict[str, dict[str, str]]:
    """Map each setting in the page's main table to its cells, by their column's heading."""
    table = PAGE[PAGE.index("| Setting |") :].split("\n\n")[0]
    headings, _, *rows = (
        [cell.strip(" `") for cell in line.strip("|").split("|")] for line in table.splitlines()
    )
    return {row[0].split("`")[1]: dict(zip(headings, row, strict=True)) for row in rows}


def test_the_table_has_a_row_for_every_setting():
    settings = {field.name for field in fields(Market)} - {"rounding"}
    rounding_keys = {f"rounding.{field.name}" for field in fields(Rounding)}
    assert set(settings_table()) == settings | rounding_keys


def test_every_setting_has_a_section():
    sections = re.findall(r"(?m)^### `(\w+)`$", PAGE)
    assert sorted(sections) == sorted(field.name for field in fields(Market))


@pytest.mark.parametrize("column", MARKETS)
def test_a_column_of_the_table_configures_the_market_that_it_names(column):
    lines = [f"{setting} = {cells[column]}" for setting, cells in settings_table().items()]
    given = tomllib.loads("\n".join(lines), parse_float=Decimal)
    assert with_settings(DEFAULT_MARKET, None, given) == MARKETS[column]


def test_every_write_that_can_need_approval_is_named():
    section = PAGE.split("### `approval`")[1].split("\n#")[0]
    assert [write for write in WRITES if f"`{write}`" not in section] == []
