"""Judges what a column holds by the look of its cells, whatever its title says."""

import re
from collections.abc import Callable, Set
from functools import partial
from typing import NamedTuple

from bannerd.daemon.calendar import hours
from bannerd.daemon.sheets.cells import dates, numbers, shares
from bannerd.daemon.sheets.table import Amount
from bannerd.daemon.sheets.vocabulary import (
    ANSWERS,
    HARMLESS,
    KINDS,
    LENGTHS,
    SIGNS,
    STATUSES,
    WORDS,
    has_word,
    key,
    meanings,
    phrase,
    split_unit,
    status_in,
    status_named,
    unit_in_note,
    unit_named,
)

_Test = Callable[[str], object]


class Dropped(NamedTuple):
    """What an unread column seems to hold, and what must be done before it can be read as that field."""

    field: str | None
    what: str
    first_step: str = ""


def _reads(read: _Test) -> _Test:
    """Returns a test that passes the cells which this parser accepts."""

    def test(cell: str) -> object:
        try:
            return read(cell[:200])
        except ValueError:
            return None

    return test


def _is_money(cell: str) -> bool:
    written = numbers.written_rate(cell)
    return bool(written.currency or (written.unit and not _is_length(cell)) or re.search(r"[.,]\d\d$", cell))


def _looks_like_money(cell: str) -> object:
    return isinstance(cell, Amount) or _reads(_is_money)(cell)


def _is_dated(cell: str) -> bool:
    """Returns whether the cell is a date or a flight. A bare number is seldom one, so it doesn't count."""
    return not re.fullmatch(r"\d+([.,]\d+)?", cell) and bool(dates.split_flight(cell))


_is_time = re.compile(r"\d\d?(?:[:.h]\d\d(?::\d\d)?)? ?(?:[ap]m)?", re.IGNORECASE).fullmatch
_is_clock = re.compile(r"(?:0?[1-9]|[12]\d)(?::\d\d(?::00)?|(?::\d\d)? ?[ap]m)", re.IGNORECASE).fullmatch
_SPAN_OF_HOURS = re.compile(
    r"\d:\d\d\D{1,5}\d\d?:\d\d|\d[hap]\d* ?[-–] ?\d\d?[hap]|[-–] ?\d\d? ?(?:uhr|[ap]m)\b"
    r"|\bweek(?:day|end)s? only\b",
    re.IGNORECASE,
)
_WAS_CANCELLED = re.compile(
    r"^(?!.*\b(?:if|unless|until)\b).*\b(?:has|have|was|been) cancell?ed", re.IGNORECASE
)
_DAYS_ALONE = re.compile(r"\d\d?/\d\d? ?[-–] ?\d\d?/\d\d?")
_END_IN_A_NOTE = re.compile(
    r"(?:runs? )?(?:ends?|until|through|thru|expires)(?: on)?:? ([^;]+)", re.IGNORECASE
)
_is_period = re.compile(
    r"(?:weeks?|wks?|w|kw|cw|semaines?|semanas?)\.? ?\d\d?\b.{0,30}|\d{4}-w\d\d.{0,12}"
    r"|[qh][1-4](?:\W.{0,12})?"
    r"|(?:spring|summer|autumn|fall|winter|season)\W+[\d'/-]+|20\d\d[/-](?:20)?[2-9]\d",
    re.IGNORECASE,
).fullmatch
_is_percentage = re.compile(r"[-−]? ?[\d.,]+ ?%").fullmatch
_is_cron = re.compile(r"[*@]|^(?:[\d,/-]+ +){4}").search
_is_address = re.compile("https?://", re.IGNORECASE).match
_PROOFS: dict[str, _Test] = {
    "height": _reads(lambda cell: numbers.written_height(cell).width),
    "width": _reads(numbers.written_height),
    "share": shares.is_share,
    "price": _reads(numbers.written_rate),
    "price_per": unit_named,
    "views_goal": _reads(numbers.written_views),
    "discount": re.compile(r"\d").search,
    "first_day": lambda cell: dates.split_flight(cell) or phrase(cell) in WORDS["no_start"],
    "last_day": lambda cell: dates.split_flight(cell) or phrase(cell) in WORDS["no_end"],
    "flight": lambda cell: _is_dated(cell) and not dates.written_day(cell),
    **dict.fromkeys(("hours", "weekdays"), _reads(hours.parse)),
    **dict.fromkeys(("from_time", "to_time"), _is_time),
    **dict.fromkeys(("paused", "active"), lambda cell: phrase(cell) in ANSWERS),
}


