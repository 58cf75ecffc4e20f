"""The case file: its YAML, schema, defaults and contradictions."""
