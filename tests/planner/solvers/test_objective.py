from planner.solvers.continuous.objective import Totals, combined, is_better, is_progress

BASE = Totals(skipped=0, lateness=0, finish=10, travel=8)


def test_more_targets_come_first_then_punctuality_then_the_finish_then_travel():
    ranked = [
        BASE._replace(travel=7),
        BASE,
        BASE._replace(finish=10.1, travel=1),
        BASE._replace(lateness=0.1, finish=1),
        BASE._replace(skipped=1, finish=1),
    ]
    for index, better in enumerate(ranked):
        for worse in ranked[index + 1 :]:
            assert is_better(better, worse)
            assert not is_better(worse, better)


def test_a_fleet_finishes_with_its_last_agent_and_adds_up_the_rest():
    assert combined([BASE, Totals(2, 0, 6, 5)]) == Totals(2, 0, 10, 13)


def test_a_gain_as_small_as_rounding_is_no_progress():
    assert is_progress(BASE._replace(finish=9.9), BASE)
    assert not is_progress(BASE._replace(finish=10 - 1e-9), BASE)
