"""Plan the earliest tour of moving targets among moving obstacles."""

from planner import analysis, importing, trace
from planner.bench.generator import generate_scenario
from planner.errors import InputError
from planner.examples import example_paths
from planner.formats.atomic import write_atomically
from planner.formats.document import file_kind
from planner.formats.exports import EXPORT_FORMATS, ExportOptions, export_format
from planner.formats.plan_file import load_plan, save_plan
from planner.formats.problems import describe_problems
from planner.formats.scenario_file import load_scenario, save_scenario
from planner.importing import import_scenario
from planner.model.geo import Geo
from planner.model.ids import free_id
from planner.model.plan import Plan, Route, Visit
from planner.model.scenario import Agent, Background, Obstacle, Scenario, Target, Units
from planner.model.wording import count_text
from planner.solvers.api import Reach, is_compiled, prepare, reach, save_model, solve
from planner.solvers.registry import DEFAULT_SOLVER, SOLVERS
from planner.solvers.run import Progress, SolverFault
from planner.vehicles import VEHICLES
from planner.verify import Violation, verify

__all__ = [
    "DEFAULT_SOLVER",
    "EXPORT_FORMATS",
    "SOLVERS",
    "VEHICLES",
    "Agent",
    "Background",
    "ExportOptions",
    "Geo",
    "InputError",
    "Obstacle",
    "Plan",
    "Progress",
    "Reach",
    "Route",
    "Scenario",
    "SolverFault",
    "Target",
    "Units",
    "Violation",
    "Visit",
    "analysis",
    "count_text",
    "describe_problems",
    "example_paths",
    "export_format",
    "file_kind",
    "free_id",
    "generate_scenario",
    "import_scenario",
    "importing",
    "is_compiled",
    "load_plan",
    "load_scenario",
    "prepare",
    "reach",
    "save_model",
    "save_plan",
    "save_scenario",
    "solve",
    "trace",
    "verify",
    "write_atomically",
]
