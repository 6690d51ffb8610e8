"""Floorshift in a virtual environment of its own, as a user has it."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SOLVE = "floorshift solve plant.xlsx --generations 2 --islands 2 --json --out plan.html --out plan.xlsx"
# Without its capabilities, root is bound by permissions like anyone else.
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]


def succeed(*command, **options):
    """What a command prints. The test fails with all of its output if the command does."""
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


class Installation:
    """`prefix` holds the environment and the user's home. Commands run in `desk`, beside plant.xlsx."""

    def __init__(self, folder, requirement):
        self.prefix, self.desk = folder / "prefix", folder / "desk"
        venv.create(self.prefix, symlinks=os.name != "nt")
        self._scripts = Path(sysconfig.get_path("scripts", "venv", {"base": str(self.prefix)}))
        self._launcher = []
        (self.prefix / "home").mkdir()
        self.desk.mkdir()
        shutil.copy(ROOT / "examples" / "plant" / "plant.xlsx", self.desk)
        self.install(requirement)

    def install(self, requirement, folder=None):
        """Run `pip install`, in a folder of choice."""
        python = shutil.which("python", path=self._scripts)
        pip = [sys.executable, "-m", "pip", "--python", python]
        succeed(*pip, "install", "--quiet", "--no-compile", requirement, cwd=folder or self.desk)

    def attempt(self, line):
        """Run a program of this environment, with no variable that could lead it to another."""
        program, *arguments = line.split()
        foreign = ("PYTHON", "NUMBA_", "XDG_", "MPL", "FLOORSHIFT_", "VIRTUAL_ENV")
        variables = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        return subprocess.run(
            [*self._launcher, shutil.which(program, path=self._scripts), *arguments],
            cwd=self.desk,
            env=variables | {"HOME": str(self.prefix / "home"), "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )

    def run(self, line):
        """The same, for a program that must succeed."""
        done = self.attempt(line)
        assert done.returncode == 0, f"{line}\n{done.stdout}\n{done.stderr}"
        return done

    @contextlib.contextmanager
    def read_only(self):
        """Meanwhile, programs can write neither to the environment nor to the home folder."""
        if not hasattr(os, "geteuid"):
            pytest.skip("needs POSIX permissions")
        launcher = UNPRIVILEGED if os.geteuid() == 0 else []
        if launcher and not (shutil.which(launcher[0]) and subprocess.call([*launcher, "true"]) == 0):
            pytest.skip("root can write anywhere, and setpriv is not there to take that away")
        succeed("chmod", "-R", "a-w", self.prefix)
        self._launcher = launcher
        try:
            yield
        finally:
            self._launcher = []
            succeed("chmod", "-R", "u+w", self.prefix)


def solved(installation, flags=""):
    """The result of solving the workbook, once its page and its workbook are known to show the cost."""
    result = json.loads(installation.run(f"{SOLVE} {flags}").stdout)
    assert f"{int(result['cost']):,}" in (installation.desk / "plan.html").read_text(encoding="utf-8")
    with zipfile.ZipFile(installation.desk / "plan.xlsx") as workbook:
        assert f"<v>{int(result['cost'])}" in workbook.read("xl/worksheets/sheet1.xml").decode()
    return result
