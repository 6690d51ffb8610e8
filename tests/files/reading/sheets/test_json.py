"""What is not JSON is refused at its place, with its cause."""

import pytest


@pytest.mark.parametrize(
    ("content", "place", "cause"),
    [
        ('[{"from": "a \\" NaN",\n"amount": NaN}]', "line 2, column 11", "NaN is not a number"),
        ("[[1,\n-Infinity]]", "line 2, column 1", "-Infinity is not a number"),
        ("[[1, 2],\n]", "line ", "comma"),
        ("[[1, 2]\n// Week 2\n]", "line 2, column 1", "it allows no comments"),
        ("```json\n[[1]]\n```", "line 1, column 1", "the backticks"),
    ],
)
def test_a_habit_from_elsewhere_is_named(content, place, cause, text, refusal):
    message = refusal(text(content, "a.json"))
    assert (message.startswith(f"a.json, {place}"), cause in message) == (True, True)
