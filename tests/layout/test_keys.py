"""All that knows of a key follows from its one declaration."""

import inspect
import pydoc

import numpy as np
import pytest

from floorshift import Grid, HallProblem, InputError, Problem
from floorshift.layout import fields
from floorshift.layout.keys import key
from floorshift.layout.rules import Limit, Measure

PLAIN = {"flows": np.ones((2, 3, 3)), "floor": Grid(1, 3)}


def by_period(problem):
    total_of = np.indices(problem.move_costs.shape)[0]
    return Limit(Measure.COUNT, total_of, problem.crews, lambda t, moves: f"{moves:g} in period {t + 1}.")


class Crewed(Problem):
    @key(limit=by_period, one_period=lambda problem: problem.crews[:1])
    def crews(self, given=None):
        """How many moves each period has hands for."""
        return None if given is None else fields.numbers("crews", given, {(len(self.periods),): "one each"})


class Named(Problem):
    """A subclass as the manual shows one."""

    def __init__(self, site, **keys):
        super().__init__(**keys)
        self.site = site

    def as_dict(self):
        keys = super().as_dict()
        return keys | {"site": self.site, "flows": keys["flows"][:1] * len(self.periods)}


def test_a_declared_key_is_checked_written_replaced_digested_and_added_up():
    problem = Crewed(**PLAIN, crews=[2, 0])
    assert problem.as_dict() == Problem(**PLAIN).as_dict() | {"crews": [2, 0]}
    assert Crewed.from_dict(problem.as_dict()).fingerprint() == problem.fingerprint()
    assert problem.replace(crews=[2, 1]).fingerprint() != problem.fingerprint()
    assert (problem.rules, problem.move_rules, problem.replace(crews=None).rules) == (
        ("crews",),
        ("crews",),
        (),
    )
    assert problem.as_one_period().crews.tolist() == [2]
    with pytest.raises(InputError, match='"crews" holds 3 numbers'):
        problem.replace(crews=[1, 2, 3])


def test_a_key_that_is_not_used_leaves_the_fingerprint_as_it_was():
    assert Crewed(**PLAIN).fingerprint() == Problem(**PLAIN).fingerprint()


def test_help_shows_each_key_with_its_default_and_its_meaning():
    parameters = inspect.signature(HallProblem).parameters
    assert (parameters["move_costs"].default, parameters["floor"].default) == (0, inspect.Parameter.empty)
    assert "blocked" not in parameters
    assert "How many moves each period has hands for." in pydoc.render_doc(Crewed)


@pytest.mark.parametrize(
    ("keys", "words"),
    [(PLAIN | {"max_move": 1}, "unexpected keyword argument 'max_move'")],
)
def test_a_wrong_keyword_is_a_type_error_that_names_the_class(keys, words):
    with pytest.raises(TypeError, match=rf"Problem\(\) .*{words}"):
        Problem(**keys)


def test_a_subclass_with_an_argument_of_its_own_keeps_it_and_is_handed_lists():
    problem = Named("north", **PLAIN).replace(max_moves=1)
    assert (problem.site, problem.max_moves, problem.flows.shape) == ("north", 1, (2, 3, 3))
    assert problem.fingerprint() != problem.replace(site="south").fingerprint()
    with pytest.raises(InputError, match='lacks "site"'):
        Named.from_dict(PLAIN)


def test_a_file_holds_lists_of_its_own():
    problem = Problem(**PLAIN, current={"1": "A1"})
    problem.as_dict()["current"].clear()
    assert problem.current == {"1": "A1"}
