"""Everything that a case can limit, keep or optimize, each defined once."""
