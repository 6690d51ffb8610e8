"""Files, by the rules that Windows has for them."""

import errno
import os
from pathlib import Path

import pytest

from floorshift import InputError
from floorshift.files.writing.checks import check_destination
from floorshift.system.atomic import write_atomically


@pytest.fixture(autouse=True)
def _on_windows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("floorshift.system.windows.IS_WINDOWS", True)
    monkeypatch.setattr("time.sleep", lambda _: None)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("con.csv", "keeps the name CON for a device"),
        ("out\\Aux .plan.json", "keeps the name AUX for a device"),
        ("plan 12:30.xlsx", "allows no : in a name"),
        ("plan?.json", r"allows no \? in a name"),
    ],
)
def test_a_name_that_cannot_be_a_files_is_refused_before_the_search(name, reason):
    with pytest.raises(InputError, match=reason):
        check_destination(name)


def test_names_like_those_pass_and_leave_nothing_behind():
    for name in ("contrôle.csv", "com10.json", "plan.aux.json"):
        check_destination(name)
    assert not [*Path().iterdir()]


def test_a_path_that_is_too_long_is_called_that(monkeypatch):
    def within_the_limit(path, *_):
        assert len(str(path)) > 259
        raise FileNotFoundError(errno.ENOENT, "No such file or directory")

    monkeypatch.setattr(os, "open", within_the_limit)
    with pytest.raises(InputError, match="only 259 characters"):
        check_destination("p" * 245 + ".json")


@pytest.mark.parametrize(("refusals", "left"), [(3, b"new"), (99, b"old")])
def test_a_file_that_is_open_for_a_moment_is_waited_for(refusals, left, monkeypatch):
    Path("plan.json").write_bytes(b"old")
    tries, replace = iter(range(refusals, -1, -1)), os.replace

    def unless_open(*paths):
        if next(tries):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(os, "replace", unless_open)
    try:
        write_atomically("plan.json", b"new")
    except PermissionError:
        assert left == b"old"
    assert {file.name: file.read_bytes() for file in Path().iterdir()} == {"plan.json": left}
