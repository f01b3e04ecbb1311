"""A ledger's time zone means the same on every machine, also on one with no zones of its own."""

import shutil
import zoneinfo
from importlib import resources

import pytest
from exdate import Ledger
from exdate.domain.governance import settings

from tests.book import refused, trade
from tests.server.serving import TRADE, client

LATE_IN_LONDON = "2022-03-15T20:00:00Z"  # It is already the next day in Kolkata.


@pytest.fixture
def machines_zones(folder):
    """The machine's only folder of zones. It starts empty, as on Windows."""
    zones = folder / "zoneinfo"
    zones.mkdir()
    zoneinfo.reset_tzpath([str(zones)])
    zoneinfo.ZoneInfo.clear_cache()
    yield zones
    zoneinfo.reset_tzpath()
    zoneinfo.ZoneInfo.clear_cache()


def install_kolkata_as(name, zones):
    (zones / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(resources.files("tzdata") / "zoneinfo/Asia/Kolkata", zones / name)


def test_a_zone_works_on_a_machine_with_no_zone_database(machines_zones):
    with Ledger.open(":memory:") as ledger:
        ledger.configure({"zone": "Asia/Kolkata"})
        assert str(ledger.business_date(LATE_IN_LONDON)) == "2022-03-16"


@pytest.mark.parametrize(
    "name",
    ["localtime", "posixrules", "Factory", "right/UTC", "posix/Asia/Kolkata", "asia/kolkata"],
)
def test_a_name_that_only_some_machines_know_is_refused(machines_zones, name):
    install_kolkata_as(name, machines_zones)
    with Ledger.open(":memory:") as ledger, refused(name, "IANA name") as caught:
        ledger.configure({"zone": name})
    assert caught.value.code == "invalid_argument"


@pytest.mark.parametrize("name", ["/etc/localtime", "../zoneinfo/UTC", "Asia", "", 5])
def test_a_path_is_no_zone(name):
    with Ledger.open(":memory:") as ledger, refused("is not a time zone"):
        ledger.configure({"zone": name})


@pytest.fixture
def stored_with_localtime(machines_zones, monkeypatch):
    """A ledger as an earlier release could store it."""
    install_kolkata_as("localtime", machines_zones)
    with Ledger.open("book.db") as ledger:
        with monkeypatch.context() as patch:
            patch.setattr(settings, "portable_zone_names", lambda: {"localtime"})
            ledger.configure({"zone": "localtime"})
        ledger.record([trade(1)])
        yield ledger


def test_a_ledger_keeps_the_zone_that_an_earlier_release_stored(stored_with_localtime):
    ledger = stored_with_localtime
    assert str(ledger.business_date(LATE_IN_LONDON)) == "2022-03-16"
    assert ledger.configure("jse", {"zone": "localtime"}).market.zone == "localtime"


def test_a_machine_that_lacks_the_ledgers_zone_says_so(
    stored_with_localtime, machines_zones, folder, exdate
):
    ledger = stored_with_localtime
    (machines_zones / "localtime").unlink()
    zoneinfo.ZoneInfo.clear_cache()
    with refused("localtime", "PYTHONTZPATH") as caught:
        ledger.business_date(LATE_IN_LONDON)
    assert caught.value.code == "unknown_zone"
    assert "PYTHONTZPATH" in exdate("close-day", "2022-03-15", "--db", "book.db", status=2).err
    api = client(ledger, folder / "tokens.toml", role="writer")
    reply = api.post("/v1/records", json={"trades": [TRADE]})
    assert (reply.status_code, reply.json()["code"]) == (500, "unknown_zone")
    assert ledger.verify().ok
    assert ledger.backup("copy.db").ok
