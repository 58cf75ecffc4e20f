"""What people read: verdicts, tables, charts and pages."""
