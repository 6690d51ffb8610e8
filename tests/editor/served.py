"""An editor that is served from this process, and small workbooks to give it."""

import base64
import contextlib
import html
import http.client
import json
import re
import threading
import time
from pathlib import Path
from urllib.parse import urlsplit

from floorshift.editor.web.server import Server
from floorshift.editor.work.editor import Editor
from floorshift.files.writing.input_book import Page, floor_page, workbook

EXAMPLES = Path(__file__).parents[2] / "examples" / "plant"
ONE_CORE = {"islands": 1, "workers": 1}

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
    return Editor(folder / "edits", flags, ONE_CORE)


@contextlib.contextmanager
def serving(editor):
    """Its address."""
    with contextlib.closing(editor), (server := Server(editor)).socket:
        (thread := threading.Thread(target=server.run, args=[[server.socket]])).start()
        try:
            yield server.address
        finally:
            server.should_exit = True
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


class Tab:
    """What the page's scripts do, without a browser. It keeps its view, and the regions that it last got."""

    def __init__(self, address, **view):
        self.address, self.view, self.regions = address, view, {}
        self.do("look")

    def do(self, action, view=None, **keys):
        """Returns the refusal, if any."""
        body = json.dumps({"view": self.view | (view or {}), **keys})
        return self._show(fetch(self.address, f"do/{action}", body))

    def drop(self, files, use=""):
        sent = [{"name": name, "data": base64.b64encode(data).decode()} for name, data in files.items()]
        return self.do("files", use=use, files=sent)

    def download(self, name):
        """Its contents, or None if it is refused."""
        return None if self.do("download", name=name) else base64.b64decode(self.reply["file"][1])

    def wait(self):
        """Until no search is running."""
        while self.do("look") or self.reply["busy"]:
            time.sleep(0.02)

    def text(self, region):
        return words_in(self.regions.get(region, ""))

    @property
    def cost(self):
        return float(re.search('"cost">(.*?)<', self.regions["figures"])[1].replace(",", ""))

    def _show(self, response):
        self.reply = json.loads(response[1])
        self.view, self.regions = self.reply.get("view", self.view), self.reply.get("regions", self.regions)
        return self.reply["refusal"]


def words_in(markup):
    """HTML as it reads."""
    return " ".join(
        html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL)).split()
    )
