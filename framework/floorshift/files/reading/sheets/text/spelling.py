"""How far some words are from the spelling of any one language. Text in the wrong encoding is far from all.

"Piła" and "Svařovna", taken for Western text, are "Pi³a" and "Svaøovna". No word has a ³ in it, and though
Danish has ø, it does not put it between vowels.
"""

# ruff: noqa: RUF001
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_UNUSUAL, _FOREIGN, _JUMBLED, _GARBLED = 1.5, 2, 4, 5
"""What counts against a word: a letter in an odd place, another language's letters, a jumble, no letters."""

_VOWELS = "aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýąăęěėįıőœůűųūāēī"
_SIGNS = re.compile(
    r"(?<![^\W\d])(?:[cdk]?m|ft)[²³]|(?:(?<=\d)|(?<=\b[nN]))[ºª°]|(?<![^\W\d])[Øøµ](?=m?\b|\d)"
    r"|(?<![^\W\d])[‘“„«€£°§×±½¼¾·•©]|[”“»€°…®™](?![^\W\d])|´(?=s\b)|(?<=[A-Za-z])×(?=[A-Za-z])|\b[àè]\b"
    r"|[’–—\xa0\u3000-\u3003\u3008-\u3011\u30fb\uff01-\uff5e№،]"
)
"""Signs, and words of one letter, each where it may stand."""
_HEAP = re.compile(r"[\xa1-\xbf×÷\u2010-\u2122]{2,}")
"""Signs seldom stand together, but the bytes of another script often look like them."""
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")


class Language(NamedTuple):
    """Patterns for a word in lower case. In `unusual`, V is any vowel and C any other letter."""

    letters: str
    unusual: str = "(?!)"
    rarity: float = 0
    """What counts against a language that few write, whose letters pass for those of a larger one."""
    common: tuple[str, int] | None = None
    """For thousands of characters: their standard, and the last lead byte of those that it calls common."""


