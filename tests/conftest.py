import signal

import pytest
from hypothesis import HealthCheck, settings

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
