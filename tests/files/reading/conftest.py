"""Write small files for the readers to read."""

import textwrap

import openpyxl
import pytest

from floorshift.files.reading import read
from floorshift.layout import InputError


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def text(tmp_path):
    """Write a text file, less its common indent, and return its name."""

    def write(content, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(textwrap.dedent(content).lstrip("\n").encode(encoding))
        return name

    return write


@pytest.fixture
def book():
    """Write a workbook from the rows of each sheet, and return its name."""

    def write(sheets, name="book.xlsx", merged=(), hidden=()):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for row in rows:
                sheet.append(row)
        for cells in merged:
            workbook.worksheets[0].merge_cells(cells)
        workbook.save(name)
        return name

    return write


@pytest.fixture
def flows():
    """Read files, and return the flows that are not zero: by pair, and by period if there are several."""

    def by_pair(*files, **options):
        problem = read(*files, **options)
        names = problem.departments
        found = {
            period: {f"{names[i]}>{names[j]}": chart[i, j] for i, j in zip(*chart.nonzero(), strict=True)}
            for period, chart in zip(problem.periods, problem.flows, strict=True)
        }
        return found if len(found) > 1 else found[problem.periods[0]]

    return by_pair


@pytest.fixture
def refusal():
    """Read files that must be refused, and return the message."""

    def message(*files, **options):
        with pytest.raises(InputError) as caught:
            read(*files, **options)
        return str(caught.value)

    return message


@pytest.fixture
def notes():
    """Read files, and return their notes as one text."""
    return lambda *files, **options: " ".join(read(*files, **options).notes)
