"""What each layer holds: as it is stated, or as its name says, or else as a guess."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping

import attrs
import shapely

from floorshift.files.dxf import names
from floorshift.files.dxf.figures import Figure, Model, strokes
from floorshift.files.dxf.geometry import Frame, hull
from floorshift.layout import InputError, fields

_TAKES_NO_ROOM = (
    r"dims?|dimensions?|\w*(bemass|masskett|masslin)\w*|cotes?|cotations?|defpoints|nplt|clearances?|clr"
    r"|margins|\w*(wartung|bedien)\w*|maintenance|service area|swing"
)
_AXES = r"cent(er|re) ?(lines?)?|cl|axis|axes?|achsen?|mittellinien?"
_WALLS = r"walls?|\w*wae?nde?|mauer\w*|murs?|muros?|cloisons?|partitions?"
_WORDS = {
    r"and|und|et": None,
    _TAKES_NO_ROOM: "skip",
    r"title\w*|ttlb|v(iew)?ports?|legende?|schriftfeld|plankopf|cartouche|grids?|\w*raster|trame": "skip",
    r"demo\w*|abbruch|old|alt|ancien\w*|site|terrain|parking|flows?|materialfluss|flux": "skip",
    r"roof|dach|toiture|ceiling|clng|decke|plafond|ovhd|overhead|cranes?|kran\w*|pont roulant": "skip",
    r"new|neu|proposed|proposal|future|option|planung|soll|projet\w*": None,
    r"te?xte?s?|\w*beschriftung\w*|labels?|anno\w*|iden|tags?|names?|namen|noms?|notes?|leaders?": "labels",
    r"passable|keep (clear|out)|sperrflachen?|flucht\w+|escape": "passable",
    r"gates?|doors?|docks?|(roll|hallen)?tore?|tue?r(en)?|portes?|portails?|quais?|puertas?": "gates",
    r"aisles?|corridors?|(gang|walk|drive)ways?|\w*wege?|gange?|allees?|circulations?|pasillos?": "aisles",
    r"zones?|zonen|zonas?": "zones",
    r"lifts?|elevators?|evtr|\w*aufzuge?|ascenseurs?|monte charges?": "lifts",
    r"depart[ae]?mento?s?|depts?|abteilung(en)?|work ?(cent(er|re)|station)s?|rack(s|ing)?": "departments",
    r"mach|machine(s|ry)?|\w*maschinen?|maquina(s|ria)?|regale?": "departments",
    r"equip(e?ments?)?|eqp[mt]|anlagen?|betriebsmittel": "departments",
    _WALLS: "obstacles",
    r"columns?|cols|pillars?|stue?tzen?|sae?ulen?|pfeiler|poteaux?|piliers?": "obstacles",
    r"obstacles?|obstructions?|hindernis(se)?|stairs?|strs|treppen?|escaliers?": "obstacles",
    r"windows?|glaz|fenster|fenetres?": "obstacles",
    r"ele[ck]\w*|light\w*|beleuchtung|eclairage|power|cables?|^[emp](?= \w{4}\b)": "skip",
    r"hvac|duct\w*|lue?ftung|heizung|cvc|pip(e|es|ing)|plumb\w*|sprinklers?": "skip",
    r"furn(iture)?|mobel|mobilier|hatch\w*|patt|schraffur\w*|hachures?": "skip",
    rf"{_AXES}|border|frame|\w*rahmen|cadre|north|logo": "skip",
    r"^floor$|otln|outline|boundary|building|bldg|halle?|\w*umriss|gebae?ude\w*|batiment|contour": "floor",
}
"""Patterns for the words of a layer's name, in lower case and without accents. The first that fits holds."""

KINDS = tuple("floor obstacles departments aisles zones gates skip passable lifts labels".split())  # noqa: SIM905
BUILT = KINDS[:2]


class Doubt(InputError):
    """What the planner must settle. `answers` has kinds of layers, under the words that follow "If"."""

    def __init__(self, message: str, answers: Mapping[str, Mapping[str, str]]) -> None:
        super().__init__(message)
        self.answers = answers


