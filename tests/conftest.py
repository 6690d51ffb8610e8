import os
import shutil
import signal

import pytest
from hypothesis import HealthCheck, settings

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# The first example of a test may compile a kernel, and tests never depend on timing.
settings.register_profile(
    "floorshift", deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("floorshift")

# A background job ignores Ctrl-C, nohup ignores a hang-up, and so would every process that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)
if hasattr(signal, "SIGHUP"):
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture
def no_search(monkeypatch):
    """Without its search, the never-moving baseline is the best of the result's own layouts."""
    monkeypatch.setattr("floorshift.solving.baselines._search", lambda *_: None)
    monkeypatch.setattr("floorshift.solving.baselines._spread", lambda *_: 0)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("FLOORSHIFT_BROWSER", ""), "chromium", "chromium-browser")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("needs Chromium: put it on PATH, or name it in FLOORSHIFT_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)
