"""Weigh the older encodings that some text could be in.

A planner's file has a few names among many numbers, which is too little for a detector's statistics alone. So
they are joined with what is known of spelling, and with how often each encoding is met.
"""

import math
from typing import NamedTuple

from floorshift.files.reading.sheets.text import spelling


class Page(NamedTuple):
    """An encoding. `rarity` counts against it, as an oddly spelt word would."""

    name: str
    whose: str
    languages: tuple[spelling.Language, ...]
    rarity: float


class Guess(NamedTuple):
    """Some cells under one encoding, a line for each, and all that counts against it."""

    page: Page
    text: str
    against: float

    @property
    def is_legible(self) -> bool:
        """Whether most of the cells could be names."""
        cells = self.text.split("\n")
        return 2 * sum(spelling.is_legible(cell, self.page.languages) for cell in cells) > len(cells)

    def suits(self, cell: bytes) -> bool:
        """Whether a cell could be a name in this encoding."""
        return spelling.is_legible(cell.decode(self.page.name, "replace"), self.page.languages)


PAGES = (
    Page("cp1252", "Western European", spelling.WESTERN, 0),
    Page("cp1250", "Central European", spelling.CENTRAL, 1),
    Page("cp1254", "Turkish", spelling.TURKISH, 1),
    Page("cp1251", "Cyrillic", spelling.CYRILLIC, 1),
    Page("gb18030", "Simplified Chinese", spelling.SIMPLIFIED_CHINESE, 1),
    Page("cp932", "Japanese", spelling.JAPANESE, 1),
    Page("cp949", "Korean", spelling.KOREAN, 1),
    Page("cp950", "Traditional Chinese", spelling.TRADITIONAL_CHINESE, 1),
    Page("cp1253", "Greek", spelling.GREEK, 1),
    Page("cp1257", "Baltic", spelling.BALTIC, 1.5),
    Page("cp1255", "Hebrew", spelling.HEBREW, 1.5),
    Page("cp1256", "Arabic", spelling.ARABIC, 1.5),
    Page("cp874", "Thai", spelling.THAI, 2.5),
    Page("iso8859-2", "Central European, from Unix", spelling.CENTRAL, 2),
    Page("cp850", "Western European, from DOS", spelling.WESTERN, 2),
    Page("mac-roman", "Western European, from a Mac", spelling.WESTERN, 2),
    Page("cp852", "Central European, from DOS", spelling.CENTRAL, 2),
    Page("cp866", "Cyrillic, from DOS", spelling.CYRILLIC, 2),
)
_CLEAR = 1.5
"""The lead with which a guess is taken without asking."""
_TRUST, _SLACK = 1.5, 0.1
"""The weight of the detector's word, and the share of its best score that it grants to any encoding."""


def guesses(sample: bytes) -> list[Guess]:
    """Each different text that the sample could be, the likeliest first."""
    western = sample.decode("cp1252", "replace")
    if not spelling.oddness(western, spelling.WESTERN):  # The usual case needs no statistics.
        return [Guess(PAGES[0], western, 0)]
    import chardet

    texts = {page: text for page in PAGES if "\ufffd" not in (text := sample.decode(page.name, "replace"))}
    if not texts:
        return []
    names = [page.name for page in texts]
    likeness = dict.fromkeys(texts.values(), 0.0)
    for found in chardet.detect_all(sample, ignore_threshold=True, include_encodings=names):
        if (text := sample.decode(found["encoding"] or "ascii", "replace")) in likeness:
            likeness[text] = max(likeness[text], found["confidence"])
    least = max(likeness.values()) * _SLACK + 1e-9
    weighed = []
    for page, text in texts.items():
        statistics = -_TRUST * math.log(likeness[text] + least)
        weighed.append(Guess(page, text, page.rarity + spelling.oddness(text, page.languages) + statistics))
    best: dict[str, Guess] = {}
    for guess in sorted(weighed, key=lambda guess: guess.against):
        best.setdefault(guess.text, guess)
    return list(best.values())


def is_clear(found: list[Guess]) -> bool:
    """Whether the first of these guesses can be taken without asking."""
    return found[0].is_legible and all(other.against > found[0].against + _CLEAR for other in found[1:])
