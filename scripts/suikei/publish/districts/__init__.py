"""The workbook of a town and its districts. Start at `book.py`."""
