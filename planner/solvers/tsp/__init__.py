"""Searches over fixed targets: chained Lin-Kernighan for one agent, and min-max for a fleet."""
