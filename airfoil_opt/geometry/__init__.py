"""Airfoil outlines: the value, the B-spline, the flap, edits and shape measures."""
