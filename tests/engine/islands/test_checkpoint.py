import errno
import hashlib
import json
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from engine import toy
from engine.searches import plugin, search, trace
from floorshift import CheckpointError, Interrupted, PluginError
from floorshift.engine.islands import checkpoint


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.checkpoint"


@pytest.fixture(scope="module")
def unbroken():
    return trace(search("stateful"))


def pressing_ctrl_c(when):
    def press(run):
        if when(run):
            signal.raise_signal(signal.SIGINT)

    return plugin(generation=press)


def resumed(path, **options):
    """The outcome, and the first generation that was run for it."""
    generations = []
    watcher = plugin(generation=lambda run: generations.append(run.generation))
    return trace(search("stateful", checkpoint=path, plugins=[watcher], **options)), min(
        generations, default=None
    )


KILLED = """
import os, sys
from engine.searches import plugin, search
from floorshift.engine.islands import checkpoint

checkpoint.SAVE_EVERY = 0
killer = plugin(generation=lambda run: run.generation == 40 and os.kill(os.getpid(), 9))
search("stateful", checkpoint=sys.argv[1], plugins=[killer])
"""


def test_a_killed_run_resumes_to_the_very_outcome_of_an_unbroken_one(path, unbroken):
    killed = subprocess.run([sys.executable, "-c", KILLED, path], cwd=Path(__file__).parents[2])
    outcome, first = resumed(path)
    assert (killed.returncode, outcome) == (-9, unbroken)
    assert first > 30  # The second of four epochs ended there.


@pytest.mark.parametrize("generation", [0, 15, 16, 59])
def test_an_interrupted_run_resumes_to_the_same_outcome_on_other_workers(path, unbroken, generation):
    presser = pressing_ctrl_c(lambda run: (run.island, run.generation) == (1, generation))
    with pytest.raises(Interrupted):
        search("stateful", checkpoint=path, workers=1, plugins=[presser])
    outcome, first = resumed(path, workers=3)
    assert outcome == unbroken
    assert first >= (generation - 1) // 15 * 15


def test_a_run_whose_plugin_failed_resumes_once_it_is_mended(path, unbroken):
    with pytest.raises(PluginError):
        search(
            "stateful", checkpoint=path, plugins=[plugin(generation=lambda run: 1 / (run.generation - 50))]
        )
    outcome, first = resumed(path)
    assert (outcome, first > 45) == (unbroken, True)


def test_a_finished_run_is_answered_without_searching(path, unbroken):
    search("stateful", checkpoint=path)
    assert resumed(path) == (unbroken, None)


def test_a_timed_run_resumes_with_the_time_that_was_left(path):
    with pytest.raises(Interrupted):
        search("timed", checkpoint=path, plugins=[pressing_ctrl_c(lambda run: run.seconds == 2.5)])
    outcome = search("timed", checkpoint=path)
    assert (outcome.encoding.now, outcome.seconds, outcome.generations) == (1.5, 4, 4 * 64 - 8)


def refusal(path, **options):
    before = path.read_bytes()
    with pytest.raises(CheckpointError) as error:
        search(checkpoint=path, **options)
    assert path.read_bytes() == before
    assert str(path) in str(error.value)
    return str(error.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": toy.towns(seed=1)}, "is from another problem"),
        ({"seed": 1}, "is from a run with seed 0"),
        ({"generations": 31}, "stop.generations was 30"),
        ({"islands": 2}, "islands was 1"),
        ({"settings": {"mutation.swaps": 2}}, "mutation.swaps was 1"),
        ({"settings": {"crossover": "single-point"}}, "crossover was not set"),
    ],
)
def test_the_checkpoint_of_another_run_is_refused_and_left_alone(path, options, message):
    search(checkpoint=path)
    assert message in refusal(path, **options)


def test_a_newer_format_says_so(path):
    path.write_text('{"checkpoint": true, "format": 4}')
    assert "format 4, newer than this Floorshift" in refusal(path)


def test_any_damage_is_refused(path):
    search(checkpoint=path)
    rng, whole = np.random.default_rng(0), path.read_bytes()
    for _ in range(100):
        at, damaged = rng.integers(len(whole)), bytearray(whole)
        scrap = [b"", b"0", b"]", b"\xff", b"null", b"[" * 5000, b"1e999"][rng.integers(7)]
        damaged[at : at + [1, 2, 40, len(whole)][rng.integers(4)]] = scrap
        if damaged.replace(b" ", b"") != whole.replace(b" ", b""):
            path.write_bytes(damaged)
            assert refusal(path).endswith("another file.")


