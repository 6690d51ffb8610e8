"""Damaged input gives a result or an error that names the file, and nothing else."""

import contextlib
import copy
import functools
import io
import json
import os
import random
import zipfile
from pathlib import Path

import pytest
import xlwt
from odf import opendocument, table, text

import floorshift
from floorshift.files.reading import read
from floorshift.files.reading.sheets import Sheet, Source, sheets_of, text_of
from floorshift.layout import InputError
from floorshift.study.comparing import read_references

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[2] / "examples" / "plant"
BOOKS = [*sorted(HERE.glob("planner-files/*.xlsx")), *sorted(EXAMPLES.glob("*.xlsx"))]
TEXTS = sorted(
    file for file in HERE.glob("planner-files/*") if file.suffix != ".xlsx" and file.stem != "expected"
)
TRIES = int(os.environ.get("FLOORSHIFT_DAMAGE_TRIES", "40"))

SCRAPS = [
    *(None, None, "", "-", "#", "#REF!", "=A1", "0", "-1", "1e308", "1e-320", "1,234", "99999999", "²", "A"),
    *("X", "2027", "Total", "From", "To", "Floor", "Distances", "Department", "Area", "Route", "Budget"),
    *("Move cost", "Fixed", "yes", "A1:Z9", "Rows", "Width", "Location", "Product", "Step", "Rating"),
    *("Period", "Saw > > "),
]
ODD_VALUES = [
    *(None, True, 0, -1, 1, 0.5, 7, 1e15, -1e15, 1e-320, 1e308, 10**30),
    *("", "A1", "Saw", "\ud800", [], [[]], {}, [None], {"x": 1}),
]
FLOWS = {
    "departments": ["Saw", "Weld", "Paint"],
    "periods": ["2027", "2028"],
    "flows": [[[0, 9, 1], [0, 0, 2], [3, 0, 0]], [[0, 1, 9], [0, 0, 8], [0, 0.5, 0]]],
    "move_costs": [1, 2, 3],
    "move_costs_per_distance": 1,
    "apart": [{"departments": ["Saw", "Weld"], "distance": 1}],
    "together": [{"departments": ["Saw", "Paint"], "distance": 9}],
    "budgets": [40, None],
    "carry_over": True,
}
PROBLEMS = {
    "grid": FLOWS
    | {"format": 1, "floor": {"rows": 2, "columns": 3, "cell_width": 2, "metric": "euclidean"}}
    | {"current": {"Saw": "A1", "Weld": "B1", "Paint": "C1"}, "fixed": {"Saw": "A1"}}
    | {"allowed": {"Weld": ["B1", "B2"]}, "blocked": ["C2"]},
    "distances": FLOWS
    | {"locations": ["a", "b", "c"], "distances": [[0, 1, 2], [1, 0, 1], [3, 1, 0]]}
    | {"placement_costs": [[1, 2, 3]] * 3},
    "bays": FLOWS
    | {"floor": {"width": 6, "height": 4, "max_bays": 3}, "areas": [[8, 8, 4], [8, 4, 4]], "max_aspect": 4}
    | {"current": {"Saw": {"x": 0, "y": 0, "width": 2, "height": 4}}},
}
SOLVED = set()


def load(path):
    return sheets_of(Source.open(path))


def read_or_refuse(name, data, path=None):
    """Whatever is read is also solved, once, so that the kernels see it."""
    Path(name).write_bytes(data)
    try:
        problem = read(path or name)
    except InputError as error:
        message = str(error)
    else:
        message = name if problem.fingerprint() in SOLVED or is_solved_or_refused(problem) else ""
        SOLVED.add(problem.fingerprint())
    assert (path or name) in message


def is_solved_or_refused(problem):
    try:
        return not floorshift.solve(problem, "hybrid", seconds=0.002, islands=1).pricing.broken
    except (floorshift.RulesError, InputError) as error:
        return bool(str(error))


def with_odd_values(data, rng):
    """Valid JSON, in which a value or two is replaced, repeated or left out."""
    data = json.loads(json.dumps(data))
    for _ in range(rng.choice([1, 1, 2])):
        inner = data
        while inner and isinstance(inner, dict | list) and (inner is data or rng.random() < 0.8):
            holder, key = inner, rng.choice(list(inner) if isinstance(inner, dict) else range(len(inner)))
            inner = holder[key]
        holder[key] = copy.deepcopy(rng.choice([*ODD_VALUES, [inner], [inner, inner]]))
        if holder is not data and rng.random() < 0.1:
            del holder[key]
    return json.dumps(data).encode()


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 8])):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        pieces = [b"", rng.randbytes(1), bytes([rng.choice(b'0199",;\n\t -.[]{}')]), data[other : other + 30]]
        data[at : at + rng.choice([0, 1, 1, 20])] = rng.choice(pieces)
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data)


