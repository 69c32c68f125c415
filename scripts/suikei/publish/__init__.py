"""Workbooks and the report. Knows nothing of how a number was computed."""
