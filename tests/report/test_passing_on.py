import re

import openpyxl
import pytest

from cli.commands import command
from floorshift.files.template import write_template
from plants import report_on, workshop_result


@pytest.mark.usefixtures("no_search")
def test_a_file_that_is_passed_on_names_no_folder_and_no_hidden_sheet(capsys, tmp_path):
    (folder := tmp_path / "closure talks").mkdir()
    write_template(path := folder / "works.xlsx", machines=False)
    book = openpyxl.load_workbook(path)
    (sheet := book.create_sheet("Redundancies")).append(["Ann", 3])
    sheet.sheet_state = "hidden"
    book.save(path)
    outs = [f"--out={folder / name}" for name in ("plan.html", "plan.xlsx", "plan.json", "plan.svg")]
    assert command(capsys, "solve", path, "--table", "Redundancies=skip", "--seconds", 0.1, *outs)[0] == 0
    summary = str([*openpyxl.load_workbook(folder / "plan.xlsx")["Summary"].values])
    assert "floorshift solve works.xlsx" in (folder / "plan.html").read_text("utf-8")
    for text in (
        summary,
        *((folder / f"plan.{ending}").read_text("utf-8") for ending in ("html", "json", "svg")),
    ):
        assert not re.search(f"Redundancies|closure talks|{tmp_path.name}", text)


def test_nor_does_the_address_of_a_table_in_a_note():
    result = workshop_result()
    result.problem.notes = (
        "Numbered the rows of /home/ann/closure talks/a.xlsx!Flows!A1, C:\\My plans\\b.xlsx!Flows!A1 from 1.",
        'Read flows from hidden sheet "Cuts". Assumed that Cuts!B2 holds, at a cost/m of 1.',
    )
    assert report_on(result).notes == [
        "Numbered the rows of a.xlsx!Flows!A1, b.xlsx!Flows!A1 from 1.",
        "Read flows from a hidden sheet. Assumed that HIDDEN-SHEET!B2 holds, at a cost/m of 1.",
    ]
