"""Give a list one column for each role that its kind needs."""

import re
from difflib import get_close_matches

from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.language.routes import ARROWS, split_routes
from floorshift.files.reading.language.units import without_units
from floorshift.files.reading.notes import few
from floorshift.files.reading.options import option
from floorshift.files.reading.schema import (
    FACTS,
    FIXTURE_KINDS,
    FLOOR,
    SETTINGS,
    Kind,
    Role,
    is_height,
    role_of,
)
from floorshift.files.reading.settling.evidence import GLANCE, has_values
from floorshift.files.reading.settling.scenarios import unlikelihood
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import STATED, Table
from floorshift.layout.fields import listing

_NAMING = (Role.FROM, Role.TO, Role.DEPARTMENT, Role.LOCATION, Role.PRODUCT, Role.NAME, Role.RATING)
_MANY = (None, Role.SKIP, Role.NAME, Role.STOP, Role.ORDER, Role.SCENARIO, Role.VERSION, Role.FACTOR)
"""The roles that several columns may have."""
_STANDING_IN = {
    Role.NAME: (Role.OBSTACLE, Role.ZONE),
    Role.DEPARTMENT: (Role.GATE, Role.NAME),
    Role.LOCATION: (Role.DEPARTMENT, Role.NAME),
    Role.PRODUCT: (Role.ORDER, Role.NAME),
    **dict.fromkeys((Role.APART, Role.TOGETHER), (Role.DISTANCE, Role.AMOUNT)),
    **dict.fromkeys((Role.UNIT_COST, Role.PLACEMENT_COST), (Role.COST, Role.AMOUNT)),
    **dict.fromkeys((Role.DISTANCE, Role.BUDGET, Role.RATING), (Role.AMOUNT,)),
}
"""For a role that a list lacks, those that then mean the same."""
_BESIDE_ROUTES: dict[str | None, Role | None] = {
    Role.FROM: Role.START,
    Role.TO: Role.END,
    Role.DEPARTMENT: None,
}
_WEIGHTY = [str(role) for role in (*FACTS, Role.UNIT_COST, Role.BLOCKED, Role.PERIOD, Role.PASSABLE)]
"""Headings that would change the plan if a slip in them were passed over."""


def settle_columns(table: Table, survey: Survey) -> None:
    """Find the columns that the list needs, and take from the rest any roles that its kind does not read."""
    if table.kind in (Kind.FLOWS, Kind.ROUTINGS):
        _settle_route(table)
    kind = table.kind or Kind.SKIP
    is_by_step = (
        kind is Kind.ROUTINGS and not table.one(Role.ROUTE, Role.STOP) and not table.all(Role.STEP)[2:]
    )
    is_joined = kind is Kind.ROUTINGS and bool(survey.of(Kind.DEMAND))
    needs = [*kind.needs, *[Role.PRODUCT] * (is_by_step or is_joined), *[Role.DEPARTMENT] * is_by_step]
    for role in [*needs, *[Role.NAME] * (kind in FIXTURE_KINDS), *[Role.DISTANCE] * (kind is Kind.RULES)]:
        others = next(filter(None, map(table.all, _STANDING_IN.get(role, ()))), [])
        for column in [] if table.one(role) else others[:1] if role in _NAMING else others:
            column.role = role
    for column in (
        column for column in table.columns if column.role not in (*kind.roles, Role.YEAR, Role.SKIP)
    ):
        column.role = Role.SKIP if column.is_stated or column.role in (Role.NAME, Role.DISTANCE) else None
    for role in needs:
        if not table.one(role) and not (role is Role.AMOUNT and kind is Kind.FLOWS):
            find(table, role)
    _drop_synonyms(table, survey)
    if is_by_step and not table.one(Role.STEP) and table.why != STATED:
        table.ask(
            "these products have several departments each, and no column numbers their steps.",
            *(table.saying({column: Role.STEP}) for column in table.all(None) if has_values(column)),
            table.holding(Kind.ROUTINGS, "each product visits them from the top down"),
            table.needless(),
        )


def find(table: Table, role: Role) -> None:
    """Give a role to the one column that could have it, or to the first in a block with no headings."""
    unknown = [column for column in table.all(None) if any(column.cells)]
    fitting = [column for column in unknown if has_values(column) != (role in _NAMING)]
    fitting = fitting or (unknown if role in _NAMING else [])
    if len(fitting) == 1 or (fitting and table.why == STATED and table.top is None):
        fitting[0].role = role
        return
    headings = few(f'"{column.heading}"' for column in table.columns if column.heading) or "none"
    table.ask(
        f'no column here is headed "{role.heading}": there are {headings}. Add one, or say which it is with '
        f"{option('columns', f'HEADING={role}')}.",
        *(table.saying({column: role}) for column in fitting[:5]),
        table.needless(),
    )


