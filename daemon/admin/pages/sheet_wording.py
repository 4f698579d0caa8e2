"""What the import page calls each field, and the import's messages without the command line's words."""

import re

from bannerd.daemon.admin.pages.labels import in_labels, label_of
from bannerd.daemon.sheets.vocabulary import FIELDS

_FIELD_LABELS = {
    "height": "Size",
    "frequency": "Spots in the loop",
    "price_per": "What the price is for",
    "flight": "First and last day",
    "length": "Length, such as 6 months",
    "daypart": "Hours as a cron expression",
    "html": "HTML snippet",
    "deal_advertiser": "Deal’s sponsor",
    "deal_state": "Deal’s state",
    "deal_reason": "Deal’s reason",
    "deal_together": "Deal is a roadblock",
    "deal_takeover": "Deal is a takeover",
}
FIELD_LABELS = {field: _FIELD_LABELS.get(field) or label_of(field) for field in FIELDS}

# A sentence that names one of these flags is a remedy for the command line. The page has its own.
_REMEDIES = {
    "price-per": "Choose under “Prices are for”.",
    "fill": "Give one under “For rows that give none”.",
    "zone": "Choose one under “For rows that give none”.",
    "column": "Under “Columns”, choose what it holds, or leave it out.",
    "ignore": "Under “Columns”, you can leave that column out.",
    "dates": "Choose the order under “Dates”.",
    "decimal": "Choose under “Decimal mark”.",
    "hidden-rows": "Choose under “Hidden rows”.",
    "sheet": "Choose one under “Sheet”.",
    "encoding": "If letters look wrong, choose under “Alphabet”.",
}
# Users' text stands in double quotes, and is never reworded.
_SENTENCE = re.compile(r'(?:"[^"]*"|.)+?(?:[.?] +|$)', re.DOTALL)
_QUOTATION = re.compile(r'"[^"]*"')
_FLAG = re.compile(rf"(?<= )--({'|'.join(_REMEDIES)})\b")


def flags_in(message: str) -> list[str]:
    """Returns the flags that the message names, without their dashes."""
    return _FLAG.findall(_QUOTATION.sub("", message))


def for_sellers(message: str) -> str:
    """Returns a message of the import with the page's labels and controls in place of fields and flags."""
    sentences = []
    for sentence in _SENTENCE.findall(message):
        flags = flags_in(sentence)
        remedy = next((remedy for flag, remedy in _REMEDIES.items() if flag in flags), None)
        sentences.append(remedy or sentence.strip())
    return in_labels(" ".join(sentences), "height", "Size")
