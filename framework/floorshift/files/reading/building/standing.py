"""Read how large each department is on an open floor, where it does, must or may stand, and its doors."""

import re
from typing import Any

import numpy as np

from floorshift.files.reading.building.draft import Draft, Fact
from floorshift.files.reading.building.values import as_flag, flag
from floorshift.files.reading.language.names import key_of, plain, speaks_of
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.problem_file import USUAL_ASPECT
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import SIZES, Role
from floorshift.files.reading.table import Spot, Table
from floorshift.layout.fields import Floats, listing, suggestion
from floorshift.layout.hall.rectangles import Mask

Box = dict[str, Any]
"""A rectangle, as a problem file has it."""

_ROUNDING = 0.05
"""The share by which a rounded area may differ from the product of its sides."""
_EDGES = {"left|west|w": (0, 0), "right|east|e": (0, 1), "top|north|n": (1, 0), "bottom|south|s": (1, 1)}
"""The axis that each word speaks of, and how far along it."""
_RESHAPE = Answer("every department may take any shape of the same area", {"reshape": True})


class Standing:
    """Areas, widths and lengths are periods × departments, with NaN where nothing is given."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._names, self._note = draft, np.array(draft.departments.names), draft.notes.assumed
        self._areas, self._widths, self._lengths = (draft.numbers(role) for role in SIZES)
        self._usual_aspect = draft.options.keys.get("max_aspect") or draft.setting(Role.MAX_ASPECT)
        self._current, self._fixed = dict[str, Box](), dict[str, Box]()
        self.first = next((fact.spot for role in SIZES for fact in draft.facts(role)), None)
        """The first cell that gives a size."""
        is_lone = (np.isnan(self._widths) != np.isnan(self._lengths)) & np.isnan(self._areas)
        for at, periods, spot in [*draft.facts(Role.WIDTH), *draft.facts(Role.LENGTH)]:
            if is_lone[periods, at].any():
                spot.ask("one side is not a size. Give a width and a length, or an area.")
        # Beside an area, the sides are only today's, and a blank area still means absence.
        self._has_area = np.isin(range(len(self._names)), [f.department for f in draft.facts(Role.AREA)])
        self._drop_products()

    @property
    def taken(self) -> Floats:
        """The floor that each department takes in each period."""
        return np.nan_to_num(np.where(self._has_area, self._areas, self._widths * self._lengths))

    @property
    def needed(self) -> float:
        """The most floor that they take together."""
        return float(self.taken.sum(axis=1).max())

    @property
    def extent(self) -> list[float]:
        """How far today's layout reaches, across and down."""
        boxes, axes = self._current.values(), (("x", "width"), ("y", "height"))
        return [max((box[start] + box[side] for box in boxes), default=0) for start, side in axes]

    @property
    def footprints(self) -> dict[str, list[float]]:
        """The sides that are exact: all that have no area beside them, unless --reshape says otherwise."""
        exact = self.taken.any(axis=0) & ~self._has_area & (not self._draft.options.reshape)
        sides = np.fmax.reduce([self._widths, self._lengths], axis=1)
        return dict(zip(self._names[exact].tolist(), sides[:, exact].T.tolist(), strict=True))

    @property
    def has_machines(self) -> bool:
        """Whether there are footprints to arrange. Fixed ones among areas are fixtures of a block layout."""
        names = self.footprints.keys()
        return bool(names - self._fixed.keys() or (names and not self._has_area.any()))

    def draw(self, at: int, box: Box, area: float) -> None:
        """Take a department's place, and any size that it lacks, from the cells that it covers."""
        name, taken = str(self._names[at]), self.taken[:, at]
        if not np.isclose(area, box["width"] * box["height"]):
            self._note("Assumed that the first move is free for {}, not drawn as a rectangle.", name)
            if not taken.any():
                self._has_area[at], self._areas[:, at] = True, area
            return
        if not taken.any():
            self._widths[:, at], self._lengths[:, at] = box["width"], box["height"]
        elif not self._has_area[at] and taken[0]:
            # Cells are coarse, so a footprint that is given stands at the corner where it is drawn.
            width, length = float(self._widths[0, at]), float(self._lengths[0, at])
            is_turned = (width - length) * (box["width"] - box["height"]) < 0
            box["width"], box["height"] = (length, width) if is_turned else (width, length)
        self._current[name] = box

    def read_places(self, drawing: Table | None) -> None:
        """Read today's rectangles, and those that are fixed. A gate's has no sides."""
        draft, names = self._draft, self._draft.departments.names
        xs, ys, turns = (draft.numbers(role)[0] for role in (Role.X, Role.Y, Role.TURN))
        for fact in (fact for fact in draft.facts(Role.TURN) if turns[fact.department] % 90 > 0):
            fact.ask("a turn is 0, 90, 180 or 270 degrees. Give one of those.")
        gates = draft.gates | {fact.department for fact in draft.facts(Role.FIXED) if as_flag(fact.spot.cell)}
        for at, _, spot in sorted(draft.facts(Role.X) + draft.facts(Role.Y), key=lambda fact: fact[0]):
            if box := self._rectangle(at, xs[at], ys[at], turns[at], may_be_flat=at in gates):
                self._current[names[at]] = by_corner(box, spot)
            elif not np.isnan([xs[at], ys[at]]).all():
                spot.ask("today's place needs X, Y, Width and Height. Give all, or none.")
        self._fixed = {name: box for name, box in self._current.items() if names.index(name) in draft.gates}
        for fact in (fact for fact in draft.facts(Role.FIXED) if as_flag(fact.spot.cell) is not False):
            self._fixed[names[fact.department]] = self._fixed_at(fact)
        # A blank is an absence from one period. Blank in all, it is more likely an oversight.
        is_given = self._has_area | ~np.isnan(self._widths).all(axis=0) | np.isin(names, [*self._fixed])
        table = drawing or (self.first and self.first.column.table)
        if table and (missing := self._names[~is_given].tolist()):
            table.ask(f"no size is given for {listing(missing)}. Give each an area, or 0 if absent.")

    def keys(self, narrowest: float) -> dict[str, Any]:
        """The keys of sizes and places, on a floor with this shorter side."""
        sizes, taken, fixed = self.footprints, self.taken, self._fixed
        self._check_steady(sizes)
        exact = np.isin(self._names, [*sizes, *fixed])
        if (~exact & ~self._has_area & taken.any(axis=0)).any():
            self._note("Kept each department's area and a limit on its shape, not its exact sides.")
        needs_area = ~exact | self._has_area | (taken.any(axis=0) & ~taken.all(axis=0))
        # The place of what is fixed tells nothing of where the rest stands today.
        today = {name: box for name, box in self._current.items() if box["width"] and box["height"]}
        is_known = any(fixed.get(n) != today[n] for n in today) or {*today} == {*self._names[taken[0] > 0]}
        keys = {"sizes": sizes, "fixed": fixed, "current": today if is_known else {}}
        areas = np.where(needs_area, taken, np.array(None)).tolist()
        return keys | {"areas": areas, "max_aspect": self._aspects(narrowest, exact)}

    def _rectangle(self, at: int, x: float, y: float, turn: float, may_be_flat: bool) -> Box | None:
        """Sides that are a footprint turn with it. Those beside an area are as it stands."""
        sides = np.array([self._widths[0, at], self._lengths[0, at]])
        if not self._has_area[at]:
            sides = (np.nan_to_num(sides) if may_be_flat else sides)[:: -1 if turn % 180 == 90 else 1]
        box = {"x": float(x), "y": float(y), "width": float(sides[0]), "height": float(sides[1])}
        box |= {} if np.isnan(turn) else {"turn": float(turn)}
        return None if np.isnan([*box.values()]).any() else box

    def _fixed_at(self, fact: Fact) -> Box:
        """A cell says "yes" for where it stands today, or gives x and y, and perhaps a turn."""
        name, spot, table = self._draft.departments.names[fact.department], fact.spot, fact.spot.column.table
        if len(numbers := _numbers(spot, self._draft)) in (2, 3):
            x, y, turn, *_ = *numbers, np.nan
            # These have no heading to name their unit, and so have that of their row's X or Width.
            beside = Spot(table.one(Role.X) or table.one(Role.WIDTH) or spot.column, spot.row)
            scale = self._draft.values.scale(beside, 1)
            box = self._rectangle(fact.department, x * scale, y * scale, turn, may_be_flat=True)
            return box or fact.ask(f'"{name}" is fixed, and so needs a Width and a Length. Give them.')
        if not as_flag(spot.cell):
            fact.ask('"fixed" cannot apply as given to an open floor. Write "yes", and give X and Y.')
        if name not in self._current:
            fact.ask(f'"{name}" is fixed, but nothing says where it stands. Give its X and Y.')
        return self._current[name]

    def _drop_products(self) -> None:
        """A list of machines may work out each one's area from its sides. That does not make them pliable."""
        products = self._widths * self._lengths
        has_sides = ~np.isnan(products).all(axis=0)
        if self._usual_aspect or not np.isclose(self._areas, products, rtol=_ROUNDING)[:, has_sides].all():
            return
        limits = [self._draft.numbers(role) for role in (Role.MAX_ASPECT, Role.MIN_SIDE)]
        rigid = has_sides & np.isnan(limits).all(axis=(0, 1))
        self._has_area &= ~rigid
        if rigid.any() and not self._draft.options.reshape:
            sentence = "Kept the exact sides of {}, as the area given is only their product (--reshape)."
            self._note(sentence, *self._names[rigid].tolist())

    def _check_steady(self, sizes: dict[str, list[float]]) -> None:
        """A footprint may be absent from a period, but it has only one pair of sides."""
        for role, given, side in ((Role.WIDTH, self._widths, 0), (Role.LENGTH, self._lengths, 1)):
            for at, periods, spot in self._draft.facts(role):
                name, values = self._names[at], given[periods, at]
                if name in sizes and (values[values > 0] != sizes[name][side]).any():
                    advice = "Give it an Area for each period, or give each size a row and a name of its own."
                    text = f'the {role} of "{name}" changes between periods, but a footprint is rigid.'
                    spot.ask(f"{text} {advice}", _RESHAPE)

    def _aspects(self, narrowest: float, exact: Mask) -> Floats | None:
        """Each department's limit. One that is assumed allows the sides given, and what the floor forces."""
        limits = self._draft.numbers(Role.MAX_ASPECT)
        is_limited = np.isfinite(limits).any(axis=0) | (bool(self._usual_aspect) and exact.all())
        if idle := self._names[is_limited & np.isin(self._names, [*self.footprints])].tolist():
            self._note("Kept the exact sides of {}, which a max aspect does not change (--reshape).", *idle)
        if not self._usual_aspect and np.isnan(limits[:, ~exact]).any():
            usual = f"an area may be {USUAL_ASPECT:g} times as long as wide, or as its sides are"
            self._note(f"Assumed, where no limit is given, that {usual} (--max-aspect).")
        with np.errstate(all="ignore"):
            ratios = [self._widths / self._lengths, self._lengths / self._widths, self.taken / narrowest**2]
        assumed = np.fmax(np.nan_to_num(np.fmax.reduce(ratios), posinf=0), USUAL_ASPECT)
        return None if exact.all() else np.where(np.isnan(limits), self._usual_aspect or assumed, limits)


