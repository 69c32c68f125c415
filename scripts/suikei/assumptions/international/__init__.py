"""The assumption of international migration and naturalisation."""
