"""Zones and plans in words."""

from datetime import datetime
from zoneinfo import ZoneInfo

from bannerd.daemon.book import Zone
from bannerd.daemon.calendar import cron, hours_in_words
from bannerd.daemon.status.models import PlanSummary
from bannerd.db.planning.records import rounded_up_percent

NO_ZONES = "There are no zones yet. Add one: bannerd zone add sidebar --height 600 --slots 180"

_UNITS = (("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1))


def schedule_of(zone: Zone) -> str:
    when = cron.in_english(zone.horizon_cron)
    lead = f"{duration(zone.lead_seconds)} ahead" if zone.lead_seconds else "at its start"
    interval, cycle = duration(zone.interval_seconds), duration(zone.slots * zone.interval_seconds)
    side = "width" if zone.direction == "row" else "height"
    opening = f" It is open {hours_in_words(zone.hours)}." if zone.hours else ""
    return (
        f"{count(zone.slots, 'slot')} of {side} {zone.room:,}, on air for {interval} at a time: "
        f"a cycle takes {cycle}. "
        f"A horizon starts {when[0].lower()}{when[1:]} ({zone.timezone}), "
        f"and is planned {lead} with {zone.algorithm}.{opening}"
    )


def worth_of(plan: PlanSummary) -> str:
    value = f"revenue {plan.value:,.2f}" if plan.priced else f"area {plan.value:,.0f}"
    gap = rounded_up_percent(plan.gap)
    proof = "proved optimal" if plan.optimal else f"at most {gap} below the best possible"
    return f"{value}, {proof}, {plan.fill:.1%} full"


def local(instant: datetime, timezone: str) -> str:
    instant = instant.astimezone(ZoneInfo(timezone))
    return f"{instant:%Y-%m-%d %H:%M}{f':{instant:%S}' if instant.second else ''} {instant:%Z}"


def duration(seconds: int) -> str:
    parts = []
    for unit, length in _UNITS:
        number, seconds = divmod(seconds, length)
        parts += [count(number, unit)] if number else []
    return " ".join(parts)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
