"""Tuning numbers of the search over sampled states."""

from typing import NamedTuple


class SteeringParameters(NamedTuple):
    """A unit of work is about 60 ns. Each level of effort multiplies samples and budgets."""

    visits: int = 10  # samples of each visit
    more_visits: int = 4  # for a vehicle with both inertia and a turn radius
    vias: int = 10  # that a leg may add
    vias_per_label: int = 1  # on top of that, for each sample that it has reached
    misses: int = 3  # blocked links, after which those like them are dropped
    near_end: float = 1.0  # manoeuvre times; what blocks a link so near an end is put down to that
    samples_per_via: int = 3  # of a route that is known, or of a guide
    ranks_linked: int = 4  # along those, a link skips fewer vias than this
    retries: int = 4  # of a link or a visit, each later than the last
    fresh_draws: int = 3  # times that a leg with no links left draws more samples
    backtracks: int = 2  # to the leg before one that fails, on a route
    leg_work: int = 25_000
    guided_work: int = 6000  # on top of that, for each vertex of a guide
    effort_growth: int = 3
    most_effort: int = 3
    slice_work: int = 100_000  # between checkpoints
    link_work: int = 2
    timing_work: int = 3  # of one shortfall
    steering_work: int = 15
    collision_work: int = 4

    # A leg ends once visits are later than its first by what a better state could win back.
    inertia_margin: float = 1.5  # times to reach the top speed
    turn_margin: float = 6.0  # turn radii
    usual_loss: float = 0.8  # manoeuvre times; a leg that loses more to a point draws samples again
    tie_break: float = 1e-3  # the weight of travel between states that are reached together
    timing_precision: float = 1e-4  # of a link's duration
    timing_steps: int = 14
    retry_share: float = 0.1  # of a link's duration: how much later it is first tried again
    swerve: float = 2.5  # radians; a visit with no room to turn so far, or to brake, looks trapped
    detour_share: float = 0.1  # of a leg's time; walls that cost more call for a guide

    service_drift: float = 0.7  # of the tolerance during service, at the instants that are tested
    service_sag: float = 0.12  # and what may be added between those, and by straight moves
    service_steps: int = 3000
    step_shrink: float = 0.75  # from one trial of a step of service to the next
    corner_lead: float = 0.55  # of the least time that a corner takes: how early it is begun
    lap_slack: float = (
        1.02  # a lap beside a slow target is planned for so much longer than it needs
    )
    step_trials: int = 24
    shortest_move: float = 1e-4  # of the vehicle's quickest manoeuvre; rounding blurs a shorter one
    most_moves: int = 200_000  # of one phase

    stand_ins: int = 6  # points round a range, to which a guide may lead
    guide_turn: float = 0.5  # radians; a guide's close vertices are merged up to this turn

    most_samples: int = 4000
    most_links: int = 300_000
    most_labels: int = 2_000_000
    labels_per_stop: int = 3000
    most_guide_vertices: int = 400


STEERING = SteeringParameters()
