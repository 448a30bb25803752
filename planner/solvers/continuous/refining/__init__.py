"""Moving every part of one agent's route at once, so that it finishes sooner.

The route is cut into spans between knots, on which the vehicle's limits hold throughout. Each move
of the knots solves a convex program, with the rules linearised and those that are cones kept so.
"""

from planner.solvers.continuous.refining.compiling import compile_kernels
from planner.solvers.continuous.refining.refinement import Refinement

__all__ = ["Refinement", "compile_kernels"]
