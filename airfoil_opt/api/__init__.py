"""The functions that Python callers and the studio use."""
