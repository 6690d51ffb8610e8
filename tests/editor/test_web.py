"""What the server lets in, and what it does with requests that the page would never make."""

import json
from urllib.parse import urlsplit

import pytest

from editor.served import WORKBOOKS, Tab, editor_in, fetch, serving
from plants import workshop

PROBLEM = json.dumps(workshop().as_dict()).encode()


@pytest.fixture
def tab(tmp_path):
    with serving(editor_in(tmp_path)) as address:
        (tab := Tab(address)).drop({"works.json": PROBLEM})
        tab.do("look", {"tab": "floor"})
        yield tab


def test_only_the_token_with_our_own_host_and_origin_is_let_in(tab):
    address, seen = tab.address, json.dumps({"view": tab.view})
    ours, token = urlsplit(address), urlsplit(address).path.strip("/")
    assert ours.hostname == "127.0.0.1"
    foreign = [
        {"Host": host} for host in (f"example.org:{ours.port}", "127.0.0.1", f"127.0.0.1:{ours.port}0")
    ]
    foreign += [{"Origin": origin} for origin in ("http://example.org", "null", "http://127.0.0.1:1")]
    for path, body in [("", None), ("main.js", None), ("do/download", seen), ("do/look", seen)]:
        assert fetch(address, path, body, {"Origin": f"http://{ours.netloc}"})[0] == 200
        assert fetch(address, path, body, {"Host": f"localhost:{ours.port}"})[0] == 200
        for start in ("/", f"/{token[:-1]}/", f"/{token}x/", "/%C3%A9/"):
            assert fetch(address, start + path, body)[0] == 403
        for headers in foreign:
            assert fetch(address, path, body, headers)[0] == 403


def test_neither_a_dropped_files_name_nor_a_projects_is_ever_a_path(tab, tmp_path):
    (tmp_path / "other.json").write_bytes(PROBLEM)
    tab.drop({str(tmp_path / "other.json"): b"", "..\\..\\up.csv": b""}, "apart")
    assert "other.json: the file is empty" in tab.text("figures")
    assert "no longer there" in tab.do("look", {"project": str(tmp_path / "other.json")})
    assert {path.name for path in tmp_path.iterdir()} == {"edits", "other.json"}


def test_uploads_are_held_to_the_readers_limits(tab, monkeypatch):
    monkeypatch.setattr("floorshift.files.reading.limits.MAX_CELLS", 5)
    tab.drop({"a.xlsx": WORKBOOKS["cells"]}, "apart")
    assert "past the limit of 5 cells" in tab.text("figures")
    monkeypatch.setattr("floorshift.files.reading.limits.MAX_FILE_BYTES", 10**6)
    assert "past the limit of 1 MB" in tab.drop({"a.csv": b"1" * 10**6})


def test_an_editor_that_was_given_files_takes_no_others_and_leaves_its_own_alone(tmp_path):
    (path := tmp_path / "works.json").write_bytes(PROBLEM)
    (editor := editor_in(tmp_path)).open_given([path])
    with serving(editor) as address:
        tab = Tab(address)
        assert "keeps to its own files" in tab.drop({"works.json": PROBLEM})
        assert "keeps to its own files" in tab.do("example", number=0)
        tab.do("pin", {"department": 1})
        assert "Pinned Saw" in tab.text("figures")
    assert path.read_bytes() == PROBLEM


def test_nonsense_is_refused_in_words_and_changes_nothing(tab):
    chosen = {"department": 1, "period": 0}
    for action, view, keys in [
        ("files", {}, {"files": [{"name": "a.csv", "data": "?"}]}),
        ("write", {}, {"kind": "Moat"}),
        ("write", {}, {"kind": "Wall", "X": 1}),
        ("erase", {}, {"row": 5}),
        ("fly", chosen, {}),
        ("drag", chosen, {"across": "far", "down": 0}),
        ("drag", chosen, {"across": float("nan"), "down": 0}),
        ("drag", {"department": 99}, {"across": 1, "down": 0}),
        ("drag", chosen | {"period": -1}, {"across": 1, "down": 0}),
        ("turn", chosen, {}),
        ("swap", chosen, {"other": -1}),
        ("swap", chosen, {"other": [2]}),
        ("answer", {}, {"number": 0}),
        ("take-back", {}, {"number": 0}),
        ("point", {}, {"number": 0}),
        ("recall", {}, {"number": 1}),
        ("settings", {}, {"max_moves": "many"}),
        ("settings", {}, {"floor": "3"}),
        ("pin", chosen | {"revision": "an old one"}, {}),
    ]:
        assert tab.do(action, view, **keys), action
        assert tab.cost == 420
    for path, body in [("do/look", "{"), ("do/look", "[]"), ("do/files", "[{}]\n")]:
        assert fetch(tab.address, path, body)[0] == 400
    assert tab.download("plan.py") is None
    tab.do("look", {"tab": "x", "period": 7, "seconds": 10**9})
    assert tab.view.items() >= {("tab", "floor"), ("period", 1), ("seconds", 10)}


def test_the_metric_and_the_path_width_can_be_set(tab):
    tab.drop({"works.xlsx": WORKBOOKS["hall"]}, "apart")
    tab.do("answer", number=0)
    tab.do("settings", {"tab": "floor"}, path_width="1.25")
    assert "Lane to keep clear, 1.25 wide" in tab.text("foot")
    tab.do("settings", metric="rectilinear")
    assert "Lane" not in tab.text("foot")


@pytest.mark.parametrize("number", range(3))
def test_each_example_opens_on_a_floor_that_meets_its_rules(tab, number):
    tab.do("example", number=number)
    assert "data-editable" in tab.regions["stage"]
    assert tab.text("warnings") == ""


def test_a_floor_with_many_trips_is_drawn_without_them_until_they_are_asked_for(tab, monkeypatch):
    monkeypatch.setattr("floorshift.editor.views.regions._FEW_WAYS", 0)
    tab.do("example", number=1)
    assert "data-untraced" in tab.regions["stage"]
    without = len(tab.regions["stage"])
    tab.do("ways")
    tab.do("look")
    assert ("data-untraced" in tab.regions["stage"], len(tab.regions["stage"]) > without) == (False, True)
