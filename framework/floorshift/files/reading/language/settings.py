"""The names of the single values that a sheet may hold, each beside its name."""

import re
from functools import lru_cache

from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.language.roles import Role, role_of, without_units
from floorshift.files.reading.options import KEYS
from floorshift.files.reading.sheets import Cell

FLOOR = r"(floor|hall|building|plant|facility)"
_DISTINCT = {
    "cell size": r"cell size|(met(er|re)s|m|feet|ft|distance) per cell",
    "cell width": r"cell width",
    "cell height": r"cell (height|length|depth)",
    "floor size": rf"{FLOOR} (size|dimensions)",
    "floor width": rf"{FLOOR} width",
    "floor height": rf"{FLOOR} (height|length|depth)",
    "floor rows": rf"({FLOOR}|grid) rows",
    "floor columns": rf"({FLOOR}|grid) columns",
    "max bays": r"max(imum)? (number of )?bays",
    **{key.heading: key.setting for key in KEYS.values() if key.setting},
    "margin": r"wall (margin|clearance)",
    "path width": r"(min(imum)? )?(path|vehicle) width|width of (a |the )?(path|vehicle)s?",
    "metric": r"distance (metric|measure)",
    "blocked": r"blocked (cells|locations)",
}
_EVERYDAY = {
    "name": r"((plant|problem|project) )?name",
    "floor size": r"floor|grid|size",
    "floor width": r"width|w",
    "floor height": r"height|length|depth|h|l",
    "floor rows": r"rows",
    "floor columns": r"col(umn)?s",
    "max bays": r"bays",
    "metric": r"metric",
    "margin": r"margin",
    "blocked": r"blocked",
    "budget": r"(move )?budget( per (period|year))?",
}
_ROLES: tuple[Role, ...] = (
    Role.MOVE_COST,
    Role.MOVE_COST_PER_DISTANCE,
    Role.UNIT_COST,
    Role.CARRY_OVER,
    Role.MAX_ASPECT,
)
_ROLES += (Role.MIN_SIDE, Role.CLEARANCE, Role.MAY_TURN)

SETTINGS = tuple(dict.fromkeys([*_DISTINCT, *_EVERYDAY, *map(str, _ROLES)]))


@lru_cache(maxsize=2**14)
def setting_of(cell: Cell, among_settings: bool = False) -> str | None:
    """The setting that a cell names. An everyday word, such as "Width", counts only among settings."""
    if not isinstance(cell, str) or is_number(cell):
        return None
    words = without_units(cell)
    for names in (_DISTINCT, _EVERYDAY if among_settings else {}):
        for setting, pattern in names.items():
            if re.fullmatch(f"({pattern})( m| ft)?", words):
                return setting
    role = role_of(cell)
    return (
        str(role) if role in _ROLES and (among_settings or " " in words or role is Role.CARRY_OVER) else None
    )