def _has(pattern: str, layer: str) -> bool:
    """Whether a layer's name has such words. One from a bound reference has that file's name in front."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.split(r"\||\$\d+\$", layer)[-1].replace("&", " and "))
    letters = unicodedata.normalize("NFKD", spaced.casefold()).encode("ascii", "ignore").decode()
    return bool(re.search(rf"\b({pattern})\b", " ".join(re.findall("[a-z]+", letters))))


def _kind_named(layer: str) -> str | None:
    return next((kind for pattern, kind in _WORDS.items() if _has(pattern, layer)), None)


class Layers:
    """The figures on each layer, and its kind. That is None while it is in doubt."""

    def __init__(self, model: Model, stated: Mapping[str, str]) -> None:
        self.model = model
        used = {figure.layer.lower(): figure.layer for figure in model.figures}
        self._stated = {
            used[name.lower()]: fields.member("layer", str(kind).lower(), KINDS, "kind of layer")
            for name, kind in stated.items()
            if name.lower() in used
        }
        self.hidden = (model.hidden & {*used.values()}) - self._stated.keys()
        self.kinds = {name: _kind_named(name) for name in used.values()} | dict.fromkeys(self.hidden, "skip")
        self.are_ours = names.CLEARANCE in model.drawing.blocks
        if self.are_ours:
            self._take_for_ours()
        self.kinds |= self._stated
        self.figures = self._gathered()
        for name in self.named(None):
            if not any(figure.is_drawn and figure.type != "POINT" for figure in self.figures[name]):
                self.kinds[name] = "labels"

    def named(self, *kinds: str | None) -> list[str]:
        """The layers of these kinds."""
        return [name for name in self.figures if self.kinds[name] in kinds]

    def on(self, *kinds: str | None) -> list[Figure]:
        """The figures on them."""
        return [figure for name in self.named(*kinds) for figure in self.figures[name]]

    def notes(self, known: Callable[[str], str | None]) -> list[Figure]:
        """Texts and leaders. One on a skipped layer counts only for a `known` name that is nowhere else."""
        notes = (figure for figure in self.model.figures if figure.text or figure.type == "LEADER")
        # An attribute names its block even where it is not shown.
        layers = {note: ((note.type == "ATTRIB" and note.block) or note).layer for note in notes}
        read = [note for note, layer in layers.items() if self.kinds[layer] != "skip"]
        taken = {None, *(known(note.text) for note in read)}
        shown = (note for note, layer in layers.items() if layer not in self.hidden)
        return read + [note for note in shown if known(note.text) not in taken]

    def take_for_departments(self, name: str) -> None:
        """Settle that a layer holds them, and with it the layers within their blocks."""
        self.kinds[name] = "departments"
        self.figures = self._gathered()

    def _gathered(self) -> dict[str, list[Figure]]:
        """A machine is all on its block's layer, though its maker drew a "Door" and a "Column" in it.

        A block that has walls, or both departments and columns, is a plan, whose parts keep their layers.
        """
        apart = {name for name in self.kinds if _has(f"{_TAKES_NO_ROOM}|{_AXES}", name)}
        apart |= self.hidden | self._stated.keys()
        walls = {name for name in self.kinds if _has(_WALLS, name)}
        figures: dict[str, list[Figure]] = defaultdict(list)
        holders: dict[Figure | None, str] = {}
        for figure in self.model.figures:
            layer = holders.get(figure.block, figure.layer)
            others = {part.layer for part in figure.parts} - {figure.layer}
            inner = {self.kinds[name]: name for name in sorted(others)}
            is_plan = others & walls or ("departments" in inner and inner.keys() & BUILT)
            if figure.parts and not is_plan:
                layer = layer if self.kinds[layer] else inner.get("departments", layer)
                is_named = any(part.type == "ATTRIB" for part in figure.parts)
                if figure.block in holders or is_named or self.kinds[layer] in ("departments", "gates"):
                    holders[figure] = layer
            figures[figure.layer if figure.text or figure.layer in apart else layer].append(figure)
        return dict(figures)

    def _take_for_ours(self) -> None:
        """In a drawing that Floorshift wrote, the layout is today's, or failing that the one shown."""
        attributes = (f for f in self.model.figures if f.type == "ATTRIB" and f.entity.dxf.tag == "NAME")
        periods = [*dict.fromkeys(attribute.layer for attribute in attributes)]
        shown = [name for name in periods if name == names.TODAY or name not in self.hidden]
        is_chosen = any(self._stated.get(name) == "departments" for name in periods)
        chosen = [name for name in shown if name not in self._stated and not is_chosen][:1]
        for name in self.kinds:
            if re.fullmatch(rf"({'|'.join(map(re.escape, periods))})( (ways|lanes|cut off).*)?", name):
                self.kinds[name] = "departments" if name in chosen else "skip"
        self.hidden -= {*chosen}


@attrs.frozen
class Layer:
    """A layer as it is shown to be named. y runs down from the top left of all that is drawn."""

    name: str
    kind: str
    certain: bool
    lines: list[list[tuple[float, float]]]
    texts: list[tuple[float, float, str]]


def layers_in(name: str, data: bytes) -> list[Layer]:
    """The layers of the drawing in a file, each with the kind that its name says."""
    try:
        layers = Layers(Model(data), {})
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    frame = Frame.around(hull(strokes(layers.model.figures)) or shapely.Point(0, 0), 0)
    shown = []
    for layer, figures in layers.figures.items():
        lines = frame.local(shapely.GeometryCollection([f.line for f in figures if f.is_drawn]))
        polylines = [[*line.coords] for line in shapely.get_parts(shapely.get_parts(lines)) if line]
        points = ((frame.local(figure.line).centroid, figure.text) for figure in figures if figure.text)
        texts = [(point.x, point.y, text) for point, text in points]
        kind = layers.kinds[layer]
        shown.append(Layer(layer, kind or "obstacles", bool(kind), polylines, texts))
    return shown
