"""docs/reference.md says what the docstrings do, and leaves nothing out."""

import pytest

import floorshift
from reference import CLASSES, PAGE, descriptions, page
from surface import INTERNAL


def test_the_page_is_up_to_date():
    assert PAGE.read_text("utf-8") == page(), "Run tests/reference.py."


@pytest.mark.parametrize("kind", CLASSES)
def test_every_public_attribute_is_described(kind):
    assert [name for name, text in descriptions(kind).items() if not text] == [], "Give each a docstring."


def test_no_attribute_of_a_real_problem_is_overlooked():
    names = {name for name in dir(floorshift.generate(4, 2)) if not name.startswith("_")}
    assert names <= descriptions(floorshift.Problem).keys() | {name.split(".")[1] for name in INTERNAL}
