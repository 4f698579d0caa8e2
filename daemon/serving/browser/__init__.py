"""What runs in a visitor's browser: the tag, the frame, and the sandboxed page around an HTML ad."""

import re
from importlib import resources


def read_script(name: str) -> str:
    """Returns a script of this folder without its comments and indentation, to keep it small."""
    source = (resources.files(__name__) / name).read_text("utf-8")
    return re.sub(r"(?m)^ *(//.*\n|/\*.*\*/\n|\n)?", "", source)
