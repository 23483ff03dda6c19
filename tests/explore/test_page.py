"""The live page, as its command serves it and as a browser shows it."""

import asyncio
import os
import socket
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from tornado.httpclient import AsyncHTTPClient

import tcad
from tcad.cli import main
from tcad.explore.server import listen, serve
from tcad.explore.session import Session
from tests.explore.browser import CHROMIUM, DRIVER, Browser, served

NPN = Path(__file__).parents[2] / "decks/npn.yaml"
TITLE = "</title><b id=mine>$$x^2$$</b> & co"
NOBODY = 65534
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "a2V5",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explore")
    text = (
        NPN.read_text().replace("Planar epitaxial NPN", repr(TITLE)).replace("  collector: {type", "  <i>$$c$$: {type")
    )
    (folder / "npn.yaml").write_text(text)
    with served("npn.yaml", folder, BOKEH_RESOURCES="cdn") as (process, address):
        yield process, address, folder
    assert process.returncode == 0  # on Ctrl-C


@pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver")
def test_a_slider_changes_beta_and_the_saved_deck_runs(server, tmp_path):
    _, address, folder = server
    with Browser(tmp_path) as browser:

        def beta(column=2):
            return float(browser.text("figures", f"#beta_max td:nth-child({column})").split()[0])

        def curves(age):
            return browser.run(f"return model('Current gain {age}').data.ys.map(line => Array.from(line, String))")

        browser.open(address)
        assert browser.driver.title == browser.text("title", "h2") == TITLE
        assert "<i>$$c$$" in browser.text("doping.<i>$$c$$.substrate").replace("\u200b", "")
        start, first_curves = beta(), curves("now")

        browser.drag("doping.base.peak", 15)
        browser.until(lambda: beta() < 0.8 * start)
        assert (beta(3), curves("start")) == (start, first_curves)
        assert curves("now") != first_curves

        browser.element("save", "button").click()
        browser.until(lambda: "Saved" in browser.text("saved"))
        saved = folder / "npn_explored.yaml"
        assert "# beta against collector current" in saved.read_text()
        figures = tcad.extract(tcad.run(tcad.load_deck(saved), only="gummel"))
        browser.until(lambda: beta() == pytest.approx(figures["gummel"]["beta_max"], rel=2e-3))

        good = curves("now")
        browser.run("const slider = model('doping.base.peak'); slider.value = slider.categories[0]")  # no base is left
        browser.until(lambda: "last good curves" in browser.text("messages"))
        assert curves("now") == good
        browser.element("save", "button").click()
        browser.until(lambda: "Not saved" in browser.text("saved"))

        browser.element("reset", "button").click()
        browser.until(lambda: beta() == start and not browser.text("messages"))
        fetched = browser.run("return performance.getEntriesByType('resource').map(entry => entry.name)")
        assert fetched
        assert all(name.startswith(address) for name in fetched)
        assert [entry for entry in browser.driver.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_it_listens_on_loopback_only(server):
    listening = [each for each in psutil.Process(server[0].pid).net_connections() if each.status == "LISTEN"]
    assert [each.laddr.ip for each in listening] == ["127.0.0.1"]


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/", {}, 200),
        ("/", {"Host": "localhost:8080", "Origin": "http://localhost:8080"}, 200),  # a forwarded port
        ("/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),  # a link
        ("/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, 403),
        ("/ws", {"Origin": "http://localhost:8080", **WEBSOCKET}, 403),  # a page of another local server
        ("/", {"Host": "example.test"}, 403),
        ("/", {"Sec-Fetch-Site": "cross-site"}, 403),
        ("/autoload.js?bokeh-autoload-element=a", {"Origin": "http://example.test"}, 403),
        ("/ws", {"Origin": "http://example.test", **WEBSOCKET}, 403),
    ],
)
def test_other_origins_are_refused(server, path, headers, status):
    connection = HTTPConnection(urlsplit(server[1]).netloc, timeout=60)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    assert response.status == status
    assert status == 200 or b"page" in response.read()  # a refusal gives its reason
    connection.close()


@pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="it takes root to act as another user")
def test_another_user_is_refused(server):
    address = urlsplit(server[1])
    os.seteuid(NOBODY)
    try:
        theirs = socket.socket()
    finally:
        os.seteuid(0)
    with theirs:
        theirs.connect((address.hostname, address.port))
        theirs.sendall(f"GET / HTTP/1.0\r\nHost: {address.netloc}\r\n\r\n".encode())
        answer = theirs.makefile().read()
    assert "403" in answer.splitlines()[0]
    assert "another user" in answer


def test_a_load_without_a_browser_solves_nothing(monkeypatch, tmp_path):
    asked = []
    monkeypatch.setattr(Session, "ask", lambda session, request: asked.append(request))

    async def load():
        ready = asyncio.get_running_loop().create_future()
        task = asyncio.create_task(serve(tcad.load_deck(NPN), "npn", tmp_path, listen(0), ready.set_result))
        assert (await AsyncHTTPClient().fetch(await ready)).code == 200
        await asyncio.sleep(0.1)
        task.cancel()

    asyncio.run(load())
    assert asked == []


def test_a_taken_port_and_a_missing_extra_are_named(capsys, monkeypatch):
    def refusal(*arguments):
        with pytest.raises(SystemExit) as end:
            main(["explore", str(NPN), "--no-browser", *arguments])
        assert end.value.code == 2
        return capsys.readouterr().err

    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another with --port" in refusal("--port", str(taken.getsockname()[1]))
    monkeypatch.setitem(sys.modules, "bokeh", None)
    assert "[explore]" in refusal()
