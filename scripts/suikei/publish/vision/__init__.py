"""An area's population vision, as a workbook and a CSV. Start at `book.py`."""

from suikei.publish.vision.book import write

__all__ = ["write"]
