from cli.commands import command
from manual import DOCS
from study.plugin_files import mutation

JOBS = DOCS.parent / "examples" / "job_sequencing.py"


def test_a_faulty_plugin_exits_1_and_what_it_prints_stays_off_the_answer(tmp_path, capsys):
    code, out, notes = command(
        capsys, "check", "--plugin", mutation(tmp_path, "print('chatter'); plan[0] = 0")
    )
    assert (code, out.splitlines()[0]) == (1, 'FAILED mutation "mine" (from plugin.py)')
    assert ("chatter" in out, "chatter" in notes) == (False, True)


def test_an_encoding_for_another_problem_is_checked_on_a_problem_from_its_own_file(capsys):
    code, out, _ = command(capsys, "check", "--plugin", JOBS, "--problem", f"{JOBS}:JOBS")
    assert (code, out.splitlines()[0]) == (0, 'ok     encoding "job-order" (from job_sequencing.py): 1 case')


def test_a_problem_that_the_file_lacks_exits_2(capsys):
    code, _, notes = command(capsys, "check", "--problem", f"{JOBS}:NOBS")
    assert (code, 'has no "NOBS"' in notes) == (2, True)
