"""A case as people write it: YAML, numbers and bounds, and errors that name their line."""
