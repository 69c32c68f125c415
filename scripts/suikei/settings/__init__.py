"""Validated settings: the schema, merging, and the documents made from the schema."""
