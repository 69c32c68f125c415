"""The assumption of migration between regions."""
