"""CSV and TSV: from bytes to text, and from text to rows."""

import codecs
import csv
import re
from collections.abc import Iterator

from bannerd.daemon.errors import quoted
from bannerd.daemon.formulas import unguard
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.source import MAX_COLUMNS, MEGABYTE, TOO_MANY_BIDS, Unreadable
from bannerd.daemon.sheets.table import Grid, Row, trim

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
_DECLARED = re.compile(r'"?sep=([^\r\n"])', re.IGNORECASE)
_MAX_LINES = 2**21  # A spreadsheet may write out its million empty rows.
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def require_short_lines(content: bytes) -> None:
    """Refuses a file of endless lines before it is decoded and split, which takes twenty times its size."""
    for start in range(0, len(content) - MEGABYTE + 1, MEGABYTE // 2):
        if all(content.find(end, start, start + MEGABYTE) < 0 for end in b"\n\r"):
            line = content.count(b"\n", 0, start) + 1
            raise Unreadable(
                "A line is longer than 1 MB, the limit. Put each bid on a line of its own.", line
            )


def delimited_grids(text: str) -> list[Grid]:
    """Returns a grid for each possible separator. The one with the best header is then read."""
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise Unreadable(TOO_MANY_BIDS)
    declared, lines = _DECLARED.match(text), _LINE.findall(text)
    return [Grid(_rows(lines, mark), separator=mark) for mark in (declared[1] if declared else ",;\t|")]


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    done = 0

    def bounded() -> Iterator[str]:
        """Yields the lines, and refuses a row whose quoted line breaks make it longer than 1 MB."""
        size = 0
        for index, line in enumerate(lines):
            size = len(line) + (size if index > done else 0)
            if size > MEGABYTE:
                raise Unreadable(
                    "A row is longer than 1 MB, the limit. Put each bid on a line of its own.", done + 1
                )
            yield line

    reader = csv.reader(bounded(), delimiter=separator, skipinitialspace=separator != " ")
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # Read leniently, a stray quotation mark would swallow the rows below it.
                list(csv.reader(lines[done : reader.line_num], reader.dialect, strict=True))
            if any(cells):
                kept = cells if any(cells[MAX_COLUMNS:]) else cells[:MAX_COLUMNS]
                is_plain = (whole := "".join(kept)).isascii() and "'" not in whole
                yield Row(done + 1, [*map(str.strip if is_plain else _cleaned, kept[: MAX_COLUMNS + 1])])
            done = reader.line_num
    except csv.Error:
        unclosed = 'A quotation mark (") opens a cell and is not closed. Close or remove it.'
        too_long = f"A cell has more than {csv.field_size_limit():,} characters. Shorten it."
        raise Unreadable(unclosed if reader.line_num > done + 1 else too_long, done + 1) from None


def _cleaned(cell: str) -> str:
    return unguard(trim(cell))


def decode(content: bytes, encoding: str | None, findings: Findings) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _wide_encoding(content)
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


def _wide_encoding(content: bytes) -> str | None:
    """Returns the kind of UTF-16 of a file without a byte order mark, if every other byte is zero."""
    head = content[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) <= len(head) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _has_utf8_letters(content: bytes) -> bool:
    """Returns whether the file is UTF-8 with some stray bytes, rather than in a code page."""
    text = content[:_SAMPLE].decode(errors="replace")
    _require_text(text)
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return beyond_ascii >= 2 * text.count("\ufffd") and beyond_ascii > 0


def _decode_western(content: bytes, findings: Findings) -> str:
    """Returns the text as Windows-1252, the commonest code page, or refuses it if that gives nonsense."""
    text = content.decode("cp1252", errors="replace")
    first = len(content) - len(content.lstrip(bytes(range(128))))
    odd = _NOT_WESTERN.search(text, max(0, first - 1), first + _SAMPLE)
    at = odd.start() if odd else text.find("\ufffd")
    shown = first if at < 0 else at
    around = _ACCENTED_WORD.search(text, max(0, shown - 20))
    line, word = text.count("\n", 0, shown) + 1, quoted(around[0] if around else "")
    if at >= 0:
        raise Unreadable(f"It is not UTF-8, and as Windows-1252 it reads {word}. {_REMEDY}", line)
    findings.warn(
        f"Not UTF-8, so read as Windows-1252, as in {word}. If that is misspelt, give --encoding.", line
    )
    return text


def _require_text(text: str) -> None:
    if text[:200].rstrip("\0").count("\0") > 1 or text.startswith("%PDF"):
        raise Unreadable("It is not a text file or a workbook. Save it as CSV or XLSX.")
