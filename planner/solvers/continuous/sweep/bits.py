"""Sets of cells as rows of bits in one flat array.

Each row ends in spare bits, and there is an empty row below and above, so that a whole set can be
shifted in one plain loop, which the compiler vectorises.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.kernels.jit import inline, inner

Bits = NDArray[np.uint64]

# numba turns a mix of signed and unsigned integers into floats.
ONE, NO_BITS, ALL_BITS, _LAST_BIT = np.uint64(1), np.uint64(0), ~np.uint64(0), np.uint64(63)


class Grid(NamedTuple):
    """Square cells over the workspace, and equal steps of time."""

    x: float  # the lower left corner
    y: float
    cell: float
    step: float
    columns: int
    rows: int
    stride: int  # words in a row


class Band(NamedTuple):
    """The words from `low` to before `high`, which are whole rows. A set is empty outside."""

    low: int
    high: int


@inline
def row_start(grid: Grid, row: int) -> int:
    """Return the index of a row's first word."""
    return (row + 1) * grid.stride


@inner
def band_round(grid: Grid, y: float, reach: float) -> Band:
    """Return the rows within `reach` of a place."""
    low, high = (y - reach - grid.y) / grid.cell - 2, (y + reach - grid.y) / grid.cell + 3
    return Band(row_start(grid, int(max(low, 0.0))), row_start(grid, int(min(high, grid.rows))))


@inner
def cells_round(grid: Grid, x: float, y: float, reach: float) -> tuple[int, int, int, int]:
    """Return the first column and row of a square's cells, and one past the last of each."""
    left, bottom = (x - reach - grid.x) / grid.cell, (y - reach - grid.y) / grid.cell
    right, top = left + 2 * reach / grid.cell + 1, bottom + 2 * reach / grid.cell + 1
    return (
        int(min(max(left, 0.0), grid.columns)),
        int(min(max(bottom, 0.0), grid.rows)),
        int(min(max(right, 0.0), grid.columns)),
        int(min(max(top, 0.0), grid.rows)),
    )


@inline
def bit_of(column: int) -> np.uint64:
    """Return a column's bit within its word."""
    return ONE << np.uint64(column & 63)


@inline
def contains(grid: Grid, cells: Bits, column: int, row: int) -> bool:
    """Whether a cell is in a set."""
    return cells[row_start(grid, row) + (column >> 6)] & bit_of(column) != NO_BITS  # type: ignore[no-any-return]


@inline
def add_cell(grid: Grid, cells: Bits, column: int, row: int) -> None:
    """Put a cell into a set."""
    cells[row_start(grid, row) + (column >> 6)] |= bit_of(column)


@inner
def intersect(out: Bits, one: Bits, other: Bits, band: Band) -> bool:
    """Set `out` to the cells in both sets, which may include it. Return whether there are any."""
    # Slices let the loop start at 0, which spares numba's test for a negative index.
    out, one, other = out[band.low : band.high], one[band.low :], other[band.low :]
    found = NO_BITS
    for index in range(len(out)):
        out[index] = word = one[index] & other[index]
        found |= word
    return bool(found != NO_BITS)


@inner
def widen(out: Bits, cells: Bits, allowed: Bits, band: Band) -> None:
    """Set `out` to the allowed cells that are in a set, or beside one in its row."""
    out, allowed = out[band.low : band.high], allowed[band.low :]
    before, same, after = cells[band.low - 1 :], cells[band.low :], cells[band.low + 1 :]
    for index in range(len(out)):
        word = same[index]
        carried = before[index] >> _LAST_BIT | after[index] << _LAST_BIT
        out[index] = (word | word << ONE | word >> ONE | carried) & allowed[index]


@inner
def heighten(grid: Grid, out: Bits, cells: Bits, allowed: Bits, band: Band) -> None:
    """Set `out` to the allowed cells that are in a set, or beside one in its column."""
    out, allowed, same = out[band.low : band.high], allowed[band.low :], cells[band.low :]
    below, above = cells[band.low - grid.stride :], cells[band.low + grid.stride :]
    for index in range(len(out)):
        out[index] = (below[index] | same[index] | above[index]) & allowed[index]


@inner
def _add_shifted(out: Bits, cells: Bits, shift: int, band: Band) -> None:
    low, high = band.low + max(shift, 0), band.high + min(shift, 0)
    if low < high:
        out, cells = out[low:high], cells[low - shift :]
        for index in range(len(out)):
            out[index] |= cells[index]


@inner
def dilate(
    grid: Grid, cells: Bits, inside: Bits, room: Bits, radius: float, slack: int, band: Band
) -> None:
    """Put the cells within `radius` of a set in the first of `room`'s three rows.

    Distances are between centres if `slack` is 0, and between the nearest points if it is 1.
    """
    out, wide, wider, width = room[0], room[1], room[2], 0
    for index in range(band.low, band.high):
        out[index], wide[index] = NO_BITS, cells[index]
    wide[band.low - 1] = wide[band.high] = wider[band.low - 1] = wider[band.high] = NO_BITS
    for rise in range(int(radius) + slack, -1, -1):
        while width < int(math.sqrt(radius * radius - max(rise - slack, 0) ** 2)) + slack:
            widen(wider, wide, inside, band)
            wide, wider, width = wider, wide, width + 1
        _add_shifted(out, wide, rise * grid.stride, band)
        if rise:
            _add_shifted(out, wide, -rise * grid.stride, band)
