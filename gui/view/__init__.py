"""How the map looks: zoom, layers, the theme, and places on the Earth."""
