"""The forms of file that are fuzzed, and their seeds.

A case is one byte that picks the form, and then its content. A change to a zipped byte would only spoil the
checksum, so a workbook's content is its parts laid open, and they are packed again before each reading.
"""

import contextlib
import io
import json
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import xlrd
import xlsxwriter
import xlwt
from odf import opendocument, table, text
from xlwt.CompoundDoc import XlsDoc

import floorshift
from floorshift.files.reading.sheets import Sheet, Source, sheets_of, text_of

Files = dict[str, bytes]
BREAK = b"\n\f"
"""Parts one file, or one part of a workbook, from the next."""
XLSX_PARTS = (
    *("xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/sharedStrings.xml"),
    *(f"xl/worksheets/sheet{number}.xml" for number in range(1, 10)),
)
OFFICE = b"application/vnd.openxmlformats-officedocument.spreadsheetml"
XLSX_PACKAGE = {
    "_rels/.rels": b"<Relationships/>",
    "[Content_Types].xml": b'<Types><Override PartName="/xl/workbook.xml" ContentType="%s.sheet.main+xml"/>'
    b'<Override PartName="/xl/sharedStrings.xml" ContentType="%s.sharedStrings+xml"/></Types>'
    % (OFFICE, OFFICE),
}
ODS_PACKAGE = {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": b""}
RULES = {
    "current": {"1": "A1", "2": "B1", "3": "A2"},
    "fixed": {"1": "A1"},
    "allowed": {"2": ["B1", "B2"]},
    "apart": [{"departments": ["1", "2"], "distance": 1}],
    "budgets": [40, None],
}
FLOWS = {"departments": ["1", "2", "3"], "flows": [[[0, 9, 1], [0, 0, 2], [3, 0, 0.5]]] * 2, "move_costs": 2}
PROBLEMS = [
    FLOWS | RULES | {"format": 1, "floor": {"rows": 2, "columns": 2, "metric": "euclidean"}},
    FLOWS | {"locations": ["a", "b", "c"], "distances": [[0, 1, 2], [1, 0, 1], [3, 1, 0]]},
    FLOWS | {"floor": {"width": 6, "height": 4, "max_bays": 3}, "areas": [8, 4, 4], "max_aspect": 4},
]
MATRICES = b"0 5 0\n2 0 9\n0 0 0\n\n0 1 2\n1 0 1\n2 1 0\n"


def zipped(parts: Files) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def xlsx(content: bytes) -> Files:
    return {"a.xlsx": zipped(XLSX_PACKAGE | several(*XLSX_PARTS)(content))}


def xls(content: bytes) -> Files:
    out = io.BytesIO()
    XlsDoc().save(out, content)
    return {"a.xls": out.getvalue()}


def several(*names: str) -> Callable[[bytes], Files]:
    return lambda content: dict(zip(names, content.split(BREAK), strict=False))


FORMS: dict[str, Callable[[bytes], Files]] = {
    "text": several("a.csv", "b.txt", "2028.csv", "floor.csv", "distances.csv", "settings.csv"),
    "json": several("a.json"),
    "xlsx": xlsx,
    "ods": lambda content: {"a.ods": zipped(ODS_PACKAGE | {"content.xml": content})},
    "xls": xls,
    "whole": lambda content: {"a": content},
    "qaplib": several("a.dat"),
    "benchmark": several("input.txt", "data1.txt", "data2.txt"),
}


def files_of(case: bytes) -> Files:
    """The files that a case stands for."""
    return list(FORMS.values())[case[0] % len(FORMS)](case[1:])


def seeds(samples: list[Path]) -> Iterator[bytes]:
    """Cases made from these files, with each workbook's sheets written again in every form."""
    contents = [("json", json.dumps(problem).encode()) for problem in PROBLEMS]
    contents += [("qaplib", b"3 40\n" + MATRICES)]
    contents += [("benchmark", BREAK.join([b"3 2\n1 2 3\n4 5 6\ndata\n", MATRICES, MATRICES]))]
    for file in samples:
        source = Source.open(file)
        if source.is_text:
            contents.append(("json" if file.suffix == ".json" else "text", source.data))
            continue
        sheets = sheets_of(source)
        contents += [("whole", source.data), ("text", BREAK.join(map(as_text, sheets)))]
        with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(file) as archive:
            contents.append(laid_open(archive))
        contents += [("json", json.dumps({f"{s.name} ": list(s.rows) for s in sheets}).encode())]
        contents += [("json", json.dumps(keys).encode()) for keys in as_problem(file)]
        for sheet in sheets[:2]:
            old = as_xls(sheet)
            stream = xlrd.compdoc.CompDoc(old).get_named_stream("Workbook").rstrip(b"\0") + b"\0" * 3
            contents += [as_xlsx(sheet), ("ods", as_ods(sheet)), ("xls", stream), ("whole", old)]
    return (bytes([list(FORMS).index(form)]) + content for form, content in contents)


def as_problem(file: Path) -> list[dict]:
    try:
        return [floorshift.read(file).as_dict()]
    except floorshift.InputError:
        return []


def as_text(sheet: Sheet) -> bytes:
    return "\n".join([sheet.name, *("\t".join(map(text_of, row)) for row in sheet.rows)]).encode()


def as_xlsx(sheet: Sheet) -> tuple[str, bytes]:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        page = book.add_worksheet(sheet.name)
        for number, row in enumerate(sheet.rows):
            page.write_row(number, 0, row)
        page.merge_range("T1:U2", 46000, book.add_format({"num_format": "yyyy-mm-dd"}))
        page.write_formula("T3", "=1/0", None, "#DIV/0!")
    with zipfile.ZipFile(out) as archive:
        return laid_open(archive)


def laid_open(archive: zipfile.ZipFile) -> tuple[str, bytes]:
    if "content.xml" in archive.namelist():
        return "ods", archive.read("content.xml")
    parts = (archive.read(name) if name in archive.namelist() else b"<sst/>" for name in XLSX_PARTS)
    return "xlsx", BREAK.join(parts)


def as_xls(sheet: Sheet) -> bytes:
    book, out = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet(sheet.name)
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            page.write(row, column, cell)
    page.write_merge(0, 1, 40, 41, xlwt.Formula("1+1"))
    book.save(out)
    return out.getvalue()


def as_ods(sheet: Sheet) -> bytes:
    document = opendocument.OpenDocumentSpreadsheet()
    document.spreadsheet.addElement(page := table.Table(name=sheet.name))
    for cells in sheet.rows:
        page.addElement(row := table.TableRow(numberrowsrepeated=1))
        for cell in cells:
            kind = {"valuetype": "float", "value": cell} if isinstance(cell, float) else {}
            row.addElement(element := table.TableCell(**kind))
            element.addElement(text.P(text=text_of(cell)))
        row.addElement(table.TableCell(numbercolumnsrepeated=9, numberrowsspanned=1))
    return document.contentxml()
