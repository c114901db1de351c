import pytest

import browser


@pytest.fixture(scope="session")
def driver():
    with browser.chromium() as started:
        yield started


@pytest.fixture
def page(driver):
    """Mark its tests with xdist_group("browser"), so that one browser serves them all."""
    opened = browser.Page(driver)
    yield opened
    opened.leave()
