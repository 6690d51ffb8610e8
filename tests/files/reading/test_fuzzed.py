"""The files with which fuzzing broke the reader, cut down. Each now gets a plain refusal."""

import pytest


@pytest.mark.parametrize(
    ("content", "words"),
    [
        pytest.param("U,,U,U\nU,=", "no flows were found", id="a list with no key"),
        pytest.param(
            "0,l,1,2,3\n,,2\n0,6,0,1\n7,0,,1,2\n0,6,0,3,2,1",
            "no flows were found",
            id="a chart that is all margin",
        ),
        pytest.param(
            "Ab,Cd,Ef,Gh\n0,1,2\n0,0,3\n1,0,0",
            "no flows were found",
            id="a square whose last row is not there",
        ),
    ],
)
def test_it_is_refused(content, words, text, refusal):
    assert words in refusal(text(content))
