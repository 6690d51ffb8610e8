from manual import follow


def test_the_page_on_any_problem_runs_and_its_first_program_has_ten_lines(tmp_path):
    printed = follow("spaces.md", tmp_path, "tour.py", "shelf.py", "variants.py", "front.py")
    assert len((tmp_path / "tour.py").read_text("utf-8").splitlines()) <= 10
    assert "| local-search" in printed["python tour.py"]
    assert (tmp_path / "study" / "report.html").exists()
    assert "'wood': 'pine'" in printed["python shelf.py"]
    assert len(printed["python variants.py"].split()) == 3
    assert "Sag" in (tmp_path / "front.svg").read_text("utf-8")
