"""The design studio in the browser. The work of a tab is here, and `page` shows it."""
