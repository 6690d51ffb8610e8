import pytest


@pytest.fixture
def no_search(monkeypatch):
    """Without its search, the never-moving baseline is the best of the result's own layouts."""
    monkeypatch.setattr("floorshift.report.baselines._search", lambda *_: None)
