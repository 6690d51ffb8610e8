"""Write workbooks part by part, as other programs do."""

import io
import tracemalloc
import zipfile

import pytest
import xlsxwriter
from odfdo.element import ODF_NAMESPACES

from floorshift.files.reading.sheets import Source, sheets_of

OOXML = "http://schemas.openxmlformats.org"
MAIN = f'xmlns="{OOXML}/spreadsheetml/2006/main" xmlns:r="{OOXML}/officeDocument/2006/relationships"'
ODF = " ".join(f'xmlns:{prefix}="{address}"' for prefix, address in ODF_NAMESPACES.items() if prefix != "xml")


@pytest.fixture
def load():
    return lambda path: sheets_of(Source.open(path))


@pytest.fixture
def zipped():
    def write(parts, name):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            for part, content in parts.items():
                archive.writestr(part, content)
        return name

    return write


@pytest.fixture
def xlsx(zipped):
    """Write a sheet "Data" from the XML of its rows."""

    with xlsxwriter.Workbook(blank := io.BytesIO(), {"in_memory": True}) as book:
        book.add_worksheet("Data").write("A1", "shared")
    with zipfile.ZipFile(blank) as archive:
        package = {part: archive.read(part) for part in archive.namelist()}

    def write(rows, *, before="", after="", head="", sheets="", texts="", styles=""):
        listed = f'<sheets>{sheets}<sheet name="Data" sheetId="1" r:id="rId1"/></sheets>'
        cells = f"{before}<sheetData>{rows}</sheetData>{after}"
        parts = {
            "xl/workbook.xml": f"<workbook {MAIN}>{head}{listed}</workbook>",
            "xl/worksheets/sheet1.xml": f"<worksheet {MAIN}>{cells}</worksheet>",
            "xl/sharedStrings.xml": f"<sst {MAIN}>{texts}</sst>",
            "xl/styles.xml": f"<styleSheet {MAIN}>{styles}</styleSheet>",
        }
        return zipped(package | parts, "book.xlsx")

    return write


@pytest.fixture
def ods(zipped):
    """Write a sheet "Data" from the XML of its rows, in which `cell` and `row` stand for their long tags."""

    def write(rows, *, styles="", after="", manifest=""):
        kind = "application/vnd.oasis.opendocument.spreadsheet"
        parts = {"mimetype": kind, "META-INF/manifest.xml": f"<manifest>{manifest}</manifest>"}
        content = (
            f"<office:document-content {ODF}><office:automatic-styles>{styles}</office:automatic-styles>"
            '<office:body><office:spreadsheet><table:table table:name="Data" table:style-name="ta1">'
            f"{rows}</table:table>{after}</office:spreadsheet></office:body></office:document-content>"
        )
        for short in ("cell", "row"):
            content = content.replace(f"<{short}", f"<table:table-{short}")
            content = content.replace(f"</{short}", f"</table:table-{short}")
        return zipped(parts | {"content.xml": content}, "book.ods")

    return write


@pytest.fixture
def peak():
    """Call a function, and return its result and the most memory that it took, in bytes."""

    def measure(call, *arguments):
        call(*arguments)  # Pays for the imports.
        tracemalloc.start()
        try:
            return call(*arguments), tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    return measure
