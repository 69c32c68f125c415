"""The assumption of fertility."""
