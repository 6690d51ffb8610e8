"""The files with which fuzzing broke the reader, cut down. Each now gets a plain refusal."""

import pytest


@pytest.mark.parametrize(("name", "content", "words"), [("a.csv", "U,,U,U\nU,=", "a.csv")])
def test_it_is_refused(name, content, words, text, refusal):
    assert words in refusal(text(content, name))
