"""Where a span's legs come nearest to the obstacles and the border, by signed distances.

Only closest approaches count. A half-plane at any other row would stop it from sliding past.
"""

import math
from typing import NamedTuple

from planner.geometry.collision import NOTHING, Line, is_inside, next_edge, next_piece, seen_from
from planner.geometry.outlines import Edge
from planner.geometry.world import World
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table

# A span keeps its nearest contact from each direction, for each leg of a run of them.
_DIRECTIONS, _RUN = 8, 3
SLOTS = _DIRECTIONS * _RUN
_GRAZING = 0.15  # radians; a row that closes in or draws off more slowly is a closest approach


class Contact(Record):
    """A half-plane that a place on the trajectory must stay in. All is in the scenario's units."""

    room: float  # negative if it is too close
    place: float  # a row, plus a share of the leg that leaves it
    nx: float  # away from the obstacle
    ny: float
    closing: float  # the speed at which the half-plane's edge moves that way


class Surroundings(NamedTuple):
    """What a trajectory must keep clear of."""

    world: World
    active: Floats  # when each obstacle appears and vanishes
    clearance: float  # on top of the agent's radius
    contacts: Table[Contact]  # those of one span


class _Pass(NamedTuple):
    """One leg as it passes one piece."""

    leg: int
    piece: int
    begin: float  # the shares of the leg that the piece lasts for
    end: float
    line: Line
    radius: float


@inner
def _keep(
    contacts: Table[Contact],
    room: float,
    leg: int,
    share: float,
    nx: float,
    ny: float,
    speed: float,
) -> None:
    direction = int(_DIRECTIONS * (math.atan2(ny, nx) / math.tau + 1) + 0.5) % _DIRECTIONS
    contact = contacts[direction * _RUN + leg % _RUN]
    if room < contact.room:
        contact.room, contact.place, contact.closing = room, leg + share, speed
        contact.nx, contact.ny = nx, ny


@inner
def _is_closest(
    rows: Floats, before: int, after: int, away: tuple[float, float, float, float]
) -> bool:
    """Whether one leg closes in on something and another draws off. `away` ends in its velocity."""
    nx, ny, vx, vy = away
    for side in range(2):
        leg = after if side else before
        if 0 <= leg < len(rows) - 1:
            duration = rows[leg + 1, 0] - rows[leg, 0]
            dx = rows[leg + 1, 1] - rows[leg, 1] - vx * duration
            dy = rows[leg + 1, 2] - rows[leg, 2] - vy * duration
            if (1 - 2 * side) * (nx * dx + ny * dy) > _GRAZING * math.sqrt(dx * dx + dy * dy):
                return False
    return True


@inner
def _touch(
    around: Surroundings, rows: Floats, way: _Pass, at: float, nx: float, ny: float, distance: float
) -> None:
    """Note a contact at a share of the line."""
    piece, leg = around.world.pieces[way.piece], way.leg
    share, room = way.begin + at * (way.end - way.begin), distance - way.radius
    closing, duration = nx * piece.vx + ny * piece.vy, rows[leg + 1, 0] - rows[leg, 0]
    counts = room < 0 or 0 < at < 1
    if not 0 < at < 1 and 0 < share < 1:  # the piece begins or ends, at an instant that is fixed
        dx, dy = rows[leg + 1, 1] - rows[leg, 1], rows[leg + 1, 2] - rows[leg, 2]
        closing, time = (nx * dx + ny * dy) / duration, piece.end if at else piece.begin
        counts |= abs(around.active[piece.obstacle, int(at)] - time) < 2 * around.world.time_epsilon
    before, after = leg - (share <= 0), leg + (share >= 1)
    if counts or _is_closest(rows, before, after, (nx, ny, piece.vx, piece.vy)):
        _keep(around.contacts, room, leg, share, nx, ny, closing)


@inline
def _from_edge(edge: Edge, x: float, y: float) -> tuple[float, float, float]:
    """Return the step to a point from the nearest one of an edge, and its length."""
    along = min(max((x - edge.ax) * edge.ux + (y - edge.ay) * edge.uy, 0.0), edge.length)
    x, y = x - edge.ax - along * edge.ux, y - edge.ay - along * edge.uy
    return x, y, math.sqrt(x * x + y * y)


@inline
def _faces(edge: Edge, nx: float, ny: float) -> bool:
    """Whether the edge's first corner is the outline's furthest point nearby in a direction."""
    if edge.turn <= 0 or nx * edge.ux + ny * edge.uy > 0:
        return False
    return nx * math.cos(edge.heading) + ny * math.sin(edge.heading) >= 0


