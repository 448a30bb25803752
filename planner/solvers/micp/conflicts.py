"""Strengthening: pairs of samples that no tour can hold, and what follows from them."""

from collections.abc import Callable, Iterable
from itertools import permutations

import numpy as np

from planner.kernels.arrays import Flags, Ints
from planner.solvers.micp.constraints import AT_MOST
from planner.solvers.micp.grid import Grid
from planner.solvers.micp.model import Model

_MOST_PASSES = 20


def compatibility(
    grid: Grid, blocked: Iterable[tuple[int, int]], checkpoint: Callable[[], None]
) -> Flags:
    """Return for each pair of visible samples whether one can follow the other."""
    count, graph = int(grid.visible.sum()), grid.graph.arrays
    arrive, is_end = grid.arrive[:count], grid.node[:count] == grid.end_node
    follows = np.zeros((count, count), np.bool_)
    for source in np.flatnonzero(~is_end):
        checkpoint()
        leave = grid.leave[source]
        reach = graph.speed * (grid.times[arrive] - grid.times[leave]) + graph.slack
        distance = np.hypot(*(grid.place[:count] - grid.exit[source]).T)
        follows[source] = (arrive > leave) & (distance <= reach)
        if grid.open_end:
            follows[source, is_end] = arrive[is_end] >= leave
    for pair in blocked:
        follows[pair] = False
    return follows | follows.T


def narrow(grid: Grid, compatible: Flags, last_step: int, checkpoint: Callable[[], None]) -> Ints:
    """Return the samples that a tour ending by `last_step` might use, and update `compatible`.

    Two samples also conflict if some third node has no sample that goes with both. A sample is
    dropped if it conflicts with all those of another node.
    """
    samples = np.flatnonzero(grid.leave[: len(compatible)] <= last_step)
    node = grid.node[samples]
    pairs = compatible[np.ix_(samples, samples)] & (node[:, None] != node)
    pairs[np.diag_indices(len(samples))] = True
    for _ in range(_MOST_PASSES):
        before = pairs.sum()
        for third in range(grid.end_node + 1):
            checkpoint()
            its = pairs[grid.node[samples] == third].astype(np.float32)
            pairs &= its.T @ its > 0
            if not (usable := pairs.diagonal()).all():
                samples, pairs = samples[usable], pairs[np.ix_(usable, usable)]
        if pairs.sum() == before:
            break
    compatible[np.ix_(samples, samples)] = pairs
    return samples


def cut_conflicts(model: Model, compatible: Flags) -> None:
    """Set each sample against all those of another node that cannot be combined with it.

    The cut also takes in the samples of its own node that conflict with all of the same.
    """
    made = set()
    for one, other in permutations(range(1, model.grid.end_node + 1), 2):
        ours, theirs = np.array(model.of_node[one]), np.array(model.of_node[other])
        conflict = ~compatible[np.ix_(ours, theirs)]
        for against in np.unique(conflict[conflict.any(axis=1)], axis=0):
            clique = np.sort(np.append(ours[conflict[:, against].all(axis=1)], theirs[against]))
            if (key := clique.tobytes()) not in made:
                made.add(key)
                model.require("conflict", [(model.y[s], 1) for s in clique.tolist()], AT_MOST, 1)


def cut_pair(model: Model, pair: tuple[int, int]) -> None:
    """Forbid two samples that no path joins."""
    if all(sample in model.y for sample in pair):
        model.require("no_leg", [(model.y[sample], 1) for sample in pair], AT_MOST, 1)
