"""One case from start to end: the loop, interruption and resuming."""
