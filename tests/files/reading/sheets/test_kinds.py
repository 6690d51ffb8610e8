"""A file that is no table is called what it is, whatever its name."""

import gzip
from pathlib import Path

import pytest
from PIL import Image


@pytest.mark.parametrize("form", ["png", "jpeg", "gif", "bmp", "tiff", "webp"])
@pytest.mark.parametrize("options", [{}, {"encoding": "cp1252"}])
def test_a_picture(form, options, refusal):
    Image.new("RGB", (8, 8), "red").save("flows.csv", form)
    assert refusal("flows.csv", **options).startswith("flows.csv: this is a picture,")


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\n", "a PDF document"),
        (gzip.compress(str([*range(100)]).encode(), mtime=0), "a compressed archive"),
        (b"SQLite format 3\0", "an SQLite database"),
        (bytes(range(256)), "a binary file"),
        (b'<?xml version="1.0"?>\n<!-- A plan -->\n<svg/>', "a picture"),
        ("<!DOCTYPE html><table>".encode("utf-16"), "a web page"),
        (b'<?xml version="1.0"?><Workbook/>', "an XML file"),
        (b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "a CAD drawing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files(content, kind, refusal):
    Path("file.xlsx").write_bytes(content)
    assert refusal("file.xlsx").startswith(f"file.xlsx: this is {kind},")


@pytest.mark.parametrize(
    ("parts", "kind"),
    [
        ({"word/document.xml": ""}, "a word processor's document"),
        ({"ppt/presentation.xml": ""}, "a presentation"),
        ({"flows.csv": "From,To,Qty"}, "a compressed archive"),
        ({"xl/workbook.bin": ""}, "a binary workbook (xlsb)"),
    ],
)
def test_other_zipped_files(parts, kind, zipped, refusal):
    assert refusal(zipped(parts, "file.xlsx")).startswith(f"file.xlsx: this is {kind}")
