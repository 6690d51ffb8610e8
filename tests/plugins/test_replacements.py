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
