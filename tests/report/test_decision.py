import attrs
import pytest

from floorshift.cli.answers import show_answer
from floorshift.result import Result
from plants import decision_on, hall_result, workshop, workshop_result

pytestmark = pytest.mark.usefixtures("no_search")

TODAY = ["Saw", "Weld", "Paint"]


def test_the_saving_against_today_leads():
    decision = decision_on(workshop_result())
    assert (
        decision.headline
        == "With 2 moves over 2 periods, this plan costs 23.8% less than keeping today’s layout."
    )
    assert (decision.today.pricing.cost, decision.today.outcome) == (420, "Saves 100")


def test_the_baseline_is_called_best_found_unless_it_is_proved():
    # Saw, Paint, Weld throughout: 20 to set up, then 250 and 150.
    assert decision_on(workshop_result()).never_moving.remark.endswith("would cost 420 (best found).")


def test_payback_waits_until_the_plan_stays_ahead():
    problem = workshop(periods=["Q1", "Q2", "Q3"], flows=[workshop().flows[1]] * 3, move_costs=70)
    result = Result(problem=problem, plan=[["Saw", "Paint", "Weld"]] * 3)
    # The swap costs 140 and saves 120 a period.
    assert decision_on(result).today.remark.endswith("paid for themselves by the end of Q2.")


def test_moves_have_not_paid_for_themselves_before_they_are_made():
    assert decision_on(workshop_result()).today.remark.endswith("by the end of 2028.")


def test_a_later_move_does_not_put_off_the_payback_of_a_plan_that_stays_ahead():
    problem = workshop(flows=workshop().flows[::-1])
    remark = decision_on(Result(problem=problem, plan=[["Saw", "Paint", "Weld"], TODAY])).today.remark
    assert remark.endswith("by the end of 2027, and the plan stays ahead through the rest.")


def test_a_plan_dearer_than_today_says_so():
    decision = decision_on(workshop_result(move_costs=100))
    assert "costs 19.0% more than keeping today’s layout" in decision.headline
    assert decision.today.outcome == decision.never_moving.outcome == "Costs 80 more"


def test_a_plan_with_no_moves_advises_keeping_todays_layout_only_after_a_search():
    result = Result(problem=workshop(move_costs=100), plan=[TODAY] * 2)
    assert decision_on(result).headline == "This plan keeps today’s layout."
    searched = attrs.evolve(result, seconds=1, stopped="seconds")
    assert decision_on(searched).headline == "Keep today’s layout: no cheaper plan was found."
    proved = decision_on(attrs.evolve(result, optimal=True))
    assert proved.headline == "Keep today’s layout: no plan costs less."
    assert (proved.today.outcome, proved.never_moving.saving) == ("No saving", 0)


def test_todays_layout_is_not_advised_when_the_baseline_found_better(monkeypatch):
    problem = workshop(move_costs=1)

    def search(standstill, *_):
        return Result(problem=standstill, plan=[["Saw", "Paint", "Weld"]])

    monkeypatch.setattr("floorshift.solving.baselines._search", search)
    decision = decision_on(Result(problem=problem, plan=[TODAY] * 2))
    assert decision.headline == "This plan keeps today’s layout, but a cheaper plan is known."
    assert decision.never_moving.outcome == f"Costs {420 - (2 + 250 + 150)} more"


@pytest.mark.parametrize(
    ("second", "outcome"), [("Saw Paint Weld", "Saves 80"), ("Saw Weld Paint", "No comparison")]
)
def test_a_saving_is_shown_only_if_two_searches_for_its_baseline_agree(monkeypatch, second, outcome):
    monkeypatch.undo()
    layouts = ["Saw Paint Weld", second]  # Held, they cost 400 and 420.

    def search(standstill, result, start, turn):
        return Result(problem=standstill, plan=[layouts[turn].split()])

    monkeypatch.setattr("floorshift.solving.baselines._search", search)
    decision = decision_on(workshop_result(current=None))
    assert decision.never_moving.outcome == outcome
    assert ("less than" in decision.headline) == (outcome != "No comparison")


def test_a_layout_today_that_breaks_a_rule_is_priced_but_not_offered():
    problem = workshop(fixed={"Weld": "C1"}, move_costs=100)
    decision = decision_on(Result(problem=problem, plan=[["Saw", "Paint", "Weld"]] * 2))
    assert decision.headline.endswith("meets the rules, which today’s layout breaks.")
    assert "breaks the rules (fixed)" in decision.today.remark
    assert (decision.today.saving, decision.never_moving.pricing.cost) == (420 - 600, 600)


@pytest.mark.parametrize(("current", "words"), [(None, "was not given"), ({"Saw": "A1"}, "not place every")])
def test_without_all_of_todays_layout_no_saving_is_claimed_against_it(current, words):
    decision = decision_on(workshop_result(current=current))
    assert decision.today.outcome == "No comparison"
    assert words in decision.today.remark
    assert decision.headline.endswith("20.0% less than the best layout found that never moves.")


def test_a_plan_that_breaks_a_rule_is_not_recommended():
    assert (
        decision_on(workshop_result(budgets=[0, 5])).headline
        == "This plan costs 320, but it breaks the rules."
    )


def test_one_period_has_no_comparison_with_never_moving():
    result = Result(problem=workshop(periods=None, flows=workshop().flows[0]), plan=[TODAY])
    assert decision_on(result).never_moving is None


def test_areas_that_change_leave_no_layout_that_never_moves():
    decision = decision_on(hall_result(areas=[[24, 12, 0], [24, 13, 18]]))
    assert decision.never_moving.remark.startswith("Areas change")


HALL_TODAY = {
    "Saw": {"x": 0, "y": 0, "width": 6, "height": 4},
    "Weld": {"x": 0, "y": 4, "width": 6, "height": 2},
}
PAINT = {"Paint": {"x": 6, "y": 0, "width": 3, "height": 6}}


@pytest.mark.parametrize("keys", [{"current": HALL_TODAY | PAINT}, {"current": HALL_TODAY, "fixed": PAINT}])
def test_today_is_kept_with_a_department_that_opens_later_in_its_given_place(keys):
    # Saw to Weld is 10 × 3 twice, and Weld to Paint 4 × 6.5 once. The plan adds two moves at 5.
    today = decision_on(hall_result(**keys)).today
    assert (today.pricing.cost, today.outcome) == (86, "Costs 10 more")


def test_the_terminal_says_why_it_shows_no_saving(capsys):
    show_answer(hall_result(current=HALL_TODAY), "auto", as_json=False)
    said = "No saving is shown. Today’s layout has no place for a department that opens later"
    assert said in capsys.readouterr().out
    show_answer(hall_result(), "auto", as_json=False)
    assert "saving" not in capsys.readouterr().out
