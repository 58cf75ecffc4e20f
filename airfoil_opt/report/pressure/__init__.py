"""Several airfoils at one point: their pressure, their boundary layers, and why one has less drag."""
