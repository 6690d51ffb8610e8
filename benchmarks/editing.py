"""How soon the editor answers a drag, from a request sent over its socket to the reply read.

The server runs in this process, and times are those of its processor, which other work does not lengthen.
"""

import contextlib
import functools
import http.client
import json
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np

import floorshift
from floorshift.editor.web.server import Server
from floorshift.editor.work.editor import Editor
from floorshift.layout import Plant
from harness import HELD_OUT, table

DEPARTMENTS, PERIODS, DRAGS = 100, 5, 20


def main() -> str:
    made = functools.partial(floorshift.generate, DEPARTMENTS, PERIODS, seed=HELD_OUT)
    cells = made()
    problems = {
        "20 machines, by paths": floorshift.generate(20, PERIODS, seed=HELD_OUT, machines=True, walls=True),
        "Machines": made(machines=True),
        "Machines, by aisles": made(aisles=True),
        "By paths, with walls and copies": made(machines=True, walls=True, copies=True),
        "By aisles, with walls and copies": made(aisles=True, walls=True, copies=True),
        "Cells": cells.replace(current=dict(zip(cells.departments, cells.locations, strict=True))),
    }
    headings = ["Floor", "Repriced, ms", "Slowest tenth, ms", "Dropped and redrawn, ms", "Ways follow, ms"]
    return table(headings, [[name, *_figures(problem)] for name, problem in problems.items()])


def _figures(problem: Plant) -> list[str]:
    """Each drag is of any department in the first period, to anywhere near, and holds in all periods."""
    rng, plan, times = np.random.default_rng(HELD_OUT), problem.today_held(), []
    free = [n for n, place in enumerate(problem.places(plan[0]).values(), 1) if not place.fixed]
    with _served(problem) as post:
        for _ in range(DRAGS):
            across, down = rng.uniform(-0.3, 0.3, 2) * problem.drawn_floor.height
            order = {"view": {"department": int(rng.choice(free))}, "across": across, "down": down}
            times.append([post(action, order) for action in ("do/try", "do/drag", "do/ways", "do/look")])
            post("do/undo", order)
    repriced, dropped, traced, shown = 1000 * np.median(times, axis=0)
    slow = 1000 * np.quantile(times, 0.9, axis=0)[0]
    return [
        f"{repriced:.0f}",
        f"{slow:.0f}",
        f"{dropped:.0f}",
        f"{traced + shown:.0f}" if traced > shown else "",
    ]


@contextlib.contextmanager
def _served(problem: Plant) -> Iterator[Callable[[str, dict[str, Any]], float]]:
    """A function that times a request."""
    with tempfile.TemporaryDirectory() as folder:
        editor = Editor(Path(folder), {}, {})
        project = editor.open_files({"plant.json": json.dumps(problem.as_dict()).encode()})
        server = Server(editor)
        (thread := threading.Thread(target=server.run, args=[[server.socket]])).start()
        address = urlsplit(server.address)
        connection = http.client.HTTPConnection(address.netloc)

        def post(path: str, order: dict[str, Any]) -> float:
            order["view"] |= {"project": project.name, "revision": project.revision}
            began = time.process_time()
            connection.request("POST", address.path + path, json.dumps(order).encode())
            reply = json.load(connection.getresponse())
            assert reply.get("traced") or 'id="cost"' in reply["regions"]["figures"]
            return time.process_time() - began

        try:
            yield post
        finally:
            connection.close()
            server.should_exit = True
            thread.join()
            editor.close()
