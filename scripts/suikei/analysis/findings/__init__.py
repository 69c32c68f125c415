"""The analysis as it is published: labelled tables and one summary."""
