import runpy

import pytest

from manual import DOCS, follow


def test_the_plugin_tutorial_ends_with_an_installed_part(tmp_path):
    printed = follow("plugins.md", tmp_path, "assemble.py", "descent.py")
    assert "1 passed" in printed["pytest test_hold_layout.py"]
    assert (tmp_path / "study" / "report.html").exists()


def test_the_commands_for_running_studies_work(tmp_path):
    assert "### Wilcoxon" in follow("studies.md", tmp_path, "ablate.py")["python ablate.py"]
    assert (tmp_path / "tuned.toml").exists()


def printed_by(capsys, script, *arguments):
    runpy.run_path(str(DOCS.parent / script))["main"](["--quick", *arguments])
    return capsys.readouterr().out


def test_the_papers_study_prints_its_tables_and_a_verdict_on_each_conclusion(capsys):
    printed = printed_by(capsys, "examples/paper_study.py", "--workers", "0")
    assert [printed.count(f"### Table {number}:") for number in (2, 3, 4, 5)] == [2] * 4
    assert printed.count("| holds ") + printed.count("| does not hold ") == 10 + 10 + 3


def test_the_ablation_of_hybrid_drops_the_parts_that_act_and_no_variant_fails(capsys):
    printed = printed_by(capsys, "benchmarks/ablation.py", "--workers", "0")
    assert all(f" {part} " in printed for part in ("grown", "reannealing", "regrowth", "tabu"))
    assert "failed" not in printed


def test_the_overhead_benchmark_has_a_row_for_each_shape(capsys):
    pytest.importorskip("pymoo"), pytest.importorskip("deap")
    assert printed_by(capsys, "benchmarks/engine_overhead.py").count(" children, ") == 3


def test_the_scaling_benchmark_gets_the_same_plans_from_one_core_and_from_two(capsys):
    *_, same_plans, _ = printed_by(capsys, "benchmarks/study_scaling.py").split("|")
    assert same_plans.strip() == "yes"


def test_a_cost_term_is_found_alike_as_a_function_and_as_a_sum_but_only_the_sum_is_proved(tmp_path):
    printed = follow("models.md", tmp_path, "forecasts.py", "congestion.py")
    plain, summed = map(str.split, printed["python congestion.py"].splitlines()[-2:])
    assert (plain[2], summed[2]) == ("False", "True")
    assert 0 < float(summed[1]) < float(summed[0]) <= float(plain[0])
