"""Where an agent can be: sets of cells on a raster, carried forward step by step."""
