"""Whole projections, put together from the assumptions and the engine. Knows nothing of files."""
