"""What the page draws, as plain values: panels of the reports' charts and tables."""
