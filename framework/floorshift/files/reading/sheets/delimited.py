"""Read CSV, TSV and text laid out with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from floorshift.files.reading.sheets.sheet import Allowance, Cell, Sheet, tidy
from floorshift.files.reading.sheets.source import Source
from floorshift.layout import InputError

SPACES = " "
_SEPARATORS = "\t;|,"
"""In order of preference: a comma is the likeliest to be a part of a cell."""
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_RULE = re.compile(r"^(?=[^\n]*(?:---|===))[-=+|: ]+$", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_NUMBERS = re.compile(r"\s*\d[-+\d.,\s]*")
_REMARKED = r"^([-+\d.,;|\t ]*\d|[^\r\n#]*\d(?= *//[^,;\t\r\n]*\r?$))"
_REMARK = re.compile(rf"{_REMARKED}(?:[ \t]*(?://|/\*|<-)| +(?:[#%;!]|--))[^\r\n]*?[^\W\d][^\r\n]*", re.M)
"""What follows a row of numbers, as in "0, 59, 7 // the saw"."""
_LINE_END = re.compile(r"\r+\n?|\n")
_SAMPLE = 200
_PIECE = 2**18


def sheet(source: Source, separator: str | None) -> Sheet:
    """The cells of a text file."""
    text = source.text
    start = next(_pieces(text[:200_000], 200_000), "")
    if declared := _DECLARED.match(start):
        text, separator = text[declared.end() :], separator or declared[1]
    notes = source.notes
    if _REMARK.search(start):
        text, start = _REMARK.sub(r"\1", text), _REMARK.sub(r"\1", start)
        notes += (f"Skipped the remarks after the numbers of {source.name}.",)
    separator = separator or _separator(start)
    allowance = Allowance(source.name)
    _count(text, separator, allowance)
    rows: list[tuple[Cell, ...]] = []  # The collector stops visiting a tuple of text, but never a list.
    cells, pieces = _Cells(), _pieces(text, _PIECE)
    found = _spaced("".join(pieces), allowance) if separator == SPACES else _divided(pieces, separator, True)
    try:
        for row in found:
            rows.append(tuple(map(cells.__getitem__, row)))
    except csv.Error as error:
        raise InputError(
            f"{source.name}, row {len(rows) + 1}: the cells cannot be told apart ({error}). Close any open "
            "quote, or name the separator with --separator (separator= in Python)."
        ) from None
    return Sheet(source.name, "", rows, separator=separator, notes=notes)


def _count(text: str, separator: str, allowance: Allowance) -> None:
    """Refuse a file that is past the limits, before any of it is copied or divided."""
    lines = max(text.count("\n"), text.count("\r") - text.count("\r\r\n"), 1)
    if separator != SPACES:
        allowance.spend("", lines + text.count(separator), lines)
        return
    allowance.spend("", 0, lines)
    for at in range(0, len(text), _PIECE):
        allowance.spend("", len(text[at : at + _PIECE].split()))


def _pieces(text: str, size: int) -> Iterator[str]:
    """The text in runs of whole lines, with one kind of line end, and without lines that are only ruled."""
    at = 0
    while at < len(text):
        end = found.end() if (found := _LINE_END.search(text, at + size)) else len(text)
        piece, at = text[at:end], end
        if "\r" in piece:
            piece = (
                _LINE_END.sub("\n", piece)
                if "\r\r" in piece
                else piece.replace("\r\n", "\n").replace("\r", "\n")
            )
        yield _RULE.sub("", piece) if "---" in piece or "===" in piece else piece


class _Cells(dict[str, Cell]):
    """Tidies each distinct text once, and lets its repeats share one string."""

    def __missing__(self, word: str) -> Cell:
        # Exports guard text from spreadsheets as ="007" or '007.
        guarded = re.fullmatch(r'="(.*)"|\'([-+=@\d][^\']*)', word) if word.startswith(("=", "'")) else None
        cell = self[word] = tidy((guarded[1] or guarded[2] or "") if guarded else word)
        return cell


def _separator(start: str) -> str:
    """The separator that gives the most rows of one length."""
    scores, even = {}, []
    for separator in _SEPARATORS:
        try:
            lengths = Counter(map(len, islice(_divided([start], separator, strict=False), _SAMPLE)))
        except csv.Error:
            continue
        divided = [count for length, count in lengths.items() if length > 1]
        scores[separator] = sum(divided) + max(divided, default=0)
        even += [separator] * (len(lengths.keys() - {0}) == 1 and min(lengths.keys() - {0}) > 2)
    # Routes may have semicolons in them, but their heading has none.
    scores = {
        mark: score for mark, score in scores.items() if not even or mark in start.lstrip().partition("\n")[0]
    }
    best = max(scores.values(), default=0)
    lines = [line for line in start.split("\n", _SAMPLE)[:_SAMPLE] if line.strip()]
    spaced = sum(len(line.split()) > 1 for line in lines)
    for separator, score in scores.items():
        if separator == "," and spaced == len(lines) and _has_only_decimal_commas(lines):
            break
        if score and score >= best * 0.6 and score >= spaced * 0.6:
            return separator
    return SPACES


def _has_only_decimal_commas(lines: list[str]) -> bool:
    return all(re.fullmatch(r"[^,]*|\d+,\d+", word) for line in lines for word in line.split())


def _divided(pieces: Iterable[str], separator: str, strict: bool) -> Iterator[list[str]]:
    if strict:
        # Spaces after a closing quote are harmless, unlike the rest of what strictness refuses.
        pieces = (re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', piece) for piece in pieces)
    lines = chain.from_iterable(map(io.StringIO, pieces))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _spaced(text: str, allowance: Allowance) -> Iterator[list[str]]:
    """Cells between spaces. Where columns are lined up, names may hold a space and cells may be blank."""
    for paragraph in re.split(r"\n[ \t]*(?=\n)", text):
        lines = paragraph.split("\n")
        words = [[quoted or bare for quoted, bare in _WORD.findall(line)] for line in lines]
        even = len({len(row) for row in words if row}) <= 1
        yield from words if even else _lined_up(lines, words, allowance)


def _lined_up(lines: list[str], words: list[list[str]], allowance: Allowance) -> list[list[str]]:
    padded = [line for line in lines if "  " in line.strip()]
    if len(padded) < 2:
        return _with_titles_whole(lines, words)
    inked = bytearray(max(map(len, lines)) + 1)
    for line in padded:
        for word in re.finditer(r"\S+(?: (?![-\d])\S+| \d+(?=  ))*", line):
            inked[word.start() : word.end()] = b"x" * len(word[0])
    columns = [found.span() for found in re.finditer(b"x+", inked)]
    allowance.spend("", max(0, len(lines) * len(columns) - sum(map(len, words))))
    rows = []
    for line in lines:
        cells = [line[start:end].strip() for start, end in columns]
        if " ".join(cells).split() != line.split():
            cells = [line]
        elif any("  " in cell or re.fullmatch(r"[\d.,]+( [\d.,]+)+", cell) for cell in cells):
            return [re.split(r"\s{2,}|(?<=\d) (?=\d)", line.strip()) for line in lines]
        rows.append(cells)
    return rows


def _with_titles_whole(lines: list[str], words: list[list[str]]) -> list[list[str]]:
    """A line of words above a line of numbers is a title, unless it has a word for each number."""
    return [
        [line] if line.strip()[:1].isalpha() and _NUMBERS.fullmatch(lower) and len(row) != len(under) else row
        for line, row, lower, under in zip(lines, words, [*lines[1:], ""], [*words[1:], []], strict=True)
    ]
