"""From command to answer, with and without compiled kernels in the cache."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from harness import ROOT, SEEDS, problem, table, timed


def main() -> str:
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "small.json")
        small.write_text(json.dumps(problem("generated 6 × 5").as_dict()))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))}

        def python(*arguments: object) -> float:
            command = [sys.executable, *map(str, arguments)]
            return timed(lambda: subprocess.run(command, env=environment, check=True, capture_output=True))

        plant = ("-m", "floorshift", "solve", ROOT / "examples/plant/plant.xlsx", "--seconds", 1)
        first, second = python(*plant), python(*plant)
        python("-m", "floorshift", "solve", small)
        pairs = [(python("-m", "floorshift", "solve", small), python("-c", "import numba")) for _ in SEEDS]
    again, baseline = (median(times) for times in zip(*pairs, strict=True))
    times = {
        "A second run of a 6 × 5 problem": again,
        "A second run of the example plant, with 1 s of search": second,
        "Compiling, on the first run of that plant": first - second,
        "Baseline: Python importing numba": baseline,
    }
    rows = [[label, f"{seconds:.2f}", f"{seconds / baseline:.1f}"] for label, seconds in times.items()]
    return table(["Command", "Seconds", "Over the baseline"], rows)
