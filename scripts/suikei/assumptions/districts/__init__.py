"""A town's own register, and the rates of its districts."""
