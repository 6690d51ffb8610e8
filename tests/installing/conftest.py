import shutil
import sys
from pathlib import Path

import pytest

from installing.installation import ROOT, succeed

LITTER = (
    "plan.html",
    "study/runs.csv",
    "shared/instances/reference.csv",
    "framework/floorshift/layout/kernels/__pycache__/costs.nbi",
    "tests/.hypothesis/examples",
)


def _not_source(folder, names):
    hidden = [name for name in names if name.startswith(".") and name != ".gitignore"]
    return [*hidden, "__pycache__", *(name for name in names if Path(folder, name, "pyvenv.cfg").exists())]


@pytest.fixture(scope="session")
def clone(tmp_path_factory):
    """The working tree as a repository of one commit, littered with what using it leaves behind."""
    folder = shutil.copytree(ROOT, tmp_path_factory.mktemp("source") / "clone", ignore=_not_source)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=no"]
    for command in (["init"], ["add", "."], ["commit", "--no-verify", "--message", "Release"]):
        succeed(*git, *command, cwd=folder)
    for name in LITTER:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("litter")
    return folder


@pytest.fixture(scope="session")
def archives(clone):
    """The sdist, and the wheel that is built from it."""
    folder = clone.parent / "archives"
    succeed(sys.executable, "-m", "build", "--outdir", folder, clone)
    return {"sdist": next(folder.glob("*.tar.gz")), "wheel": next(folder.glob("*.whl"))}


@pytest.fixture(scope="session")
def urls(clone, archives):
    """What pip is given for each way to install."""
    return {"git": f"git+{clone.as_uri()}"} | {kind: path.as_uri() for kind, path in archives.items()}
