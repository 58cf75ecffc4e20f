"""Many airfoils or cases: comparisons, rankings and batches."""
