import errno
import os

import pytest

from floorshift.files.writing.atomic import write_whole
from floorshift.layout import InputError


def fail_with(error):
    def fail(_):
        raise error

    return fail


def test_a_file_is_replaced_and_keeps_its_permissions(tmp_path):
    file = tmp_path / "plan.json"
    file.write_text("old")
    file.chmod(0o640)
    write_whole(file, b"new")
    assert (file.read_text(), file.stat().st_mode & 0o777, list(tmp_path.iterdir())) == ("new", 0o640, [file])


def test_a_full_disk_leaves_the_earlier_file_and_nothing_else(tmp_path, monkeypatch):
    file = tmp_path / "plan.json"
    file.write_text("old")
    monkeypatch.setattr(os, "fsync", fail_with(OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(InputError, match=r"plan\.json: cannot be written \(No space left on device\)"):
        write_whole(file, b"new")
    assert (file.read_text(), list(tmp_path.iterdir())) == ("old", [file])


def test_an_interruption_leaves_no_draft(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", fail_with(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "plan.json", b"new")
    assert list(tmp_path.iterdir()) == []


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "latest.json").symlink_to("plan.json")
    write_whole(tmp_path / "latest.json", b"new")
    assert (tmp_path / "latest.json").is_symlink()
    assert (tmp_path / "plan.json").read_text() == "new"