def by_corner(box: Box, place: Spot) -> Box:
    """A rectangle with its top left for x and y, though the heading of its place may speak of its centre."""
    corner = {"x": box["x"] - box["width"] / 2, "y": box["y"] - box["height"] / 2}
    return box | corner if speaks_of("centre", place.column.heading) else box


def rules(draft: Draft, zones: dict[str, list[Box]]) -> dict[str, Any]:
    """The keys `upright`, `allowed`, `points`, `clearance` and `min_side`. Zones go by their names' keys."""
    names = draft.departments.names
    may_turn = dict.fromkeys(names, draft.flag(Role.MAY_TURN) is not False)
    may_turn |= {names[at]: flag(spot) for at, _, spot in draft.facts(Role.MAY_TURN)}
    keys: dict[str, Any] = {"upright": [n for n in names if not may_turn[n]], "points": {}, "allowed": {}}
    for end, role in (("in", Role.DROP_OFF), ("out", Role.PICK_UP)):
        for fact in draft.facts(role):
            if point := _point(fact, draft):
                keys["points"].setdefault(names[fact.department], {})[end] = point
    # With no list of zones, a column Zone is only a label.
    for fact in draft.facts(Role.ALLOWED) + (draft.facts(Role.ZONE) if zones else []):
        if boxes := _allowed(fact, zones):
            keys["allowed"].setdefault(names[fact.department], []).extend(boxes)
    for role in (Role.CLEARANCE, Role.MIN_SIDE):
        if (given := np.nan_to_num(draft.numbers(role, or_setting=True))).any():
            is_steady = role is Role.CLEARANCE or (given == given[0]).all()
            keys[role.replace(" ", "_")] = given.max(axis=0) if is_steady else given
    return keys


