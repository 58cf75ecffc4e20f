"""From text to lines, and from a line to its numbers."""
