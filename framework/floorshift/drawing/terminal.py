"""Draw scenes in characters, with marks that need no colour."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.columns import Columns
from rich.console import Console, Group
from rich.text import Text

from floorshift.drawing.raster import SHADES, Cell, Raster
from floorshift.drawing.scene import Scene, Stand, at_most, legend_of, stretches, title_of
from floorshift.drawing.wording import fitted, plain
from floorshift.layout.fields import listing

_MARKS = {"moved": "*", "blocked": "/", "obstacle": "/", "passable": "~", "lift": "%", "aisle": "."}
_MARKS |= {"one way": ">", "gate": "@", "cut off": "!", **dict.fromkeys(SHADES, ":")}
_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_JUNCTIONS, _ASCII_JUNCTIONS = " │││─┘┐┤─└┌├─┴┬┼", " |||-+++-+++-+++"

_MOST_FLOORS, _MOST_PLACES = 12, 2_000
"""More would only scroll past."""
_MOST_ROWS = 50
_FEW = 12
"""So many numbers can stick out of their rectangles, and a floor still be read."""
_MOST_LINES, _WIDEST_NAME = 3, 16
"""A longer name is wrapped even where there is room for it."""


def printable(text: str, console: Console) -> str:
    """Text that cannot steer the terminal, in characters that it can show."""
    if console.options.ascii_only:
        text = text.replace("×", "x").replace("’", "'")
    return plain(text).encode(console.encoding, "backslashreplace").decode(console.encoding)


def show_floors(scenes: Sequence[Scene], console: Console) -> None:
    """Print each layout once, and then what its numbers and marks mean."""
    layouts, sketcher = stretches(scenes), _Sketcher(console)
    drawn, left_out = at_most([*layouts], _MOST_FLOORS, _MOST_PLACES)
    panels = []
    for scene in drawn:
        title = Text.assemble(
            (printable(title_of(layouts[scene]), console), "bold"), scene.moves_in_words, overflow="fold"
        )
        panels.append(Group(title, *sketcher.lines(scene), ""))
    console.print(Columns(panels, padding=(0, 3)))

    if sketcher.numbered:
        digits = len(str(max(sketcher.numbered)))
        key = [Text(f"#{number:<{digits}} {name}") for number, name in sorted(sketcher.numbered.items())]
        console.print(Columns(key, padding=(0, 3), column_first=True))
    named = {
        "gate": [stand.department for scene in drawn for stand in scene.stands if stand.is_gate],
        "cut off": [name for scene in drawn for name in scene.unreachable],
    }
    legend = [
        f"{_MARKS[kind]} {words.lower()}"
        + (f" ({listing(dict.fromkeys(named[kind]))})." if kind in named else ".")
        for kind, words in legend_of(drawn).items()
        if kind in _MARKS
    ]
    if sketcher.is_crowded:
        legend.append(f"{sketcher.block} department: a page or a picture has room for the names.")
    if words := " ".join(filter(None, [*legend, scenes[0].floor.cells_caption, left_out])):
        console.print(Text(printable(words, console), "dim"))
    if words or sketcher.numbered:
        console.print()


class _Canvas:
    """Characters in a grid. Boxes that share an edge share its line, with the right junctions."""

    def __init__(self) -> None:
        self.words: dict[Cell, tuple[str, str]] = {}
        """Each with its style, by where it starts."""
        self.shades: dict[Cell, str] = {}
        """They show wherever no line or word comes."""
        self._arms: defaultdict[Cell, int] = defaultdict(int)

    def box(self, left: int, top: int, right: int, bottom: int) -> None:
        for row in (top, bottom):
            for column in range(left, right):
                self._arms[row, column] |= _RIGHT
                self._arms[row, column + 1] |= _LEFT
        for column in (left, right):
            for row in range(top, bottom):
                self._arms[row, column] |= _DOWN
                self._arms[row + 1, column] |= _UP

    def lines(self, junctions: str) -> Iterator[Text]:
        rows, columns = zip(*self._arms, strict=True)
        first, last = min(columns), max(columns)
        for row in range(min(rows), max(rows) + 1):
            line, column = Text(no_wrap=True, overflow="crop"), first
            while column <= last:
                arms, shade = self._arms.get((row, column), 0), self.shades.get((row, column))
                words, style = self.words.get(
                    (row, column), (shade, "dim") if shade and not arms else (junctions[arms], "")
                )
                line.append(words, style)
                column += cell_len(words) or 1
            line.rstrip()
            yield line


class _Sketcher:
    """Draws scenes that fit a console, and remembers the departments that it could not name."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self.numbered: dict[int, str] = {}
        self.is_crowded = False
        """Whether departments were too small even for their numbers, and so are filled with `block`."""
        self.block = "o" if console.options.ascii_only else "▒"

    def lines(self, scene: Scene) -> list[Text]:
        junctions = _ASCII_JUNCTIONS if self._console.options.ascii_only else _JUNCTIONS
        canvases = self._locations(scene) if scene.floor.sites else [self._open_floor(scene)]
        return [line for canvas in canvases for line in canvas.lines(junctions)]

    def _locations(self, scene: Scene) -> list[_Canvas]:
        """A floor that is too wide comes in strips, from left to right."""
        room, depth = self._cell_size(scene)
        across = max((self._console.width - 1) // (room + 1), 1)
        strips = defaultdict[int, _Canvas](_Canvas)
        for site, stand in scene.places:
            canvas = strips[site.column // across]
            left, top = site.column * (room + 1), site.row * (depth + 1)
            canvas.box(left, top, left + room + 1, top + depth + 1)
            if cell_len(name := printable(site.name, self._console)) <= room:
                canvas.words[top, left + 1] = name, "dim"
            if stand:
                self._label(canvas, stand, left + 1, top + 1, room, depth)
            for row in range(top + 1, top + 1 + depth) if site.blocked and not stand else ():
                canvas.words[row, left + 1] = _MARKS["blocked"] * room, "dim"
        return [strips[number] for number in sorted(strips)]

    def _cell_size(self, scene: Scene) -> tuple[int, int]:
        """Characters across and lines down inside a cell: enough for every name, or else for a number."""
        names = [printable(stand.department, self._console) for stand in scene.stands]
        roomiest = (self._console.width - 1) // scene.floor.columns - 3
        snuggest = min(max(2, *map(cell_len, names)), _WIDEST_NAME, roomiest)
        for room in range(max(snuggest, 1), roomiest + 1):
            labels = [fitted(name, room, _MOST_LINES, cell_len) for name in names]
            if all(labels):
                return room + 2, max(len(lines) for lines in labels if lines)
        return len(f"#{len(names)}*"), 1

    def _open_floor(self, scene: Scene) -> _Canvas:
        """A character is about twice as tall as it is wide."""
        floor, canvas, count = scene.floor, _Canvas(), len(scene.stands)
        wanted = max(24 + 6 * count, round(16 * floor.across)) * (2 if floor.features else 1)
        columns = min(
            self._console.width - 1, wanted, max(round(2 * _MOST_ROWS * floor.width / floor.height), 24)
        )
        most = _MOST_ROWS if floor.features else min(10 + count, _MOST_ROWS)
        rows = min(max(round(columns * floor.height / floor.width / 2), 6), most)
        raster = Raster(scene, columns, rows)
        canvas.shades = {cell: _MARKS.get(kind, "") for cell, kind in raster.kinds.items()}
        canvas.shades |= {cell: ">v<^"[way] for cell, way in raster.signposts.items()}
        for outline in floor.outlines:
            canvas.box(*raster.lines(outline))
        for storey in floor.having("storey"):
            left, top, _, _ = raster.lines(storey.box)
            canvas.words[top, left + 1] = printable(storey.name, self._console), "bold"
        boxes = [raster.lines(stand.box) for stand in scene.stands]
        cramped = sum(right - left <= len(f"#{count}") for left, _, right, _ in boxes)
        crowded = cramped > max(count / 3, _FEW)
        self.is_crowded |= crowded
        for stand, (left, top, right, bottom) in zip(scene.stands, boxes, strict=True):
            kind = scene.kind_of(stand)
            mark = _MARKS.get(kind, self.block)
            canvas.shades |= dict.fromkeys(raster.cells(stand.box, least=crowded), mark * crowded)
            if stand.is_gate or kind == "cut off":
                canvas.words[top, left] = mark, "bold red" if kind == "cut off" else "bold"
            if not (stand.is_gate or crowded):
                canvas.box(left, top, right, bottom)
                # A rectangle too flat to have an inside gets its name on its edge.
                first, depth = (top + 1, bottom - top - 1) if bottom - top > 1 else (top, 1)
                self._label(canvas, stand, left + 1, first, right - left - 1, depth)
        return canvas

    def _label(self, canvas: _Canvas, stand: Stand, left: int, top: int, room: int, depth: int) -> None:
        """The name, centred, with a margin on each side. The mark of a move goes in the margin."""
        name, number = printable(stand.department, self._console), f"#{stand.number}"
        lines = fitted(name, room - 2, depth, cell_len)
        if lines is None and not stand.site:  # On an open floor the scale sets the room, so margins give way.
            room -= bool(stand.move)
            lines = fitted(name, room, depth, cell_len)
        if lines is None and cell_len(name) > len(number):
            lines = [number]
            self.numbered[stand.number] = name
        lines = lines or [name]
        for row, line in enumerate(lines, start=1):
            at = top + (depth - len(lines)) // 2 + row - 1, left + max((room - cell_len(line)) // 2, 0)
            mark = _MARKS["moved"] if stand.move and row == len(lines) else ""
            canvas.words[at] = line + mark, "bold yellow" if stand.move else ""
