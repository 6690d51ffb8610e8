"""One plant in many untidy forms. Each gives the plant, with just the further keys that it holds."""

import pytest

from floorshift.files.reading import read
from floorshift.files.reading.question import QuestionError
from untidy import differences, forms, problems_by_answers, strays, written

NAMED_BY_HAND = {
    "a list across": {"tables": {"A1:L3": "flows transposed"}},
    "routes down with no steps": {
        "tables": {"a.csv": "routings"},
        "columns": {"Díl": "product", "Stroj": "department"},
    },
    "routes with no headings": {"tables": {"A1:F4": "routings"}},
    "periods that share their names down": {"tables": {"A2:G8": "flows", "H2:M8": "flows"}, "periods": "1,2"},
    "distances under a list": {"tables": {"A15:C29": "distances"}},
    "unknown areas beside a bare chart": {"tables": {"A1:F6": "flows"}, "columns": {"G": "area"}},
    "unknown areas before a bare chart": {"tables": {"B1:G6": "flows"}, "columns": {"A": "area"}},
    "unknown areas in a list of flows": {"tables": {"D1:E7": "departments"}, "columns": {"E": "area"}},
    "a size, a floor, rows of sides, and a chart": {
        "tables": {"A3:B8": "departments"},
        "columns": {"A3": "width", "B3": "length"},
        "floor_size": "24x15",
    },
    "each row with its number and area": {
        "tables": {"B4:G9": "flows", "H4:H9": "departments"},
        "columns": {"H": "area"},
        "floor_size": "24x15",
    },
    "a list in two columns": {"tables": {"A1:C7": "flows", "D1:F6": "flows"}, "add_flows": True},
    "numbered ends of routes": {"columns": {"Pradžia": "start", "Kelias": "route", "Pabaiga": "end"}},
}


def each_of(*tables):
    cases = [pytest.param(form, *case, id=form) for table in tables for form, case in table.items()]
    return pytest.mark.parametrize(("form", "files", "wanted"), cases)


@each_of(forms.READ, strays.READ)
def test_a_form_gives_the_plant(form, files, wanted, text, book):
    problem = read(*written(files, text, book))
    assert not differences(problem, wanted), problem.notes


@each_of(forms.ASKED, strays.ASKED)
def test_a_doubtful_form_is_asked_about_and_some_answers_give_the_plant(form, files, wanted, text, book):
    names = list(written(files, text, book))
    with pytest.raises(QuestionError):
        read(*names)
    assert not all(differences(problem, wanted) for problem in problems_by_answers(names))


@each_of(forms.BY_HAND, strays.BY_HAND)
def test_any_other_form_is_refused_until_it_is_named_by_hand(form, files, wanted, text, book):
    names = list(written(files, text, book))
    with pytest.raises(QuestionError):
        read(*names)
    assert not differences(read(*names, **NAMED_BY_HAND[form]), wanted)
