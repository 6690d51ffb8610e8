"""What the server lets in, and what it does with requests that the page would never make."""

import json
from urllib.parse import urlsplit

import pytest

from editor.served import WORKBOOKS, do, editor_in, fetch, serving, upload
from plants import workshop

PROBLEM = json.dumps(workshop().as_dict()).encode()
LOOK = json.dumps({"view": {}})


@pytest.fixture
def address(tmp_path):
    with serving(editor_in(tmp_path)) as address:
        upload(address, {"works.json": PROBLEM})
        yield address


def test_only_the_token_with_our_own_host_and_origin_is_let_in(address):
    ours, token = urlsplit(address), urlsplit(address).path.strip("/")
    assert ours.hostname == "127.0.0.1"
    foreign = [
        {"Host": host} for host in (f"example.org:{ours.port}", "127.0.0.1", f"127.0.0.1:{ours.port}0")
    ]
    foreign += [{"Origin": origin} for origin in ("http://example.org", "null", "http://127.0.0.1:1")]
    for path, body in [("", None), ("main.js", None), ("download/problem.json", None), ("do/look", LOOK)]:
        assert fetch(address, path, body, {"Origin": f"http://{ours.netloc}"})[0] == 200
        assert fetch(address, path, body, {"Host": f"localhost:{ours.port}"})[0] == 200
        for start in ("/", f"/{token[:-1]}/", f"/{token}x/", "/%C3%A9/"):
            assert fetch(address, start + path, body)[0] == 403
        for headers in foreign:
            assert fetch(address, path, body, headers)[0] == 403


def test_a_dropped_files_name_is_never_a_path(address, tmp_path):
    (tmp_path / "other.json").write_bytes(PROBLEM)
    status, reply = upload(address, {str(tmp_path / "other.json"): b"", "..\\..\\up.csv": b""})
    assert (status, "other.json: the file is empty" in reply["regions"]["figures"]) == (200, True)
    assert "no longer there" in do(address, "recent", name=str(tmp_path / "other.json"))["refusal"]
    assert {path.name for path in tmp_path.iterdir()} == {"edits", "other.json"}


def test_uploads_are_held_to_the_readers_limits(address, monkeypatch):
    monkeypatch.setattr("floorshift.files.reading.limits.MAX_CELLS", 5)
    assert (
        "past the limit of 5 cells"
        in upload(address, {"a.xlsx": WORKBOOKS["cells"]})[1]["regions"]["figures"]
    )
    monkeypatch.setattr("floorshift.files.reading.limits.MAX_FILE_BYTES", 10**6)
    status, reply = upload(address, {"a.csv": b"1" * 10**6})
    assert (status, "past the limit of 1 MB" in reply["refusal"]) == (400, True)


def test_an_editor_that_was_given_files_takes_no_others_and_leaves_its_own_alone(tmp_path):
    (path := tmp_path / "works.json").write_bytes(PROBLEM)
    (editor := editor_in(tmp_path)).open_given([path])
    with serving(editor) as address:
        assert "keeps to its own files" in upload(address, {"works.json": PROBLEM})[1]["refusal"]
        assert "keeps to its own files" in do(address, "example", number=0)["refusal"]
        assert "Pinned Saw" in do(address, "pin", {"department": 1})["regions"]["figures"]
    assert path.read_bytes() == PROBLEM


def test_nonsense_is_refused_in_words_and_changes_nothing(address):
    chosen = {"department": 1}
    for action, view, keys in [
        ("fly", chosen, {}),
        ("drag", chosen, {"across": "far", "down": 0}),
        ("drag", chosen, {"across": float("nan"), "down": 0}),
        ("drag", {"department": 99}, {"across": 1, "down": 0}),
        ("drag", chosen | {"period": -1}, {"across": 1, "down": 0}),
        ("turn", chosen, {}),
        ("swap", chosen, {"other": -1}),
        ("swap", chosen, {"other": [2]}),
        ("way", {}, {"number": 0}),
        ("point", {}, {"number": 0}),
        ("recall", {}, {"number": 1}),
        ("settings", {}, {"max_moves": "many"}),
        ("settings", {}, {"floor": "3"}),
    ]:
        reply = do(address, action, view, **keys)
        assert reply["refusal"], action
        assert '"cost">420<' in reply["regions"]["figures"]
    for path, body in [("do/look", "{"), ("do/look", "[]"), ("files", "[{}]\n"), ("download/plan.py", None)]:
        assert fetch(address, path, body)[0] == 400
    assert do(address, "look", {"tab": "x", "period": 7, "seconds": 10**9})["view"].items() >= {
        ("tab", "floor"),
        ("period", 1),
        ("seconds", 10),
    }


def test_a_tables_meaning_and_the_settings_can_be_changed_and_taken_back(address):
    upload(address, {"works.xlsx": WORKBOOKS["cells"]})
    do(address, "way", number=0)
    chosen = {"department": 1}
    assert "<dd>10</dd>" in do(address, "nudge", chosen, across=0, down=1)["regions"]["figures"]
    assert "<dd>77</dd>" in do(address, "settings", move_cost="77")["regions"]["figures"]
    assert "no flows were found" in do(address, "kind", number=0, kind="skip")["regions"]["figures"]
    assert "A question" in do(address, "unanswer")["regions"]["figures"]
    assert "<dd>10</dd>" in do(address, "way", number=0)["regions"]["figures"]


def test_the_metric_and_the_path_width_can_be_set(address):
    upload(address, {"works.xlsx": WORKBOOKS["hall"]})
    do(address, "way", number=0)
    assert "Lane to keep clear, 1.25 wide" in do(address, "settings", path_width="1.25")["regions"]["foot"]
    assert "Lane" not in do(address, "settings", metric="rectilinear")["regions"]["foot"]


@pytest.mark.parametrize("number", range(3))
def test_each_example_opens_on_a_floor_that_meets_its_rules(address, number):
    regions = do(address, "example", number=number)["regions"]
    assert "data-editable" in regions["stage"]
    assert "breaks the rules" not in regions["figures"]
