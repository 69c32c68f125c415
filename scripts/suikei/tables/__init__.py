"""Tidy tables, labelled arrays, region codes, and files that are written whole."""
