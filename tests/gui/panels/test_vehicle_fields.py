import pytest

from gui.document import vehicles
from planner import Units


@pytest.fixture
def agent(window):
    return lambda index=0: window.document.scenario.agents[index]


@pytest.fixture
def give(window):
    """Open the scenario with some fields of its agent changed."""

    def change(**fields):
        scenario = window.document.scenario
        window.document.open(scenario.replace(agents=[scenario.agents[0].replace(**fields)]))

    return change


def box(page, name):
    return page.fields[name].editor.box


def choose(page, name, caption):
    box(page, name).activated.emit(box(page, name).findText(caption))


def test_a_preset_is_one_step_and_other_values_read_as_custom(window, page, enter, agent):
    form = page("agents", "drone")
    assert box(form, "vehicle").currentText() == "Point"
    assert not box(form, "heading").isVisible()
    choose(form, "vehicle", "Fixed wing")
    assert (agent().min_speed, agent().heading) == (2.8, None)
    assert box(form, "vehicle").currentText() == "Fixed wing"
    assert box(form, "heading").isVisible()
    assert window.document.undo_stack.count() == 1
    enter(box(form, "turn_radius"), "9")
    assert box(form, "vehicle").currentIndex() == -1
    assert box(form, "vehicle").placeholderText() == "Custom"
    enter(box(form, "heading"), "45°")
    choose(form, "vehicle", "Point")
    assert window.document.scenario.version == 1


@pytest.mark.parametrize("preset", vehicles.PRESETS)
def test_a_preset_is_the_same_vehicle_in_any_units(scenario, preset):
    metres = vehicles.with_preset(scenario, scenario.agents[0], preset)
    drone = scenario.agents[0].replace(start=(0.01, 0.01), max_speed=0.4)
    other = scenario.replace(workspace=(0, 0, 0.1, 0.1), horizon=1, agents=[drone])
    scaled = vehicles.with_preset(other, drone, preset)
    for key, factor in [("turn_radius", 1e-3), ("min_speed", 0.1), ("max_acceleration", 10)]:
        assert (getattr(scaled, key) or 0) == pytest.approx((getattr(metres, key) or 0) * factor)
    assert vehicles.preset_of(other, scaled) == preset


def test_a_preset_can_turn_round_in_a_corridor(scenario):
    corridor = scenario.replace(workspace=(0, 0, 5000, 20), horizon=1e4)
    assert vehicles.with_preset(corridor, scenario.agents[0], "fixed-wing").turn_radius < 5


def test_a_preset_frees_only_a_heading_that_faces_the_border(scenario):
    agent = scenario.agents[0].replace(start=(1, 50), turn_radius=0.5, heading=180, end_heading=180)
    plane = vehicles.with_preset(scenario, agent, "fixed-wing")
    assert (plane.heading, plane.end_heading) == (None, 180)


def test_clearing_the_turn_radius_clears_what_needs_it(window, give, page, enter, agent):
    give(turn_radius=3, min_speed=2, heading=0, end_heading=90, max_acceleration=1)
    before = agent()
    enter(box(page("agents", "drone"), "turn_radius"), "")
    assert window.document.scenario.newer_keys == ("max_acceleration",)
    window.document.undo_stack.undo()
    assert agent() == before


def test_a_heading_of_zero_is_not_off(give, page, enter, agent):
    give(turn_radius=3)
    heading = box(page("agents", "drone"), "heading")
    enter(heading, "0")
    assert (agent().heading, heading.text()) == (0, "0")
    enter(heading, "any")
    assert (agent().heading, heading.text()) == (None, "")


@pytest.mark.parametrize(
    ("where", "name"), [(("agents", "drone"), "max_speed"), (("scenario",), "speed")]
)
def test_the_least_speed_gives_way_to_the_top_speed(give, page, enter, agent, where, name):
    give(turn_radius=3, min_speed=2)
    enter(box(page(*where), name), "3")
    assert agent().min_speed == 2
    enter(box(page(*where), name), "1.5")
    assert (agent().max_speed, agent().min_speed) == (1.5, 1)


def test_a_least_speed_above_the_top_speed_is_refused(give, page, enter, agent):
    give(turn_radius=3)
    form = page("agents", "drone")
    enter(box(form, "min_speed"), "5")
    assert agent().min_speed == 0
    assert "Least speed: 5 is above the top speed of 4" in form.reasons["min_speed"].text()


def test_a_preset_follows_the_top_speed(page, enter, agent):
    form = page("agents", "drone")
    choose(form, "vehicle", "Multirotor")
    before = agent().max_acceleration
    enter(box(form, "max_speed"), "40")
    assert agent().max_acceleration == pytest.approx(100 * before)
    assert box(form, "vehicle").currentText() == "Multirotor"


def test_the_end_heading_goes_with_the_end(give, page, agent):
    give(turn_radius=3, end_heading=90)
    form = page("agents", "drone")
    choose(form, "ending", "At a point")
    assert agent().end_heading == 90
    choose(form, "ending", "At its last visit")
    assert agent().end_heading is None
    assert not box(form, "end_heading").isVisible()


def test_each_of_several_agents_gets_the_preset_for_its_own_speed(window, scenario, page, agent):
    other = scenario.agents[0].replace(id="b", start=(90, 10), max_speed=10, turn_radius=1)
    window.document.open(scenario.replace(agents=[*scenario.agents, other]))
    form = page("agents", "drone", "b")
    assert box(form, "vehicle").placeholderText() == "mixed"
    choose(form, "vehicle", "Fixed wing")
    assert (agent(0).min_speed, agent(1).min_speed) == (2.8, 7)
    assert box(form, "vehicle").currentText() == "Fixed wing"


def test_a_range_is_set_on_several_targets_and_emptied(window, page, enter):
    line = box(page("targets", "buoy", "boat"), "range")
    enter(line, "2.5")
    assert [target.range for target in window.document.scenario.targets] == [2.5, 2.5]
    enter(line, "")
    assert window.document.scenario.version == 1


@pytest.mark.parametrize(
    ("units", "caption"),
    [(Units(length="m", time="s"), "Acceleration (m/s²)"), (Units(length="m"), "Acceleration")],
)
def test_a_unit_is_shown_only_if_all_of_it_is_known(window, scenario, page, units, caption):
    window.document.open(scenario.replace(units=units))
    form = page("agents", "drone")
    assert form.form.labelForField(form.fields["max_acceleration"].editor).text() == caption
