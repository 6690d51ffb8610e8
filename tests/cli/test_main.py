import logging
import re
from importlib.metadata import version

import pytest

from cli.commands import command
from floorshift import PluginError
from floorshift.cli import COMMANDS, main
from floorshift.cli.console import announce_compiling


def test_help_lists_every_command(capsys):
    code, output, _ = command(capsys, "--help")
    assert code == 0
    assert [name for name in COMMANDS if f" {name} " not in output] == []


def test_the_version_is_the_installed_one(capsys):
    assert command(capsys, "--version")[:2] == (0, f"floorshift {version('floorshift')}\n")


@pytest.mark.parametrize("arguments", [["slove"], ["solve"], ["solve", "plant.json", "--seed", "many"]])
def test_bad_usage_exits_2(capsys, arguments):
    assert command(capsys, *arguments)[:2] == (2, "")


def test_a_failing_plugin_shows_its_traceback_only_on_request(capsys, tmp_path, monkeypatch):
    (plugin := tmp_path / "faulty.py").write_text("\n1 / 0")
    code, _, notes = command(capsys, "parts", "--plugin", plugin)
    assert code == 1
    assert "ZeroDivisionError: division by zero (faulty.py, line 2)\nSet FLOORSHIFT_TRACEBACK=1" in notes
    monkeypatch.setenv("FLOORSHIFT_TRACEBACK", "1")
    with pytest.raises(PluginError):
        main(["parts", "--plugin", str(plugin)])


def test_compiling_is_announced_once_and_only_if_it_happens(capsys):
    for kernels in (0, 3):
        with announce_compiling():
            for _ in range(kernels):
                logging.getLogger("floorshift.compiling").info("Compiling a kernel")
        assert capsys.readouterr().err.count("Compiling for this machine") == min(kernels, 1)


@pytest.mark.parametrize("name", [None, *COMMANDS])
def test_help_shows_no_python_types(capsys, name):
    code, output, _ = command(capsys, *filter(None, [name]), "--help")
    assert (code, re.findall(r"<\S+>", output)) == (0, [])