def with_a_damaged_part(data, rng):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(out, "w") as spoilt:
        victim = rng.choice([name for name in archive.namelist() if name.startswith(("xl/", "content"))])
        for name in archive.namelist():
            spoilt.writestr(name, damaged(archive.read(name), rng) if name == victim else archive.read(name))
    return out.getvalue()


def as_xls(sheets):
    book, out = xlwt.Workbook(), io.BytesIO()
    for sheet in sheets:
        page = book.add_sheet(sheet.name)
        for row, cells in enumerate(sheet.rows):
            for column, cell in enumerate(cells):
                page.write(row, column, cell)
    book.save(out)
    return out.getvalue()


def as_ods(sheets):
    document, out = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for sheet in sheets:
        document.spreadsheet.addElement(page := table.Table(name=sheet.name))
        for cells in sheet.rows:
            page.addElement(row := table.TableRow())
            for cell in cells:
                row.addElement(
                    element := table.TableCell(**{"value": cell} if isinstance(cell, float) else {})
                )
                element.addElement(text.P(text=text_of(cell)))
    document.write(out)
    return out.getvalue()


def scrambled(sheet, rng):
    rows = [list(row) for row in sheet.rows]
    for _ in range(rng.choice([0, 0, 1, 1, 3])):
        at = rng.randrange(len(rows))
        column = rng.randrange(len(rows[at]) + 1)
        match rng.randrange(7):
            case 0:
                rows.insert(
                    at, rng.choice([[], rng.choices(SCRAPS, k=rng.randrange(1, 4)), [*rng.choice(rows)]])
                )
            case 1:
                rows = rows[: at + 1] if rng.random() < 0.5 else rows[at:]
            case 2:
                rows = [row[:column] + row[column + 1 :] for row in rows]
            case 3:
                rows[at] = rows[at][:column]
            case _:
                rows[at][column : column + 1] = [rng.choice(SCRAPS)]
    return Sheet("", rng.choice([sheet.name] * 9 + ["Floor", "Distances", "Settings", "Placement"]), rows)


@pytest.mark.parametrize("convert", [as_xls, as_ods])
@pytest.mark.parametrize("file", BOOKS, ids=lambda file: file.stem)
def test_a_workbook_reads_the_same_in_every_format(file, convert):
    Path("copy").write_bytes(convert(load(file)))
    assert read("copy").fingerprint() == read(file).fingerprint()


@pytest.mark.parametrize("file", TEXTS, ids=lambda file: file.name)
def test_damaged_text(file):
    for seed in range(TRIES):
        read_or_refuse(file.name, damaged(file.read_bytes(), random.Random(seed)))


def test_damaged_qaplib():
    for seed in range(TRIES):
        read_or_refuse(
            "three.dat", damaged(b"3\n0 5 0 2 0 9 0 0 0\n0 1 2 1 0 1 2 1 0\n", random.Random(seed))
        )


@pytest.mark.parametrize("convert", [None, as_xls, as_ods])
def test_damaged_workbooks(convert):
    data = convert(load(BOOKS[0])) if convert else BOOKS[0].read_bytes()
    for seed in range(TRIES):
        rng = random.Random(seed)
        if convert is as_xls:
            spoilt = bytearray(data)
            for _ in range(4):
                spoilt[rng.randrange(len(data))] = rng.choice([0, 1, 255, rng.randrange(256)])
        else:
            spoilt = with_a_damaged_part(data, rng) if seed % 4 else damaged(data, rng)
        read_or_refuse("book", spoilt)


@pytest.mark.parametrize(
    "file",
    [pytest.param(file, marks=[pytest.mark.thorough] * (file.stem == "shop")) for file in BOOKS + TEXTS[:4]],
    ids=lambda file: file.name,
)
def test_scrambled_cells(file):
    sheets = load(file)
    for seed in range(TRIES):
        rng = random.Random(seed)
        pages = {page.name: page.rows for page in (scrambled(sheet, rng) for sheet in sheets)}
        read_or_refuse("tables.json", json.dumps({f"{name} ": rows for name, rows in pages.items()}).encode())


