"""Lengths and angles in the plane, for kernels."""

import math

import numpy as np

from planner.kernels.jit import inline


@inline
def norm(x: float, y: float) -> float:
    """Return a vector's length, several times sooner than `math.hypot`."""
    return math.sqrt(x * x + y * y)


@inline
def angle_between(one: float, other: float) -> float:
    """Return the turn from one heading to another, from 0 to pi; nan if either is."""
    return float(abs(other - one - math.tau * np.rint((other - one) / math.tau)))
