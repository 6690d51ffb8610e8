"""Wildcards, which no shell expands on Windows."""

import pytest

from floorshift.files.reading import read
from floorshift.files.writing.checks import check_destination
from floorshift.layout import InputError
from floorshift.study.design import by_title, named_problems


@pytest.fixture(autouse=True)
def _two_years(text):
    for year in (2028, 2027):
        text(f"From,To,Qty\nSaw,Drill,{year - 2000}", f"flows-{year}.csv")


@pytest.mark.parametrize("pattern", ["flows-*.csv", "flows-202?.csv", "flows-202[78].csv", "*.csv"])
def test_a_name_that_is_no_file_stands_for_its_matches(pattern, text, flows):
    text("locked", "~$flows-2027.csv")
    assert flows(pattern, "flows-2027.csv") == {"2027": {"Saw>Drill": 27}, "2028": {"Saw>Drill": 28}}


@pytest.mark.parametrize("name", ["flows-202[7].csv", "flows-202[7]*"])
def test_a_bracket_is_first_taken_as_itself(name, text, flows):
    text("From,To,Qty\nSaw,Drill,1", "flows-202[7].csv")
    assert flows(name) == {"Saw>Drill": 1}


def test_no_match_is_refused():
    with pytest.raises(InputError, match=r"^trips-\*\.csv: no file has a name like this"):
        read("trips-*.csv")


def test_a_match_is_never_overwritten():
    with pytest.raises(InputError, match="one of the inputs"):
        check_destination("flows-2028.csv", ["flows-*.csv"])


def test_in_a_study_each_match_is_a_problem():
    assert list(named_problems(by_title("flows-*.csv"))) == ["flows-2027", "flows-2028"]
