"""No new built-in can break a plugin, and no plugin can change what a built-in recipe does."""

import pytest

import floorshift
from engine.searches import plugin, trace
from floorshift import PluginError, RecipeError
from floorshift.layout import LayoutString

PROBLEM = floorshift.generate(6, 2, seed=1)


def backwards(genome, run):
    run.steps += 1
    return genome[:, ::-1]


MINE = plugin(mutation=lambda: {"craft": backwards})


def search(recipe, *plugins, problem=PROBLEM, **options):
    return floorshift.search(problem, recipe, plugins=plugins, generations=30, **options)


def own(mutation):
    return {"extends": "gadp-random", "mutation": mutation}


def ran_backwards(outcome):
    (record,) = (record for record in outcome.parts if record.slot == "mutation")
    return record.steps == record.calls > 0


def test_a_built_in_recipe_means_the_built_in_part_and_says_so():
    alone, beside = search("gadp-random"), search("gadp-random", MINE)
    assert trace(beside) == trace(alone)
    assert (alone.recipe["mutation"]["part"], beside.recipe["mutation"]["part"]) == (
        "craft",
        "floorshift:craft",
    )
    assert trace(search(beside.recipe, MINE)) == trace(search(beside.recipe)) == trace(alone)


def test_a_users_recipe_means_their_part_and_cannot_be_repeated_without_it():
    outcome = search(own("craft"), MINE)
    assert ran_backwards(outcome)
    assert outcome.recipe["mutation"] == {"part": "craft", "from": "mine", "rate": 1}
    assert trace(search(outcome.recipe, MINE)) == trace(outcome)
    with pytest.raises(RecipeError, match=r'no mutation "craft" from mine\. Load that plugin'):
        search(outcome.recipe)


def test_a_setting_is_the_users_too():
    assert ran_backwards(search("gadp-random", MINE, settings={"mutation": "craft"}))
    assert (
        search("gadp-random", MINE, settings={"mutation.craft.rate": 0.5}).recipe["mutation"]["rate"] == 0.5
    )


@pytest.mark.parametrize("plugins", [[], [MINE]])
def test_anyone_can_ask_for_the_built_in_and_keeps_its_inherited_values(plugins):
    assert trace(search(own("floorshift:craft"), *plugins)) == trace(search("gadp-random"))


def test_two_plugins_with_one_name_are_an_error_only_where_it_is_used():
    other = plugin("other", mutation=lambda: {"craft": lambda genome, run: genome})
    assert trace(search("gadp-random", MINE, other)) == trace(search("gadp-random"))
    with pytest.raises(PluginError, match=r'claimed by mine and other\. Say which, as in "mine:craft"'):
        search(own("craft"), MINE, other)
    assert ran_backwards(search(own("mine:craft"), MINE, other))


def test_recipes_follow_the_same_rule():
    mine = plugin(recipes=lambda: {"gadp-urban": {"extends": "floorshift:gadp-urban", "mutation": backwards}})
    assert ran_backwards(search("gadp-urban", mine))
    assert trace(search("floorshift:gadp-urban", mine)) == trace(search("gadp-urban"))
    # This one extends "gadp-urban".
    assert trace(search("gadp-random", mine)) == trace(search("gadp-random"))


def test_a_warm_start_is_not_taken_over_by_a_part_of_its_name():
    best = search("exact")
    mine = plugin(initialisation=lambda: {"given": lambda run: 1 / 0})
    assert (
        floorshift.search(PROBLEM, "cvga", plugins=[mine], start=[best.genome], generations=0).cost
        == best.cost
    )


class Own(LayoutString):
    pass


def encoding_for(kind, make=Own):
    part = floorshift.suits(kind)(lambda problem: make(problem))
    return plugin(encoding=lambda: {"layout-string": part})


def test_the_encoding_picked_is_ours_in_our_recipes_and_theirs_in_theirs():
    mine = encoding_for(floorshift.Problem)
    assert type(search("gadp-random", mine).encoding) is LayoutString
    assert type(search(own("craft"), mine).encoding) is Own


def test_an_encoding_marked_for_the_problems_own_class_is_picked_in_any_recipe():
    class Special(floorshift.Problem):
        pass

    problem = Special.from_dict(PROBLEM.as_dict())
    assert type(search("gadp-random", encoding_for(Special), problem=problem).encoding) is Own


def test_ours_is_picked_where_the_recipes_parts_cannot_use_theirs():
    class Bare:
        def __init__(self, problem):
            inner = LayoutString(problem)
            self.random, self.fault, self.cost = inner.random, inner.fault, inner.cost

    assert type(search(own("craft"), encoding_for(floorshift.Problem, Bare)).encoding) is LayoutString
