"""A plugin file imports what lies beside it, here and on a worker that has none of the files."""

import multiprocessing
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor

import pytest

from floorshift import PluginError
from floorshift.engine.islands.serialisation import submit
from floorshift.engine.plugins.sources import load


def folder_of(folder, **files):
    """Writes the files, with `__` for a slash, and returns the plugin among them."""
    for name, text in files.items():
        path = folder / f"{name.replace('__', '/').replace('INIT', '__init__')}.py"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return folder / "plugin.py"


EVERY_WAY = {
    "plugin": (
        "import near, kit.deep, kit.deep as deep\nfrom loose.one import ONE\n"
        "def answer():\n    from late import LATE\n"
        "    return near.twice(kit.deep.DEEP), deep.DEEP, kit.TOP, ONE, LATE\n"
    ),
    "near": "import far\nFACTOR = 2\ndef twice(x): return far.times(x)",
    "far": "import near\ndef times(x): return near.FACTOR * x",
    "late": "LATE = 7",
    "kit__INIT": "TOP = 3",
    "kit__deep": "from . import TOP\nfrom kit import TOP as AGAIN\nDEEP = TOP + AGAIN",
    "loose__one": "ONE = 1",
}


def test_every_form_of_import_works_on_a_worker_that_lacks_the_files(tmp_path):
    answer = load(folder_of(tmp_path / "mine", **EVERY_WAY)).plugin.answer
    shutil.rmtree(tmp_path / "mine")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert submit(pool, answer).result().open() == answer() == (12, 6, 3, 1, 7)
    assert not {"near", "kit"} & sys.modules.keys()


def test_two_folders_each_keep_their_own_neighbour_and_an_edit_is_seen(tmp_path):
    def plugin(folder, value):
        text = "def answer():\n    import helpers\n    return helpers.VALUE"
        return load(folder_of(tmp_path / folder, plugin=text, helpers=f"VALUE = {value}")).plugin

    loaded = [plugin("a", 1), plugin("b", 2), plugin("a", 3)]
    assert [one.answer() for one in loaded] == [1, 2, 3]


def test_two_files_that_import_one_neighbour_share_its_classes(tmp_path):
    plugin = folder_of(tmp_path, plugin="from jobs import Jobs", jobs="class Jobs: pass")
    assert load(plugin).plugin.Jobs is load(tmp_path / "jobs.py").plugin.Jobs


def test_a_neighbour_does_not_hide_an_installed_module(tmp_path):
    plugin = folder_of(tmp_path, plugin="import colorsys", colorsys="1 / 0")
    assert load(plugin).plugin.colorsys.rgb_to_hsv(0, 0, 0) == (0, 0, 0)


@pytest.mark.parametrize(("text", "words"), [("\n1 / 0", r"helpers\.py, line 2"), ("def", "SyntaxError")])
def test_a_fault_in_a_neighbour_is_placed(tmp_path, text, words):
    with pytest.raises(PluginError, match=words):
        load(folder_of(tmp_path, plugin="import helpers", helpers=text))
