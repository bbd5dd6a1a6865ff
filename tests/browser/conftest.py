"""One app server and one Chromium for all browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 60_000
# Streamlit first looks for its server below a deep link's own path, and the browser logs the 404s.
HARMLESS_PROBES = ("/_stcore/health", "/_stcore/host-config")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each visit to the app takes Chromium seconds."""
    for item in items:
        if {"app_url", "start_app"} & set(item.fixturenames):
            item.add_marker("slow")


@contextmanager
def running_app(log, **environment):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        "app.py",
        f"--server.port={port}",
        "--server.headless=true",
    ]
    with log.open("w") as output:
        server = subprocess.Popen(
            command, cwd=ROOT, env=os.environ | environment, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + 2 * PATIENCE_MS / 1000
        while not is_listening(port):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        try:
            server.wait(10)
        except subprocess.TimeoutExpired:
            server.kill()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("TCBB_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def app_url(browser, tmp_path_factory):
    """The shared server's address, with no slash at the end."""
    with running_app(tmp_path_factory.mktemp("app") / "server.log") as url:
        yield url


@pytest.fixture
def start_app(browser, tmp_path):
    """`with start_app(NAME="value") as url:` runs a server of the test's own, for a cold start."""
    return lambda **environment: running_app(tmp_path / "server.log", **environment)


@pytest.fixture
def new_page(browser):
    """Opens a new visitor's page. A console error, or a request that leaves loopback, fails the test."""
    contexts, faults = [], []

    def check_address(url):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob", "file") and parts.hostname != "127.0.0.1":
            faults.append(f"request to {url}")

    def check_message(message):
        if message.type == "error" and not message.location["url"].endswith(HARMLESS_PROBES):
            faults.append(f"console: {message.text} ({message.location['url']})")

    def open_page(width=1440, height=900, theme="light"):
        context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=theme)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", lambda request: check_address(request.url))
        page = context.new_page()
        page.on("websocket", lambda connection: check_address(connection.url))
        page.on("console", check_message)
        page.on("pageerror", lambda error: faults.append(f"script: {error.stack}"))
        return page

    yield open_page
    seen = list(faults)
    for context in contexts:
        context.close()
    assert seen == []


@pytest.fixture
def page(new_page):
    return new_page()
