import sys
import types

import pytest

import floorshift
from engine.searches import record, search
from floorshift import PluginError, PluginWarning, RecipeError
from floorshift.engine.plugins import sources
from floorshift.engine.plugins.registry import Registry

CODE = """
import floorshift

@floorshift.hookimpl
def floorshift_mutation():
    return {"backwards": lambda genome, run: genome[::-1]}
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs a distribution of one module, as far as importlib.metadata can tell."""
    monkeypatch.syspath_prepend(tmp_path)
    names = []

    def run(name, code, point="extra = {}"):
        (info := tmp_path / f"{name}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[floorshift]\n{point.format(name)}\n")
        (tmp_path / f"{name}.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path)
        sources.installed.cache_clear()
        names.append(name)

    yield run
    sources.installed.cache_clear()
    for name in names:
        sys.modules.pop(name, None)


def test_a_plugin_arrives_by_entry_point(install):
    install("acme", CODE)
    assert Registry().part("mutation", "backwards").supplier == "acme"
    assert record(search({"mutation": "backwards"}), "backwards").calls == 60


def test_an_entry_point_may_be_the_part_itself(install):
    install("acme", "def backwards(genome, run): return genome[::-1]", "mutation.turn = {}:backwards")
    assert Registry().part("mutation", "turn").supplier == "acme"
    assert record(search({"mutation": "turn"}), "turn").calls == 60


@pytest.mark.parametrize("way", ["file", "module", "object", "class", "function"])
def test_a_plugin_arrives_when_given(way, tmp_path, monkeypatch):
    (tmp_path / "by_module.py").write_text(CODE)
    monkeypatch.syspath_prepend(tmp_path)

    class Mine:
        @floorshift.hookimpl
        def floorshift_mutation(self):
            return {"backwards": lambda genome, run: genome[::-1]}

    @floorshift.hookimpl
    def floorshift_mutation():
        return Mine().floorshift_mutation()

    given, supplier = {
        "file": (tmp_path / "by_module.py", "by_module.py"),
        "module": ("by_module", "by_module"),
        "object": (Mine(), "Mine"),
        "class": (Mine, "Mine"),
        "function": (floorshift_mutation, __name__),
    }[way]
    assert Registry([given]).part("mutation", "backwards").supplier == supplier


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import nothing_like_it", "ModuleNotFoundError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("def (", "SyntaxError"),
        (CODE.replace("_mutation", "_mutaton"), 'Did you mean "floorshift_mutation"'),
        (CODE.replace("@floorshift.hookimpl", ""), "without @floorshift.hookimpl"),
        (CODE.replace("mutation()", "mutation(run)"), "wrong arguments"),
        (CODE.replace("return {", "return 1 / 0, {"), "ZeroDivisionError"),
        (CODE.replace("lambda genome, run: genome[::-1]", "7"), 'offers 7 as the mutation "backwards"'),
        (CODE.replace('"backwards": ', ""), "Return a dict by name"),
        ("", "has no hooks"),
    ],
)
def test_a_broken_plugin_is_left_out_if_installed_and_an_error_if_asked_for(install, tmp_path, code, message):
    (tmp_path / "asked.py").write_text(code)
    with pytest.raises(PluginError, match=rf"asked\.py .*{message}"):
        Registry([tmp_path / "asked.py"])
    install("broken", code)
    install("sound", CODE)
    with pytest.warns(PluginWarning, match=f"broken.*{message}"):
        assert search({"mutation": "backwards"}, generations=2).generations == 2


def test_a_name_that_two_installed_plugins_claim_fails_only_when_used(install):
    install("one", CODE)
    install("two", CODE)
    assert search(generations=2).generations == 2
    with pytest.raises(PluginError, match=r'"backwards" is claimed by (one and two|two and one)'):
        search({"mutation": "backwards"})


def test_plugins_that_compare_equal_are_both_heard():
    heard = []
    hook = floorshift.hookimpl(lambda outcome: heard.append(outcome.generations))
    search(plugins=[types.SimpleNamespace(floorshift_finished=hook) for _ in range(2)])
    assert heard == [30, 30]


def test_a_hook_is_passed_an_argument_that_has_a_default():
    """Before 1.7, pluggy silently left it out."""
    heard = []
    hook = floorshift.hookimpl(lambda outcome=None: heard.append(outcome.generations))
    search(plugins=[types.SimpleNamespace(floorshift_finished=hook)])
    assert heard == [30]


@pytest.mark.parametrize("missing", ["no_such_module", "no_such_file.py"])
def test_a_plugin_that_is_not_there_is_bad_input(missing):
    with pytest.raises(RecipeError, match=missing):
        Registry([missing])
