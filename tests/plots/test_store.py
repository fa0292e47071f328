import json

import pytest

from quotalab_app.plots import store
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import lines


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


def test_a_chart_is_rendered_once_and_a_different_one_afresh(folder):
    first = Chart({"a": lines("#123456")}).blueprint
    assert Chart({"a": lines("#123456")}).blueprint == first  # a new rendering has new ids
    assert "#654321" in Chart({"a": lines("#654321")}).blueprint
    assert "LogScale" in Chart({"a": lines("#123456")}, log_y=True).blueprint
    assert "LogScale" not in first
    assert "defs" not in json.loads(first)["doc"]


@pytest.mark.parametrize("damage", [b"", b'{"cut', b"\xff\x00"])
def test_a_damaged_rendering_is_replaced(folder, damage):
    store.stored("chart", lambda: "[1]")
    next(folder.rglob("*.json")).write_bytes(damage)
    assert store.stored("chart", lambda: "[2]") == "[2]"
    assert store.stored("chart", lambda: "[3]") == "[2]"


def test_charts_work_where_nothing_can_be_stored(folder):
    folder.write_text("a file in the folder's place")
    assert store.stored("chart", lambda: "[1]") == "[1]"
