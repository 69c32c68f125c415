"""The assumption of mortality."""
