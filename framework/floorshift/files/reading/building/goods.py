"""Keep what the flows were made of: the cost of a load, the products, the ratings, and the vehicles' pace."""

import copy
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.flows import Flows
from floorshift.files.reading.building.pairs import Pairs
from floorshift.files.reading.language.names import key_of, spelling_of
from floorshift.files.reading.language.numerals import unit_in
from floorshift.files.reading.schema import AMOUNT_KINDS, Role
from floorshift.layout.fields import Floats
from floorshift.layout.goods import METRES, RATED, RATINGS

_MINUTES = {r"s|secs?|seconds?": 1 / 60, r"mins?|minutes?": 1, r"h|hrs?|hours?": 60}
_RATING_OF = {RATED + letter: letter for letter in RATINGS}


def set_goods(draft: Draft, forecasts: Sequence[Flows], copies: Mapping[int, Sequence[str]]) -> None:
    """Set `products` and `ratings`, as means over the scenarios. A department's `copies` share its part."""
    parts: dict[tuple[str, int, int], Floats] = defaultdict(lambda: np.zeros(len(draft.periods)))
    spellings, total = dict[str, str](), sum(flows.weight for flows in forecasts) or 1
    for flows in forecasts:
        for name, source, target, span, amount in _parts(flows):
            name = spellings.setdefault(key_of(name), name)
            parts[name, source, target][span] += flows.weight / total * amount
    draft.keys |= {"products": {}, "ratings": {}}
    for (name, source, target), amounts in parts.items():
        ends = copies[source], copies[target]
        pairs = list(zip(*ends, strict=True) if source == target else product(*ends))
        key = "ratings" if name in _RATING_OF else "products"
        legs = draft.keys[key].setdefault(_RATING_OF.get(name, name), [])
        legs += ({"from": one, "to": other, "flows": (amounts / len(pairs)).tolist()} for one, other in pairs)


def unit_costs(draft: Draft, forecasts: Sequence[Flows]) -> Floats | float:
    """The cost of a load. Where each row has its own, a pair's is the mean over its loads."""
    if not any(table.one(Role.UNIT_COST) for table in draft.of(*AMOUNT_KINDS)):
        rates = forecasts[0].unit_costs
        return np.squeeze(rates, 0) if np.shape(rates)[:1] == (1,) else rates
    money, loads = np.zeros((2, len(draft.periods), len(draft.departments), len(draft.departments)))
    for flows in forecasts:
        unpriced = copy.copy(flows.draft)
        unpriced.is_priced = False
        for pairs, plain in zip(flows.amounts, Flows(unpriced).amounts, strict=True):
            share = flows.weight * (pairs.values != 0) * ~np.isin(_products(pairs) or "", list(_RATING_OF))
            at: Any = draft.span(pairs.period, pairs.table.place()), pairs.origins, pairs.destinations
            np.add.at(money, at, share * pairs.values)
            np.add.at(loads, at, share * plain.values)
    rates = np.abs(np.divide(money, loads, out=np.ones(money.shape), where=loads != 0))
    used = rates[loads != 0]
    return float(f"{used[0]:.12g}") if len(used) and np.allclose(used, used[0], 1e-12, 0) else rates


def set_pace(draft: Draft) -> None:
    """Set `unit`, `speed` and `handling_time`, once the floor is known. Cells of no size have no unit."""
    keys, floor = draft.keys, draft.keys.get("floor") or {}
    is_measured = keys.keys() & {"locations", "distances"} or "cell_width" in floor or draft.options.cell_size
    if "width" in floor or (is_measured and draft.values.is_for_locations):
        keys["unit"] = draft.values.unit
    for name, example in (("speed", "m/min, and the floor's too"), ("handling time", "min")):
        if not (spot := draft.settings.pop(name, None)):
            continue
        digits, words = re.findall(r"(?s)([\d.,]*)(.*)", spot.text)[0]
        words = f"{spot.column.heading} {words}".lower()
        factor = next((one for unit, one in _MINUTES.items() if re.search(rf"\b({unit})\b", words)), None)
        if factor and name == "speed" and "distance per minute" not in words:
            length, own = unit_in(re.split(r"/|\bper\b", words)[0], 1), keys.get("unit")
            factor = METRES[length] / METRES[own] / factor if length and own else None
        if factor and digits:
            keys[name.replace(" ", "_")] = draft.values.required(spot._replace(part=digits)) * factor
        else:
            draft.notes.skipped(f"the {name} (it needs a number with a unit, such as {example})")


def _products(pairs: Pairs) -> list[str]:
    """The product of each value, if the table names them."""
    column = pairs.table.one(Role.PRODUCT)
    return [spelling_of(column.cells[row]) for row in pairs.rows.tolist()] if column else []


def _parts(flows: Flows) -> Iterator[tuple[str, int, int, slice, Any]]:
    """Each product or rating with two departments, some periods, and what it adds to their flows then."""
    for pairs in (pairs for pairs in flows.amounts if pairs.table.one(Role.PRODUCT)):
        span, rates = flows.draft.span(pairs.period, pairs.table.place()), np.asarray(flows.unit_costs)
        if rates.ndim:
            rates = rates[span if rates[1:].size else slice(None), pairs.origins, pairs.destinations]
        amounts, names = np.atleast_2d(pairs.values * rates), _products(pairs)
        for at in (at for at in np.flatnonzero(amounts.any(axis=0)).tolist() if names[at]):
            yield names[at], int(pairs.origins[at]), int(pairs.destinations[at]), span, amounts[:, at]
    for letter, weights in flows.ratings.items():
        for source, target in np.argwhere(weights.any(axis=0)).tolist():
            yield RATED + letter, source, target, slice(None), weights[:, source, target]
