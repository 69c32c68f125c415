"""An area's population vision, as a workbook and a CSV. Start at `book.py`."""

from suikei.publish.vision.book import write
from suikei.publish.vision.published import published_persons

__all__ = ["published_persons", "write"]
