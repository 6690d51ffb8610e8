import errno
import re
import sys
from pathlib import Path

import pytest

from floorshift.files.writing.checks import check_outputs
from floorshift.layout import InputError


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.xlsx").write_text("flows")
    Path("link.xlsx").symlink_to("plant.xlsx")
    Path("twin.xlsx").hardlink_to("plant.xlsx")
    Path("plans.html").mkdir()


def test_good_paths_pass_and_nothing_is_written():
    before = set(Path().rglob("*"))
    check_outputs(["a.json", "a.CSV", "a.xlsx", "plans.html/a.html", "a.svg", "a.png"], ["plant.xlsx"])
    assert set(Path().rglob("*")) == before


@pytest.mark.parametrize(
    ("paths", "words"),
    [
        (["plan.pdf"], "End it in .json, .csv, .xlsx, .html, .svg, .png or .dxf"),
        (["plan"], "does not say what to write"),
        (["nowhere/plan.json"], "there is no folder"),
        (["plant.xlsx/plan.json"], "there is no folder"),
        (["plans.html"], "this is a folder"),
        (["plan.json", "plans.html/../plan.json"], "named as an output twice"),
        (["plant.xlsx"], "one of the inputs"),
        (["link.xlsx"], "one of the inputs"),
        (["twin.xlsx"], "one of the inputs"),
        (["x" * 300 + ".json"], "cannot be written"),
    ],
)
def test_a_bad_path_is_refused_by_name(paths, words):
    with pytest.raises(InputError, match=f"^{re.escape(paths[-1])}: .*{re.escape(words)}"):
        check_outputs(paths, ["plant.xlsx"])


def test_a_file_in_a_folder_that_is_read_as_a_whole_is_an_input():
    Path("plans.html/2027.csv").write_text("flows")
    with pytest.raises(InputError, match="in a folder of inputs"):
        check_outputs(["plans.html/2027.csv"], ["plans.html"])


def test_a_folder_that_cannot_be_written_in_is_refused(monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("pathlib.Path.touch", refuse)
    with pytest.raises(InputError, match="Read-only file system"):
        check_outputs(["plan.json"], [])


def test_a_png_without_resvg_names_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "resvg_py", None)
    with pytest.raises(InputError, match=re.escape('pip install ".[plot]"')):
        check_outputs(["plan.png"], [])
