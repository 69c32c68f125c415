"""Multiregional life tables and stable theory. Knows nothing of files."""
