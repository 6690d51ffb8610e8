"""The research bench: is a part correct, does it help, and at what settings?"""

from floorshift.study.checking import Fault, Inspection, check
from floorshift.study.comparing import compare
from floorshift.study.study import Study
from floorshift.study.tables import Table
from floorshift.study.trials import Trial, read_trials
from floorshift.study.tuning import Tuning, tune

__all__ = [
    "Fault",
    "Inspection",
    "Study",
    "Table",
    "Trial",
    "Tuning",
    "check",
    "compare",
    "read_trials",
    "tune",
]
