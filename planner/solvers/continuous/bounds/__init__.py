"""Lower bounds on the finish time, from relaxations in which every agent is a point."""
