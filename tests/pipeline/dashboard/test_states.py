"""The command, and the page when the store is empty, changing, busy or out of reach."""

import http.client
import socket
from urllib.parse import urlsplit

import pytest

from pipeline.dashboard.hosts import Hosts
from stablelattice import Market, generate, solve
from tests.pipeline.dashboard.browser import Tab, dashboard
from tests.support import run

TABLE = """side,agent,partner,rank
firm,north,ana,1
firm,north,bo,2
firm,south,bo,1
firm,south,ana,2
worker,ana,south,1
worker,ana,north,2
worker,bo,north,1
worker,bo,south,1
"""


def get(url, path="/", **headers):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    body = response.read().decode()
    connection.close()
    return response.status, body


def test_the_page_follows_a_store_that_is_written_beside_it(browser, address):
    def ingest(market):
        with address.open(wait=0) as store:
            store.ingest(solve(market.renamed("round")))

    with dashboard("--store", address.store, env=address.env) as running:
        tab = Tab(browser, running.url).open()
        assert tab.text("h1") == "There are no markets here yet."
        ingest(generate("xor", firms=4))
        tab.click("Look again")
        tab.click("round")
        assert "one of 10 stable matchings" in tab.text(".lead")
        tab.click("Lattice", "nav")
        tab.tap(1)
        link = tab.page.url
        ingest(generate("xor", firms=2))
        assert "has been replaced" in tab.load(link).text(".alert")
        assert tab.text(".matching h2") == "Matching 0"
        assert set(tab.drawn("matching")) == {"0", "1"}
        status, said = get(running.url, "/download/matching.csv?" + urlsplit(link).query)
        assert (status, "has been replaced" in said) == (400, True)
        with address.open(wait=0) as store:
            store.remove("round")
        assert "Unknown market 'round'" in tab.load(link).text(".lead")
        assert tab.faults == []


def test_one_command_leads_from_a_spreadsheet_to_its_page(browser, embedded_address, tmp_path):
    file = tmp_path / "round.csv"
    file.write_text(TABLE)
    with dashboard(file, "--tie-break", "name", "--store", embedded_address.store) as running:
        file.unlink()
        tab = Tab(browser, running.url).load(running.url)
        assert tab.text("h1").startswith("All 2 workers have a place.")
        assert "Ties were broken by name" in tab.text("main > header")
        with embedded_address.open(wait=0) as store:
            store.ingest(solve(Market({}, {}, "nobody")))
            tab.click("Lattice", "nav")
            assert "as read earlier" in tab.text(".alert")
            tab.click("Markets", "nav")
            assert tab.text("h1") == "The store cannot be reached."
            assert "locked" in tab.text(".lead")
        tab.click("Try again")
        tab.click("nobody")
        for view in ("Ties", "Lattice", "Cycles", "Trade-off", "Agent", "What if", "Overview"):
            tab.click(view, "nav")
        assert tab.figures() == [1, 0, 0, 0]
        assert tab.faults == []
    assert "round: stored" in running.log and "no login" not in running.log
    tab.page.get_by_role("link", name="Lattice", exact=True).click()
    tab.page.get_by_text("The dashboard did not answer").wait_for()


def test_a_server_that_is_down_is_named_without_its_password(browser):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{silent.getsockname()[1]}"
        store = f"bolt://neo4j:hunter2@{place}"
        with dashboard("--store", store, "--allow-host", "Lattice.Example") as running:
            tab = Tab(browser, running.url).open(market="any")
            assert tab.text("h1") == "The store cannot be reached."
            assert place in tab.text(".lead") and "hunter2" not in tab.page.content()
            assert get(running.url, "/download/matching.csv?market=any")[0] == 503
            for path in ("/", "/_dash-layout", "/download/rows.csv", "/assets/page.css"):
                assert get(running.url, path, Host="other.example")[0] == 403
            assert get(running.url, Host="lattice.example:80")[0] == 200
            taken = run("dashboard", "--store", store, "--port", urlsplit(running.url).port)
            assert taken.returncode == 2 and "choose another --host or --port" in taken.stderr
    assert "hunter2" not in running.log


@pytest.mark.parametrize(
    ("header", "on_loopback", "on_every_address"),
    [
        ("localhost:8050", True, True),
        ("LOCALHOST.", True, True),
        ("127.0.0.1:8050", True, True),
        ("[::1]:8050", True, True),
        ("192.0.2.7:8050", False, True),
        ("other.example:8050", False, False),
        ("localhost.other.example", False, False),
        ("127.0.0.1.other.example", False, False),
        ("localhost:8050@other.example", False, False),
        ("", False, False),
    ],
)
def test_only_names_that_cannot_be_foreign_are_answered(header, on_loopback, on_every_address):
    assert Hosts("127.0.0.1").allows(header) == on_loopback
    assert Hosts("0.0.0.0").allows(header) == on_every_address


def test_listening_beyond_loopback_warns_of_no_login():
    assert [Hosts(host).warning for host in ("127.0.0.1", "localhost", "::1")] == [None] * 3
    assert all("no login" in Hosts(host).warning for host in ("0.0.0.0", "::", "office.example"))
    assert Hosts("0.0.0.0").url(8050) == "http://localhost:8050/"
