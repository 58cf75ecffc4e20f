"""Each command's arguments and help. A command imports its work on use, which keeps `--help` quick."""
