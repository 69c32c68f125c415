"""A town's own files: its register by district, and the small tables that go with it."""
