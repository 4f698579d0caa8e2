"""What the dashboard calls each column, in its forms, its messages and its history."""

import re

LABELS = {
    "advertiser": "Sponsor",
    "algorithm": "Algorithm",
    "bid_id": "Bid",
    "click_url": "Link",
    "decide_on": "Decide on",
    "first_day": "First day",
    "frequency": "Share",
    "horizon_cron": "Rounds",
    "html": "Snippet",
    "image_hash": "Image",
    "image_url": "Image address",
    "interval_seconds": "Spot length",
    "last_day": "Last day",
    "lead_seconds": "Lead",
    "loop_minutes": "Loop length",
    "monthly_floor": "Lowest price",
    "monthly_rate": "List price",
    "narrow_image_hash": "Narrow image",
    "narrow_image_url": "Narrow image address",
    "price_per": "Per",
    "setup_seconds": "Set-up time",
    "slots": "Spots",
    "solve_seconds": "Search time",
    "timezone": "Time zone",
    "tracker_url": "Tracker",
    "video_hash": "Video",
    "video_url": "Video address",
    "views_goal": "Number of views",
    "zip_hash": "HTML5 zip",
}

# Users' text stands in double quotes, and commands in backticks. Neither is reworded.
_QUOTATION_OR_WORD = re.compile(r'"[^"]*"|`[^`]*`|(?<![\w/.-])[a-z][a-z_]+\b')
_PLAIN_ENGLISH = (
    "advertiser",
    "algorithm",
    "frequency",
    "height",
    "hours",
    "html",
    "price",
    "share",
    "width",
)

# Only a plan's page speaks of horizons and slots, and no page of the command line's flags.
_PLAIN_WORDS = {
    "horizon": "round",
    "horizons": "rounds",
    "slot": "spot",
    "slots": "spots",
    "frequency": "number of spots",
}
_REMEDIES = {
    r"`--match-page`, or match_page,": "Ticking “Match the page”",
    r"bannerd plan --zone \S+ --replace": "choose “Plan afresh” in the zone’s Settings.",
    r"`bannerd book --dry-run`": "weighing the offers",
    r" See `bannerd (?:[a-z]+ list|export)`[^.]*\.": "",
}


def label_of(column: str) -> str:
    return LABELS.get(column) or column.replace("_", " ").capitalize()


def plainly(message: str) -> str:
    """Returns the message with the dashboard's words and buttons in place of solver terms and commands."""
    for command, remedy in _REMEDIES.items():
        message = re.sub(command, remedy, message)
    return _QUOTATION_OR_WORD.sub(lambda word: _PLAIN_WORDS.get(word[0], word[0]), message)


def in_labels(message: str, field: str = "", label: str = "") -> str:
    """Returns the message with labels in place of columns. If it opens with `field`, that becomes `label`."""

    def reworded(match: re.Match[str]) -> str:
        word = match[0]
        if match.start() == 0 and word in (field, *LABELS, *_PLAIN_ENGLISH):
            return label if word == field else label_of(word)
        if word == "frequency" and message.startswith(" is ", match.end()):
            return "the share"
        return word if word in (*_PLAIN_ENGLISH, *_PLAIN_WORDS) else LABELS.get(word, word)

    return plainly(_QUOTATION_OR_WORD.sub(reworded, message))
