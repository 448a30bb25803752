"""Long computations are generators, so that they can be paused and resumed."""

from collections.abc import Generator
from typing import TypeVar

Result = TypeVar("Result")

# It yields the effort spent since it last did. That is a count of operations, each weighted by
# its rough cost in microseconds, and never a clock's reading, so that a seed fixes the plan.
Work = Generator[float, None, Result]
