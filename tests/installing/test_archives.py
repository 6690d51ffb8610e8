"""What the wheel and the sdist hold."""

import email
import tarfile
import zipfile

from installing.installation import succeed


def committed(clone, *paths):
    return set(succeed("git", "ls-files", "-z", *paths, cwd=clone).split("\0")[:-1])


def test_the_wheel_holds_both_packages_with_their_data_and_nothing_else(clone, archives):
    with zipfile.ZipFile(archives["wheel"]) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert held == {name.partition("/")[2] for name in committed(clone, "framework", "plugins")}
    assert held >= {
        "floorshift/py.typed",
        "floorshift/report/templates/page.html",
        "floorshift/study/templates/study.html",
        "floorshift_plugins/recipes/auto.toml",
    }


def test_no_extra_sends_pip_to_an_index_for_the_projects_own_name(archives):
    with zipfile.ZipFile(archives["wheel"]) as wheel:
        (name,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
        requirements = email.message_from_bytes(wheel.read(name)).get_all("Requires-Dist")
    assert any(line.startswith("optuna") and "all" in line for line in requirements)
    assert not [line for line in requirements if line.startswith("floorshift")]


def test_the_sdist_holds_the_source_and_its_tests_and_no_litter(clone, archives):
    with tarfile.open(archives["sdist"]) as sdist:
        held = {name.partition("/")[2] for name in sdist.getnames()}
    assert held - committed(clone) == {"PKG-INFO"}
    assert held >= committed(clone, "framework", "plugins", "tests", "docs", "examples", "tox.ini")
