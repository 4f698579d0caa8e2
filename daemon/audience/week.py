"""How a zone's views are spread over the 168 hours of a week."""

from dataclasses import dataclass

import numpy as np

from bannerd.daemon.audience.traffic import Floats, Integers, PastTraffic

_WEEKS = 8
_ROUNDS = 4
LEAST_COVER = 0.25
"""A day says something about the traffic if its known hours hold this part of a usual day's views."""


@dataclass(frozen=True)
class Week:
    """`hours` has a row for each weekday and a column for each hour. The mean day adds up to 1."""

    hours: Floats
    seen: Floats
    """1 for each of the 24 hours that has been known on some day, and 0 for those that are a guess."""
    hour_noise: float
    """How far an hour strays from its usual part of the day, as a fraction."""


def usual_week(traffic: PastTraffic) -> Week:
    """Returns the pattern of the last 56 days that had views. If none had any, all hours are alike."""
    busy = np.flatnonzero(np.nansum(traffic.views, axis=1) > 0)[-7 * _WEEKS :]
    if not len(busy):
        return Week(np.full((7, 24), 1 / 24), np.ones(24), 0)
    rows = np.flatnonzero(~np.isnan(traffic.views).all(axis=1))
    rows = rows[rows >= min(busy[0], rows[-7 * _WEEKS :][0])]  # The quiet days among them count too.
    known, views = ~np.isnan(traffic.views[rows]), np.nan_to_num(traffic.views[rows])
    weekdays = traffic.weekdays[rows]

    # A day's size is judged from its known hours and the shape, and the shape from the days' sizes. So
    # the two are improved in turn. If no hour is missing, the first round gives the answer.
    shapes = np.full((7, 24), 1 / 24)
    for _ in range(_ROUNDS):
        sizes = divide(views.sum(axis=1), (shapes[weekdays] * known).sum(axis=1))
        weights = np.minimum(sizes, np.median(sizes[sizes > 0]))  # A viral day counts as an ordinary one.
        scaled = views * divide(weights, sizes)[:, None]
        shapes = _shapes_of_days(scaled, known * weights[:, None], weekdays)

    usual = shapes[weekdays] * known
    fitted = usual * weights[:, None]
    noise = np.sqrt(np.square(scaled - fitted).sum() / np.square(fitted).sum())
    covered = usual.sum(axis=1) >= LEAST_COVER
    days = _sizes_of_weekdays(sizes[covered], weekdays[covered], (rows[-1] - rows[covered]) // 7)
    return Week(shapes * days[:, None], known.any(axis=0).astype(float), float(noise))


def divide(these: Floats, those: Floats, otherwise: Floats | float = 0.0) -> Floats:
    """Returns the quotients, with `otherwise` wherever the divisor is zero."""
    return np.where(those > 0, these / np.where(those > 0, those, 1), otherwise)


def _shapes_of_days(views: Floats, weights: Floats, weekdays: Integers) -> Floats:
    """Returns each hour's part of each weekday.

    An hour that is unknown on one weekday is taken from the others, and one that is never known is drawn
    between the hours on either side of it.
    """
    seen = np.flatnonzero(weights.any(axis=0))
    any_day = np.interp(np.arange(24), seen, views.sum(axis=0)[seen] / weights.sum(axis=0)[seen], period=24)
    on_weekday = np.arange(7)[:, None] == weekdays
    shapes = divide(on_weekday @ views, on_weekday @ weights, any_day)
    return divide(shapes, shapes.sum(axis=1, keepdims=True))


def _sizes_of_weekdays(sizes: Floats, weekdays: Integers, weeks: Integers) -> Floats:
    """Returns each weekday's views as a multiple of the mean day's."""
    if not sizes.any():
        return np.ones(7)
    relative = np.full(len(sizes), np.nan)  # Each day beside its own week, so that growth plays no part.
    for week in set(weeks[sizes > 0]):
        days = sizes[weeks == week]
        relative[weeks == week] = days / (np.median(days) or days.mean())
    usable = ~np.isnan(relative)
    ordinary, high = np.quantile(relative[usable], [0.5, 0.75], method="higher")
    typical = np.array([_typical(relative[usable & (weekdays == day)], ordinary, high) for day in range(7)])
    return divide(typical, typical.mean(), 1.0)


def _typical(samples: Floats, ordinary: float, high: float) -> float:
    """Returns a weekday's typical size: the mean of its samples without the highest and the lowest.

    Of two samples it takes the one nearer to `ordinary`. A single sample counts for at most `high`.
    """
    if len(samples) >= 3:
        return float(np.sort(samples)[1:-1].mean())
    if len(samples) == 2:
        return float(samples[np.argmin(abs(samples - ordinary))])
    return float(min(samples[0], high)) if len(samples) else ordinary
