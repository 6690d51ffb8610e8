"""The commands work where streams, shells and files behave as they do on Windows."""

import errno
import io
import json
import os
import sys
from pathlib import Path

import pytest

import floorshift
from cli.commands import command
from floorshift.cli import COMMANDS, main

NAMES = ["Piła", "焊接", "Säge"]
FLOWS = "From,To,Amount\nPiła,焊接,{}\n焊接,Säge,3\n"
QUICK = ["--generations", "1", "--workers", "0"]
PLUGIN = '''
import floorshift

def still(genome, run):
    """Changes nothing: Δ ≤ 0."""
    print("ładuję")
    return genome

@floorshift.hookimpl
def floorshift_mutation():
    return {"stałe": still}
'''


class Pipe(io.RawIOBase):
    def __init__(self, closed=False):
        self.data, self.is_closed = b"", closed

    def writable(self):
        return True

    def write(self, data):
        if self.is_closed:
            raise OSError(errno.EINVAL, "Invalid argument")
        self.data += bytes(data)
        return len(data)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for year in (2027, 2028):
        Path(f"łódź-{year}.csv").write_text(FLOWS.format(year), encoding="utf-8")
    Path("ż.py").write_text(PLUGIN, encoding="utf-8")
    plant = floorshift.read("łódź-2027.csv")
    floorshift.write(floorshift.Result(problem=plant, plan=[NAMES]), "ś.json")


@pytest.fixture
def piped(monkeypatch):
    """Run a command into pipes in a code page, and return its exit code, its output and its notes."""

    def run(*arguments, encoding="cp1252", closed=()):
        pipes = {name: Pipe(name in closed) for name in ("stdout", "stderr")}
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ending:  # noqa: PT012
            for name, pipe in pipes.items():
                patch.setattr(sys, name, io.TextIOWrapper(pipe, encoding, write_through=True))
            main(arguments)
        return ending.value.code, *(pipe.data.decode(encoding) for pipe in pipes.values())

    return run


@pytest.mark.parametrize("encoding", ["cp1252", "cp932"])
@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_prints_in_any_code_page_with_no_sign_escaped(name, encoding, piped):
    code, output, _ = piped(*name.split(), "--help", encoding=encoding)
    assert (code, "Usage" in output, "\\u" in output or "\\x" in output) == (0, True, False)


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("template ł.xlsx", r"Wrote \u0142.xlsx"),
        ("solve łódź-2027.csv --out ł.json", "Säge"),
        ("read łódź-2027.csv", r"Pi\u0142a"),
        ("cost łódź-2027.csv --plan ś.json", "Total"),
        ("parts --plugin ż.py", r"\u0394 <= 0"),
        ("check --plugin ż.py --problem łódź-2027.csv", r"sta\u0142e"),
        ("compare łódź-2027.csv --algorithms cvga,nlga --seeds 2 --out ł", "nlga"),
        (
            "tune łódź-2027.csv --test łódź-2028.csv --algorithm cvga --trials 2 --test-seeds 2 --out ł.toml",
            r"| \u0142ód\u017a-2028 |",
        ),
    ],
)
def test_a_letter_outside_the_code_page_is_escaped(line, shown, piped):
    code, output, notes = piped(*line.split(), *QUICK * line.startswith(("compare", "tune")))
    assert (code, shown in output) == (0, True), output + notes


def test_json_loses_no_letter(piped):
    assert json.loads(piped("read", "łódź-2027.csv", "--json")[1])["departments"] == NAMES


@pytest.mark.parametrize(
    "line", ["--help", "parts", "generate --departments 3 --periods 1", "solve łódź-2027.csv --out plan.json"]
)
def test_a_closed_pipe_ends_a_command_quietly_once_its_files_are_written(line, piped):
    code, _, notes = piped(*line.split(), closed=["stdout"])
    assert (code, "Invalid" in notes, Path("plan.json").exists()) == (141, False, "--out" in line)


def test_a_command_goes_on_when_nobody_reads_its_notes_or_what_a_plugin_prints(piped):
    line = "solve łódź-2027.csv --json --algorithm cvga --generations 1 --plugin ż.py --set mutation=stałe"
    code, output, _ = piped(*line.split(), closed=["stderr"])
    assert (code, json.loads(output)["cost"]) == (0, 2030)


def test_wildcards_are_periods_to_solve_and_problems_to_compare(capsys):
    assert json.loads(command(capsys, "solve", "łódź-*.csv", "--json")[1])["cost"] == 2030 + 2031
    notes = command(
        capsys, "compare", "*-202?.csv", "--algorithms", "cvga", "--seeds", 1, "--out", "s", *QUICK
    )[2]
    assert "2 problems" in notes


def test_references_may_be_saved_by_excel_in_any_country(capsys):
    Path("best.csv").write_bytes("problem;reference\r\nłódź-2027;1015\r\n".encode("cp1250"))
    line = "compare łódź-2027.csv --algorithms exact --seeds 1 --references best.csv --out s"
    assert "100.00" in command(capsys, *line.split(), *QUICK)[1]


@pytest.mark.parametrize(
    "line", ["solve łódź-2027.csv --out plan.json", "compare łódź-2027.csv --algorithms cvga --out study"]
)
def test_a_folder_that_refuses_files_though_it_says_it_takes_them_is_tried_once(line, capsys, monkeypatch):
    tries, real = [], os.open

    def refusing(path, flags, *rest, **keywords):
        if flags & os.O_CREAT:
            tries.append(path)
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, flags, *rest, **keywords)

    monkeypatch.setattr(os, "open", refusing)
    monkeypatch.setattr("tempfile.TemporaryFile", None)  # On Windows it would try two billion names.
    code, _, notes = command(capsys, *line.split())
    assert (code, "cannot be written (Permission denied)" in notes, len(tries)) == (2, True, 1)
