"""The form on the left of the Design page, which holds a whole case."""
