"""On random histories, the views, the export and the ledger's own queries give the same answers."""

from collections import Counter, defaultdict
from contextlib import closing
from decimal import Decimal

import duckdb
import pytest

from tests.ledger.random_histories.comparison import DAYS
from tests.ledger.random_histories.history import RandomHistory
from tests.published import TABLES, all_exported, all_views, connect, current

POSITIONS = """
    SELECT account, contract, sum(quantity) FROM {movements}
    WHERE business_date <= '{date}' AND commit_number <= {commit} GROUP BY 1, 2
"""
FIGURES = ("variation", "cash", "correction", "due", "payable")


class PublishedHistory(RandomHistory):
    """It exports now and then, as a nightly job would, and at the end compares all the answers."""

    def __init__(self, url, seen, folder):
        super().__init__(url, seen)
        self.url = url
        self.nightly = folder / "nightly"
        self.full = folder / "full"

    def both(self, *arguments):
        committed = super().both(*arguments)
        if committed and self.receipt.commit % 7 == 0:
            self.ledger.export(self.nightly)
        return committed

    def teardown(self):
        with self.ledger as ledger:
            head = ledger.export(self.nightly).commit
            ledger.export(self.full)
            self.rows = all_views(self.url)
            assert all_exported(self.full) == self.rows
            assert all_exported(self.nightly) == self.rows
            self.check_keys()
            for commit in {head, *self.r.sample(range(1, head), 3)}:
                self.compare_positions(commit)
                self.compare_reference_data(commit)
                self.compare_cash(commit)
                for day in DAYS:
                    self.compare_money(day, commit)
            ledger.rebuild()
            assert all_views(self.url) == self.rows

    def known(self, name, commit):
        return [row for row in self.rows[name].elements() if row.commit_number <= commit]

    def check_keys(self):
        for name, table in TABLES.items():
            rows = list(self.rows[name].elements())
            self.seen[name] += len(rows)
            self.seen[f"removed {name}"] += any(getattr(row, "removed", False) for row in rows)
            if table.key:
                columns = (*table.key, "commit_number")
                keys = {tuple(getattr(row, column) for column in columns) for row in rows}
                assert len(keys) == len(rows), name
        self.seen["computed"] += any(row.source == "computed" for row in self.rows["distributions"])
        self.seen["attributes"] += any(row.attributes for row in self.rows["movements"])
        self.seen["corrected cash"] += any(row.is_correction for row in self.rows["cash"])

    def compare_positions(self, commit):
        with closing(connect(self.url)) as database:
            sources = {
                database: "exdate_v1_movements",
                duckdb: f"'{self.nightly}/movements/*.parquet'",
            }
            for day in DAYS:
                expected = self.holdings(as_of=day, known_at=commit)
                for engine, movements in sources.items():
                    query = POSITIONS.format(movements=movements, date=day, commit=commit)
                    rows = engine.execute(query).fetchall()
                    assert {
                        (account, code): held for account, code, held in rows if held
                    } == expected

    def compare_reference_data(self, commit):
        ledger = self.ledger
        prices = current(self.known("prices", commit), "prices")
        assert {key: (row.price, row.size) for key, row in prices.items()} == {
            (row.date, row.contract): (row.price, row.size)
            for row in ledger.prices(known_at=commit)
        }
        actions = current(self.known("actions", commit), "actions")
        assert {row.action_id: (row.status, row.ex_date) for row in actions.values()} == {
            row.id: (row.status, row.ex_date)
            for row in ledger.actions(known_at=commit)
            if row.status != "withdrawn"
        }
        memberships = current(self.known("memberships", commit), "memberships")
        assert {key: (row.member, row.clearing_member) for key, row in memberships.items()} == {
            (row.account, row.start): (row.member, row.clearing_member)
            for row in ledger.accounts(known_at=commit)
        }

    def compare_money(self, day, commit):
        dues = [row for row in self.known("dues", commit) if row.business_date == day]
        for level in ("account", "member", "clearing_member"):
            statement = self.ledger.statement(day, by=level, known_at=commit)
            assert added_up(dues, level) == added_up(
                [] if statement.provisional else statement, level
            )
        self.seen["former party"] += len({row.account for row in dues}) < len(dues)
        if not statement.provisional:
            self.compare_distributions(day, commit)

    def compare_distributions(self, day, commit):
        """Compare a closed day's amounts for each share. A day may have two computed dividends."""
        lines = self.ledger.distributions(from_=day, to=day, known_at=commit)
        paid = {(x.contract, x.type, x.source, x.reference): x.per_share for x in lines}
        expected = defaultdict(Decimal)
        for (*key, _), per_share in paid.items():
            if per_share is not None:
                expected[day, *key] += per_share
        published = current(self.known("distributions", commit), "distributions")
        # A recorded one is published even if nobody held its contract.
        assert expected == {
            key: row.amount
            for key, row in published.items()
            if row.business_date == day and (row.source == "computed" or key in expected)
        }

    def compare_cash(self, commit):
        totals = Counter()
        for row in self.known("cash", commit):
            totals[row.cash_id, row.business_date, row.account, row.type] += row.amount
        assert {key: total for key, total in totals.items() if total} == {
            (line.cash_id, line.entry_date, line.account, line.type): line.amount
            for line in self.ledger.cash(known_at=commit)
            if line.amount
        }


def added_up(dues, level):
    totals = Counter()
    for due in dues:
        for figure in FIGURES:
            totals[getattr(due, level), figure] += getattr(due, figure)
    return {key: total for key, total in totals.items() if total}


@pytest.mark.slow
def test_the_views_the_exports_and_the_queries_agree_on_both_clocks(new_db, tmp_path, pytestconfig):
    seen = Counter()
    for seed in range(pytestconfig.getoption("--histories") // 2):
        PublishedHistory(new_db(), seen, tmp_path / str(seed)).live(seed, steps=42)
    reached = [
        *TABLES,
        "attributes",
        "computed",
        "corrected cash",
        "removed prices",
        "removed distributions",
    ]
    assert [each for each in reached if not seen[each]] == []
