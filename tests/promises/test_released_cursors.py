"""A client that is part of the way through an answer can go on after the server is upgraded."""

from exdate import Ledger
from exdate.server import create_app
from starlette.testclient import TestClient

STORED = "format-3.sql"

# Release 1.1.0 (commit 1c83099) gave each of these as the `next` of a first page.
SECOND_PAGES = [
    "/v1/check?as_of=2022-03-16&limit=1&cursor=38.65def6ebe633..1",
    "/v1/statement?date=2022-03-16&limit=1&cursor=38.c465a3e2c33d..1",
    "/v1/explain?date=2022-03-16&account=A&limit=1&cursor=38.0dcb25a1ee21..1",
    "/v1/positions?as_of=2022-03-16&limit=1&cursor=38.7c83a59927cf..1",
    "/v1/end-of-day?date=2022-03-16&limit=1&cursor=38.688e7a604afd..1",
    "/v1/actions?as_of=2022-03-16&limit=1&cursor=38.e19158961c2c..1",
    "/v1/allocation?id=111%2F2022&limit=1&cursor=38.ff043a66fb1c..1",
    "/v1/amendments?limit=1&cursor=38.f28c8e34a840..1",
    "/v1/journal?as_of=2022-03-16&limit=1&cursor=38.d9ab416c1e39.2022-03-15.0",
    "/v1/changes?as_of=2022-03-16&since=1&limit=1&cursor=38.9a060b654035..1",
    "/v1/large-positions?as_of=2022-03-16&limit=1&cursor=38.6c90247b66da..1",
    "/v1/open-interest?as_of=2022-03-16&limit=1&cursor=38.d57746a27ca2..1",
    "/v1/prices?as_of=2022-03-16&limit=1&cursor=38.97703cc909bb..1",
    "/v1/accounts?as_of=2022-03-16&limit=1&cursor=38.ec629652b624..1",
]


def test_a_cursor_from_an_earlier_release_gives_the_next_page(stored):
    with Ledger.open(stored) as ledger:
        api = TestClient(create_app(ledger), "http://localhost")
        for url in SECOND_PAGES:
            first_two_rows = api.get(url.partition("limit=")[0] + "limit=2").json()["rows"]
            assert api.get(url).json().get("rows") == first_two_rows[1:], url
