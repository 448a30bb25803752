import pytest

from gui.solving.summary import plan_summary, proof_text


@pytest.mark.parametrize("status", ["feasible", "optimal"])
def test_a_bound_above_the_finish_proves_nothing(window, scenario, plan, status):
    plan = plan.replace(status=status, lower_bound=41)
    window.document.open_plan(plan, "theirs.json")
    assert plan_summary(window.document) == "The plan is not valid"
    assert proof_text(scenario, plan) == "wrong lower bound 41, above the finish time"


def test_a_bound_above_the_finish_by_rounding_closes_the_gap(scenario, plan):
    assert proof_text(scenario, plan, 40 + 1e-9) == "lower bound 40, gap 0.00%"


def test_a_solvers_warning_is_a_notice_while_its_plan_is_shown(window, plan):
    window.document.show_plan(plan.replace(details={"warning": "The bound was withdrawn."}))
    assert window.notice.label.text() == "Warning: The bound was withdrawn."
    window.document.show_plan(plan)
    assert window.notice.isHidden()
