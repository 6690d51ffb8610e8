import itertools
import json
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np

import floorshift
from cli.commands import command
from floorshift.engine.plugins import sources

EXAMPLES = Path(__file__).parent.parent / "examples"
PROBLEM = floorshift.generate(12, 5, seed=1)


def printed(name, capsys):
    """What an example prints, as the numbers on each line by the words before them, and its globals."""
    names = runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    lines = [re.split(r"  +|(?<=cost) ", line, maxsplit=1) for line in capsys.readouterr().out.splitlines()]
    return {line[0]: [int(number) for number in re.findall(r"\d+", line[-1])] for line in lines}, names


def test_the_registered_operator_is_called_in_each_generation_and_the_pool_improves(capsys):
    rows, _ = printed("register_an_operator.py", capsys)
    assert rows["hold-layout"][0] == 200
    assert rows["cost"][0] < floorshift.solve(PROBLEM, "gadp-random", generations=0).cost


def test_algorithms_assembled_from_parts_equal_the_ones_that_ship(capsys):
    rows, _ = printed("assemble_from_parts.py", capsys)
    for name, recipe in (("GADP", "gadp-random"), ("GADP, Urban's pool", "gadp-urban"), ("CVGA", "cvga")):
        assert rows[name] == [floorshift.solve(PROBLEM, recipe, generations=40).cost]
    assert rows["CVGA with CRAFT"] < rows["CVGA"]
    assert rows["GADP, 2 parents"] != rows["GADP"]


def test_the_new_hybrid_draws_one_crossover_in_each_generation_and_beats_its_seeds(capsys):
    rows, names = printed("new_hybrid.py", capsys)
    assert rows["dp"][0] + rows["single-point"][0] == 2 * 150
    assert rows["cost"][0] < floorshift.solve(PROBLEM, names["HYBRID"], generations=0).cost


def test_the_vns_keeps_rules_that_it_does_not_know_and_comes_near_the_default_search(capsys):
    rows, names = printed("vns.py", capsys)
    assert rows["no rules"][1] > rows["with rules"][1] > 0
    assert rows["with rules"][0] < 1.02 * floorshift.solve(names["limited"], generations=3, islands=1).cost


def test_the_alns_uses_each_way_to_destroy_and_comes_near_the_default_search(capsys):
    rows, _ = printed("alns.py", capsys)
    assert rows.pop("cost")[0] < 1.02 * floorshift.solve(PROBLEM, generations=3, islands=1).cost
    assert [bests > 0 for _, bests in rows.values()] == [True] * 3


def test_the_job_order_found_is_the_best_of_all(capsys):
    rows, names = printed("job_sequencing.py", capsys)
    (*order, cost), (_, enumerated) = rows.values()
    hours, due, weights = (getattr(names["JOBS"], name).tolist() for name in ("hours", "due", "weights"))

    def tardiness(order):
        ends = itertools.accumulate(hours[job] for job in order)
        return sum(weights[job] * max(end - due[job], 0) for job, end in zip(order, ends, strict=True))

    assert cost == enumerated == tardiness(order) == min(map(tardiness, itertools.permutations(range(8)))) > 0


def test_the_plugin_package_loads_through_its_entry_point(capsys, tmp_path, monkeypatch):
    # What an installer writes, with no need of a build backend or a network.
    project = tomllib.loads((EXAMPLES / "plugin_package" / "pyproject.toml").read_text())["project"]
    (info := tmp_path / f"{project['name'].replace('-', '_')}-{project['version']}.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {project['name']}\n")
    points = "".join(f"{name} = {module}\n" for name, module in project["entry-points"]["floorshift"].items())
    (info / "entry_points.txt").write_text(f"[floorshift]\n{points}")
    (tmp_path / "plant.json").write_text(json.dumps(PROBLEM.as_dict()))
    monkeypatch.setattr(sys, "path", [str(tmp_path), str(EXAMPLES / "plugin_package"), *sys.path])
    monkeypatch.setattr(sources, "installed", sources.installed.__wrapped__)

    crossovers = json.loads(command(capsys, "parts", "--json")[1])["crossover"]
    assert {part["name"]: part["supplier"] for part in crossovers}["by-period"] == project["name"]
    flags = ["--algorithm", "gadp-by-period", "--generations", 20, "--json"]
    result = json.loads(command(capsys, "solve", tmp_path / "plant.json", *flags)[1])
    assert {part["part"]: part["calls"] for part in result["parts"]}["by-period"] == 20


def test_the_readme_lists_every_example():
    listed = set(re.findall(r"\]\(([^)]+)\)", (EXAMPLES / "README.md").read_text()))
    assert {path.name for path in EXAMPLES.glob("[a-z]*")} <= listed


def test_the_ants_find_a_short_tour_and_need_their_trails_for_it(capsys):
    _, names = printed("ant_colony.py", capsys)
    blind = names["COLONY"] | {"replacement": lambda population, ants, run: ants}
    ants, without, ga = (
        floorshift.search(names["TOUR"], recipe, evaluations=1_500)
        for recipe in (names["COLONY"], blind, "ga")
    )
    assert ants.cost < without.cost < ga.cost
    assert ants.population[-1].cost < without.population[0].cost
    assert len((EXAMPLES / "ant_colony.py").read_text().splitlines()) < 60


def test_the_layouts_with_two_objectives_are_on_the_front_of_all_layouts(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, names = printed("handling_against_closeness.py", capsys)
    plant, places = names["PLANT"], np.array(list(itertools.permutations(range(9))), np.int8)

    def total(weights):
        return sum(w * plant.distances[0][places[:, a], places[:, b]] for (a, b), w in weights)

    handling = total(np.ndenumerate(plant.flows[0]))
    remoteness = total((pair, names["WEIGHTS"][rating]) for pair, rating in names["CHART"].items())
    best = {(handling[remoteness <= most].min(), most) for most in np.unique(remoteness)}
    found = [member.objectives for member in names["outcome"].front]
    assert len(found) > 3
    assert set(found) <= best
    assert f"A front of {len(found)} points" in Path("front.svg").read_text("utf-8")


def test_every_benchmark_can_be_imported_and_has_its_place_in_the_manual():
    root = EXAMPLES.parent
    command = [sys.executable, root / "benchmarks" / "run.py", "no-such"]
    names = subprocess.run(command, capture_output=True, text=True).stderr.partition("choose from ")[2]
    marks = re.findall(r"<!-- ([\w-]+) -->", (root / "docs" / "benchmarks.md").read_text("utf-8"))
    assert set(names.strip().split(", ")) == set(marks) - {"end"}
