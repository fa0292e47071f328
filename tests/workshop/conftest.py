import pytest


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the user's own rooms."""
    monkeypatch.setenv("QUOTALAB_DATA", str(tmp_path / "data"))
    return tmp_path / "data"
