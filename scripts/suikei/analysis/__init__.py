"""Multiregional life tables, stable theory and backtests. Knows nothing of files."""
