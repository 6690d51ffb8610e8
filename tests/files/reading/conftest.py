"""Write small files for the readers to read."""

import io
import shlex
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import openpyxl
import pytest

from floorshift.cli import main
from floorshift.cli.reading import flags_for, with_answers
from floorshift.files.reading import read
from floorshift.files.reading.question import QuestionError, joined
from floorshift.layout import InputError


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _every_answer_is_pasted(monkeypatch):
    """Whenever a test meets a question, each command that it would offer is run, and must get past it."""
    keep_sound_answers, met = QuestionError.keep_sound_answers, set()

    def and_paste(question, again):
        keep_sound_answers(question, again)
        if question.message not in met and all(Path(path).is_file() for path in question.paths):
            met.add(question.message)
            given = {name: as_typed(value) for name, value in question.given.items()}
            worded = with_answers(question, ["read", *question.paths, *flags_for(given)])
            with monkeypatch.context() as patch:
                patch.setattr(QuestionError, "keep_sound_answers", lambda *_: None)
                for line in worded.removeprefix(question.message).splitlines()[2::2]:
                    code, notes = pasted(line)
                    is_another = "\n    floorshift read " in notes and worded not in notes
                    assert not code or is_another, (line, notes)

    monkeypatch.setenv("SHELL", "sh")
    monkeypatch.setattr(QuestionError, "keep_sound_answers", and_paste)


def as_typed(value):
    is_sides = isinstance(value, tuple) and not isinstance(value[0], str)
    return ("x" if is_sides else ",").join(map(str, value)) if isinstance(value, tuple | list) else value


def pasted(line):
    """The exit code and the notes of a command as a shell would pass it on."""
    notes = io.StringIO()
    with redirect_stdout(io.StringIO()), redirect_stderr(notes), pytest.raises(SystemExit) as exit_:
        main([*shlex.split(line)[1:], "--json"])
    return exit_.value.code, notes.getvalue()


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
def answered():
    """Read files, taking the first answer to each question. Return the problem, and the questions."""

    def problem_and_questions(*files, **options):
        try:
            return read(*files, **options), []
        except QuestionError as question:
            if not question.answers:
                raise
            problem, later = problem_and_questions(*files, **joined(options, question.answers[0].options))
            return problem, [question.message, *later]

    return problem_and_questions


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
