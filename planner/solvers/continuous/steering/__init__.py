"""Routes that keep a vehicle's limits: dynamic programming over sampled states, leg by leg."""