@inner
def _pass_edge(around: Surroundings, rows: Floats, way: _Pass, edge: Edge, reach: float) -> None:
    x, y, dx, dy = way.line[0] - edge.ax, way.line[1] - edge.ay, way.line[2], way.line[3]
    length = math.sqrt(dx * dx + dy * dy)
    out, out_end = x * edge.uy - y * edge.ux, (x + dx) * edge.uy - (y + dy) * edge.ux
    if length:
        nx, ny = dy / length, -dx / length
        aside = nx * x + ny * y
        aside_end = aside - edge.length * (nx * edge.ux + ny * edge.uy)
        at = -(x * dx + y * dy) / length**2
        if out * out_end < 0 and aside * aside_end < 0:
            # They cross. The way out is round the nearer corner, or back from the edge.
            if abs(aside_end) < abs(aside):
                aside, at = aside_end, at + edge.length * (edge.ux * dx + edge.uy * dy) / length**2
            if abs(aside) < -min(out, out_end):
                sign, at = -math.copysign(1.0, aside), min(max(at, 0.0), 1.0)
                _touch(around, rows, way, at, sign * nx, sign * ny, -abs(aside))
            else:
                at = 1.0 if out_end < 0 else 0.0
                _touch(around, rows, way, at, edge.uy, -edge.ux, min(out, out_end))
            return
        sign = math.copysign(1.0, aside)
        if 0 < at < 1 and abs(aside) < reach and _faces(edge, sign * nx, sign * ny):
            _touch(around, rows, way, at, sign * nx, sign * ny, abs(aside))
    for end in range(2):
        px, py, distance = x + end * dx, y + end * dy, out_end if end else out
        if 0 <= px * edge.ux + py * edge.uy <= edge.length:
            if 0 <= distance < reach:
                _touch(around, rows, way, float(end), edge.uy, -edge.ux, distance)
        elif 0 < px * px + py * py < reach * reach and _faces(edge, px, py):
            distance = math.sqrt(px * px + py * py)
            _touch(around, rows, way, float(end), px / distance, py / distance, distance)


@inner
def _escape(around: Surroundings, rows: Floats, way: _Pass) -> None:
    """Note the shortest way out for a line that begins inside a piece."""
    world, (x, y, _, _) = around.world, way.line
    index, last = world.pieces[way.piece].first_edge, world.pieces[way.piece].last_edge
    best = _from_edge(world.edges[index], x, y)
    while index < last:
        found = _from_edge(world.edges[index], x, y)
        best = found if found[2] < best[2] else best
        index = next_edge(world.blocks, index + 1, last, (x, y, 0.0, 0.0), best[2])
    if best[2]:
        _touch(around, rows, way, 0.0, -best[0] / best[2], -best[1] / best[2], -best[2])


@inner
def _pass_piece(around: Surroundings, rows: Floats, way: _Pass, reach: float) -> None:
    world, piece, reach = around.world, around.world.pieces[way.piece], reach + way.radius
    if is_inside(world, way.piece, way.line[0], way.line[1]):
        _escape(around, rows, way)
    index = next_edge(world.blocks, piece.first_edge, piece.last_edge, way.line, reach)
    while index < piece.last_edge:
        _pass_edge(around, rows, way, world.edges[index], reach)
        index = next_edge(world.blocks, index + 1, piece.last_edge, way.line, reach)


@inline
def _pass_border(around: Surroundings, rows: Floats, row: int) -> None:
    for side in range(4):
        sign, axis = 1.0 if side < 2 else -1.0, side & 1
        room = sign * (rows[row, 1 + axis] - around.world.workspace[side])
        nx, ny = sign * (1 - axis), sign * axis
        if room < 0 or _is_closest(rows, row - 1, row, (nx, ny, 0.0, 0.0)):
            _keep(around.contacts, room, row - 1, 1.0, nx, ny, 0.0)


@inner
def find_contacts(around: Surroundings, rows: Floats, first: int, last: int, reach: float) -> int:
    """Fill the slots for the legs between two rows, and return how many pieces they pass.

    A slot that stays empty has the room `reach`.
    """
    world, pad, passed = around.world, reach + around.clearance, 0
    for slot in range(SLOTS):
        around.contacts[slot].room = reach
    for leg in range(first, last):
        _pass_border(around, rows, leg + 1)
        t0, t1 = rows[leg, 0], max(rows[leg + 1, 0], rows[leg, 0])
        move = (t0, rows[leg, 1], rows[leg, 2], t1, rows[leg + 1, 1], rows[leg + 1, 2])
        piece = next_piece(world.boxes, NOTHING, move, pad) if t1 > t0 else NOTHING
        while piece != NOTHING:
            begin, end, line = seen_from(world.pieces[piece], move)
            radius = world.pieces[piece].radius + around.clearance
            way = _Pass(leg, piece, (begin - t0) / (t1 - t0), (end - t0) / (t1 - t0), line, radius)
            _pass_piece(around, rows, way, reach)
            piece, passed = next_piece(world.boxes, piece, move, pad), passed + 1
    return passed
