"""An analyst on PostgreSQL needs only the views."""

from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa
from exdate import Ledger

from benchmarks import postgresql
from tests.book import EX, LDT, agl, price, run, trade
from tests.published import TABLES, all_exported, all_views, connect

pytestmark = pytest.mark.external


@pytest.mark.slow
def test_a_role_with_only_the_views_reads_them_on_a_standby_in_any_date_style(server, tmp_path):
    with postgresql.running() as primary:
        with Ledger.open(primary.url()) as ledger:
            ledger.record([trade(100), price(LDT), price(EX, 771)])
            run(ledger, agl())
            ledger.close_day(LDT)
        with closing(connect(primary.url())) as owner:
            views = ", ".join(table.view_name for table in TABLES.values())
            owner.execute(f"CREATE ROLE analyst LOGIN; GRANT SELECT ON {views} TO analyst")
        with postgresql.running(standby_of=primary) as standby:
            url = sa.make_url(standby.url()).set(username="analyst")
            with Ledger.open(standby.url()) as ledger:
                assert ledger.export(tmp_path / "export").commit == 4
            assert all_views(url) == all_exported(tmp_path / "export")
            with closing(connect(url)) as analyst:
                analyst.execute("SET DateStyle = 'German, DMY'; SET TimeZone = 'Asia/Tokyo'")
                query = "SELECT sum(quantity) FROM exdate_v1_movements WHERE account = 'A'"
                assert analyst.execute(f"{query} AND business_date = '16.03.2022'").fetchone() == (
                    1,
                )
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    analyst.execute("SELECT * FROM exdate_events")


def test_nobody_can_write_through_a_view(server):
    with postgresql.running() as primary:
        with Ledger.open(primary.url()) as ledger:
            ledger.record([trade(100)])
        with closing(connect(primary.url())) as owner:
            for table in TABLES.values():
                with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState):
                    owner.execute(f"DELETE FROM {table.view_name}")
