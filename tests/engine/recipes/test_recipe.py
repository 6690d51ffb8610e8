import dataclasses
import functools
import json
import tomllib

import attrs
import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import floorshift
from engine import toy
from engine.searches import TOWNS, plugin, record, search, trace
from floorshift import RecipeError
from floorshift.engine.options import prepare
from floorshift.engine.recipes.flattening import parse_setting
from floorshift_plugins.spaces.permutations import Swap

TOML = """
extends = "plain"
islands = 2
[selection]
parents = 4
[[mutation]]
part = "swap"
swaps = 2
[[mutation]]
part = "counting"
rate = 0.5
[stop]
generations = 12
"""


def resolved(recipe, **options):
    return prepare(TOWNS, recipe, plugins=[toy], **options)[0].algorithm.as_recipe()


def test_a_recipe_runs_alike_from_toml_and_from_python(tmp_path):
    (tmp_path / "mine.toml").write_text(TOML)
    mutations = [Swap(swaps=2), {"part": toy.Counting, "rate": 0.5}]
    python = {"islands": 2, "selection": {"parents": 4}, "mutation": mutations, "stop": {"generations": 12}}
    outcome = search(tmp_path / "mine.toml")
    assert trace(outcome) == trace(search(python))
    assert outcome.cost == toy.length(TOWNS, outcome.genome)


def test_a_table_changes_only_what_it_gives_unless_it_names_another_part():
    kept = resolved({"extends": "plain", "selection": {"phi": 1}})["selection"]
    assert kept == {"part": "tournament", "parents": 2, "phi": 1, "unique": True}
    assert resolved({"extends": "plain", "selection": "best"})["selection"] == {"part": "best", "parents": 1}


def test_a_file_extends_another_from_its_own_folder(tmp_path):
    (tmp_path / "parent.toml").write_text(TOML)
    (tmp_path / "child.toml").write_text('extends = "parent.toml"\nmutation = []')
    recipe = resolved(str(tmp_path / "child.toml"))
    assert (recipe["islands"], "mutation" in recipe) == (2, False)


def test_a_recipe_that_extends_itself_is_refused(tmp_path):
    (tmp_path / "loop.toml").write_text('extends = "loop.toml"')
    with pytest.raises(RecipeError, match=r"loop\.toml: .* extend itself"):
        search(tmp_path / "loop.toml")


@pytest.mark.parametrize(
    ("text", "parsed"),
    [("a.b=0.2", ("a.b", 0.2)), ("a = true", ("a", True)), ("a=swap", ("a", "swap")), ("a=[]", ("a", []))],
)
def test_a_setting_is_toml_or_else_text(text, parsed):
    assert parse_setting(text) == parsed


def test_settings_reach_one_of_several_parts_by_name_or_place():
    recipe = {"extends": "plain", "mutation": [Swap, "counting"]}
    changed = resolved(recipe, settings={"mutation.swap.swaps": 3, "mutation.2.rate": 0.25})
    assert changed["mutation"] == [
        {"part": "swap", "rate": 1, "swaps": 3},
        {"part": "counting", "rate": 0.25},
    ]


def test_a_change_of_part_comes_before_its_values_in_whatever_order_they_are_given():
    changed = resolved("plain", settings={"selection.parents": 5, "selection.part": "best"})
    assert changed["selection"] == {"part": "best", "parents": 5}


