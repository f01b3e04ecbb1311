"""The aid that caps a test's memory and time does stop what it promises to stop."""

import pytest
from exdate import ExdateError, Ledger

from tests import capped

pytestmark = pytest.mark.external


def import_a_missing_file():
    with Ledger.open(":memory:") as ledger:
        ledger.import_files("missing.csv")


def spin():
    while True:
        pass


def test_a_result_comes_back():
    assert capped.call(int, "ff", base=16) == 255


def test_a_refusal_comes_back_with_its_code(folder):
    with pytest.raises(ExdateError, match=r"missing\.csv") as refusal:
        capped.call(import_a_missing_file)
    assert refusal.value.code == "unreadable_file"


def test_the_command_runs_in_the_working_folder(folder):
    (folder / "prices.csv").write_text("date,contract,price\n2022-03-14,15JUN22 AGL PHY,700\n")
    assert capped.command("import", "prices.csv").status == 0
    assert list(folder.glob("*.db"))


def test_too_much_memory_fails_the_test():
    with pytest.raises(capped.RanAwayError, match="MemoryError"):
        capped.call(bytearray, 600 * 2**20)


@pytest.mark.slow
def test_too_much_time_fails_the_test():
    with pytest.raises(capped.RanAwayError, match="seconds of CPU time"):
        capped.call(spin, seconds=1)
