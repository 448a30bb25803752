"""Which solvers exist. Nothing else in the project names one."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from types import MappingProxyType
from typing import Any, Protocol, cast

from planner.model.scenario import VEHICLE_KEYS, Scenario
from planner.model.values import Value
from planner.model.wording import listed
from planner.solvers.baseline.settings import BaselineSettings
from planner.solvers.continuous.settings import ContinuousSettings
from planner.solvers.micp.settings import MicpSettings
from planner.solvers.run import Run
from planner.solvers.tpbs.settings import TpbsSettings


class SolverModule(Protocol):
    """What a solver's module provides."""

    def compile_kernels(self) -> None:
        """Compile, or load from the cache, every kernel that `search` may call."""

    def search(self, run: Run, settings: Any) -> None:
        """Offer plans to `run` until there is nothing left to try, or it raises `Stopped`."""


@dataclass(frozen=True)
class Solver:
    """What the window and the commands need to know about a solver."""

    name: str
    title: str
    summary: str
    settings: type[Value]
    module: str
    plans_fleets: bool = False
    honours: tuple[str, ...] = ()  # of the keys that version 1 lacks
    extras: str | None = None  # a module whose kernels only scenarios with those keys need

    def refusal(self, scenario: Scenario) -> str | None:
        """Say why it cannot plan a scenario, if it cannot."""
        if len(scenario.agents) > 1 and not self.plans_fleets:
            return (
                f"{self.name} plans for one agent, and this scenario has {len(scenario.agents)}. "
                f"Use {DEFAULT_SOLVER}, or remove the others."
            )
        if keys := [key for key in scenario.newer_keys if key not in self.honours]:
            return (
                f"{self.name} cannot honour {listed(keys)}, which this scenario has. "
                f"Use {DEFAULT_SOLVER}, or remove {'them' if len(keys) > 1 else 'it'}."
            )
        return None

    def kernel_modules(self, scenario: Scenario | None) -> list[str]:
        """List the modules whose `compile_kernels` it needs: always, or for one scenario."""
        has_extras = self.extras and scenario and scenario.newer_keys
        return [self.module, str(self.extras)] if has_extras else [self.module]

    def load(self) -> SolverModule:
        """Import the solver. This is put off because numba is slow to import."""
        return cast(SolverModule, import_module(self.module))


_ALL = [
    Solver(
        name="continuous",
        title="Continuous",
        summary="Meets targets at any instant, and proves how far from the best its plan can be.",
        settings=ContinuousSettings,
        module="planner.solvers.continuous.solve",
        plans_fleets=True,
        honours=(*VEHICLE_KEYS, "range"),
        extras="planner.solvers.continuous.compiling_vehicles",
    ),
    Solver(
        name="tpbs",
        title="TPBS",
        summary="The paper's Two-Phase Bilevel Search. It meets targets on whole time steps.",
        settings=TpbsSettings,
        module="planner.solvers.tpbs.search",
    ),
    Solver(
        name="micp",
        title="MICP",
        summary="The paper's mixed-integer program. It proves the best plan on whole time steps.",
        settings=MicpSettings,
        module="planner.solvers.micp.search",
    ),
    Solver(
        name="baseline",
        title="Baseline",
        summary="Li et al., which the paper compares with. It goes straight between samples.",
        settings=BaselineSettings,
        module="planner.solvers.baseline.search",
    ),
]
SOLVERS: Mapping[str, Solver] = MappingProxyType({solver.name: solver for solver in _ALL})
DEFAULT_SOLVER = _ALL[0].name
