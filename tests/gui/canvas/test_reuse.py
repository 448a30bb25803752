"""What the map keeps between frames must never show an older scenario."""

import numpy as np

from gui.document.tracks import Tracks
from planner import Route, Visit


def test_an_edit_repacks_only_the_kind_that_it_touched(scenario):
    tracks, (buoy, boat) = Tracks(scenario), scenario.targets
    moved = buoy.replace(path=[(0, 1, 2)], windows=[(70, 80)])
    after = tracks.following(scenario.replace(targets=[moved, boat]))
    assert after.obstacles is tracks.obstacles
    assert after.targets.at(0).tolist() == [[1, 2], [50, 20]]
    assert after.open_at(10).tolist() == [False, True]


def test_a_crowd_of_visits_follows_the_plan(window, plan):
    def picture(times):
        visits = [Visit(target="buoy", time=time) for time in times]
        route = Route(agent="drone", trajectory=plan.routes[0].trajectory, visits=visits)
        window.document.show_plan(plan.replace(routes=[route]))
        image = window.map.viewport().grab().toImage()
        return image.pixelColor(window.map.to_widget((30, 25)).toPoint()).name()

    colour = window.theme.target_colour("buoy")
    assert picture(np.linspace(1, 2, 100)) != colour
    assert picture([*np.linspace(1, 2, 99), 32.5]) == colour


def test_colours_are_the_same_on_reopening_whatever_the_edits(window, scenario):
    def looks():
        theme = window.theme
        return theme.agent_colour("tug"), theme.target_colour("boat")

    tug = scenario.agents[0].replace(id="tug", start=(20, 80))
    window.document.edit(scenario.replace(agents=[*scenario.agents, tug]), "Add")
    window.map.grab()
    window.document.edit(scenario.replace(agents=[tug], targets=scenario.targets[1:]), "Delete")
    before = looks()
    window.document.open(window.document.scenario)
    assert looks() == before


def test_kept_paths_follow_a_change_of_colours(window, scenario):
    def boat_path():
        image = window.map.viewport().grab().toImage()
        return image.pixelColor(window.map.to_widget((50, 80)).toPoint()).name()

    before = boat_path()
    window.document.edit(scenario.replace(targets=scenario.targets[1:]), "Delete")
    assert boat_path() != before
    window.document.undo_stack.undo()
    assert boat_path() == before
