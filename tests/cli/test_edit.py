import json
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from cli.commands import command
from editor.served import Tab
from plants import workshop, workshop_result


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
def test_it_prints_a_new_address_at_each_start_and_even_a_kill_loses_no_edit(tmp_path):
    (tmp_path / "works.json").write_text(json.dumps(workshop().as_dict()))
    (tmp_path / "plan.json").write_text(json.dumps({"plan": workshop_result().plan}))
    line = [sys.executable, "-m", "floorshift", "edit", "works.json", "--edits", "kept", "--move-cost", "30"]
    addresses = set()
    for more, action, cost, ending, code in [
        (["--start", "plan.json"], "pin", 460, signal.SIGKILL, -9),
        ([], "undo", 360, signal.SIGINT, 0),
    ]:
        with subprocess.Popen([*line, *more], cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
            try:
                addresses.add(address := process.stdout.readline().strip())
                (tab := Tab(address)).do(action, {"period": 1, "department": 2})
            finally:
                process.send_signal(ending)
        assert (tab.cost, process.returncode) == (cost, code)
    assert len(addresses) == 2


def test_a_missing_file_a_port_in_use_and_a_folder_that_cannot_be_made_are_told(capsys, tmp_path):
    plant = Path(__file__).parents[2] / "examples" / "plant" / "plant.xlsx"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, words in [
            ([tmp_path / "lost.xlsx", "--edits", tmp_path], "there is no such file"),
            (["--port", taken.getsockname()[1]], "Name another, or leave out --port"),
            ([plant, "--edits", plant / "edits"], "Name another folder with --edits"),
            (["--start", plant], "Name that problem's files too"),
        ]:
            code, output, notes = command(capsys, "edit", *arguments)
            assert (code, output, words in notes) == (2, "", True), notes
