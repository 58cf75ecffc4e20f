"""A whole wing: its polar and its stall, and the design of its sections."""
