import subprocess
import sys

import pytest

from manual import DOCS, follow


def test_the_plugin_tutorial_ends_with_an_installed_part(tmp_path):
    printed = follow("plugins.md", tmp_path)
    assert "1 passed" in printed["pytest test_hold_layout.py"]
    assert (tmp_path / "study" / "report.html").exists()


def test_the_commands_for_running_studies_work(tmp_path):
    follow("studies.md", tmp_path)
    assert (tmp_path / "tuned.toml").exists()


def test_the_papers_study_prints_its_tables_and_a_verdict_on_each_conclusion():
    script = DOCS.parent / "examples" / "paper_study.py"
    command = [sys.executable, "-X", "utf8", script, "--quick", "--workers", "0"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    assert [printed.count(f"### Table {number}:") for number in (2, 3, 4, 5)] == [2] * 4
    assert printed.count("| holds ") + printed.count("| does not hold ") == 10 + 10 + 3


@pytest.mark.parametrize("name", ["ablation", "engine_overhead", "study_scaling"])
def test_a_benchmark_of_the_bench_prints_its_target(name):
    if name == "engine_overhead":
        pytest.importorskip("pymoo"), pytest.importorskip("deap")
    command = [sys.executable, "-X", "utf8", DOCS.parent / "benchmarks" / f"{name}.py", "--quick"]
    assert "Target" in subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
