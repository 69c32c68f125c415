from whole_messages import whole_messages  # noqa: F401
