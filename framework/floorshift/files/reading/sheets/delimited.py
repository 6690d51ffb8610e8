"""Read CSV, TSV and text laid out with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

from floorshift.files.reading.sheets.sheet import Allowance, Cell, Sheet, tidy
from floorshift.files.reading.sheets.source import Source
from floorshift.layout import InputError

_SEPARATORS = "\t;|,"
"""In order of preference: a comma is the likeliest to be a part of a cell."""
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_RULE = re.compile(r"^(?=[^\n]*(?:---|===))[-=+|: ]+$", re.MULTILINE)
_REMARKED = r"^([-+\d.,;|\t ]*\d|[^\n#]*\d(?= *//[^,;\t\n]*$))"
_REMARK = re.compile(rf"{_REMARKED}(?:[ \t]*(?://|/\*|<-)| +(?:[#%;!]|--)).*?[^\W\d].*", re.MULTILINE)
"""What follows a row of numbers, as in "0, 59, 7 // the saw"."""
_SAMPLE, _SAMPLE_LETTERS = 200, 200_000


def sheet(source: Source, separator: str | None) -> Sheet:
    """The cells of a text file."""
    text, notes, allowance = source.text, source.notes, Allowance(source.name)
    lines = max(text.count("\n"), text.count("\r") - text.count("\r\r\n"), 1)
    marks = max(map(text.count, (separator or _SEPARATORS).strip(" ")), default=0)
    allowance.spend("", marks and lines + marks, lines)
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    text = _RULE.sub("", text) if "---" in text or "===" in text else text
    if _REMARK.search(text[:_SAMPLE_LETTERS]):
        text, notes = _REMARK.sub(r"\1", text), (*notes, f"Skipped the remarks in {source.name}.")
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], separator or declared[1]
    separator = separator or _separator(text[:_SAMPLE_LETTERS].split("\n")[:_SAMPLE])
    cell_of = cache(_cell)  # So that repeats are tidied once, and share one string.
    rows: list[tuple[Cell, ...]] = []  # The collector stops visiting a tuple of text, but never a list.
    try:
        for row in _spaced(text, allowance) if separator == " " else _divided(text, separator, strict=True):
            rows.append(tuple(map(cell_of, row)))
    except csv.Error as error:
        fault = f"{source.name}, row {len(rows) + 1}: the cells cannot be told apart ({error})"
        raise InputError(f"{fault}. Close any open quote, or name the separator with --separator.") from None
    return Sheet(source.name, "", rows, separator=separator, notes=notes)


def _cell(word: str) -> Cell:
    """Exports guard text from spreadsheets as ="007" or '007."""
    guarded = re.fullmatch(r'="(.*)"|\'([-+=@\d][^\']*)', word) if word.startswith(("=", "'")) else None
    return tidy((guarded[1] or guarded[2] or "") if guarded else word)


def _separator(lines: list[str]) -> str:
    """The separator that gives the most rows of one length."""
    lines = [line[:100_000] for line in lines if line.strip()] or [""]
    lengths = {m: Counter(len(row) for line in lines for row in _divided(line, m)) for m in _SEPARATORS}
    # Routes may have semicolons in them, but their heading has none.
    is_even = any(len(found) == 1 and min(found) > 2 for found in lengths.values())
    marks = [mark for mark in _SEPARATORS if not is_even or mark in lines[0]]
    counts = {mark: [count for size, count in lengths[mark].items() if size > 1] for mark in marks}
    scores = {mark: sum(some) + max(some) for mark, some in counts.items() if some}
    spaced = sum(len(line.split()) > 1 for line in lines)
    least = 0.6 * max([spaced, *scores.values()])
    are_decimal = all(re.fullmatch(r"[^,]*|\d+,\d+", word) for line in lines for word in line.split())
    found = next((mark for mark, score in scores.items() if score >= least), " ")
    return " " if found == "," and spaced == len(lines) and are_decimal else found


def _divided(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    if '" ' in text:  # Spaces after a closing quote are harmless, unlike the rest of what strictness refuses.
        text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _spaced(text: str, allowance: Allowance) -> Iterator[list[str]]:
    """Cells between spaces. Where columns are lined up, names may hold a space and cells may be blank."""
    for at in range(0, len(text), _SAMPLE_LETTERS):
        allowance.spend("", len(text[at : at + _SAMPLE_LETTERS].split()))
    for lines in (paragraph.split("\n") for paragraph in re.split(r"\n[ \t]*(?=\n)", text)):
        words = [[quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)] for line in lines]
        if len({len(row) for row in words if row}) <= 1:
            yield from words
        elif len(padded := [line for line in lines if "  " in line.strip()]) > 1:
            yield from _lined_up(lines, padded, allowance)
        else:  # A line of words above a line of numbers is a title, unless it has a word for each number.
            for line, row, lower in zip(lines, words, [*lines[1:], ""], strict=True):
                is_over = line.strip()[:1].isalpha() and re.fullmatch(r"\s*\d[-+\d.,\s]*", lower)
                yield [line] if is_over and len(row) != len(lower.split()) else row


def _lined_up(lines: list[str], padded: list[str], allowance: Allowance) -> list[list[str]]:
    inked = bytearray(max(map(len, lines)) + 1)
    for word in (word for line in padded for word in re.finditer(r"\S+(?: (?![-\d])\S+| \d+(?=  ))*", line)):
        inked[word.start() : word.end()] = b"x" * len(word[0])
    columns, rows = [found.span() for found in re.finditer(b"x+", inked)], []
    allowance.spend("", max(0, len(lines) * len(columns) - sum(len(line.split()) for line in lines)))
    for line in lines:
        cells = [line[start:end].strip() for start, end in columns]
        rows.append(cells if " ".join(cells).split() == line.split() else [line])
        if rows[-1] is cells and any(re.search(r"  |^[\d.,]+( [\d.,]+)+$", cell) for cell in cells):
            return [re.split(r"\s{2,}|(?<=\d) (?=\d)", line.strip()) for line in lines]
    return rows
