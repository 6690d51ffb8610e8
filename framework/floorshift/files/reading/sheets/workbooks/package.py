"""The parts of a zipped workbook, and the links between them."""

import posixpath
import zipfile
from typing import IO, NamedTuple
from urllib.parse import unquote

from floorshift.files.reading.sheets.workbooks.markup import elements


class Link(NamedTuple):
    """What a part is to the one that links to it (a worksheet, its styles), and its name."""

    kind: str
    part: str


class Package:
    """Names of parts are the same in either case, and some writers give them with backslashes."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {_normal(name): name for name in archive.namelist()}

    def __contains__(self, part: str) -> bool:
        return part in self._names

    def open(self, part: str) -> IO[bytes]:
        """A part's content."""
        if part not in self:
            raise ValueError(f"its part {part} is missing")
        return self._archive.open(self._names[part])

    def links(self, part: str) -> dict[str, Link]:
        """A part's links by their ids. Those of "" are the package's own."""
        folder, name = posixpath.split(part)
        if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in self:
            return {}
        links = {}
        for link in elements(self.open(listing), "Relationships"):
            # A target is relative to the part's folder, but some writers start it at the top.
            target = link.get("Target", "").replace("\\", "/")
            near, far = _normal(posixpath.join(folder, target)), _normal(target)
            kind = link.get("Type", "").rpartition("/")[2]
            links[link.get("Id", "")] = Link(kind, near if near in self or far not in self else far)
        return links


def _normal(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lower()).lstrip("/")
