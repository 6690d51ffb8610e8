"""Stream through the XML inside a workbook, holding little of it at a time. Tags keep their prefixes."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

Attributes = dict[str, str]

DEEPEST = 200
"""How deeply tags may nest. A spreadsheet needs a dozen levels."""
_LONGEST = 2**24
"""The bytes that one tag, or one element that is wanted whole, may take."""
_CHUNK = 2**14


@lru_cache(maxsize=2**10)
def local(name: str) -> str:
    """A tag or an attribute without its prefix."""
    return name.rpartition(":")[2]


def walk(
    part: IO[bytes],
    start: Callable[[str, Attributes], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> Iterator[int]:
    """Call back at each tag and each run of text. Pauses now and then, with the count of bytes read."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.StartDoctypeDeclHandler = _refuse_declarations
    done = 0
    # The parser goes over an unfinished tag again with each chunk, so the chunks grow with it.
    while chunk := part.read(_CHUNK + (unfinished := done - max(parser.CurrentByteIndex, 0))):
        if unfinished > _LONGEST:
            raise ValueError("a tag is far too long")
        parser.Parse(chunk)
        yield (done := done + len(chunk))
    parser.Parse(b"", True)


def elements(part: IO[bytes], *parents: str) -> Iterator[Element]:
    """Each child, whole, of the elements with these tags, which are the root or just under it."""
    builder = TreeBuilder()
    top, last = builder.start("", {}), 0
    for done in walk(part, builder.start, builder.end, builder.data):
        found, waits = _take(top, parents, finished=False)
        yield from found
        if found or not waits:
            last = done
        elif done - last > _LONGEST:
            raise ValueError("a row is far too long")
    yield from _take(top, parents, finished=True)[0]


def _take(
    node: Element, parents: tuple[str, ...], finished: bool, depth: int = 0
) -> tuple[list[Element], bool]:
    """Cut off all that has been parsed. Gives what is wanted of it, and whether more of that is under way."""
    if depth > DEEPEST:
        raise ValueError("its tags nest too deeply")
    children = node[:]
    closed = children if finished else children[:-1]
    del node[: len(closed)]
    if depth <= 2 and local(node.tag) in parents:
        return closed, len(children) > len(closed)
    found = [one for child in closed if depth < 2 for one in _take(child, parents, True, depth + 1)[0]]
    more, waits = _take(node[0], parents, False, depth + 1) if len(node) else ([], False)
    return found + more, waits


def _refuse_declarations(name: str, system: str | None, public: str | None, has_own: bool) -> None:
    if has_own:
        raise ValueError("it declares XML entities, which no spreadsheet writes")