def gives_field(field: str, title: str, cells: list[str], needs_proof: bool) -> bool:
    """Returns whether a column really gives the field that its title suggests.

    `needs_proof` marks a title that also has other meanings, such as "Type", so the cells must fit the field.
    """
    if field == "frequency":  # "Plays per day", or cells such as "Monthly", give no number of slots.
        is_other = split_unit(title)[0] or has_word(title, WORDS["impressions"]) or _name_units(cells)
        return "loop" in title.lower() or not is_other
    if field in ("first_day", "last_day") and (
        _mostly(_is_clock, cells) or has_word(title, WORDS["amending"])
    ):
        return False
    if field == "share" and (shares.whole_in_title(title) or "%" in title):
        return True
    if field in ("height", "width", "share") and has_word(title, WORDS["measures"]):
        return _mostly(shares.is_share, cells)
    if field == "length":
        lengths = [cell for cell in cells if phrase(cell) not in WORDS["no_end"]]
        return _mostly(lambda cell: dates.written_length(cell, title), lengths)
    if field == "hours" and cells and key(title) == "daypart":
        return not any(map(_is_cron, cells))
    if not needs_proof or not cells:
        return not needs_proof or key(title) == key(field)
    if field == "kind":
        said = set(map(phrase, cells))
        known = KINDS | ANSWERS if phrase(title) in KINDS else KINDS
        return said <= known.keys() or not said.isdisjoint(KINDS.values())
    if field == "status":  # Under "State", ON may be Ontario.
        is_coded = all(status_named(cell) or phrase(cell) in ANSWERS or cell.isdecimal() for cell in cells)
        return is_coded or any(len(cell) > 2 and status_named(cell) for cell in cells)
    return _mostly(_PROOFS.get(field, _is_address), cells)


def what_is_dropped(title: str, cells: list[str], given: Set[str], needs_times: bool) -> Dropped | None:
    """Returns what an unread column seems to hold, or None if ignoring the column loses nothing.

    `given` has the fields that other columns give. Without `needs_times`, dates and hours may be lost.
    """
    if not cells:
        return None
    matters = partial(_matters, title, given)
    are_dates = _mostly(lambda cell: _is_dated(cell) or _lacks_a_year(cell), cells)
    are_figures = any(re.search(r"\d", cell) and "%" not in cell for cell in cells)
    says_money = has_word(title, SIGNS["price"]) or numbers.names_currency(title)
    unit, rest = split_unit(title)
    has_unit = unit and not has_word(rest, WORDS["counted"])
    is_money = (are_figures and (says_money or has_unit)) or _mostly(_looks_like_money, cells)
    if is_money and not are_dates and matters("price", "price"):
        return Dropped("price", "money")
    if "price" in given and not has_word(title, HARMLESS["any"]) and _changes_price(title, cells, given):
        if has_word(title, SIGNS["surcharge"]):
            return Dropped(None, "a surcharge", "Add it to the prices. ")
        return Dropped("discount", "a discount")
    if "price" in given and matters("price_per", "price_per") and _name_units(cells):
        return Dropped("price_per", "the unit of the price")
    is_status_missing = matters("status", "status", "paused", "active", "deal_state")
    if is_status_missing and (field := _pausing_field(title, cells)):
        return Dropped(field, "a status")
    return _dropped_times(title, cells, given, are_dates, are_figures) if needs_times else None


