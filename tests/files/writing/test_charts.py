import math
from xml.etree import ElementTree

import attrs
import numpy as np
import pytest

import floorshift
from floorshift.spaces import Binary

ONE = floorshift.search(Binary(2, sum), "ga", evaluations=1)


def with_front(points):
    return attrs.evolve(ONE, front=tuple(floorshift.Member(ONE.genome, p[0], tuple(p)) for p in points))


def drawn(points, **options):
    """The centres of the dots, and where each text stands."""
    root = ElementTree.fromstring(floorshift.plot_front(with_front(points), **options)._repr_svg_())
    dots = [
        (float(dot.get("x")) + radius, float(dot.get("y")) + radius)
        for dot in root.findall(".//{*}rect")
        if (radius := float(dot.get("rx")))
    ]
    return dots, {
        text.text: (float(text.get("x")), float(text.get("y"))) for text in root.findall(".//{*}text")
    }


def test_a_dot_stands_at_the_marks_for_its_objectives():
    dots, texts = drawn([(1000, -10), (2000, -40), (5000, -50)], names=["Price & tax", "<Mass>"])
    marks = [("1,000", "−10"), ("2,000", "−40"), ("5,000", "−50")]
    assert np.allclose(dots, [(texts[x][0], texts[y][1] - 4) for x, y in marks], atol=0.2)
    assert {"Price & tax", "<Mass>", "A front of 3 points"} <= texts.keys()


def test_each_pair_of_objectives_has_a_panel():
    dots, texts = drawn(np.eye(4)[:1].tolist())
    assert (len(dots), "Objective 4" in texts) == (6, True)


@pytest.mark.parametrize(
    ("points", "dots"),
    [
        ([(0, 0)], 1),
        ([(1, 2), (1 + 2e-16, 1)], 2),
        ([(-1e200, 5e-324), (1e200, 0)], 2),
        ([(1, math.inf), (2, 3)], 1),
        ([(math.inf, math.inf)], 0),
    ],
)
def test_odd_fronts_are_drawn_within_the_picture(points, dots):
    centres, texts = drawn(points)
    assert len(centres) == dots
    assert all(0 < x < 800 and 0 < y < 470 for x, y in centres)
    assert any("infinity" in text for text in texts) == (dots < len(points))


def test_files_are_written_by_their_extensions(tmp_path):
    floorshift.plot_front(with_front([(1, 2), (2, 1)]), tmp_path / "a.svg", tmp_path / "a.PNG")
    assert (tmp_path / "a.svg").read_bytes().startswith(b"<?xml")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("points", "paths", "names", "words"),
    [
        ([(1,)], [], (), "one objective"),
        ([(1, 2)], ["a.pdf"], (), ".svg or .png"),
        ([(1, 2)], [], "xy", "name for"),
    ],
)
def test_what_cannot_be_plotted_is_refused(points, paths, names, words):
    with pytest.raises(floorshift.InputError, match=words):
        floorshift.plot_front(with_front(points), *paths, names=names)


@pytest.mark.parametrize(
    ("cost", "words"),
    [(sum, "down to 0"), (lambda _: math.inf, "down to inf"), (tuple, "A front of 1 point")],
)
def test_write_charts_the_front_or_else_the_progress(cost, words, tmp_path):
    floorshift.write(floorshift.search(Binary(2, cost), "ga", evaluations=50), tmp_path / "a.svg")
    assert words in (tmp_path / "a.svg").read_text("utf-8")
