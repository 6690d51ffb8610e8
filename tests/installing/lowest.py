"""Install the project with every extra, and each dependency at the lowest version in pyproject.toml."""

import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def pins(project):
    """Each requirement of the project and of its `all` extra, with its lower bound made exact."""
    waiting, found = [*project["dependencies"], "floorshift[all]"], set()
    for requirement in waiting:
        if requirement.startswith("floorshift["):
            for extra in requirement.removeprefix("floorshift[").removesuffix("]").split(","):
                waiting += project["optional-dependencies"][extra]
        elif ">=" in requirement:
            found.add(requirement.replace(">=", "=="))
        else:
            raise ValueError(f"{requirement} has no lower bound in pyproject.toml. Give it one.")
    return sorted(found)


if __name__ == "__main__":
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    lowest = pins(settings["project"])
    print(*lowest, flush=True)
    # In one call with the test tools, so that pip picks a pytest that suits the lowest pluggy.
    wanted = [f"{ROOT}[all]", *lowest, *settings["dependency-groups"]["test"]]
    sys.exit(subprocess.call([sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", *wanted]))
