"""Run the benchmarks, and print their tables. With --write, put them in docs/benchmarks.md.

python benchmarks/run.py [--write] [NAME ...]
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

# Every solver gets one core, SciPy's included. NumPy reads these when it is first imported.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

import areas
import bounds
import editing
import few_moves
import halls
import hard_cells
import hard_floors
import limits
import paper
import quality
import rivals
import scale
import shops
import sparse
import startup
import terms
from harness import DATA, ROOT

PAGE = ROOT / "docs" / "benchmarks.md"


def printed_by(path: str) -> str:
    """What a program prints."""
    command = [sys.executable, str(ROOT / path)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def script(path: str) -> Callable[[], str]:
    """A benchmark that is a program of its own. A title that it prints becomes a caption."""
    return lambda: re.sub(r"(?m)^### (.*)", r"\1:", printed_by(path))


def conclusions() -> str:
    """Of all that the paper's study prints, the verdicts at the paper's budgets."""
    sections = re.findall(
        r"(?ms)^## (.*?)$.*?^### The conclusions\n\n(.*?)(?=\n\n|\Z)", printed_by("examples/paper_study.py")
    )
    return "\n\n".join(f"{title}:\n\n{verdicts}" for title, verdicts in sections if "time" not in title)


def publish(name: str, text: str) -> None:
    """Put a benchmark's tables between its marks on the page."""
    opening, closing = f"<!-- {name} -->", "<!-- end -->"
    before, rest = PAGE.read_text("utf-8").split(opening)
    PAGE.write_text(f"{before}{opening}\n{text}\n{rest[rest.index(closing) :]}", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help="the benchmarks to run; all by default")
    parser.add_argument("--write", action="store_true", help="update docs/benchmarks.md and its plot")
    arguments = parser.parse_args()
    plot = (PAGE.parent / "images" if arguments.write else Path()) / "cost-against-time.png"
    public: dict[str, Callable[[], str]] = {
        "paper": paper.main,
        "quality": quality.main,
        "qaplib": quality.qaplib,
        "hard-cells": hard_cells.main,
        "annealing": rivals.annealing,
        "peers": lambda: rivals.main(plot),
        "sparse": sparse.main,
        "terms": terms.main,
        "bounds": bounds.main,
        "areas": areas.standard,
        "area-periods": areas.periods,
        "halls": halls.main,
        "hard-floors": hard_floors.main,
        "shops": shops.main,
    }
    benchmarks = public | {
        "cores": scale.cores,
        "large": scale.large,
        "outputs": scale.outputs,
        "large-halls": shops.large,
        "rules": scale.rules,
        "moves": few_moves.main,
        "startup": startup.main,
        "reading": script("benchmarks/reading.py"),
        "drawings": script("benchmarks/drawings.py"),
        "editing": editing.main,
        "limits": limits.main,
        "columns": limits.columns,
        "conclusions": conclusions,
        "ablation": script("benchmarks/ablation.py"),
        "spaces": script("benchmarks/any_problem.py"),
        "numeric": script("benchmarks/numeric.py"),
        "engine": script("benchmarks/engine_overhead.py"),
        "soak": script("benchmarks/soak.py"),
        "study": script("benchmarks/study_scaling.py"),
    }
    if unknown := set(arguments.names) - benchmarks.keys():
        parser.error(f"there is no benchmark {min(unknown)}: choose from {', '.join(benchmarks)}")
    for name in arguments.names or benchmarks:
        if name in public and not (DATA / "instances").is_dir():
            print(f"Skipped {name}: it needs the public data. Set FLOORSHIFT_DATA to its folder.")
            continue
        text = benchmarks[name]()
        print(f"\n## {name}\n\n{text}", flush=True)
        if arguments.write:
            publish(name, text)


if __name__ == "__main__":
    main()
