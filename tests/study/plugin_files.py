"""Plugins as files, which is how they reach a worker."""

import textwrap

HEAD = "import os, pathlib, random, sys, threading, time\nimport attrs, numpy as np, floorshift\n"
SWAP = """
def part(plan, run):
    {first}
    child = plan.copy()
    child[0] = run.rng.permutation(child[0])
    return child
"""
LIGHT = {"extends": "nlga", "initialisation": {"size": 4}, "stop": {"generations": 10}}
"""A recipe that needs no compiling."""
MINE = LIGHT | {"mutation": {"part": "mine", "rate": 1.0}}


def plugin(folder, code, slot="mutation", name="plugin.py"):
    """A file that offers what the code calls `part`, as "mine"."""
    hook = f"\n@floorshift.hookimpl\ndef floorshift_{slot}():\n    return {{'mine': part}}\n"
    (folder / name).write_text(HEAD + textwrap.dedent(code) + hook)
    return folder / name


def mutation(folder, first="pass"):
    """A sound mutation that runs this statement first."""
    return plugin(folder, SWAP.format(first=first))
