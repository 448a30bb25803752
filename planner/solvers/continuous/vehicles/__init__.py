"""How an agent can move. Tours and paths know a vehicle only through `interface`."""
