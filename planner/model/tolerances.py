"""How closely plans are judged."""

LENGTH = 1e-6  # of the workspace's diagonal
SERVICE_LENGTH = 1e-4  # of the workspace's diagonal, while the agent travels with a target
TIME = 1e-9  # of the horizon
SPEED = 1e-6  # of the top speed
MIN_SPEED = 1e-3  # of the least speed
TURN = 1e-3  # radians, over a whole route
VELOCITY = 1e-3  # of the top speed: the excess over the acceleration limit, over a whole route
OPTIMALITY_GAP = 1e-4  # of the finish time
BOUND = 1e-6  # of the finish time, by which a lower bound may exceed it

# A curve is written as straight legs. One longer than these allows no more change at its ends.
LEG_TURN = 0.1  # turn radii
LEG_SPEED_CHANGE = 0.05  # of the time that it takes to reach the top speed
STILL_LEG = 1e-3  # of LENGTH; a shorter leg has no direction

# Solvers work far inside those limits. Each of these is a share of LENGTH or TIME.
LENGTH_EPSILON = 0.02  # the unit of the margins round an obstacle's outline
TIME_EPSILON = 0.5  # times that are closer count as the same
MEETING_SLACK = 1e-5  # this near to a target counts as meeting it
