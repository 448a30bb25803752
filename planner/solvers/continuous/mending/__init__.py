"""Mending an earlier plan after an edit, by planning only the stretches that the edit broke."""
