"""A vision's live worksheet: the projection itself, in a spreadsheet's formulas. See `book.py`."""

from suikei.publish.worksheet.book import write

__all__ = ["write"]
