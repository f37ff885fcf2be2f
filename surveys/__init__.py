"""Studies, their rounds and panels, and what the panels answered."""
