from hypothesis import given
from hypothesis import strategies as st

from floorshift.drawing.pictures.lettering import label
from floorshift.drawing.wording import plain
from floorshift.layout.floor import Box


def test_a_name_wraps_at_spaces_and_hyphens():
    assert label("Sub-assembly line", 1, 75, 60, 14).lines == ("Sub-", "assembly", "line")


def test_japanese_wraps_between_letters():
    assert label("最終組立ライン", 1, 60, 40, 14).lines == ("最終組立", "ライン")


def test_a_name_in_a_narrow_bay_stands_on_its_side():
    found = label("Shipping", 1, 20, 200, 14)
    assert (found.lines, found.upright, found.whole) == (("Shipping",), True, True)


def test_a_name_that_cannot_fit_leads_with_its_number():
    found = label("Hydraulic cylinder housings and valve blocks", 42, 90, 14, 14)
    assert found.lines[0].startswith("#42 Hydr")
    assert found.lines[0].endswith("…")
    assert not found.whole


@given(st.text(min_size=1, max_size=60), st.floats(1, 300), st.floats(1, 300))
def test_a_label_never_leaves_its_box(name, width, height):
    extent = label(plain(name), 123, width, height, 16).extent(Box(0, 0, width, height))
    assert extent.width <= width + 1e-6
    assert extent.height <= height + 1e-6