@pytest.mark.parametrize("kind", PROBLEMS)
def test_odd_values_in_a_problem_file(kind):
    for seed in range(3 * TRIES):
        read_or_refuse("problem.json", with_odd_values(PROBLEMS[kind], random.Random(seed)))


def test_a_damaged_benchmark_folder():
    period = b"0 5 0 2 0 9 0 0 0\n0 1 2 1 0 1 2 1 0\n"
    files = {"input.txt": b"3 2\n1 2 3\n4 5 6\ndata\n", "data1.txt": period, "data2.txt": period}
    Path("published").mkdir()
    for seed in range(TRIES):
        for name, data in files.items():
            Path("published", name).write_bytes(data)
        assert seed or read("published").periods == ("1", "2")
        rng = random.Random(seed)
        victim = rng.choice(list(files))
        read_or_refuse(f"published/{victim}", damaged(files[victim], rng), "published")


@pytest.mark.parametrize("kind", ["grid", "bays"])
@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_damaged_plan(kind, name):
    Path("problem.json").write_text(json.dumps(PROBLEMS[kind]))
    problem = read("problem.json")
    result = floorshift.solve(problem, "hybrid", generations=1, islands=1)
    floorshift.write(result, name)
    data, refusals = Path(name).read_bytes(), []
    for seed in range(TRIES):
        rng = random.Random(seed)
        if name == "plan.json":
            Path(name).write_bytes(with_odd_values({"format": 1, "plan": result.plan}, rng))
        else:
            Path(name).write_bytes((damaged if name == "plan.csv" else with_a_damaged_part)(data, rng))
        try:
            plan = floorshift.read_plan(name, problem)
        except InputError as error:
            refusals.append(str(error))
        else:
            with contextlib.suppress(floorshift.RulesError):
                floorshift.solve(problem, "hybrid", start=plan, seconds=0.002, islands=1)
    assert {refusal[: len(name)] for refusal in refusals} == {name}


def test_damaged_references():
    refusals = []
    for seed in range(TRIES):
        Path("best.csv").write_bytes(damaged(b"problem,reference\none,120\ntwo,7.5\n", random.Random(seed)))
        try:
            read_references("best.csv")
        except InputError as error:
            refusals.append(str(error))
    assert {refusal[:8] for refusal in refusals} == {"best.csv"}


@pytest.mark.parametrize("recipe", ["hybrid", "portfolio", "nlga"])
def test_odd_values_in_a_recipe(recipe):
    problem, refusals = floorshift.generate(4, 2), []
    whole = floorshift.solve(problem, recipe, seconds=0.002, islands=2).recipe
    for seed in range(TRIES):
        try:
            floorshift.solve(problem, json.loads(with_odd_values(whole, random.Random(seed))), seconds=0.002)
        except floorshift.RecipeError as error:
            refusals.append(str(error))
    assert 0 < len(refusals) == sum(map(bool, refusals))


@pytest.mark.parametrize(
    ("kind", "name", "content"),
    [
        ("recipe", "r.toml", 'extends = "trap.py"'),
        ("recipe", "r.toml", 'extends = "cvga"\nplugins = ["trap.py"]'),
        ("recipe", "r.toml", 'extends = "cvga"\nmutation = "trap.py"'),
        ("recipe", "r.toml", 'extends = "cvga"\nmutation = "trap:part"'),
        ("checkpoint", "run", "ctrap\npart\n."),  # A pickle that imports the module.
        ("problem", "p.json", json.dumps(PROBLEMS["grid"] | {"plugins": ["trap.py"]})),
    ],
)
def test_no_file_runs_the_code_that_it_names(kind, name, content, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    Path("trap.py").write_text("open('sprung', 'w').close()")
    Path(name).write_text(content)
    solve = functools.partial(floorshift.solve, floorshift.generate(3, 1), generations=1)
    readers = {"problem": read, "recipe": solve, "checkpoint": lambda path: solve(checkpoint=path)}
    with pytest.raises((InputError, floorshift.RecipeError, floorshift.CheckpointError)):
        readers[kind](name)
    assert not Path("sprung").exists()


@pytest.mark.parametrize("content", ["a." * 5000 + "a = 1", "a = " + "[" * 5000], ids=["key", "array"])
def test_a_recipe_that_nests_too_deep_is_refused(content):
    Path("deep.toml").write_text(content)
    with pytest.raises(floorshift.RecipeError, match=r"deep\.toml is not a recipe"):
        floorshift.solve(floorshift.generate(3, 1), "deep.toml")
