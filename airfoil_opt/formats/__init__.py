"""Other programs' files: coordinates and measured polars in; coordinates, drawings and polars out."""
