"""What tours and paths may ask of a vehicle. No answer takes obstacles into account.

A model is a module, listed in `MODELS`, that has each function declared below and also:

- `Vehicle`, a record that adds at least one field to `AgentRecord`, since its fields name it;
- `fields(scenario, agent)`, the values of those fields;
- `suits(scenario)`, whether a scenario has the limits that it is for.

A point's answers are exact. Those for other vehicles are estimates, which `steering` makes good.
Kernels are compiled for one model at a time, so the others cost nothing.
"""

from types import ModuleType

import numpy as np

from planner.geometry.events import Event
from planner.geometry.tracks import Tracks
from planner.kernels.jit import Function, inline_by_record
from planner.model.scenario import Scenario
from planner.solvers.continuous.problem import AgentRecord, Problem
from planner.solvers.continuous.vehicles import limited, point
from planner.solvers.continuous.vehicles.state import State

# The first that suits is used, so the most specific comes first.
MODELS: list[ModuleType] = [limited, point]


def model_for(scenario: Scenario) -> ModuleType:
    """Return the model by which a scenario's agents move."""
    return next(model for model in MODELS if model.suits(scenario))


def are_points(scenario: Scenario) -> bool:
    """Whether its agents are points that touch their targets, so that no leg needs steering."""
    return model_for(scenario) is point


def with_vehicles(problem: Problem, scenario: Scenario) -> Problem:
    """Return a problem whose agents move by their model."""
    model = model_for(scenario)
    agents = model.Vehicle.from_rows([model.fields(scenario, each) for each in scenario.agents])
    return problem._replace(agents=agents)


def _model_of(dtype: np.dtype) -> ModuleType:
    (model,) = (model for model in MODELS if model.Vehicle.dtype.names == dtype.names)
    return model


def _by_model(declaration: Function) -> Function:
    name = declaration.__name__
    return inline_by_record(declaration, lambda dtype: getattr(_model_of(dtype), name))


@_by_model
def initial_state(vehicle: AgentRecord) -> State:
    """Return the state in which it sets out."""
    raise NotImplementedError


@_by_model
def travel_time(vehicle: AgentRecord, start: State, x: float, y: float) -> float:
    """Return the least time that it takes to get to a place."""
    raise NotImplementedError


@_by_model
def meet_point(vehicle: AgentRecord, start: State, x: float, y: float, slack: float) -> float:
    """Return when it can first be within `slack` of a place."""
    raise NotImplementedError


@_by_model
def meet_track(
    vehicle: AgentRecord,
    start: State,
    tracks: Tracks,
    track: int,
    not_before: float,
    until: float,
    slack: float,
) -> Event:
    """Return its first meeting with a track from `not_before` to `until`, or an infinite time."""
    raise NotImplementedError


@_by_model
def within_range(vehicle: AgentRecord, start: State, stop: Event, reach: float) -> Event:
    """Return where it meets a stop that has a range, given where and when the stop is."""
    raise NotImplementedError


@_by_model
def arrive(vehicle: AgentRecord, start: State, event: Event) -> State:
    """Return its state at an event that it can reach in time, using up any time to spare."""
    raise NotImplementedError
