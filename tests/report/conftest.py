import os
import shutil

import pytest

from blockshop.report import render

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def _cannot_run(reason):
    if os.environ.get("BLOCKSHOP_REQUIRE_BROWSER") == "1":
        pytest.fail(f"BLOCKSHOP_REQUIRE_BROWSER is set, but {reason}", pytrace=False)
    pytest.skip(f"the page is not tested in a browser: {reason}")


@pytest.fixture(scope="module")
def browser():
    chosen = os.environ.get("BLOCKSHOP_BROWSER")
    path = next(filter(None, map(shutil.which, [chosen] if chosen else BROWSERS)), None)
    if path is None:
        _cannot_run(
            f"BLOCKSHOP_BROWSER names {chosen}, which is not a program"
            if chosen
            else "there is no Chromium on PATH; install it, or set BLOCKSHOP_BROWSER to its path"
        )
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _cannot_run("Playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def show(browser, tmp_path):
    """Open an item's report, or some HTML, from a file. Any error or request that the page makes fails the test."""
    pages, faults = [], []

    def open_page(item, **options):
        path = tmp_path / f"report{len(pages)}.html"
        path.write_bytes(item.encode() if isinstance(item, str) else render(item, ".html"))
        page = browser.new_page(**{"viewport": {"width": 1200, "height": 1000}, **options})
        pages.append(page)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url != path.as_uri() and faults.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not faults
