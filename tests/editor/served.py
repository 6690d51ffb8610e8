"""An editor that is served from this process, and small workbooks to give it."""

import contextlib
import http.client
import json
import threading
from urllib.parse import urlsplit

from floorshift.editor.web.server import Server
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.errands import Method
from floorshift.editor.work.shelf import Shelf
from floorshift.files.writing.input_book import Page, floor_page, workbook

ONE_CORE = Method(options={"islands": 1, "workers": 1})

# The blank under From is a question for the reader.
_FLOWS = [
    ["From", "To", 2027, 2028],
    ["Saw", "Weld", 100, 10],
    [None, "Paint", 5, 120],
    ["Weld", "Pack", 50, 30],
]
_MACHINES = [
    ["Department", "Width", "Length", "X", "Y", "Move cost"],
    *(
        [name, 4, 2, x, y, 10]
        for name, x, y in [("Saw", 1, 1), ("Weld", 25, 1), ("Paint", 25, 17), ("Pack", 1, 17)]
    ),
]
WORKBOOKS = {
    "cells": workbook(
        [
            Page("Flows", [], _FLOWS),
            floor_page([], [["Saw", "Pack", None, "Weld"], [None, None, None, "Paint"]]),
            Page("Settings", [], [["Setting", "Value"], ["Move cost", 10]]),
        ]
    ),
    "hall": workbook(
        [
            Page("Flows", [], _FLOWS),
            Page("Departments", [], _MACHINES),
            Page("Settings", [], [["Setting", "Value"], ["Floor width", 30], ["Floor height", 20]]),
        ]
    ),
}


def editor_in(folder, **flags):
    return Editor(Shelf(folder / "edits"), flags, ONE_CORE)


@contextlib.contextmanager
def serving(editor):
    """Its address."""
    with contextlib.closing(editor), contextlib.closing(Server(editor)) as server:
        (thread := threading.Thread(target=server.run)).start()
        try:
            yield server.address
        finally:
            server.stop()
            thread.join()


def fetch(address, path="", body=None, headers=None):
    """The status and the body. A path that begins with / replaces that of the address."""
    parts = urlsplit(address)
    with contextlib.closing(
        http.client.HTTPConnection(parts.hostname, parts.port, timeout=120)
    ) as connection:
        path = path if path.startswith("/") else parts.path + path
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read()


def do(address, action, view=None, **keys):
    """The reply to an action."""
    return json.loads(fetch(address, f"do/{action}", json.dumps({"view": view or {}, **keys}))[1])


def upload(address, files):
    heading = json.dumps([{"name": name, "size": len(data)} for name, data in files.items()])
    status, reply = fetch(address, "files", b"".join([heading.encode(), b"\n", *files.values()]))
    return status, json.loads(reply)
