import floorshift
from parts import part, population_of, run_on


def ranked(size):
    run = run_on(floorshift.generate(9, 2))
    return run, population_of(run, size)


def test_a_unique_child_replaces_the_worst_even_if_it_is_worse_still():
    run, (a, b, c, d) = ranked(4)
    assert part("replacement", "worst-if-unique")((a, b, c), (d,), run) == (a, b, d)


def test_a_child_that_is_already_there_changes_nothing():
    run, (a, b, c) = ranked(3)
    assert part("replacement", "worst-if-unique")((a, b, c), run.score([a.genome.copy()]), run) == (a, b, c)


def test_children_replace_all_but_the_elites():
    run, (a, b, c, d, e, f) = ranked(6)
    assert part("replacement", "generational", elites=1)((a, b, c), (d, e, f), run) == (a, d, e)
    assert part("replacement", "generational", elites=0)((a, b, c), (f,), run) == (a, b, f)


def test_the_nested_loop_takes_the_best_new_child_and_renews_the_worst_only_between_inner_loops():
    run, (a, b, c, d, e, f) = ranked(6)
    nested = part("replacement", "nested-loop", inner=3, renewal=0.5)
    assert nested((a, d, e, f), (a, b, c), run) == (a, b, d, e)
    run.generation = 2
    renewed = nested((a, d, e, f), (b,), run)
    assert (renewed[:2], len(renewed)) == ((a, b), 4)
    assert not {member.key for member in renewed[2:]} & {member.key for member in (d, e, f)}
