"""What runs in a visitor's browser: the tag, the frame, and the sandboxed page around an HTML ad."""

import re
from importlib import resources

_TEXT_OR_SIGN = re.compile(r"""(?P<text>"[^"\n]*"|'[^'\n]*'|`[^`]*`)| ?(?P<sign>[=,;:{}()?&|]) ?""")


def read_script(name: str) -> str:
    """Returns a script of this folder without its comments and most spaces, to keep it small."""
    source = (resources.files(__name__) / name).read_text("utf-8")
    code = re.sub(r"(?m)^ *(//.*\n|/\*.*\*/\n|\n)?", "", source)
    return _TEXT_OR_SIGN.sub(lambda found: found["text"] or found["sign"], code)
