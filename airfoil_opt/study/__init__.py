"""Many airfoils or cases: comparisons, polar exports, rankings, wings and batches."""
