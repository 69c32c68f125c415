"""`suikei init`: make a working folder."""

from pathlib import Path

from suikei.cli.folder import SETTINGS_FILE
from suikei.errors import InputError
from suikei.settings.reference import defaults_yaml
from suikei.tables.files import written_whole

_HEAD = """\
# Settings for suikei. As it stands, `suikei run` projects the sample.
#
# For the real projection, put the publishers' files under data/ and take the # off the next line.
# `suikei check` then says which files are missing, and where to get them.
# extends: japan2025.yaml
#
# Below is every setting at its default. To change one, take the # off it and off its heading.
"""


def init(folder: Path) -> int:
    target = folder / SETTINGS_FILE
    if target.exists():
        raise InputError(f"{target} is already there, and is left as it is. Choose another folder.")
    lines = [f"# {line}" if line else "" for line in defaults_yaml().splitlines()[1:]]
    with written_whole(target) as scratch:
        text = "\n".join([_HEAD, "scenarios:", "  medium: {}", *lines[:-3], ""])
        scratch.write_text(text, encoding="utf-8")
    (folder / "data").mkdir(exist_ok=True)
    print(f"Made {target}. In that folder, `suikei run` projects the sample.")
    return 0
