"""Fuzz `floorshift.read`, guided by coverage. Needs atheris and the test group, on Linux or macOS.

python benchmarks/fuzz/run.py FOLDER [--minutes 60] [--cells] [--samples FOLDER ...]
python benchmarks/fuzz/run.py FOLDER --replay

Any file must give a problem or an InputError, soon and in little memory. A case that does not is kept in
FOLDER/faults, one for each place in the code, and fuzzing goes on. The corpus is kept too, so that a later
run carries on from it. Minutes are the processor's, so a busy machine fuzzes no less.
"""

import argparse
import importlib
import os
import pkgutil
import random
import re
import resource
import shutil
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["floorshift.files", "floorshift.layout", "xlrd"]):
    import xlrd  # noqa: F401

    import floorshift.files.reading

    for module in pkgutil.walk_packages(floorshift.files.reading.__path__, "floorshift.files.reading."):
        importlib.import_module(module.name)

import forms

from floorshift.files.reading.sheets import open_all, sheets_of

ROOT = Path(__file__).parents[2]
SECONDS, MEGABYTES = 12, 400
"""What one case, of 20 kB at most, may take. Measuring coverage slows the code ten times or more."""
WORDS = [
    *("From", "To", "Amount", "Total", "Period", "2027", "Q1", "Product", "Route", "Step", "Demand", "Area"),
    *("Department", "Distance", "Floor", "Width", "Fixed", "Current", "Budget", "Rating", "Count", "Saw"),
    *("", "x", "A", "#", "#REF!", "=A1", "n/a", "NaN", "inf", "A1:Z9", "3x4", "Saw > Mill", '"', "ł", "²"),
    *("0", "1", "-1", "0.5", "1,234", "1999", "16384", "1048576", "99999999", "1e308", "1e-320", "9" * 400),
    *("null", "true", "[]", "{}", "[[]]"),
]
_WORD = re.compile(rb"[\w.]+")


class Hang(KeyboardInterrupt):
    """The readers let an interrupt through, and turn every other exception into a message."""


def hang(*_: object) -> None:
    raise Hang


def mutate(case: bytes, most: int, seed: int) -> bytes:
    """Half of the changes are to a whole word or line, which leaves a file fit to reach the later steps."""
    rng = random.Random(seed)
    words, lines = list(_WORD.finditer(case, 1)), case[1:].split(b"\n")
    if rng.random() < 0.5 or not words:
        return case[:1] + atheris.Mutate(case[1:] or b" ", most - 1)
    if rng.random() < 0.25:
        at = rng.randrange(len(lines))
        lines[at : at + rng.randrange(3)] = [rng.choice(lines)] * rng.choice([0, 1, 1, 2, 50])
        return (case[:1] + b"\n".join(lines))[:most]
    old, new = rng.choice(words), rng.choice([rng.choice(words)[0], rng.choice(WORDS).encode()])
    if rng.random() < 0.2:
        return (case[:1] + case[1:].replace(old[0], new))[:most]
    return (case[: old.start()] + new + case[old.end() :])[:most]


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def open_cells(*paths: Path) -> None:
    """Only the parsers of the formats, which is many times faster than making sense of the tables."""
    for source in open_all([str(path) for path in paths], None):
        sheets_of(source)


def fault_of(case: bytes, folder: Path, read: Callable[..., object]) -> BaseException | None:
    """Read a case, and return what went wrong."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    files = forms.files_of(case)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    before = peak_megabytes()
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        try:
            read(*([folder] if "input.txt" in files else [folder / name for name in files]))
        except floorshift.InputError as refusal:
            str(refusal).encode()  # It must be fit to print.
            if isinstance(refusal.__cause__, MemoryError):
                return refusal.__cause__
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    except (Exception, Hang) as fault:
        return fault
    return MemoryError("a runaway") if peak_megabytes() > before + MEGABYTES else None


def keep(case: bytes, fault: BaseException, folder: Path) -> None:
    ours = [frame for frame in traceback.extract_tb(fault.__traceback__) if "floorshift" in frame.filename]
    place = f"{Path(ours[-1].filename).stem}-{ours[-1].name.strip('<>')}" if ours else len(case)
    file = folder / f"{type(fault).__name__}-{place}.case"
    if not file.exists():
        file.write_bytes(case)
        file.with_suffix(".txt").write_text("".join(traceback.format_exception(fault)), errors="replace")


def fuzz(folder: Path, minutes: float, samples: list[Path], read: Callable[..., object]) -> None:
    corpus, faults = folder / "corpus", folder / "faults"
    for needed in (corpus, faults):
        needed.mkdir(parents=True, exist_ok=True)
    files = [file for place in samples for file in sorted(place.glob("*.*")) if file.stem != "expected"]
    for number, case in enumerate(forms.seeds([file for file in files if file.suffix != ".md"])):
        (corpus / f"seed-{number}").write_bytes(case)
    tally, start, count = folder / f"tally-{time.time():.0f}.txt", time.process_time(), 0

    def attempt(case: bytes) -> None:
        nonlocal count
        if case and (fault := fault_of(case, folder / "files", read)):
            keep(case, fault, faults)
        count += 1
        if count % 100 == 0:
            spent = (time.process_time() - start) / 60
            tally.write_text(f"{spent:.2f} minutes, {count} cases, through {read.__name__}\n")
            if spent >= minutes:
                os._exit(any(faults.iterdir()))  # libFuzzer never returns, and takes SystemExit for a fault.

    flags = ["-max_len=20000", "-timeout=300", "-rss_limit_mb=3000"]
    arguments = [sys.argv[0], str(corpus), f"-artifact_prefix={faults}/", *flags]
    atheris.Setup(arguments, attempt, custom_mutator=mutate)
    atheris.Fuzz()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--cells", action="store_true", help="stop once a file is opened as cells")
    parser.add_argument("--samples", type=Path, nargs="*", default=[], help="more folders of seeds")
    parser.add_argument("--replay", action="store_true", help="read the kept faults again")
    arguments = parser.parse_args()
    signal.signal(signal.SIGPROF, hang)
    # A few bytes can repeat a cell millions of times. Under lower limits, a long reading is always a fault.
    floorshift.files.reading.limits.MAX_CELLS = floorshift.files.reading.limits.MAX_ROWS = 50_000
    warnings.simplefilter("error", RuntimeWarning)  # An overflow in numpy is a wrong number.
    read = open_cells if arguments.cells else floorshift.read
    if arguments.replay:
        for file in sorted(arguments.folder.glob("faults/*.case")):
            fault = fault_of(file.read_bytes(), file.with_suffix(""), read)
            print(file.stem, repr(fault)[:200] if fault else "is mended")
    else:
        samples = [*ROOT.glob("tests/files/reading/*-files"), ROOT / "examples" / "plant", *arguments.samples]
        fuzz(arguments.folder, arguments.minutes, samples, read)


if __name__ == "__main__":
    main()
