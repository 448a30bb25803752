"""One agent's shortest path through discs: the close-enough TSP, and its Dubins counterpart.

Only the discs at which the path turns are waypoints. The others are covered by a leg that crosses
them. Read `search.py` first, then `anneal.py`.
"""
