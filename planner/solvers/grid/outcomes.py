"""How a slice of a depth-first search ends."""

FOUND = 0
EXHAUSTED = 1  # everything on the grid was tried
PAUSED = 2  # the slice's work is done
OUT_OF_ROOM = 3  # the stack overflowed, so some nodes were never tried
