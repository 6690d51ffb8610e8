"""Follow a page of the manual as its reader would.

A fence with `title="NAME"` is a file to write. In a `console` fence, a line that starts with `$ ` is a
command that must succeed, and the lines after it must be among those that it prints.
"""

import contextlib
import io
import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from floorshift.cli import main

DOCS = Path(__file__).resolve().parent.parent / "docs"
FENCE = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
PROGRAMS = {"floorshift": ["-m", "floorshift"], "pytest": ["-m", "pytest"], "python": []}


def follow(page, folder, *scripts):
    """Do all that the page says here, and run these of its scripts. Returns what each command printed."""
    site = folder / "site-packages"
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path, "PYTHONUTF8": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    printed = {}
    for language, name, text in FENCE.findall((DOCS / page).read_text(encoding="utf-8")):
        if name:
            (folder / name).write_text(text, encoding="utf-8")
        for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:] if language == "console" else ():
            command, *expected = step.splitlines()
            printed[command] = _run(command, folder, site, environment)
            assert set(expected) <= {"", *printed[command].splitlines()}, printed[command]
    commands = [f"python {script}" for script in scripts]
    return printed | {command: _run(command, folder, site, environment) for command in commands}


def _run(command, folder, site, environment):
    if command == "pip install .":
        return _install(folder, site)
    program, *arguments = shlex.split(command)
    if program == "floorshift" and not site.exists():
        return _run_here(arguments, folder)
    done = subprocess.run(
        [sys.executable, *PROGRAMS[program], *arguments],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout


def _run_here(arguments, folder):
    """Until something is installed this process will do, and it has done its importing."""
    printed = io.StringIO()
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
        pytest.raises(SystemExit) as ending,
    ):
        main(arguments)
    assert ending.value.code == 0, f"{arguments}\n{printed.getvalue()}"
    return printed.getvalue()


def _install(folder, site):
    """Lay down what pip would, without a network or a build."""
    settings = tomllib.loads((folder / "pyproject.toml").read_text())
    project = settings["project"]
    record = site / f"{project['name'].replace('-', '_')}-{project['version']}.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n"
    )
    lines = []
    for group, points in project["entry-points"].items():
        lines += [f"[{group}]", *(f"{name} = {module}" for name, module in points.items())]
    (record / "entry_points.txt").write_text("\n".join(lines))
    # Moved rather than copied, so that nothing can find the module except as installed.
    for module in settings["tool"]["setuptools"]["py-modules"]:
        (folder / f"{module}.py").rename(site / f"{module}.py")
    return ""
