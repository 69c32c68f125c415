"""The cohort-component engine, on arrays. Knows nothing of files, Japan or settings."""
