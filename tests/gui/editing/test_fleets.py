import math

import pytest
from PyQt6.QtCore import Qt

import planner
from gui.solving.options_form import OptionsForm
from gui.timeline.profile import clearance_curve
from planner import Agent, Route


@pytest.fixture
def pair(window, scenario):
    agents = [
        Agent(id=name, start=(x, 30), max_speed=4, radius=4) for name, x in [("a", 10), ("b", 30)]
    ]
    window.document.open(scenario.replace(agents=agents))
    return window.document.scenario


def test_added_and_duplicated_agents_step_aside(window, pair, mouse, press):
    press(Qt.Key.Key_A)
    mouse.click((12, 30))
    press(Qt.Key.Key_D, Qt.KeyboardModifier.ControlModifier)
    starts = [agent.start for agent in window.document.scenario.agents]
    assert len(starts) == 4
    assert min(math.dist(a, b) for n, a in enumerate(starts) for b in starts[:n]) > 8


def test_a_depot_put_too_close_to_another_is_pointed_out(pair, mouse, press, warning):
    press(Qt.Key.Key_D)
    mouse.click((26, 30))
    assert "a starts too close to b, so only one of them can set out" in warning()


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_no_two_agents_share_a_colour(window, mode):
    window.theme.set_mode(mode)
    assert len({window.theme.agent_colour(f"agent {n}") for n in range(30)}) == 30


def test_clearance_counts_another_agent_while_it_is_in_play(pair):
    waiting = Route(agent="a", trajectory=[(0, 10, 30), (10, 10, 30)], visits=[])
    nearing = Route(agent="b", trajectory=[(0, 30, 30), (5, 20, 30)], visits=[])
    curve = clearance_curve(pair.replace(obstacles=()), waiting, [0, 5, 6], [waiting, nearing])
    assert curve.values.tolist() == [12, 2, math.inf]
    idle = Route(agent="b", trajectory=[(0, 10, 30)])
    assert clearance_curve(pair.replace(obstacles=()), waiting, [0], [idle]).values == [math.inf]


def test_one_agent_solvers_say_so_before_they_start(window, scenario, pair):
    form = window.findChild(OptionsForm)
    for name, solver in planner.SOLVERS.items():
        form.solver.setCurrentIndex(form.solver.findData(name))
        assert form.refusal.isHidden() == solver.plans_fleets
    assert "one agent, and this scenario has 2" in form.refusal.text()
    window.document.open(scenario)
    assert form.refusal.isHidden()