def test_a_given_length_replaces_the_recipes_but_not_another_given_one():
    assert resolved("plain", seconds=2)["stop"] == {"seconds": 2}
    assert resolved("plain", seconds=2, settings={"stop.generations": 5})["stop"] == {
        "seconds": 2,
        "generations": 5,
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mutaton": "swap"}, 'unknown key "mutaton". Did you mean "mutation"?'),
        ({"mutation": "swop"}, 'There is no mutation "swop". Did you mean "swap"?'),
        ({"mutation": "tournament"}, 'selection "tournament" (from floorshift) is not a part for mutation'),
        (
            {"mutation.swps": 2},
            'mutation "swap" (from floorshift) has no parameter "swps". Did you mean "swaps"',
        ),
        ({"mutation.swaps": 1.5}, 'mutation "swap" (from floorshift): swaps is 1.5. Give a whole number.'),
        ({"mutation.rate": 2}, 'mutation "swap" (from floorshift): rate is 2. Give 0 to 1.'),
        ({"mutation": "craft"}, 'mutation "craft" (from floorshift) does not suit this problem: it needs a'),
        ({"encoding": "layout-string"}, 'encoding "layout-string" (from floorshift) does not suit a ndarray'),
        ({"crossover.rate": 1}, "needs a crossover, and the recipe has none. Set crossover=NAME"),
        (
            {"mutation": ["swap", "listing"], "mutation.rate": 1},
            "mutation.swap.rate or mutation.listing.rate",
        ),
        ({"selection": []}, "The recipe has no selection"),
        ({"stop": {}}, "The recipe never stops"),
        ({"stop.second": 1}, 'Did you mean "seconds"?'),
        ({"islands": 0}, "islands is 0. Give 1 to 1024."),
        ({"format": 2}, "format 2, newer than this Floorshift"),
    ],
)
def test_a_mistake_is_named_with_what_to_do(change, message):
    with pytest.raises(RecipeError) as error:
        search(settings=change)
    assert message in str(error.value)


def test_an_optional_part_that_does_not_suit_is_left_out():
    recipe = {"extends": "plain", "mutation": [{"part": "craft", "optional": True}, "swap"]}
    assert resolved(recipe)["mutation"]["part"] == "swap"


@dataclasses.dataclass
class Awkward:
    """Defaults that JSON cannot hold, and a None that is not the default."""

    pick: object = max
    seen: set = dataclasses.field(default_factory=set)
    shift: int | None = 4

    def __call__(self, genome, run):
        self.seen.add(run.generation)
        return toy.turned(genome, self.pick(self.seen) + (self.shift or 0), run)


@pytest.mark.parametrize(
    "recipe",
    [
        "stateful",
        {"portfolio": ["plain", "stateful"], "stop": {"generations": 9}},
        {"mutation": {"part": "awkward", "shift": None}},
    ],
)
def test_the_recipe_of_an_outcome_repeats_it_after_a_trip_through_json(recipe):
    plugins = [plugin(mutation=lambda: {"awkward": Awkward})]
    first = search(recipe, seed=3, plugins=plugins)
    again = search(json.loads(json.dumps(first.recipe)), seed=3, plugins=plugins)
    assert (trace(again), again.recipe) == (trace(first), first.recipe)
    assert trace(search(recipe, seed=4, plugins=plugins)) != trace(first)


def test_the_recipe_of_an_outcome_can_be_written_as_toml():
    recipe = resolved("stateful")
    assert resolved(tomllib.loads(tomli_w.dumps(recipe))) == recipe


def test_a_function_and_a_partial_are_parts_as_they_stand():
    def turn(genome, run, by=3):
        return toy.turned(genome, by, run)

    def turn_by_five(genome, run):
        return turn(genome, run, 5)

    partial, function = (search({"mutation": part}) for part in (functools.partial(turn, by=5), turn_by_five))
    assert trace(partial)[:2] == trace(function)[:2] != trace(search({"mutation": turn}))[:2]
    assert record(function, "turn-by-five").calls == 60


def test_an_instance_that_reworks_its_arguments_is_not_rebuilt_from_them():
    by_instance = search({"mutation": toy.Tallying(stride=5)})
    assert trace(by_instance)[:2] == trace(search({"mutation": {"part": "tallying", "stride": 5}}))[:2]