def _settle_route(table: Table) -> None:
    """A column headed Route may list stops, or only name the route whose steps or legs the rows are."""
    route, origins, ends = table.one(Role.ROUTE), table.one(Role.FROM), table.one(Role.TO)
    if route and not route.is_stated and (table.one(Role.DEPARTMENT) or (origins and ends)):
        texts = list(map(text_of, route.cells))
        stops = {text: list(map(key_of, some)) for text, some in split_routes({*texts}, ARROWS[:1]).items()}
        legs = zip(origins.cells, ends.cells, texts, strict=True) if origins and ends else ()
        are_legs = any(key_of(a) in stops[text][1:] or key_of(b) in stops[text][:-1] for a, b, text in legs)
        if are_legs or table.one(Role.STEP) or not any(some[1:] for some in stops.values()):
            route.role = None if origins else Role.VERSION if table.one(Role.PRODUCT) else Role.PRODUCT
    if not table.one(Role.ROUTE, Role.STOP):
        return
    table.kind = Kind.ROUTINGS
    for column in table.columns:
        column.role = _BESIDE_ROUTES.get(column.role, column.role)
        shown = map(text_of, column.cells[:GLANCE])
        if column.role in (Role.START, Role.END) and any(re.search(r"\d[-./:]\d", text) for text in shown):
            column.take_for(Role.SKIP)  # It holds dates.
    # A route may run on through the columns with no heading to its right.
    for column in table.columns[table.columns.index(route) + 1 :] if route and table.top is not None else ():
        if column.heading or column.role or not route:
            break
        route.role = column.role = Role.STOP


def _drop_synonyms(table: Table, survey: Survey) -> None:
    """Of several columns of products, keep the one that other tables go by. Of a code and a name, one."""
    if table.all(Role.PRODUCT)[1:]:
        lists = [other for other in survey.of(Kind.ROUTINGS, Kind.DEMAND) if other.kind is not table.kind]
        known = {key_of(cell) for other in lists for c in other.all(Role.PRODUCT) for cell in set(c.cells)}
        ranks = {
            c: (
                c.is_stated,
                len(known & set(map(key_of, set(c.cells)))),
                not re.search("family|material|job", plain(c.heading)),
            )
            for c in table.all(Role.PRODUCT)
        }
        for column in ranks.keys() - {max(ranks, key=ranks.__getitem__)}:
            column.role = None if table.kind is Kind.ROUTINGS and not has_values(column) else Role.SKIP
    for first, *others in filter(None, map(table.all, (Role.FROM, Role.TO, Role.DEPARTMENT))):
        for other in others:
            if (
                len(set(zip(first.cells, other.cells, strict=True)))
                == len({*first.cells})
                == len({*other.cells})
            ):
                other.take_for(Role.SKIP)


def check_settings(table: Table) -> None:
    """Ask about a setting that is unknown, and is named much like a known one."""
    for column in table.all(None):
        if near := get_close_matches(without_units(column.heading), SETTINGS, n=2, cutoff=0.62):
            answers = (table.saying({column: name}) for name in near)
            table.ask(f'"{column.heading}" is not a setting.', *answers, table.without(column), column=column)


def settle_height(survey: Survey) -> None:
    """Beside the floor's length, a height is the ceiling's. But "Floor height" yields to no bare "Length"."""
    sides = [column for table in survey.of(Kind.SETTINGS) for column in table.all("floor height")]
    lengths = [plain(column.heading) for column in sides if not is_height(column.heading)]
    is_named = any(re.search(FLOOR, words) for words in lengths)
    for column in sides if lengths else ():
        if is_height(column.heading) and (is_named or "floor" not in plain(column.heading)):
            column.take_for(Role.SKIP)


def check_one_each(table: Table) -> None:
    """Ask where a heading is nearly a known one, and where two columns have one role for one period."""
    for column in (column for column in table.all(None) if not role_of(column.heading)):
        for near in get_close_matches(plain(column.heading), _WEIGHTY, n=1, cutoff=0.85):
            if table.kind and near in table.kind.roles:
                message = f'"{column.heading}" is not a heading. Did you mean "{near.capitalize()}"?'
                table.ask(message, table.saying({column: near}, "so"), table.without(column), column=column)
    are_visits = table.kind is Kind.ROUTINGS and not table.one(Role.DEPARTMENT)
    for role in dict.fromkeys(
        c.role for c in table.columns if c.role not in (*_MANY, *[Role.STEP] * are_visits)
    ):
        if any(column.is_stated and not column.period for column in table.all(role)):
            for column in table.all(role):
                column.take_for(Role.SKIP)
        if role is Role.AMOUNT and all(column.is_stated for column in table.all(role)):
            continue  # They add up.
        keys = {column: period_key(column.period or "") for column in table.all(role)}
        undated = [column for column in keys if not column.period] if any(c.period for c in keys) else []
        if same := undated or [column for column, key in keys.items() if [*keys.values()].count(key) > 1]:
            alone = (
                table.saying({c: str(role) if c is one else Role.SKIP for c in same})
                for one in sorted(same, key=lambda column: unlikelihood(column.heading))[:4]
            )
            named = listing(column.heading or table.label(column) for column in keys)
            table.ask(
                f"{named} could each be the {role}.",
                *[table.without(*same)] * bool(undated),
                *alone,
                column=same[-1],
            )
