"""The work of each command. Its function takes what was typed, and gives the exit status."""
