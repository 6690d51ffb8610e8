"""A study as one table with a row for each run."""

from collections.abc import Iterator

from floorshift.study.judging.scores import Scores

COLUMNS = (
    *("problem", "algorithm", "seed", "cost", "seconds", "generations", "gap", "seconds_to_target"),
    *("islands", "optimal", "stopped", "error", "evaluations", "hypervolume"),
)
_ALWAYS = ("problem", "algorithm", "seed", "stopped", "error")
_IF_FINISHED = ("cost", "seconds", "generations", "evaluations", "optimal")


def rows(scores: Scores) -> Iterator[list[object]]:
    """Each run's values under `COLUMNS`, with None where it has none."""
    figures = scores.gaps.ravel().tolist(), scores.hypervolumes.ravel().tolist()
    for trial, gap, hypervolume in zip(scores.trials, *figures, strict=True):
        row = {name: getattr(trial, name) for name in _ALWAYS}
        if trial.cost is not None:
            row |= {name: getattr(trial, name) for name in _IF_FINISHED}
            row |= {"gap": gap, "islands": trial.recipe["islands"]}
            if trial.front:
                row |= {"cost": None, "hypervolume": hypervolume}
            elif gap <= scores.within:
                row["seconds_to_target"] = scores.time_to_target(trial)
        yield [row.get(name) for name in COLUMNS]
