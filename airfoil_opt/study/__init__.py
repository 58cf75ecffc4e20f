"""Many airfoils or cases: comparisons, polar exports, rankings and batches."""
