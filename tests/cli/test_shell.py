"""A printed command reaches the program as it was meant."""

import json
import os
import subprocess
import sys

import pytest

from floorshift.cli.shell import command_line

WORDS = [
    "plain.csv",
    "Sheet 1!A1=unit costs",
    "it's",
    'say "x"',
    "$5 & 10%",
    "a,b;c",
    "Piła",
    "",
    "C:\\a b\\",
]


def test_the_shell_of_this_machine_hands_on_each_word_unchanged():
    script = "import json, sys; print(json.dumps(sys.argv[1:]))"
    line = command_line([sys.executable, "-c", script, *WORDS], "cmd" if os.name == "nt" else None)
    assert json.loads(subprocess.run(line, shell=True, capture_output=True, check=True).stdout) == WORDS


@pytest.mark.parametrize(
    ("word", "cmd", "powershell"),
    [
        ("data\\plant.xlsx", "data\\plant.xlsx", "data\\plant.xlsx"),
        ("Sheet 1!A1=skip", '"Sheet 1!A1=skip"', '"Sheet 1!A1=skip"'),
        ("-old.csv", "-old.csv", '"-old.csv"'),
        ("Now,Later", '"Now,Later"', '"Now,Later"'),
        ("Bob's $", '"Bob\'s $"', "'Bob''s $'"),
        ('12" saw', '"12"" saw"', "'12\" saw'"),
        ("%PATH%", '""^%"PATH"^%""', '"%PATH%"'),
    ],
)
def test_each_shell_of_windows_gets_its_own_quotes(word, cmd, powershell):
    assert (command_line([word], "cmd"), command_line([word], "powershell")) == (cmd, powershell)