def test_an_illegal_genome_is_refused_even_under_a_true_digest(path):
    search(checkpoint=path)
    saved = json.loads(path.read_text())
    del saved["digest"]
    saved["islands"][0]["best"]["member"][0] = {"array": ["|u1", [3], "AAAA"]}
    path.write_text(json.dumps(saved | {"digest": hashlib.sha256(json.dumps(saved).encode()).hexdigest()}))
    assert "is damaged" in refusal(path)


def as_from_another_release(path, change=lambda saved: None):
    saved = json.loads(path.read_text())
    del saved["digest"], saved["saved_by"]
    change(saved)
    path.write_text(json.dumps(saved | {"digest": hashlib.sha256(json.dumps(saved).encode()).hexdigest()}))


def with_a_cost_too_low(saved):
    saved["islands"][0]["best"]["member"][1:] = 0.5, {"tuple": [0.5]}


def with_a_proof(saved):
    saved["islands"][0] |= {"bound": 1e9, "stopped": "optimal"}


def with_the_problem_read_otherwise(saved):
    saved["problem"] = "another digest"


def test_another_releases_checkpoint_goes_on_if_its_costs_hold(path, unbroken):
    search("stateful", checkpoint=path)
    as_from_another_release(path)
    assert resumed(path) == (unbroken, None)


@pytest.mark.parametrize("change", [with_a_cost_too_low, with_a_proof, with_the_problem_read_otherwise])
def test_another_releases_costs_and_proofs_are_not_believed_but_its_members_are_kept(path, change):
    finished = search(checkpoint=path)
    as_from_another_release(path, change)
    before, seeded = path.read_bytes(), []
    watcher = plugin(generation=lambda population: seeded.append(population[0].cost))
    with pytest.warns(UserWarning, match="starts again, with its solutions priced afresh"):
        outcome = search(checkpoint=path, plugins=[watcher])
    assert (seeded[0], outcome.history[0]) == (finished.cost, (0, finished.cost))
    assert (outcome.cost, outcome.optimal) == (outcome.encoding.cost(outcome.genome), False)
    assert Path(f"{path}.old").read_bytes() == before
    assert trace(search(checkpoint=path)) == trace(outcome)


def test_another_releases_checkpoint_is_refused_if_its_genomes_do_not_fit(path):
    search(checkpoint=path, problem=toy.towns(7))
    as_from_another_release(path)
    assert "is from another problem" in refusal(path)


def test_a_checkpoint_in_an_encoding_that_is_gone_is_left_alone_with_advice(path):
    search(checkpoint=path)
    as_from_another_release(path, lambda saved: saved["recipe"].update(encoding={"part": "gone"}))
    message = refusal(path)
    assert 'There is no encoding "gone"' in message
    assert "Or name none" in message
    assert "resume it in that release, and give the result as the start" in message


def test_a_pickle_is_never_loaded(path, tmp_path):
    class Folder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    path.write_bytes(pickle.dumps(Folder()))
    assert "is not a checkpoint" in refusal(path)
    assert not (tmp_path / "made").exists()


def test_a_bad_path_is_refused_before_the_search(tmp_path):
    for path, message in ((tmp_path, "is not a checkpoint"), (tmp_path / "no" / "file", "cannot be written")):
        with pytest.raises(CheckpointError, match=message):
            search(checkpoint=path, plugins=[plugin(started=lambda: 1 / 0)])


def test_a_disk_that_fills_loses_neither_the_outcome_nor_the_last_save(path, unbroken, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(checkpoint, "SAVE_EVERY", 0)
        filler = plugin(generation=lambda run: run.generation == 20 and patch.setattr(os, "fsync", full))
        with pytest.warns(RuntimeWarning, match="No space left") as warned:
            assert trace(search("stateful", checkpoint=path, workers=1, plugins=[filler])) == unbroken
    assert (len(warned), list(path.parent.iterdir())) == (1, [path])
    outcome, first = resumed(path)
    assert (outcome, 15 < first <= 20) == (unbroken, True)


def test_state_that_cannot_be_saved_is_named_and_the_outcome_kept(path):
    class Hoarder:
        def __call__(self, genome, run):
            self.hoard = range(3)
            return genome

    with pytest.raises(PluginError, match=r'mutation "hoarder" .* keeps a range in "hoard"') as error:
        search({"mutation": Hoarder}, checkpoint=path)
    assert error.value.result.generations == 30
