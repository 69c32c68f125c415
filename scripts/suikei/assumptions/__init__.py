"""Base population, fertility, mortality and migration. Knows nothing of files or Excel."""
