"""One plant in many untidy forms. Each gives the plant, with just the further keys that it holds."""

import pytest

from floorshift.files.reading import read
from floorshift.files.reading.doubt import DoubtError
from untidy import differences, forms, strays, written


def each_of(*tables):
    cases = [pytest.param(*case, id=form) for table in tables for form, case in table.items()]
    return pytest.mark.parametrize(("files", "wanted"), cases)


@each_of(forms.READ, strays.READ)
def test_a_form_gives_the_plant(files, wanted, text, book):
    problem = read(*written(files, text, book))
    assert not differences(problem, wanted), problem.notes


@each_of(forms.ASKED, strays.ASKED)
def test_a_doubtful_form_is_asked_about_and_a_way_out_gives_the_plant(files, wanted, text, book):
    names = list(written(files, text, book))
    with pytest.raises(DoubtError) as caught:
        read(*names)
    ways = (way for way in caught.value.ways if "more to mend" not in way.when)
    assert not all(differences(read(*names, **way.options), wanted) for way in ways), caught.value
