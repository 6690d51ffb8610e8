import pytest
from hypothesis import HealthCheck, settings

# The first example of a test may compile a kernel, and tests never depend on timing.
settings.register_profile(
    "floorshift", deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("floorshift")


@pytest.fixture
def no_search(monkeypatch):
    """Without its search, the never-moving baseline is the best of the result's own layouts."""
    monkeypatch.setattr("floorshift.solving.baselines._search", lambda *_: None)
