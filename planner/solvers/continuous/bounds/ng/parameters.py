"""Tuning numbers of the ng-route bound. None bears on whether it holds.

Effort is in microseconds, and prizes are relative to their mean.
"""

from typing import NamedTuple


class NgParameters(NamedTuple):
    """The tables, the search for prizes, and the trial deadlines."""

    most_members: int = 56  # targets; a set of them and one more must fit in a word
    reach: float = 1.7  # times the known bound; the leg table ends there at the latest
    buckets: int = 2048  # of time
    far_leg: float = 1.5  # times the mean leg; longer ones are seldom flown
    far_stride: int = 4  # so they are timed once in so many buckets

    sampled_buckets: int = 128  # in which to look for neighbours
    first_neighbours: int = 4
    most_neighbours: int = 9
    growth_period: int = 3  # steps
    cycles_at_once: int = 5  # that are then forbidden
    most_visits: int = 300_000  # of ng-routes, in one search
    prize_ceiling: int = 3  # times the sum of all prizes; no route collects more

    resolution: int = 32  # whole prizes in the mean one
    least_gain: float = 0.3  # that keeps a visit, while prizes are only being tuned
    new_routes: int = 10  # join the bundle in each step
    most_routes: int = 120  # stay in it, beside those that shaped the step
    least_drop: float = 0.008  # for each target; a step aims to lower the gain by this
    drop: float = 0.3  # and by this share of it
    damping: float = 1.0  # shortens the steps
    sweeps: int = 60  # over the bundle, to find a step
    fewest_steps: int = 8  # of the bundle method, for each deadline
    tuning_share: float = 1.5  # or as many as cost this times the last exact search
    large_gain: float = 1.6  # with more, tuning goes on, as the exact search would grow too large
    most_steps: int = 24  # for each deadline
    clear_loss: float = 0.3  # if the richest route falls so far short, tuning ends early
    least_prize: float = 0.35  # at first; the exact search leaves out targets with less

    long_stride: float = 0.025  # from the bound to the next deadline, as a share
    short_stride: float = 0.012  # once a search costs more than `cheap_effort`
    shortest_stride: float = 0.006  # after searches that grew too large
    cheap_effort: float = 6e4
    least_effort: float = 1e5  # that an exact search may take
    effort_share: float = 0.4  # and this share of all the effort so far
    most_labels: int = 150_000  # in one layer of it
    patience: int = 4  # searches in a row that grow too large
    most_effort: float = 1.2e7  # in all


NG = NgParameters()