def _allowed(fact: Fact, zones: dict[str, list[Box]]) -> list[Box]:
    text = fact.spot.text
    if key_of(text) in zones or as_flag(text) is False or speaks_of("anywhere", text):
        return zones.get(key_of(text), [])
    if not zones:
        fact.ask('"allowed" cannot apply as given: an open floor has no locations. Add a list of zones.')
    named = re.split(r"[,;|\n/]|\bor\b", text)
    for name in (name for name in named if key_of(name) not in zones):
        fact.ask(f'"{name.strip()}" is not a zone. {suggestion(key_of(name), zones)}')
    return [box for name in named for box in zones[key_of(name)]]


def _point(fact: Fact, draft: Draft) -> list[float] | None:
    """The middle of a side, a corner, or two fractions. The centre is no door in particular."""
    if len(numbers := _numbers(fact.spot, draft)) == 2 and all(0 <= number <= 1 for number in numbers):
        return numbers
    point = [0.5, 0.5]
    for word in re.sub("^(north|south|[ns](?=[ew]$))", r"\1 ", plain(fact.spot.text)).split():
        if edge := next((edge for words, edge in _EDGES.items() if re.fullmatch(words, word)), None):
            point[edge[0]] = edge[1]
        elif word not in ("centre", "center", "middle", "any", "side"):
            advice = 'Give top, bottom, left, right or centre, or fractions of its sides, as in "0.25; 1".'
            fact.ask(f'"{fact.spot.text}" is not a side. {advice}')
    return None if point == [0.5, 0.5] else point


def _numbers(spot: Spot, draft: Draft) -> list[float]:
    """The numbers in a cell such as "12; 4" or "(0.25, 1)". A point or a comma in one is a decimal mark."""
    text = spot.text.strip("()[]")
    parts = [part.strip() for part in text.split(";" if ";" in text else ",")]
    if not parts[1:] or not all(map(is_number, parts)):
        return []
    plainly = [float(p.replace(",", ".")) if re.fullmatch(r"-?\d+[.,]\d+", p) else None for p in parts]
    written = zip(plainly, parts, strict=True)
    return [n or draft.values.required(spot._replace(part=part), signed=True) for n, part in written]
