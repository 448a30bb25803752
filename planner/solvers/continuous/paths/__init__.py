"""One leg among the obstacles: found, impossible, or not yet known."""
