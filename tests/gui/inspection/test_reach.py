import pytest

from gui.document.keys import PartKey
from gui.inspection.reach import ReachLayer, caption, question_for
from planner import Plan


@pytest.fixture
def shaded(window, qtbot):
    layer = window.map.layer(ReachLayer)

    def wait(time):
        window.playback.seek(time)

        def is_drawn():
            window.map.grab()
            return layer.shading is not None and layer.shading.question.time == time

        qtbot.waitUntil(is_drawn, timeout=240_000)  # the kernels may need compiling
        return layer.shading

    return wait


def test_the_shading_grows_with_the_time_cursor(window, shaded):
    window.commands["plan.reach"].trigger()
    early, late = shaded(1.0), shaded(5.0)
    assert late.reach is early.reach
    assert late.reach.at(5).sum() > late.reach.at(1).sum()
    assert caption(late).startswith("Shaded: where drone can be at 5")
    picture = window.map.grab().toImage()
    window.commands["plan.reach"].trigger()
    assert window.map.grab().toImage() != picture


def test_with_no_plan_it_shows_unasked_up_to_the_last_chance(window, shaded, scenario):
    boat = scenario.targets[-1].replace(windows=[(0, 3)])
    window.document.edit(scenario.replace(targets=[boat]), "Edit")
    window.document.show_plan(Plan(routes=[], finish_time=None, reason="x", culprits=[boat.id]))
    assert "Paler: where it can get by 3" in caption(shaded(1.0))


def test_the_selected_agent_is_shaded(window, scenario):
    second = scenario.agents[0].replace(id="second", start=(20, 20))
    window.document.edit(scenario.replace(agents=[*scenario.agents, second]), "Add")
    assert question_for(window.document, 0).agent.id == "drone"
    window.document.select([PartKey("agents", "second")])
    assert question_for(window.document, 0).agent.id == "second"
