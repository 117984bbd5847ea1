import pytest

from tests.support import ROOT


@pytest.fixture(autouse=True)
def _programs_importable(monkeypatch):
    """For the processes that a campaign starts, whatever their working directory."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
