"""Which agent meets which targets, and in what order."""
