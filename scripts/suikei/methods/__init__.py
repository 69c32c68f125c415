"""The papers' formulas, on plain arrays. They know nothing of tables, Japan or settings."""
