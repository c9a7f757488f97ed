import pytest

from tests.report.programs import program

OFFLINE = [
    f"--disable-{it}" for it in ("gpu", "quic", "background-networking", "component-update", "sync")
]


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
