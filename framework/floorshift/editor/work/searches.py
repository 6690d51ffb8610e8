"""The searches of a project: for what its files leave out, for a cheaper plan, and for which moves pay."""

import random
from typing import Any

import attrs

import floorshift
from floorshift.curve import STOPPED_EARLY, Tradeoff
from floorshift.drawing.costs import difference
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.project import Errand, Project
from floorshift.layout import Plan, RulesError
from floorshift.result import Result, moves_of
from floorshift.solving import with_best_alone
from floorshift.solving.tradeoffs import tradeoff_from

_FIRST_ROUND, _SHORTEST = 1.0, 0.05
_FOR_A_FIRST_PLAN = 2.0
_FOR_REGRET, _SEARCH_WITH_REGRET = 3.0, 10.0
"""The scenarios alone get the seconds that they would in a search of that length."""


def prepare(project: Project) -> None:
    """Set about finding what the files leave out, unless that has just failed."""
    if project.reading.problem and not project.failure:
        if project.placer.problem.risk == "regret" and not project.placer.problem.best_alone:
            Measuring(project, _FOR_REGRET).begin()
        elif not project.draft:
            Improving(project, _FOR_A_FIRST_PLAN).begin()


class Measuring(Errand):
    """Finds the costs from which regret is measured. They are kept, to be the same for all plans."""

    prepares = True

    def _search(self) -> None:
        self._costs = with_best_alone(self.project.placer.problem, _SEARCH_WITH_REGRET).best_alone

    def _keep(self) -> None:
        if not (self.failure or self.button.pressed):
            self.project.store.facts[f"alone {self.project.placer.fingerprint}"] = self._costs
            self.project.lay(self.project.news)


class Improving(Errand):
    """Looks for a cheaper plan, in rounds that double, since one long cooling shows nothing until its end."""

    def __init__(self, project: Project, seconds: float) -> None:
        super().__init__(project, seconds)
        self._placer, self._proved = project.placer, False
        self._start = self._best = start = project.draft
        self.prepares = not start
        self.history = [(0.0, start.result.objective)] if start and not start.pricing.broken else []

    def outcome(self, best: Draft) -> Result:
        """The best draft's plan, with all the rounds so far as one search."""
        is_cut_short = self.button.pressed or self.project.errand is self
        ending = "failed" if self.failure else "interrupted" if is_cut_short else "seconds"
        return attrs.evolve(
            best.result,
            optimal=self._proved,
            seconds=self.elapsed,
            stopped="optimal" if self._proved else ending,
            trace=tuple((seconds, 0, cost) for seconds, cost in self.history),
        )

    def _keep(self) -> None:
        project, best = self.project, self._best
        if best and self._start:
            project.draft = self._start
            project.findings.learn(best, self.outcome(best), "better")
            project.take(best)
        elif best:
            project.findings.learn(best, self.outcome(best), "first")
            project.lay("")

    @floorshift.hookimpl
    def floorshift_progress(self, progress: float, outcome: floorshift.Outcome) -> None:
        """The search is its own plugin, to hear of each better plan."""
        if outcome.cost < outcome.ceiling:
            self._offer(outcome.solution)

    def _search(self) -> None:
        options, length = dict(self.project.method), _FIRST_ROUND
        options["plugins"] = [*options.get("plugins", ()), self]
        while (left := self.seconds - self.elapsed) > _SHORTEST and not (self._proved or self.button.pressed):
            is_last = left < 2 * length
            # Another seed each time, or searching on would only repeat itself.
            options |= {"seconds": left if is_last else length, "seed": random.randrange(10**9)}
            options["start"] = self._best and self._best.plan
            try:
                result = floorshift.solve((self._best or self._placer).problem, **options)
                self._offer(result.plan)
                self._proved = result.optimal
            except floorshift.Interrupted as interruption:
                self._offer(interruption.result.plan)
            except RulesError as refusal:
                if refusal.proved or is_last:
                    raise
            length *= 2

    def _offer(self, plan: Plan) -> None:
        start, project = self._start, self.project
        found = start.then("Found by a search", plan) if start else Draft.of("", plan, self._placer)
        cost = found.result.objective
        if found.pricing.broken or (self.history and difference(self.history[-1][1], cost) <= 0):
            return
        with project.lock:
            self._best, self.history = found, [*self.history, (self.elapsed, cost)]
            if start and project.errand is self:
                project.draft, project.news = found, "The best so far"
                project.change = difference(found.result.cost, start.result.cost)


class Tracing(Errand):
    """Finds which moves pay, with the draft's pins. It builds on the plans that are known."""

    def __init__(self, project: Project, seconds: float) -> None:
        super().__init__(project, seconds)
        self._start = project.editable()
        self._known, self._seen = project.findings.known(self._start), set[Result]()

    def _search(self) -> None:
        best = min(self._known, key=lambda result: result.objective, default=self._start.result)
        options: Any = {**self.project.method, "seconds": self.seconds, "start": best.plan}
        algorithm, plans = options.pop("algorithm", "auto"), [result.plan for result in self._known]
        try:
            self._note(1, tradeoff_from(self._start.problem, algorithm, plans, self._note, options), True)
        except floorshift.Interrupted as interruption:
            self._note(1, interruption.result, True)

    def _note(self, progress: float, curve: Tradeoff, is_final: bool = False) -> None:
        draft, findings = self._start, self.project.findings
        with self.project.lock:
            if self.project.errand is self:
                for point in (point for point in curve.points if point not in self._seen):
                    # That today's layout is the best of the plans with no moves says nothing.
                    is_today = draft.today and not moves_of(point) and point.problem.max_moves == 0
                    findings.learn(draft.then("", point.plan), None if is_today else point)
                self._seen.update(curve.points)
                findings.note_curve(draft, curve if is_final else attrs.evolve(curve, caveat=STOPPED_EARLY))
