"""What a planner did, apart from what the files say: who is to stand where from which period on.

Edits are laid over today's layout afresh whenever the files are read. So whatever was not edited follows the
files, and an edit for which they have no room waits until they do.
"""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import attrs

from floorshift.drawing.wording import period_title
from floorshift.editor.work.placer import Placer, Position, Positions
from floorshift.layout import Plan

Key = tuple[str, str]
"""A period and a department."""
PIN = "\0pin"
"""In a key, it takes the place of the period to name a department's pin."""


class Edit(NamedTuple):
    """From this period on, the department stands there. None is wherever today's layout has it."""

    period: str
    department: str
    position: Position

    @property
    def key(self) -> Key:
        """No two edits of a step have the same."""
        return self.period, self.department

    @property
    def words(self) -> str:
        """As in "Saw to B2 in 2027"."""
        if not self.department:
            return "A whole plan, for another floor"
        where = self.position or "today’s place"
        where = f"({where['x']:.6g}, {where['y']:.6g})" if isinstance(where, dict) else where
        return f"{self.department} to {where} in {period_title(self.period)}"


@attrs.frozen(eq=False)
class Step:
    """All the edits and pins at one moment, as the history or a variant keeps them."""

    label: str
    """What led to it, or a variant's name."""
    edits: tuple[Edit, ...] = ()
    pins: tuple[str, ...] = ()
    stand_ins: Positions = attrs.Factory(dict)
    """Where departments were shown that had no position at all. They serve until the files give one."""
    fingerprint: str = ""
    aside: frozenset[Key] = frozenset()
    """What did not fit the problem with that fingerprint. It stays aside there, even if room is made."""

    def as_dict(self) -> dict[str, Any]:
        """For the store."""
        return attrs.asdict(self, recurse=False) | {"aside": sorted(self.aside)}

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any]) -> "Step":
        """From the store."""
        edits, aside = tuple(Edit(*edit) for edit in keys["edits"]), frozenset(map(tuple, keys["aside"]))
        return cls(keys["label"], edits, tuple(keys["pins"]), keys["stand_ins"], keys["fingerprint"], aside)


def laid(step: Step, placer: Placer) -> tuple[Plan, Step]:
    """The plan that a step makes of today's layout, and the step with its stand-ins and what is aside."""
    aside = set(step.aside if step.fingerprint == placer.fingerprint else ())
    by_period: dict[str, dict[str, Position]] = {}
    for edit in (edit for edit in step.edits if edit.key not in aside):
        position = placer.today.get(edit.department) if edit.position is None else edit.position
        by_period.setdefault(edit.period, {})[edit.department] = position
    standing, stand_ins, plan = dict(placer.today), dict(step.stand_ins), []
    for number, period in enumerate(placer.problem.periods):
        present = placer.present(number)
        moving = _fitting(by_period.get(period, {}), standing, set(present), placer)
        standing |= moving
        for name in moving:
            del by_period[period][name]
        for name in (name for name in present if name not in standing):
            if not _fitting({name: stand_ins.get(name)}, standing, present, placer):
                wanted = [edit.position for edit in step.edits]
                stand_ins[name] = placer.vacancy(number, name, standing, wanted)
            standing[name] = stand_ins[name]
        plan.append(placer.layout(number, standing))
    aside |= {(period, name) for period, left in by_period.items() for name in left}
    return plan, Step(step.label, step.edits, step.pins, stand_ins, placer.fingerprint, frozenset(aside))


def _fitting(moving: Positions, standing: Positions, present: Collection[str], placer: Placer) -> Positions:
    """Those of the moves that can be made. None pushes aside a department that the planner did not move."""
    fitting = {name: at for name, at in moving.items() if name in present and placer.fits(name, at)}
    while fitting and (clashing := placer.clashing({**standing, **fitting})):
        # The oldest edit gives way first.
        del fitting[next(name for name in fitting if name in clashing)]
    return fitting


def changed(step: Step, old: Plan | None, new: Plan, placer: Placer, today: Positions | None = None) -> Step:
    """The step that gives the `new` plan, where this one gives the `old`. Other edits stay."""
    today = placer.today if today is None else today
    edits, aside = {edit.key: edit for edit in step.edits}, set(step.aside)
    pins = list(step.pins)
    old_before, new_before = dict(today), dict(today)
    for number, period in enumerate(placer.problem.periods):
        was, now = placer.positions(old[number]) if old else {}, placer.positions(new[number])
        for name, position in now.items():
            if position == was.get(name) and new_before.get(name) == old_before.get(name):
                continue
            edits.pop((period, name), None)
            aside.discard((period, name))
            if (PIN, name) in aside:  # The pin was for another place.
                aside.remove((PIN, name))
                pins.remove(name)
            if position != new_before.get(name):
                edits[period, name] = Edit(period, name, None if position == today.get(name) else position)
        old_before |= was
        new_before |= now
    return attrs.evolve(step, edits=tuple(edits.values()), pins=tuple(pins), aside=frozenset(aside))


def edits_of(plan: Plan, placer: Placer, today: Positions | None = None) -> tuple[Edit, ...]:
    """Those that make a plan of today's layout."""
    return changed(Step(""), None, plan, placer, today).edits
