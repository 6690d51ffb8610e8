"""Damaged input gives a problem or an InputError that names the file, and nothing else."""

import io
import json
import os
import random
import zipfile
from pathlib import Path

import pytest
import xlwt
from odf import opendocument, table, text

from floorshift.files.reading import read
from floorshift.files.reading.sheets import Sheet, load, text_of
from floorshift.layout import InputError

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[2] / "examples" / "plant"
BOOKS = [*sorted(HERE.glob("planner-files/*.xlsx")), *sorted(EXAMPLES.glob("*.xlsx"))]
TEXTS = sorted(
    file for file in HERE.glob("planner-files/*") if file.suffix != ".xlsx" and file.stem != "expected"
)
TRIES = int(os.environ.get("FLOORSHIFT_DAMAGE_TRIES", "40"))

SCRAPS = [
    *(
        None,
        None,
        "",
        "-",
        "#",
        "#REF!",
        "=A1",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "1,234",
        "99999999",
        "²",
        "A",
        "X",
    ),
    *(
        "2027",
        "Total",
        "From",
        "To",
        "Floor",
        "Distances",
        "Department",
        "Area",
        "Route",
        "Budget",
        "Move cost",
    ),
    *(
        "Fixed",
        "yes",
        "A1:Z9",
        "Rows",
        "Width",
        "Location",
        "Product",
        "Step",
        "Rating",
        "Period",
        "Saw > > ",
    ),
]


def read_or_refuse(name, data):
    Path(name).write_bytes(data)
    try:
        message = name if read(name).departments else ""
    except InputError as error:
        message = str(error)
    assert name in message


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 8])):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        pieces = [b"", rng.randbytes(1), bytes([rng.choice(b'0199",;\n\t -.[]{}')]), data[other : other + 30]]
        data[at : at + rng.choice([0, 1, 1, 20])] = rng.choice(pieces)
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data)


def with_a_damaged_part(data, rng):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(out, "w") as copy:
        victim = rng.choice([name for name in archive.namelist() if name.startswith(("xl/", "content"))])
        for name in archive.namelist():
            copy.writestr(name, damaged(archive.read(name), rng) if name == victim else archive.read(name))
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


@pytest.mark.parametrize("file", BOOKS + TEXTS[:4], ids=lambda file: file.name)
def test_scrambled_cells(file):
    sheets = load(file)
    for seed in range(TRIES):
        rng = random.Random(seed)
        pages = {page.name: page.rows for page in (scrambled(sheet, rng) for sheet in sheets)}
        read_or_refuse("tables.json", json.dumps({f"{name} ": rows for name, rows in pages.items()}).encode())
