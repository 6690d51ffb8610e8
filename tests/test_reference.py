"""docs/reference.md says what the docstrings do, and leaves nothing out."""

import inspect

import pytest

import floorshift
from reference import CLASSES, EXCEPTIONS, FUNCTIONS, PAGE, descriptions, page
from surface import INTERNAL


def test_the_page_is_up_to_date():
    assert PAGE.read_text("utf-8") == page(), "Run tests/reference.py."


@pytest.mark.parametrize("kind", CLASSES)
def test_every_public_attribute_is_described(kind):
    assert [name for name, text in descriptions(kind).items() if not text] == [], "Give each a docstring."


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_names_its_arguments_its_result_and_its_errors(name):
    function = getattr(floorshift, name)
    wanted = ["Returns", "Raises", *(f"`{argument}`" for argument in inspect.signature(function).parameters)]
    assert [word for word in wanted if word not in function.__doc__] == []


def test_every_exception_is_listed():
    classes = {
        name: kind for name in floorshift.__all__ if inspect.isclass(kind := getattr(floorshift, name))
    }
    assert {name for name, kind in classes.items() if issubclass(kind, BaseException)} == set(EXCEPTIONS)


def test_no_attribute_of_a_real_problem_is_overlooked():
    names = {name for name in dir(floorshift.generate(4, 2)) if not name.startswith("_")}
    assert names <= descriptions(floorshift.Problem).keys() | {name.split(".")[1] for name in INTERNAL}
