"""From rows of numbers to points: which rows and columns hold them, by the headings or by their look."""
