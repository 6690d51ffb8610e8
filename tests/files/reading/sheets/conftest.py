"""Write workbooks part by part, as other programs do."""

import tracemalloc
import zipfile

import pytest

from floorshift.files.reading.sheets import Source, sheets_of

LINK = '<Relationship Id="{0}" Type="http://example.org/relationships/{0}" Target="{1}"/>'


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

    def write(rows, *, after="", head="", sheets="", texts="", styles="", target="one.xml"):
        links = {"worksheet": target, "sharedStrings": "texts.xml", "styles": "looks.xml"}
        listed = f'<sheets>{sheets}<sheet name="Data" r:id="worksheet"/></sheets>'
        parts = {
            "_rels/.rels": f"<Relationships>{LINK.format('officeDocument', 'b/main.xml')}</Relationships>",
            "b/main.xml": f"<workbook>{head}{listed}</workbook>",
            "b/_rels/main.xml.rels": "<Relationships>{}</Relationships>".format(
                "".join(LINK.format(*link) for link in links.items())
            ),
            "b/one.xml": f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>",
            "b/texts.xml": f"<sst>{texts}</sst>",
            "b/looks.xml": f"<styleSheet>{styles}</styleSheet>",
        }
        return zipped(parts, "book.xlsx")

    return write


@pytest.fixture
def ods(zipped):
    """Write a sheet "Data" from the XML of its rows, in which `cell` and `row` stand for their long tags."""

    def write(rows, *, styles="", after=""):
        content = (
            f"<office:document-content><office:automatic-styles>{styles}</office:automatic-styles>"
            '<office:body><office:spreadsheet><table:table table:name="Data" table:style-name="ta1">'
            f"{rows}</table:table>{after}</office:spreadsheet></office:body></office:document-content>"
        )
        for short in ("cell", "row"):
            content = content.replace(f"<{short}", f"<table:table-{short}")
            content = content.replace(f"</{short}", f"</table:table-{short}")
        return zipped({"content.xml": content}, "book.ods")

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