@pytest.mark.parametrize("style", ["attribute", "attrs factory", "dataclass factory", "given list"])
def test_islands_share_no_state_with_each_other_or_with_the_caller(style):
    heard = []

    def call(self, genome, run):
        self.log.append(run.island)
        heard.append(list(self.log))
        return genome

    mine = []
    if style == "attribute":
        part = type("Logger", (), {"__call__": call})()
        part.log = mine
    elif style == "attrs factory":
        part = attrs.make_class("Logger", {"log": attrs.field(factory=list)}, class_body={"__call__": call})
    else:
        field = ("log", list, dataclasses.field(default_factory=list))
        part = dataclasses.make_dataclass("Logger", [field], namespace={"__call__": call})
        part = part(mine) if style == "given list" else part
    search({"mutation": part, "selection": "best"}, islands=2, generations=2, workers=1)
    assert (heard, mine) == ([[0], [1], [0, 0], [1, 1]], [])


def test_an_unregistered_part_never_takes_a_registered_name():
    def swap(genome, run):
        return genome

    assert search({"mutation": swap}).recipe["mutation"]["from"] == __name__


def test_numpy_numbers_serve_as_values():
    outcome = search(settings={"mutation.swaps": np.int64(2)}, generations=np.int32(3), seed=np.uint8(1))
    assert json.loads(json.dumps(outcome.recipe))["stop"] == {"generations": 3}


def test_an_encoding_marked_for_the_problem_beats_one_that_is_not():
    offers = plugin(encoding=lambda: {"any": lambda problem: None, "path": toy.Path})
    outcome = floorshift.search(TOWNS, {"initialisation": "random"}, plugins=[offers])
    assert outcome.recipe["encoding"] == {"part": "path"}


def test_two_equally_fitting_encodings_must_be_told_apart():
    with pytest.raises(RecipeError, match=r'"path" \(from engine.toy\) and .*"timed-path".* Name one'):
        search({"encoding": []})


WORDS = st.sampled_from(
    [
        *floorshift.Recipe.__annotations__,
        "part",
        "rate",
        "swaps",
        "size",
        "seconds",
        "generations",
        "optional",
    ]
)
NAMES = st.sampled_from(["plain", "swap", "random", "cores", "auto", "", "x.toml", "\0.toml", "path"])
JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.dates() | st.binary() | NAMES,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS | st.integers(), inner, max_size=3),
    max_leaves=5,
)


def refused_or_sound(recipe, **options):
    try:
        full = resolved(recipe, **options)
    except RecipeError as error:
        return str(error).endswith((".", "?"))
    return resolved(json.loads(json.dumps(full))) == full


@settings(max_examples=150)
@given(WORDS, JUNK, st.lists(WORDS | st.just("1"), min_size=1, max_size=3), st.booleans())
def test_any_value_anywhere_gives_a_recipe_or_a_clear_error(key, junk, path, as_setting):
    if as_setting:
        assert refused_or_sound("stateful", settings={".".join(path): junk})
    else:
        assert refused_or_sound({"extends": "plain", key: junk})


def test_damaged_toml_gives_a_recipe_or_a_clear_error(tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "damaged.toml"
    scraps = [b"", b"[", b"]", b'"', b"\xff", b"\0", b"-", b"=", b"\n", b".", b"e99", b"9" * 30, b"[" * 2000]
    for _ in range(150):
        text, at = bytearray(TOML.encode()), rng.integers(len(TOML))
        text[at : at + rng.integers(4)] = scraps[rng.integers(len(scraps))]
        path.write_bytes(text)
        assert refused_or_sound(path), text


def test_an_optional_encoding_gives_way_where_it_does_not_suit_unless_it_is_named_again():
    def refusing(problem):
        raise floorshift.UnsuitableError("never")

    offers = plugin(encoding=lambda: {"path": toy.Path, "other": lambda t: toy.Path(t), "no": refusing})

    def chosen(name, **changes):
        parent = {"encoding": {"part": name, "optional": True}, "initialisation": "random"}
        outcome = floorshift.search(TOWNS, {"extends": parent, **changes}, plugins=[offers])
        return outcome.recipe["encoding"]

    own = {"initialisation": lambda run: [run.encoding.random(run.rng)]}
    assert chosen("other") == chosen("other", **own) == {"part": "other"}
    assert chosen("no") == {"part": "path"}
    with pytest.raises(floorshift.UnsuitableError, match="never"):
        chosen("no", encoding="no")
