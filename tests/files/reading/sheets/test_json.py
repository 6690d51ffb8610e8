"""What is not JSON is refused at its place, with its cause."""

import pytest


@pytest.mark.parametrize(
    ("content", "place", "cause"),
    [
        ('[{"from": "a \\" NaN",\n"amount": NaN}]', "line 2, column 11", "must be finite"),
        ("[[1,\n-Infinity]]", "line 2, column 2", "must be finite"),
        ("[[1, 2],\n]", "line ", "comma"),
        ("[[1, 2]\n// Week 2\n]", "line 2, column 1", "it allows no comments"),
        ('[["Piła" 2]]', "line 1, column 10", "expected `,` or `]`"),
        ('{"a": 1}\n\n{"a": 2}\n{"a" 3}', "line 4, column 6", "expected `:`"),
        ("```json\n[[1]]\n```", "line 1, column 1", "the backticks"),
    ],
)
def test_a_habit_from_elsewhere_is_named(content, place, cause, text, refusal):
    message = refusal(text(content, "a.json"))
    assert (message.startswith(f"a.json, {place}"), cause in message) == (True, True)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_an_object_on_each_line_is_a_list(end, text, flows):
    lines = '{"from": "Saw", "to": "Drill", "qty": 4}\n{"from": "Drill", "to": "Saw", "qty": 2}\n'
    assert flows(text(lines.replace("\n", end), "a.jsonl")) == {"Saw>Drill": 4, "Drill>Saw": 2}


@pytest.mark.parametrize(("opening", "closing"), [("[", "]"), ('{"a":', "}"), ('{"flows":', "}")])
@pytest.mark.parametrize("depth", [199, 5000])
def test_any_depth_is_read_or_refused(opening, closing, depth, text, refusal):
    assert refusal(text(opening * depth + "1" + closing * depth, "a.json")).startswith("a.json")