_GERMAN = Language("a-zäöüßé", "(?<!V)ß")
_ESTONIAN = Language("a-zäöõüšž", "V.*C.*õ|õ$|[cqwyz]", 1)
_FRENCH = Language(
    "a-zàâçéèêëîïôœùû",
    "è(?!([bcdfglmnrstvz]|[bcdgptv]r|ch|g[lnu]|qu|cl)e(s|nt|r[ae].*|ment.*)?$|s$)|ê(?!ch|ts?$|[tmlnvpq]r?[eéa])"
    "|(?<![jl])à|[àù].|(?<!o)ù|ç(?![aou])|œ(?!u|il)|(?<!V)[ëï]|[âô](?![bcglmnpt])|î(?![tnlcm])|[^aodb]î"
    "|û(?![tl]|re|rs?$|ch)|k.*[âèêîû]|[âèêîû].*[kj]|[^ocbfrms]û|[sm]û[^r]|V.*C[^o]?û",
)
WESTERN = (
    _FRENCH,
    _GERMAN,
    Language("a-záéíóúüñ", "ñ(?!V)|(?<!V)ñ|[kw]|^á[dj]|VáV"),  # Spanish
    Language(
        "a-záàâãçéêíóôõú", "ã(?![oe])|õ(?!e)|ê(?![nmx]|s$)|â(?![mn].)|ç(?![aouãõáú])|.à|à.|VáV|w"
    ),  # Portuguese
    Language("a-zàèéìòóù", "[àèìòù].|(?<!cio)(?<=V)è|[^dns]ì|[^it]ù|[^tr]à|[aeo]ò|[kwyj]"),  # Italian
    Language("a-zåäöé"),  # Swedish and Finnish
    Language("a-zåæøé", "[aeiou][æø]|[æø](?!e[nrt]$)[aeiou]|[æø]$|[zw]"),  # Danish and Norwegian
    Language("a-zéëïöü", "(?<![aeiour])[ëï]|ïa"),  # Dutch
    Language("a-zàçèéíïòóúü", "^è|[àèò](?!C)|[aeo][àèò]|(?<!V)ï|[kwyj]|èn[aíe]$", 0.5),  # Catalan
    Language("a-záéíóúýþæöð", ".þ|^ð|ý(?!C)|[cqwz]|ý.*ý", 2),  # Icelandic
    _ESTONIAN,
)
CENTRAL = (
    Language("a-ząćęłńóśźż", "^[ąęń]|[ćńśź]V|[aeouy][ąę]|[ąę]V|[qvx]"),  # Polish
    Language("a-záčďéěíňóřšťúůýž", "(?<![bdfmnptv])ě|[ďťň][eií]|^ů|CřC|č[cdgmqs]|ée|[qw]"),  # Czech
    Language("a-záäčďéíĺľňóôŕšťúýž", "V[ĺŕ]|[ĺŕ](?!C)|[ďťň][eií]|č[cdgmqs]|ée|[qw]"),  # Slovak
    Language("a-záéíóöőúüű", "[qw]"),  # Hungarian
    Language("a-zăâîşţ", "ă[oe]|[qwy]"),  # Romanian
    Language("a-zčćđšž", "č[cdgms]|[qwxy]"),  # Croatian, Slovene and their neighbours
    _GERMAN,
)
TURKISH = (Language("a-zâçğıîöşûü", "(?<!V)ğ|[qwx]"),)
BALTIC = (
    Language("a-ząčęėįšųūž", "č(?![iy])|[qwx]"),  # Lithuanian
    Language("a-zāčēģīķļņšūž", "[āēīū]V|[qwxy]"),  # Latvian
    _ESTONIAN._replace(rarity=0),
)
CYRILLIC = (Language("а-яёіїєґўђјљњћџѓќѕ", "^[ъыь]|^.$"),)
GREEK = (Language("ΐά-ώ", "ς.|^.$|[άέήίόύώ].*[άέήίόύώ]"),)
HEBREW = (Language("\u05d0-\u05ea", "[\u05da\u05dd\u05df\u05e3\u05e5].|^.$"),)
ARABIC = (Language("\u0621-\u0652\u067e\u0686\u0698\u06a9\u06af", "\u0629[\u0621-\u064a]|^.$"),)
THAI = (Language("\u0e01-\u0e4d", "^[\u0e30-\u0e3a\u0e45-\u0e4d]|[\u0e40-\u0e44]$|^.$"),)
_IDEOGRAPHS = Language("a-z\u4e00-\u9fff", "[a-z][^a-z][a-z]")
SIMPLIFIED_CHINESE = (_IDEOGRAPHS._replace(common=("gb2312", 0xD7)),)
TRADITIONAL_CHINESE = (_IDEOGRAPHS._replace(common=("big5", 0xC6)),)
JAPANESE = (
    _IDEOGRAPHS._replace(letters="a-z\u4e00-\u9fff\u3041-\u30ff々", common=("shift_jis", 0x98)),
    Language("a-z\uff66-\uff9f", "[a-z][^a-z]{1,2}[a-z]|^..?$", 2),  # In the narrow kana of older systems
)
KOREAN = (_IDEOGRAPHS._replace(letters="a-z\uac00-\ud7a3", common=("euc_kr", 0xC8)),)


def oddness(text: str, languages: Sequence[Language]) -> float:
    """What counts against the words that are not ASCII, in the language that suits them best."""
    marks = [[_against(word, language) for language in languages] for word in _words(text)]
    return min(
        language.rarity + sum(min(mark[index], _FOREIGN + min(mark)) for mark in marks)
        for index, language in enumerate(languages)
    )


def is_legible(text: str, languages: Sequence[Language]) -> bool:
    """Whether each word could belong to one of these languages."""
    return all(min(_against(word, language) for language in languages) < _JUMBLED for word in _words(text))


def _words(text: str) -> set[str]:
    return {word for word in _WORD.findall(_SIGNS.sub(" ", text)) + _HEAP.findall(text) if not word.isascii()}


def _against(word: str, language: Language) -> float:
    lower = word.replace("İ", "i").lower()
    if not re.fullmatch(f"[{language.letters}]+", lower):
        return _GARBLED
    if language.common and (rare := sum(not _is_common(letter, *language.common) for letter in word)):
        return min(_GARBLED, _UNUSUAL * rare)
    # Another script, taken for Latin, has nothing but accents, or capitals at random.
    if re.fullmatch("[\xc0-\u024f]{3,}", word) or any(
        a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)
    ):
        return _JUMBLED
    unusual = language.unusual.replace("V", f"[{_VOWELS}]").replace("C", f"[^{_VOWELS}]")
    return _UNUSUAL if re.search(unusual, lower) else 0


def _is_common(letter: str, standard: str, last: int) -> bool:
    code = letter.encode(standard, "ignore")
    return 0 < len(code) <= 2 and code[0] <= last
