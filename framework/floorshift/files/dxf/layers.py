"""What each layer holds: as it is stated, or as its name says, or else as a guess."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from types import MappingProxyType

import attrs
import shapely

from floorshift.files.dxf import names
from floorshift.files.dxf.figures import Figure, Model, strokes
from floorshift.files.dxf.geometry import Frame
from floorshift.layout import InputError, fields

KINDS = (
    "floor",
    "obstacles",
    "departments",
    "aisles",
    "zones",
    "gates",
    "skip",
    "passable",
    "lifts",
    "labels",
)

_WORDS = [
    (
        "skip",
        r"dims?|dimensions?|\w*(bemass|masskett|masslin)\w*|cotes?|cotations?|defpoints|title\w*|ttlb"
        r"|nplt|v(iew)?ports?|legende?|schriftfeld|plankopf|cartouche|grids?|\w*raster|trame|clearances?|clr|margins"
        r"|demo\w*|abbruch|old|alt|ancien\w*|roof|dach|toiture|ceiling|clng|decke|plafond|ovhd|overhead"
        r"|ele[ck]\w*|light\w*|beleuchtung|eclairage|power|hvac|duct\w*|lu?e?ftung|heizung|cvc|pip(e|es|ing)"
        r"|plumb\w*|sprinklers?|cables?|site|terrain|parking|flows?|materialfluss|flux|^[emp](?= \w{4}\b)",
    ),
    (None, r"new|neu|proposed|proposal|future|option|planung|soll|projet\w*"),
    ("labels", r"te?xte?s?|\w*beschriftung\w*|labels?|anno\w*|iden|tags?|names?|namen|noms?|notes?|leaders?"),
    ("passable", r"passable|keep (clear|out)|sperrflachen?"),
    ("gates", r"gates?|doors?|docks?|(roll|hallen)?tore?|tue?r(en)?|portes?|portails?|quais?|puertas?"),
    (
        "aisles",
        r"aisles?|corridors?|(gang|walk|drive)ways?|\w+wege?|wege?|gange?|allees?|circulations?|pasillos?",
    ),
    ("zones", r"zones?|zonen|zonas?"),
    ("lifts", r"lifts?|elevators?|evtr|\w*aufzuge?|ascenseurs?|monte charges?"),
    (
        "departments",
        r"depart[ae]ments?|depts?|mach|machine(s|ry)?|\w*maschinen?|equip|equipe?ments?|eqpm|eqpt|anlagen?"
        r"|betriebsmittel|work ?(cent(er|re)|station)s?|abteilung(en)?|maquina(s|ria)?"
        r"|racks?|racking|regale?",
    ),
    (
        "obstacles",
        r"obstacles?|obstructions?|hindernis(se)?|walls?|\w*wae?nde?|mauer\w*|murs?|muros?|cloisons?"
        r"|partitions?|columns?|cols|pillars?|stue?tzen?|sae?ulen?|pfeiler|poteaux?|piliers?|stairs?|strs"
        r"|treppen?|escaliers?",
    ),
    (
        "skip",
        r"hatch\w*|patt|schraffur\w*|hachures?|cent(er|re) ?(lines?)?|axis|axes?|achsen?|border|frame|rahmen"
        r"|cadre|furn\w*|mobel|mobilier|windows?|glaz|fenster|fenetres?|north|logo|symbols?|revisions?",
    ),
    (
        "floor",
        r"^floor$|otln|outline|building|bldg|hall|halle|\w*umriss|gebae?ude\w*|batiment|contour|perimeter",
    ),
]
"""Patterns for the words of a layer's name, in lower case and without accents. The first that fits holds."""


class Doubt(InputError):
    """What the planner must settle. `answers` has kinds of layers, under the words that follow "If"."""

    def __init__(self, message: str, answers: Mapping[str, Mapping[str, str]]) -> None:
        super().__init__(message)
        self.answers = answers


def kind_named(layer: str) -> str | None:
    """What a layer holds, if its name says. One from a bound reference has that file's name in front."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.split(r"\||\$\d+\$", layer)[-1])
    words = " ".join(
        re.findall("[a-z]+", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold())))
    )
    return next((kind for kind, pattern in _WORDS if re.search(rf"\b({pattern})\b", words)), None)


class Layers:
    """The figures on each layer, and its kind. That is None while it is in doubt."""

    def __init__(self, model: Model, stated: Mapping[str, str]) -> None:
        self.model = model
        used = {figure.layer.lower(): figure.layer for figure in model.figures}
        self.stated = {
            used[name.lower()]: fields.member("layer", str(kind).lower(), KINDS, "kind of layer")
            for name, kind in stated.items()
            if name.lower() in used
        }
        self.hidden = (model.hidden & {*used.values()}) - self.stated.keys()
        self.kinds = {name: "skip" if name in self.hidden else kind_named(name) for name in used.values()}
        if names.CLEARANCE in model.drawing.blocks:
            self._take_for_ours()
        self.kinds |= self.stated
        self.figures: dict[str, list[Figure]] = defaultdict(list)
        for figure in model.figures:
            # Whatever layers a machine's maker drew it on, it is one machine.
            holder = figure.block and self.kinds[figure.block.layer]
            if figure.block and not self.kinds[figure.layer] and holder in ("departments", "gates", "skip"):
                figure.layer = figure.block.layer
            self.figures[figure.layer].append(figure)
        for name in self.named(None):
            if not any(figure.is_drawn for figure in self.figures[name]):
                self.kinds[name] = "labels"

    def named(self, *kinds: str | None) -> list[str]:
        """The layers of these kinds."""
        return [name for name in self.figures if self.kinds[name] in kinds]

    def on(self, *kinds: str | None) -> list[Figure]:
        """The figures on them."""
        return [figure for name in self.named(*kinds) for figure in self.figures[name]]

    def _take_for_ours(self) -> None:
        """In a drawing that Floorshift wrote, the layout is today's, or failing that the one shown."""
        periods = {
            f.layer: None for f in self.model.figures if f.type == "ATTRIB" and f.entity.dxf.tag == "NAME"
        }
        stated = [name for name in periods if self.stated.get(name) == "departments"]
        shown = [name for name in periods if name == names.TODAY or name not in self.hidden]
        chosen = (stated or [name for name in shown if name not in self.stated])[:1]
        for name in self.kinds:
            if any(name.startswith(period) for period in periods):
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


def layers_in(name: str, data: bytes, stated: Mapping[str, str] = MappingProxyType({})) -> list[Layer]:
    """The layers of the drawing in a file, given the kinds that are `stated` for some."""
    try:
        layers = Layers(Model(data), stated)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    frame = Frame.around(shapely.GeometryCollection([shapely.Point(), *strokes(layers.model.figures)]), 0, 1)
    shown = []
    for layer, figures in layers.figures.items():
        lines = shapely.get_parts(
            frame.local(shapely.GeometryCollection([f.line for f in figures if f.is_drawn]))
        )
        polylines = [[*line.coords] for line in shapely.get_parts(lines) if line]
        points = ((frame.local(figure.line).centroid, figure.text) for figure in figures if figure.text)
        texts = [(point.x, point.y, text) for point, text in points]
        shown.append(Layer(layer, layers.kinds[layer] or "skip", bool(layers.kinds[layer]), polylines, texts))
    return shown
