"""A container's quota counts, as Docker, Kubernetes, systemd and Slurm set it."""

import pytest

from floorshift.system.cores import cores


def v1(folder, time):
    return {f"{folder}/cpu.cfs_quota_us": f"{time}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Sixteen cores, with the process in these groups."""
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr("floorshift.system.cores._MEMBERSHIPS", tmp_path / "cgroup")
    monkeypatch.setattr("floorshift.system.cores._GROUPS", tmp_path / "groups")

    def arrange(groups, files):
        (tmp_path / "cgroup").write_text(groups)
        for name, text in files.items():
            (file := tmp_path / "groups" / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)

    return arrange


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/\n", {"cpu.max": "200000 100000\n"}, 2),
        ("0::/\n", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/\n", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 16),
        ("0::/\n", {"cpu.max": "6400000 100000\n"}, 16),
        ("0::/a/b\n", {"a/cpu.max": "150000 50000\n", "a/b/cpu.max": "800000 100000\n"}, 3),
        ("0::/a/b\n", {"a/cpu.max": "max 100000\n", "a/c/cpu.max": "100000 100000\n"}, 16),
        ("4:cpu,cpuacct:/docker/f0\n3:cpuset:/\n", v1("cpu,cpuacct", 400000), 4),
        ("4:cpu,cpuacct:/\n", v1("cpu,cpuacct", 400000), 4),
        ("4:cpu:/job:1\n3:cpuset:/x\n0::/\n", v1("cpu", -1) | v1("cpu/job:1", 500000) | v1("cpu/x", 1), 5),
        ("4:cpu:/\n", v1("cpu", -1), 16),
        ("nonsense", {}, 16),
    ],
)
def test_the_tightest_quota_above_the_process_holds(groups, files, expected, machine):
    machine(groups, files)
    assert cores() == expected


def test_a_system_with_no_groups_has_all_its_cores(machine):
    assert cores() == 16
