"""Moving every part of one agent's route at once, so that it finishes sooner."""