def _dropped_times(
    title: str, cells: list[str], given: Set[str], are_dates: bool, are_figures: bool
) -> Dropped | None:
    """Returns the days or hours that an unread column seems to hold, if no other column gives them."""
    matters = partial(_matters, title, given)
    lacking = [day for day in ("first_day", "last_day") if given.isdisjoint((day, "flight"))]
    named = [day for day in ("first_day", "last_day") if has_word(title, SIGNS[day])]
    if are_figures and has_word(title, WORDS["amending"]) and any(map(_is_dated, cells)):
        return Dropped("last_day", "dates that change the flight")
    if are_dates and named and matters("limits"):
        return Dropped(named[0], "dates") if named[0] in lacking else None
    if lacking and matters("flight"):
        says_dates = are_figures and has_word(title, SIGNS["flight"])
        if are_dates or says_dates or _is_dated(title) or _lacks_a_year(title):
            return Dropped(lacking[0], "dates")
        is_count = "first_day" in given and has_word(title, SIGNS["length"]) and _mostly(str.isdecimal, cells)
        if "last_day" in lacking and (is_count or _mostly(_is_length, cells)):
            return Dropped("length", "the length of the flight")
        if "last_day" in lacking and any(map(_gives_an_end, cells)):
            return Dropped("last_day", "the end of a flight", "Leave only the last days in it. ")
    # "Booking date" is the bookkeeper's, but "Booking period" and "Weeks booked" are not.
    is_harmless = has_word(title, HARMLESS["any"] | (HARMLESS["flight"] - WORDS["of_a_flight"]))
    if lacking and not is_harmless and _names_a_period(title, cells):
        field = "flight" if len(lacking) == 2 else lacking[0]
        return Dropped(field, "the days of the flight", "Write them as dates. ")
    is_hours = has_word(title, SIGNS["hours"]) or _mostly(_is_hours, cells) or _is_hours(title)
    if is_hours and not are_dates and matters("hours", "hours", "weekdays", "from_time", "daypart"):
        return Dropped("hours", "hours")
    return None


def _matters(title: str, given: Set[str], field: str, *given_by: str) -> bool:
    """Returns whether no column gives any of `given_by`, and the title does not rule out this field."""
    return given.isdisjoint(given_by) and not has_word(title, HARMLESS["any"] | HARMLESS[field])


def _changes_price(title: str, cells: list[str], given: Set[str]) -> bool:
    """Returns whether the column holds surcharges, negative amounts, or unexplained percentages."""
    figures = [cell for cell in cells if re.search("[1-9]", cell)]
    if has_word(title, SIGNS["surcharge"]) or not figures:
        return bool(figures)
    if has_word(title, HARMLESS["percent"] | (HARMLESS["price"] - SIGNS["discount"])):
        return False
    are_negative = _mostly(lambda cell: cell[0] in "-−" and _looks_like_money(cell[1:].strip()), figures)
    has_share = not given.isdisjoint(("share", "frequency"))
    return are_negative or (has_share and _mostly(_is_percentage, figures))


def _names_a_period(title: str, cells: list[str]) -> bool:
    """Returns whether the column gives the flight in words, such as "Weeks 5-8" or "Spring 2027"."""
    if _mostly(_is_period, cells):
        return True
    says_nothing = WORDS["no_end"] | WORDS["no_start"] | WORDS["always"] | {*ANSWERS}
    if _mostly(lambda cell: phrase(cell) in says_nothing or unit_named(cell) or _is_hours(cell), cells):
        return False
    titled = {meaning.field for meaning in meanings(title)}
    if "length" in titled and _mostly(_is_spot_length, cells):
        return False
    is_a_day = any(day in titled and has_word(title, SIGNS[day]) for day in ("first_day", "last_day"))
    words = set(phrase(title).split()) - WORDS["of_a_length"] - SIGNS["first_day"] - SIGNS["last_day"]
    return is_a_day or "flight" in titled or bool(words and words <= SIGNS["period"])


