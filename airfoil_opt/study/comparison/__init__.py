"""The polars of several airfoils side by side."""
