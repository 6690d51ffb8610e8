"""What layers and blocks are called. Names are all that every CAD program keeps, so reading goes by them."""

import re
import zlib
from collections import Counter
from collections.abc import Collection, Mapping

from floorshift.drawing.wording import period_title, plain
from floorshift.layout import Plant

OUTLINE, TODAY, LOCATIONS = "Floor outline", "Today", "Locations"
FEATURES = {
    "obstacle": "Obstacles",
    "passable": "Passable obstacles",
    "aisle": "Aisles",
    "zone": "Zones",
    "margin": "Margins",
    "lift": "Lifts",
}
CLEARANCE, DROP_OFF, PICK_UP = MARKS = "Clearance mark", "Drop-off mark", "Pick-up mark"
"""Blocks within a department's block. On layers of their own, they would show when its period is off."""
RIDE = "(distance "
"""In a lift's label, before what a storey adds to a trip."""
UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd"}
"""By their numbers in $INSUNITS."""
SETTINGS = {"Path width": "path_width", "Metric": "metric", "Margin": "margin"}
"""The keys of a floor that are kept among the drawing's properties."""

_FORBIDDEN = re.compile(r'[<>/\\":;?*|,=`^\U00010000-\U0010ffff]|^[ _$]| $')
_LONGEST = 200


def layers(problem: Plant) -> dict[str, str]:
    """The layer of each period."""
    taken = (OUTLINE, TODAY, LOCATIONS, "Defpoints", *FEATURES.values())
    return _distinct({period: period_title(period) for period in problem.periods}, taken)


def trip_layers(problem: Plant, subject: str) -> dict[str, str]:
    """For today's layer and each period's, the layer that has its ways, or another subject."""
    owners = (TODAY, *layers(problem).values())
    return _distinct({owner: f"{owner[: _LONGEST - 20]} {subject}" for owner in owners}, owners)


def blocks(problem: Plant) -> dict[str, str]:
    """The block of each department."""
    return _distinct({department: plain(department) for department in problem.departments}, MARKS)


def _distinct(wanted: Mapping[str, str], taken: Collection[str]) -> dict[str, str]:
    """Legal names that differ in more than case. A clash is settled in a way that the order cannot change."""
    legal = {key: _FORBIDDEN.sub("-", name[:_LONGEST]) for key, name in wanted.items()}
    uses = Counter(name.lower() for name in (*legal.values(), *taken))
    return {
        key: name if uses[name.lower()] == 1 else f"{name} {zlib.crc32(key.encode()):08x}"
        for key, name in legal.items()
    }
