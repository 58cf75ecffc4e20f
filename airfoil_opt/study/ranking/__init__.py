"""Existing airfoils in the order in which they suit a case."""
