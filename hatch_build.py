"""Put the workflow inside the wheel, as suikei/bundled, laid out as in a checkout."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PATTERNS = "Snakefile rules/**/* profiles/*/* config/* resources/*.* scripts/*.py docs/*.md"


class BundleWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        for path in (path for pattern in PATTERNS.split() for path in root.glob(pattern)):
            if path.is_file():
                inside = path.relative_to(root).as_posix()
                build_data["force_include"][str(path)] = f"suikei/bundled/{inside}"
