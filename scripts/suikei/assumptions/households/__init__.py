"""Headship rates, from the censuses of households."""
