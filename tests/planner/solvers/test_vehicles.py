"""Vehicles with limits."""

import pytest

from planner.kernels.cache import dependencies


@pytest.mark.parametrize("module", ["anneal", "construct", "evaluation"])
def test_an_edit_to_a_model_compiles_its_callers_again(module):
    package = "planner.solvers.continuous"
    assert f"{package}.vehicles.point" in dependencies(f"{package}.tours.{module}")
