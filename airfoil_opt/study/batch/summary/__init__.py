"""What a batch found: a row for each case, their ranking and trade-offs, `summary.csv` and its page."""
