"""The library, the command and the API report one version: that of the installed distribution."""

from importlib.metadata import version

from exdate import Ledger, __version__
from exdate.server import create_app


def test_the_library_reports_the_installed_version():
    assert __version__ == version("exdate")


def test_the_command_reports_the_librarys_version(exdate):
    assert exdate("--version").out == f"exdate {__version__}\n"


def test_the_api_description_reports_the_librarys_version():
    with Ledger.open(":memory:") as ledger:
        assert create_app(ledger).openapi()["info"]["version"] == __version__
