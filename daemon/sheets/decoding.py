"""From bytes to text."""

import codecs
import re

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.source import Unreadable

# UTF-32's first mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE = 200_000
_REMEDY = "Save the file as UTF-8, or name its code page, as in --encoding cp1250 or --encoding cp1251."
# Other code pages, read as Western, give runs of accented letters, or signs in the middle of words.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\W\d][£¥¦¨¯±³µ¶\xb8¹¼½¾¿ƒ†‡\u02c6‰\u02dc][^\W\d]|[£¥¯][a-zà-ÿ]|\ufffd")
_ACCENTED_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def decode(content: bytes, encoding: str | None, findings: Findings) -> str:
    encoding = _marked_encoding(content) or encoding or _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _has_utf8_letters(content):
            line = content[: error.start].count(b"\n") + 1
            byte = content[error.start : error.start + 1].hex()
            raise Unreadable(f"The byte 0x{byte} is not {encoding or 'UTF-8'}. {_REMEDY}", line) from None
        text = _decode_western(content, findings)
    except (LookupError, ValueError):
        raise Unreadable(f"There is no encoding {quoted(encoding)}. {_REMEDY}") from None
    _require_text(text)
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _marked_encoding(content: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS.items() if content.startswith(mark)), None)


def _wide_encoding(content: bytes) -> str | None:
    """Without a mark, UTF-16 shows in the zero half of each Latin letter."""
    head = content[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) <= len(head) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _has_utf8_letters(content: bytes) -> bool:
    """Whether it is UTF-8 with some stray bytes, rather than in a code page."""
    text = content[:_SAMPLE].decode(errors="replace")
    _require_text(text)
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return beyond_ascii >= 2 * text.count("\ufffd") and beyond_ascii > 0


def _decode_western(content: bytes, findings: Findings) -> str:
    """No file says which code page it is in, so the commonest is taken, if its reading looks right."""
    text = content.decode("cp1252", errors="replace")
    first = len(content) - len(content.lstrip(bytes(range(128))))
    odd = _NOT_WESTERN.search(text, max(0, first - 1), first + _SAMPLE)
    at = odd.start() if odd else text.find("\ufffd")
    line, word = _word_at(text, first if at < 0 else at)
    if at >= 0:
        raise Unreadable(f"It is not UTF-8, and as Windows-1252 it reads {word}. {_REMEDY}", line)
    findings.warn(f"Not UTF-8, so read as Windows-1252. If {word} is misspelt, give --encoding.", line)
    return text


def _word_at(text: str, index: int) -> tuple[int, str]:
    word = _ACCENTED_WORD.search(text, max(0, index - 20))
    return text.count("\n", 0, index) + 1, quoted(word[0] if word else "")


def _require_text(text: str) -> None:
    if text[:200].rstrip("\0").count("\0") > 1 or text.startswith("%PDF"):
        raise Unreadable("It is not a text file or a workbook. Save it as CSV or XLSX.")
