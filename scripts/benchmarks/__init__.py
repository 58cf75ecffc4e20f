"""The parts of scripts/benchmark.py. Each has `report(options)`."""