def _is_spot_length(cell: str) -> object:
    return re.fullmatch(r'[\d:.]+ ?(?:s|secs?|seconds?|mins?|minutes?|")?', cell, re.IGNORECASE)


def may_hold_sizes(title: str, cells: list[str]) -> bool:
    if has_word(title, HARMLESS["any"] | HARMLESS["height"]):
        return False
    is_titled = has_word(title, SIGNS["height"]) and any(re.search(r"\d", cell) for cell in cells)
    return is_titled or _mostly(
        lambda cell: _PROOFS["height"](cell) or re.fullmatch(r"\d{1,4} ?(?:px)?", cell), cells
    )


def includes_discount(title: str) -> bool:
    """Returns whether the title names what the sponsor pays, as "Fee after discount" does."""
    return any(f" {words} " in f" {phrase(title)} " for words in WORDS["discounted"])


def is_bookkeeping(title: str, cells: list[str], given: Set[str]) -> bool:
    """Returns whether a column such as "Date" or "Renewal" can be ignored with only a warning.

    It cannot if the file gives one end of the flight, and this column could be the other end.
    """
    other_half = "first_day" if "renew" in key(title) else "last_day"
    if other_half in given and any(map(dates.written_day, cells)):
        return False
    return phrase(title) in HARMLESS["titles"] and _mostly(
        lambda c: dates.written_day(c) or _is_time(c), cells
    )


def _pausing_field(title: str, cells: list[str]) -> str | None:
    """Returns the field by which the column would keep a row off the air, if there is one."""
    if all(status_named(cell) == "booked" for cell in cells):
        return None
    answers = {ANSWERS.get(phrase(cell)) for cell in cells}
    for field, answer in (("paused", "yes"), ("active", "no")):
        if answer in answers and has_word(title, SIGNS[field]):
            return field
    are_statuses = _mostly(lambda cell: phrase(cell) in STATUSES, cells) or has_word(title, SIGNS["status"])
    return "status" if are_statuses else None


def says_off_air(text: str) -> bool:
    """Returns whether a note says that its row is cancelled or on hold.

    A long note must begin with the word or state it as a fact. "May be cancelled with a month's notice" does
    neither.
    """
    words = phrase(text).split()
    marks = SIGNS["status"].intersection(words) if len(words) < 6 and "not" not in words else ()
    if _WAS_CANCELLED.search(text[:200]):
        return True
    return "cancelled" in map(status_in, (text, *marks)) or phrase(text).startswith((*WORDS["held"],))


def _name_units(cells: list[str]) -> bool:
    """Returns whether the cells name the unit of a price, such as "Monthly"."""
    return any(map(unit_in_note, cells)) or _mostly(
        lambda cell: cell[:3].isalpha() and unit_named(cell), cells
    )


def _lacks_a_year(cell: str) -> bool:
    """Returns whether the cell is a date without a year, such as "March", "31 Mar" or "3/1-3/31"."""
    return bool(_DAYS_ALONE.fullmatch(cell) or (re.search(r"[^\W\d]{3}", cell) and _is_dated(f"{cell} 2000")))


def _gives_an_end(note: str) -> bool:
    end = _END_IN_A_NOTE.match(note)
    return bool(end and (_is_dated(end[1]) or _lacks_a_year(end[1])))


def _is_length(cell: str) -> bool:
    if not cell[0].isdecimal():
        return False
    words = phrase(cell).split()
    return len(words) == 2 and words[1] in LENGTHS and len(words[1]) > 1


def _is_hours(cell: str) -> object:
    is_plain = re.search("[a-z]{3}|[ap]m|:", cell, re.IGNORECASE) and not unit_named(cell)
    is_named = len(cell) < 25 and has_word(cell, WORDS["times_of_day"])
    return is_named or (is_plain and _PROOFS["hours"](cell)) or _is_clock(cell) or _SPAN_OF_HOURS.search(cell)


def _mostly(test: _Test, cells: list[str]) -> bool:
    """Returns whether at least half of the cells pass the test."""
    return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)
