"""A container's quota counts, as Docker, Kubernetes, systemd and Slurm set it."""

import pytest

from floorshift.system.cores import cores


def v1(folder, time):
    return {f"{folder}/cpu.cfs_quota_us": f"{time}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Sixteen cores, with the process in these groups and the given branch of them mounted."""
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr("floorshift.system.cores._PROCESS", tmp_path)

    def arrange(groups, branch, files):
        top = (tmp_path / "all groups").as_posix().replace(" ", r"\040")
        (tmp_path / "cgroup").write_text(groups)
        (tmp_path / "mountinfo").write_text(
            "22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
            f"33 22 0:30 {branch} {top}/v1 ro master:9 - cgroup cgroup rw,cpu,cpuacct\n"
            f"34 22 0:31 {branch} {top}/v2 rw - cgroup2 cgroup2 rw\n"
        )
        for name, text in files.items():
            (file := tmp_path / "all groups" / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)

    return arrange


@pytest.mark.parametrize(
    ("groups", "branch", "files", "expected"),
    [
        ("0::/\n", "/", {"v2/cpu.max": "200000 100000\n"}, 2),
        ("0::/\n", "/", {"v2/cpu.max": "150000 100000\n"}, 2),
        ("0::/\n", "/", {"v2/cpu.max": "10000 100000\n"}, 1),
        ("0::/\n", "/", {"v2/cpu.max": "max 100000\n"}, 16),
        ("0::/\n", "/", {"v2/cpu.max": "6400000 100000\n"}, 16),
        ("0::/a/b\n", "/", {"v2/a/cpu.max": "150000 50000\n", "v2/a/b/cpu.max": "800000 100000\n"}, 3),
        ("0::/a/b\n", "/", {"v2/a/cpu.max": "max 100000\n", "v2/a/c/cpu.max": "100000 100000\n"}, 16),
        ("4:cpu,cpuacct:/docker/f0\n3:cpuset:/\n", "/docker/f0", v1("v1", 400000), 4),
        ("4:cpu,cpuacct:/\n", "/docker/f0", v1("v1", 400000), 4),
        ("4:cpu:/job:1\n3:cpuset:/x\n0::/\n", "/", v1("v1", -1) | v1("v1/job:1", 500000) | v1("v1/x", 1), 5),
        ("4:cpu:/\n", "/", v1("v1", -1), 16),
        ("nonsense", "/", {}, 16),
    ],
)
def test_the_tightest_quota_above_the_process_holds(groups, branch, files, expected, machine):
    machine(groups, branch, files)
    assert cores() == expected


def test_a_system_with_no_groups_has_all_its_cores(machine):
    assert cores() == 16
