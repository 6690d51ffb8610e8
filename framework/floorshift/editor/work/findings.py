"""What a project knows about good plans, apart from what the planner did.

Every plan that was found or shown is offered here, and kept unless another is as cheap with no more moves. So
"the best found" counts them all, and the curve of which moves pay is only a view of them.
"""

import functools
from collections.abc import Mapping
from typing import Any

import attrs

from floorshift.curve import Tradeoff, undominated
from floorshift.drawing.costs import difference
from floorshift.editor.work.draft import Draft, places_of
from floorshift.editor.work.edits import Edit, Step, edits_of, laid
from floorshift.editor.work.placer import Placer
from floorshift.editor.work.store import Store
from floorshift.layout import InputError, Plan
from floorshift.result import Baseline, Result, knowing, limited, moves_of, was_searched
from floorshift.solving.baselines import never_moving

_OF_A_SEARCH = ("optimal", "seed", "generations", "evaluations", "seconds", "stopped", "trace")
_MOST_OUTDATED = 100
"""So many of the plans that were found for other contents of the files are priced afresh."""
_OUTDATED = "These plans were found before the files changed, and are priced afresh. Search again for better."


@attrs.frozen(eq=False)
class Finding:
    """A plan as it is stored, with the problem and the pins under which it was found."""

    edits: list[Edit]
    fingerprint: str
    pins: list[str]
    pinned_at: str
    max_moves: int | None
    search: Mapping[str, Any]
    """The fields of a `Result` that tell of it. Empty for a plan that no search backs."""
    purpose: str
    """For a search of its own, "first" or "better". Such a finding is kept even when it is beaten."""


class Findings:
    """The plans that are known, laid over the files as they are now read."""

    def __init__(self, store: Store, placer: Placer) -> None:
        self._store, self._placer = store, placer
        stored = {number: Finding(**keys) for number, keys in store.findings.items()}
        self._current = {n: one for n, one in stored.items() if one.fingerprint == placer.fingerprint}
        outdated = {repr(one.edits): one for number, one in stored.items() if number not in self._current}
        self._outdated = [*outdated.values()][-_MOST_OUTDATED:]
        self._plan = functools.cache(self._laid)
        self._results: dict[tuple[Finding, str], Result | None] = {}
        """A plan under each set of pins that has been asked for, or None if it breaks a rule there."""
        self.result = functools.lru_cache(1)(self._backed)
        self.baseline = functools.lru_cache(1)(self._never_moving)

    @property
    def first_plan(self) -> Plan | None:
        """What a search found to start from, where there is no whole layout for today."""
        return next((self._plan(one) for one in self._current.values() if one.purpose == "first"), None)

    def learn(self, draft: Draft, found: Result | None = None, purpose: str = "") -> None:
        """Take note of a draft's plan, and of the search that `found` it."""
        found, pinned_at = found or draft.result, draft.pinned_at
        finding = Finding(
            edits=[*edits_of(draft.plan, self._placer)],
            fingerprint=self._placer.fingerprint,
            pins=[*draft.pins],
            pinned_at=pinned_at,
            max_moves=found.problem.max_moves,
            search={name: getattr(found, name) for name in _OF_A_SEARCH if was_searched(found)},
            purpose=purpose,
        )
        alike = {n: self._under(one, draft) for n, one in self._current.items() if one.pinned_at == pinned_at}
        peers = {number: peer for number, peer in alike.items() if peer}
        new = self._priced(finding, draft) if finding.search else draft.result
        if not new or new.pricing.broken:
            return
        if not purpose and any(self._makes_needless(peer, new) for peer in peers.values()):
            return
        number = max(self._store.findings, default=0) + 1
        with self._store.transaction():
            self._store.findings[number] = attrs.asdict(finding, recurse=False)
            for other, peer in peers.items():
                if self._makes_needless(new, peer) and not self._current[other].purpose:
                    del self._store.findings[other], self._current[other]
        self._current[number], self._results[finding, pinned_at] = finding, new
        self.result.cache_clear()

    def known(self, draft: Draft) -> list[Result]:
        """All the plans that meet the rules and a draft's pins."""
        return [
            *filter(None, (self._under(one, draft) for one in (*self._outdated, *self._current.values())))
        ]

    def note_curve(self, draft: Draft, curve: Tradeoff) -> None:
        """Take note that the curve was sought. A stopped search takes nothing from an earlier one."""
        sought = self._store.facts.get(key := f"curve {draft.pinned_at}", {})
        earlier = sought.get(self._placer.fingerprint, {"optimal": False, "caveat": curve.caveat})
        now = {"optimal": curve.optimal or earlier["optimal"], "caveat": earlier["caveat"] and curve.caveat}
        self._store.facts[key] = sought | {self._placer.fingerprint: now}

    def curve(self, draft: Draft) -> Tradeoff | None:
        """Which moves pay, if that has ever been sought with a draft's pins."""
        sought = self._store.facts.get(f"curve {draft.pinned_at}")
        if not (sought and (points := undominated(self.known(draft)))):
            return None
        return Tradeoff(points, **sought.get(self._placer.fingerprint, {"caveat": _OUTDATED}))

    def _backed(self, draft: Draft) -> Result:
        """A draft's plan with all that may be claimed for it, for the screen and every download alike."""
        known = self.known(draft)
        same = (one for one in known if one.plan == draft.plan)
        return knowing(max(same, key=self._backing, default=draft.result), known)

    def _never_moving(self, draft: Draft) -> Baseline | None:
        """The best layout that never moves, which then counts among the known plans."""
        if baseline := never_moving(self.result(draft)) if draft.plan[1:] else None:
            self.learn(draft.then("", baseline.plan))
        return baseline

    def _laid(self, finding: Finding) -> Plan:
        return laid(Step("", tuple(Edit(*edit) for edit in finding.edits)), self._placer)[0]

    def _under(self, finding: Finding, draft: Draft) -> Result | None:
        if (key := (finding, draft.pinned_at)) not in self._results:
            self._results[key] = self._priced(finding, draft)
        return self._results[key]

    def _priced(self, finding: Finding, draft: Draft) -> Result | None:
        problem, plan, search = draft.problem, self._plan(finding), {}
        if places_of(draft.pins, plan, self._placer) != draft.pinned_at:
            return None
        # What holds among more plans holds among fewer, unless a pin has set a rule aside.
        holds = set(finding.pins) <= set(draft.pins) and (finding.pins or not draft.remarks)
        if holds and finding.fingerprint == self._placer.fingerprint:
            problem, search = limited(problem, finding.max_moves), dict(finding.search)
        try:
            result = Result(problem=problem, plan=plan, pins=draft.result.pins, **search)
        except InputError:  # It is a plan for other files, of a floor of the user's own.
            return None
        return None if result.pricing.broken else result

    def _backing(self, result: Result) -> tuple[bool, bool, bool, float]:
        """A search among all plans says more than one under a limit, a proof more than none, and so on."""
        is_free = result.problem.max_moves == self._placer.problem.max_moves
        return was_searched(result), is_free, result.optimal, result.seconds

    def _makes_needless(self, one: Result, other: Result) -> bool:
        if moves_of(one) > moves_of(other) or (dearer := difference(one.objective, other.objective)) > 0:
            return False
        if one.plan == other.plan:
            return self._backing(one) >= self._backing(other)
        return bool(dearer) or not was_searched(other)
