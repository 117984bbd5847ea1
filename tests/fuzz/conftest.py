import pytest

from tests.support import ROOT


@pytest.fixture(autouse=True)
def _programs_importable(monkeypatch):
    """For the processes that a campaign starts, whatever their working directory."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.fixture(autouse=True)
def _brief_shrinking(monkeypatch, request):
    """Except where processes are compared, since workers would not see the change."""
    if "same" not in request.node.name:
        monkeypatch.setattr("aloc_trace.fuzz.shrinking._RUNS", 60)
        monkeypatch.setattr("aloc_trace.fuzz.shrinking._FRESH_RUNS", 20)
