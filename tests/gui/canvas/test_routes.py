import numpy as np
from PyQt6.QtCore import QPoint

from gui.canvas.layers.legend import CAPTIONS
from gui.document.overlay import Overlay, run_colour
from planner import Route


def count_near(window, point, colour, reach):
    image, middle = window.map.viewport().grab().toImage(), window.map.to_widget(point).toPoint()
    steps = range(-reach, reach + 1)
    names = [image.pixelColor(middle + QPoint(x, y)).name() for x in steps for y in steps]
    return names.count(colour)


def test_the_route_ahead_has_the_agents_own_colour_and_arrows(window, plan):
    window.document.show_plan(plan)
    colour = window.theme.agent_colour("drone")
    ahead = [count_near(window, (x, 10), colour, 3) for x in np.linspace(16, 44, 30)]
    assert min(ahead) > 0
    assert max(ahead) > 1.5 * min(ahead)
    window.playback.seek(25)
    assert count_near(window, (30, 10), colour, 3) > min(ahead)
    assert {"Route ahead", "Route travelled"} <= set(CAPTIONS)


def test_an_overlaid_run_has_its_own_moving_agent(window):
    route = Route(agent="gone", trajectory=[(0, 10, 90), (40, 90, 90)], visits=[])
    window.document.set_overlays([Overlay(1, "Other", (route,))])
    colour = run_colour(1, window.theme.colours)
    bare = count_near(window, (30, 90), colour, 10)
    window.playback.seek(10)
    assert count_near(window, (30, 90), colour, 10) > bare + 10
