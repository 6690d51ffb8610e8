"""A plugin that can be installed. After `pip install examples/plugin_package` it needs no `--plugin`:

floorshift parts
floorshift solve plant.json --algorithm gadp-by-period
"""

import numpy as np

import floorshift
from floorshift import Genome, Run


def by_period(parents: list[Genome], run: Run) -> list[Genome]:
    """One child, which takes each period's layout from a parent drawn at random."""
    donors = run.rng.integers(len(parents), size=len(parents[0]))
    return [np.array([parents[donor][period] for period, donor in enumerate(donors)])]


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"by-period": by_period}


@floorshift.hookimpl
def floorshift_recipes() -> dict[str, floorshift.Recipe]:
    return {
        "gadp-by-period": {
            "description": "GADP(R) with chance in the place of its dynamic programme",
            "extends": "gadp-random",
            "crossover": "by-period",
        }
    }
