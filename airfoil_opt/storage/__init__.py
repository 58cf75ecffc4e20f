"""What programs read: run folders, result.json, checkpoints, CSV and polar files."""
