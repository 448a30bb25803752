"""The timeline: a ruler, the selected path, a plot of clearance and speed, and rows of parts."""
