import numpy as np

import floorshift
from floorshift.spaces import Real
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


def test_generational_can_turn_copies_away():
    run, (a, b, c, d) = ranked(4)
    children = run.score([a.genome.copy(), d.genome, d.genome.copy()])
    kept = part("replacement", "generational", unique=True)((a, b, c), children, run)
    assert [member.key for member in kept] == [a.key, b.key, d.key]


def test_plus_keeps_the_best_of_all_and_comma_of_the_children():
    run, (a, b, c, d, e, f, g) = ranked(7)
    assert part("replacement", "plus")((a, c, f), (b, d, e, g), run) == [a, b, c]
    assert part("replacement", "comma")((a, c, f), (b, d, e, g), run) == [b, d, e]
    assert part("replacement", "comma")((a, c, f), (g,), run) == [g, a, c]


def test_plus_keeps_a_copy_only_to_fill_the_population():
    run, (a, b, c) = ranked(3)
    twins = run.score([a.genome.copy(), a.genome.copy()])
    assert part("replacement", "plus")((a, b, c), twins, run) == [a, b, c]
    assert len(part("replacement", "plus")((a, *twins), twins, run)) == 3


def test_in_a_niche_a_child_replaces_only_its_nearest_whatever_the_units():
    run = run_on(Real([0, 0], [1, 1000], lambda x: x[0]))
    far, near, child, worse = (
        run.score([np.array(x)])[0] for x in [(0.9, 40), (0.3, 0), (0.2, 30), (0.4, 10)]
    )
    (best,) = run.score([np.array([0.1, 1000])])
    assert part("replacement", "niching")((best, near, far), (child, worse), run) == [best, child, far]
    assert part("replacement", "niching", until=0)((best, near, far), (child,), run) == [best, child, near]


def test_the_nested_loop_takes_the_best_new_child_and_renews_the_worst_only_between_inner_loops():
    run, (a, b, c, d, e, f) = ranked(6)
    nested = part("replacement", "nested-loop", inner=3, renewal=0.5)
    assert nested((a, d, e, f), (a, b, c), run) == (a, b, d, e)
    assert part("replacement", "nested-loop", newcomers=2)((a, e, f), (b, c, d), run) == (a, b, c)
    run.generation = 2
    renewed = nested((a, d, e, f), (b,), run)
    assert (renewed[:2], len(renewed)) == ((a, b), 4)
    assert not {member.key for member in renewed[2:]} & {member.key for member in (d, e, f)}


def test_a_child_competes_only_with_its_relatives_and_a_stranger_with_the_worst():
    run, (a, b, c, d) = ranked(4)
    nearest = part("replacement", "nearest-relative", radius=0.2)
    cousins = []
    for place in range(1, 9):
        genome = b.genome.copy()
        genome[0, [0, place]] = genome[0, [place, 0]]
        cousins.append(genome)
    better, *_, worse = run.score(cousins)
    assert better.cost < worse.cost < (dear := run.score([worsened(run, d.genome)])[0]).cost
    assert nearest((a, worse, dear), (better,), run) == (a, better, dear)
    assert nearest((a, better, dear), (worse,), run) == (a, better, dear)
    assert nearest((a, b, d), (c,), run) == (a, b, c)
    assert nearest((a, b, c), (d,), run) == (a, b, c)


def worsened(run, genome):
    return max([genome, *(run.encoding.random(run.rng) for _ in range(500))], key=run.cost)
