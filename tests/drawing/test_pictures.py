import functools
import io
from xml.etree import ElementTree

import numpy as np
import pytest
import resvg_py
from PIL import Image, ImageColor

from floorshift.drawing.pictures import png, shapes
from floorshift.drawing.pictures.shapes import Drawing, Words
from floorshift.files.writing.formats import of_plan
from floorshift.layout import Grid, Problem
from floorshift.result import Result
from plants import awkward_result, hall_result, report_on, shuffled, workshop_result


def picture(result):
    return ElementTree.fromstring(of_plan(report_on(result), "a.svg"))


def tips(root, tag):
    return [(title.text, shape) for shape in root.iterfind(f".//{{*}}{tag}") for title in shape]


def test_the_picture_has_today_each_period_and_the_total():
    words = [text.text for text in picture(workshop_result()).iterfind(".//{*}text")]
    assert "Total cost 320 · handling 300 · 2 moves for 20" in words
    assert [word for word in words if word in ("Today", "2027", "2028")] == ["Today", "2027", "2028"]


def test_moved_departments_alone_are_amber():
    amber = picture(workshop_result()).iterfind(f".//{{*}}g[@fill='{shapes.MOVED}']/{{*}}rect/{{*}}title")
    assert [tip.text for tip in amber] == [
        "Weld: C1, moved from B1 for 10",
        "Paint: B1, moved from C1 for 10",
    ]


def test_a_heavier_flow_has_a_wider_arrow():
    widths = {}
    for tip, arrow in tips(picture(workshop_result()), "polygon"):
        widths[tip] = np.ptp([float(point.split(",")[1]) for point in arrow.get("points").split()])
    assert widths["Saw → Paint: 120"] > widths["Saw → Weld: 100"] > widths["Paint → Weld: 30"]


def test_rectangles_are_drawn_to_scale():
    tiles = {tip.partition(":")[0]: tile for tip, tile in tips(picture(hall_result()), "rect")}
    sides = np.array([[float(tiles[name].get(side)) for side in ("width", "height")] for name in tiles])
    assert dict(zip(tiles, (sides / sides[0, 0] * 6).round().tolist(), strict=True)) == {
        "Saw": [6, 4],
        "Weld": [6, 2],
        "Paint": [3, 6],
    }


def test_awkward_names_stay_text_in_well_formed_svg():
    root = picture(awkward_result())
    names = {tip.rpartition(": ")[0] for tip, _ in tips(root, "rect")}
    assert {"<script>alert(1)</script>", "\ufffd[31mred\ufffd\ufffd"} <= names
    assert {shape.tag.partition("}")[2] for shape in root.iter()} == {
        "svg",
        "g",
        "rect",
        "text",
        "polygon",
        "title",
    }


def test_one_department_with_no_flow_can_be_drawn():
    result = Result(problem=Problem(flows=[[0]], departments=["Shed"], floor=Grid(1, 1)), plan=[["Shed"]])
    assert [tip for tip, _ in tips(picture(result), "rect")] == ["Shed: A1"]


def test_a_long_plan_says_what_the_picture_leaves_out():
    assert b"stop after 12 layouts" in of_plan(
        report_on(shuffled(list("abcd"), Grid(2, 2), periods=30)), "a.svg"
    )


def pixels_of(result):
    return np.array(Image.open(io.BytesIO(of_plan(report_on(result), "a.png"))).convert("RGB"))


def count(pixels, colour):
    return (pixels == ImageColor.getrgb(colour)).all(axis=2).sum()


def test_the_png_is_the_svg_at_twice_the_size():
    root, pixels = picture(workshop_result()), pixels_of(workshop_result())
    assert pixels.shape[:2] == (2 * int(root.get("height")), 2 * int(root.get("width")))
    assert count(pixels, shapes.MOVED) / count(pixels, shapes.STAYED) == pytest.approx(2 / 7, rel=0.1)


def test_the_png_has_its_text_on_a_machine_with_no_fonts(monkeypatch):
    usual = count(pixels_of(awkward_result()), shapes.INK)
    without_fonts = functools.partial(resvg_py.svg_to_bytes, skip_system_fonts=True)
    monkeypatch.setattr(resvg_py, "svg_to_bytes", without_fonts)
    assert count(pixels_of(awkward_result()), shapes.INK) > 0.8 * usual > 1000


def test_a_notebook_shows_the_floors_without_a_search(monkeypatch):
    monkeypatch.delattr("floorshift.solving.baselines._search")
    html = workshop_result()._repr_html_()
    assert html.count("<svg") == 1
    assert html.count(">Saw</text>") == 3


def test_a_letter_that_no_font_has_does_not_turn_the_rest_of_its_line_into_boxes():
    def picture(text):
        return png.file_of(Drawing(200, 30, (Words(5, 20, text, 16),)))

    if picture("مخزن") == picture("ورشة"):
        pytest.skip("needs a font with Arabic letters")
    assert picture("𒀀 مخزن") != picture("𒀀 ورشة")
