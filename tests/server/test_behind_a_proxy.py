"""The server behind the manual's nginx blocks, and several ledgers on one host.

Each party has a loopback address of its own, so that the access log can tell them apart.
"""

import json
import os
import re
import shutil
import socket
import ssl
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from exdate import Ledger
from exdate.server import create_app
from starlette.applications import Starlette
from starlette.routing import Mount
from starlette.testclient import TestClient

from tests.conftest import missing
from tests.long_reads import wait_until
from tests.server.serving import bearer, served

MANUAL = (Path(__file__).parents[2] / "docs/engineer/proxy.md").read_text()
SERVER_BLOCK, UPSTREAM_BLOCK = re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)
NGINX = shutil.which("nginx", path=f"{os.defpath}:/usr/sbin")
PROXY = "127.0.0.2"
BROWSER = "127.0.0.3"
FALSE_CLAIMS = {"x-forwarded-for": "192.0.2.7", "x-forwarded-proto": "http"}
SERVE = ("--db", "b.db", "--tokens", "tokens.toml", "--access-log", "access.log")


@pytest.fixture
def token(tokens):
    return bearer(tokens)["Authorization"].split()[1]


@pytest.fixture
def certificate(folder):
    if not (NGINX and shutil.which("openssl")):
        missing("needs nginx and openssl")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=ledger "
        f"-addext subjectAltName=IP:{PROXY} -keyout ledger.key -out ledger.pem"
    )
    subprocess.run(command.split(), check=True, capture_output=True)
    return folder / "ledger.pem"


def replaced(text, replacements):
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, new)
    return text


@contextmanager
def browser_through_nginx(certificate, backend, *, upstream="", connect_from=PROXY):
    folder = certificate.parent
    with socket.create_server((PROXY, 0)) as probe:
        port = probe.getsockname()[1]
    addresses = {
        "listen 443": f"listen {PROXY}:{port}",
        "/etc/ssl": str(folder),
        "http://127.0.0.1:8000": backend,
    }
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary_folders = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr; events {{}}\n"
        f"http {{ access_log off; proxy_bind {connect_from}; {temporary_folders}\n"
        f"{upstream}{replaced(SERVER_BLOCK, addresses)}}}"
    )
    nginx = subprocess.Popen([NGINX, "-e", "stderr", "-c", folder / "nginx.conf"])
    try:
        wait_until(lambda: (folder / "nginx.pid").exists() or nginx.poll() is not None)
        trusting = ssl.create_default_context(cafile=certificate)
        transport = httpx.HTTPTransport(verify=trusting, local_address=BROWSER)
        url = f"https://{PROXY}:{port}"
        with httpx.Client(base_url=url, transport=transport, trust_env=False) as browser:
            yield browser
    finally:
        nginx.kill()
        nginx.wait()


def first_logged_client():
    log = Path("access.log")
    wait_until(lambda: log.read_text().endswith("\n"))  # It is written after the reply is sent.
    return json.loads(log.read_text().splitlines()[0])["client"]


@pytest.mark.external
@pytest.mark.slow
@pytest.mark.parametrize(
    ("connect_from", "trusted"),
    [("127.0.0.1", []), (PROXY, [PROXY, "2001:db8::/32"]), (PROXY, ["127.0.0.2/31"])],
    ids=["loopback by default", "an address", "a network"],
)
def test_behind_a_trusted_proxy_the_cookie_is_secure_and_the_client_is_the_real_one(
    certificate, token, capfd, connect_from, trusted
):
    options = [f"--trusted-proxy={address}" for address in trusted]
    with (
        served(*SERVE, *options) as (url, _),
        browser_through_nginx(certificate, url, connect_from=connect_from) as browser,
    ):
        signed_in = browser.post("/sign-in", data={"token": token}, headers=FALSE_CLAIMS)

        assert "; Secure" in signed_in.headers["set-cookie"]
        assert browser.get("/").status_code == 200
        assert first_logged_client() == BROWSER
    assert "--trusted-proxy" not in capfd.readouterr().err


@pytest.mark.external
@pytest.mark.slow
def test_a_proxy_that_is_not_trusted_is_not_believed_and_is_warned_of_once(
    certificate, token, capfd
):
    with served(*SERVE) as (url, _), browser_through_nginx(certificate, url) as browser:
        signed_in = browser.post("/sign-in", data={"token": token})

        assert "Secure" not in signed_in.headers["set-cookie"]
        assert browser.get("/").status_code == 200
        assert first_logged_client() == PROXY
    assert capfd.readouterr().err.count(f"the X-Forwarded headers from {PROXY} are ignored") == 1


@pytest.mark.external
@pytest.mark.slow
def test_a_browser_stays_signed_in_with_two_servers_of_one_ledger(certificate, token):
    options = (*SERVE, "--trusted-proxy", PROXY)
    with served(*options) as (first, _), served(*options) as (second, _):
        servers = {"10.0.1.11:8000": first, "10.0.1.12:8000": second}
        upstream = replaced(UPSTREAM_BLOCK, servers).replace("http://", "")
        with browser_through_nginx(certificate, "http://exdate", upstream=upstream) as browser:
            browser.post("/sign-in", data={"token": token})

            assert [browser.get("/").status_code for _ in range(4)] == [200] * 4


@pytest.mark.parametrize("value", ["proxy.example", "*", "", "10.0.0.5/24", "10.0.0.5,10.0.0.6"])
def test_a_trusted_proxy_must_be_one_address_or_one_network(exdate, value):
    refused = exdate("serve", "--tokens", "tokens.toml", "--trusted-proxy", value, status=2)
    assert "must be one address" in refused.err


def test_a_server_with_no_tokens_trusts_no_further_proxy(exdate):
    assert "give --tokens" in exdate("serve", "--trusted-proxy", PROXY, status=2).err


def test_a_proxy_that_does_not_mention_https_is_warned_of(tokens, token, caplog):
    with Ledger.open(":memory:") as ledger:
        browser = TestClient(create_app(ledger, tokens=tokens))
        browser.post("/sign-in", data={"token": token}, headers={"origin": "http://testserver"})
        assert caplog.messages == []
        browser.post("/sign-in", data={"token": token}, headers={"origin": "https://testserver"})
    assert "the console's cookie is not marked Secure" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize(
    "urls",
    [
        ("http://ledgers.test:8000", "http://ledgers.test:8001"),
        ("http://ledgers.test", "http://ledgers.test/second"),
    ],
    ids=["two ports", "two paths"],
)
def test_two_ledgers_on_one_host_keep_their_sessions_apart(tokens, token, urls):
    with Ledger.open(":memory:") as first, Ledger.open(":memory:") as second:
        first_app = create_app(first, tokens=tokens)
        second_app = create_app(second, tokens=tokens)
        by_path = Starlette(routes=[Mount("/second", second_app), Mount("", first_app)])

        async def host(scope, receive, send):
            app = second_app if scope["server"][1] == 8001 else by_path
            await app(scope, receive, send)

        browser = TestClient(host)
        for url in urls:
            browser.post(f"{url}/sign-in", data={"token": token})
        assert [browser.get(f"{url}/").status_code for url in urls] == [200, 200]
        assert all("Sign out" in browser.get(f"{url}/").text for url in urls)

        browser.post(f"{urls[1]}/sign-out")
        assert [browser.get(f"{url}/").status_code for url in urls] == [200, 401]
