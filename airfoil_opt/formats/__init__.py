"""Other programs' files: coordinates in; coordinates, drawings and polars out."""
