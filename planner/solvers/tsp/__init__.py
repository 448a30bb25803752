"""Chained Lin-Kernighan search, for fixed targets."""
