"""One seeded run: steps at random times, with the checks between them."""

import logging
import random
from datetime import UTC, datetime
from tempfile import TemporaryDirectory

from simulator import checks, pages, sales, steps  # noqa: F401  (`sales` registers its steps.)
from simulator.world import HOUR, World

_MONTH = 730 * HOUR
# Far enough ahead that the database's own clock is always behind the simulated one.
_FIRST_YEAR = 2087
_PAUSES = (7, 50, 20 * 60, 5 * HOUR, 30 * HOUR, 72 * HOUR, 120 * HOUR, 240 * HOUR)


class Difference(AssertionError):
    """The product and the model disagree. The message has the seed and the steps."""


class _Faults(logging.Handler):
    """The daemon logs a fault and goes on, which would hide it from the checks."""

    def emit(self, record):
        if record.exc_info:
            raise record.exc_info[1]


def simulate(database, seed, months, on_a_page=False):
    """Runs on a migrated, empty database. Returns how often each step and check was made."""
    chance, logger, faults = random.Random(seed), logging.getLogger("bannerd"), _Faults()
    # Most runs begin shortly before the clocks change.
    start = datetime(_FIRST_YEAR + seed % 4, chance.choice([1, 2, 2, 3, 9, 9, 10, 12]), 1, tzinfo=UTC)
    logger.addHandler(faults)
    with TemporaryDirectory() as state_dir:
        now = int(start.timestamp()) + chance.randrange(_MONTH)
        world = World(
            database, state_dir, chance, now, [pages.check_look if on_a_page else checks.check_look]
        )
        try:
            _run(world, now + months * _MONTH, on_a_page)
        except Exception as error:
            diary = "\n".join(world.diary)
            raise Difference(
                f"{diary}\n\nSeed {seed}, {months} months, at {world.clock()}: {error!r}"
            ) from error
        finally:
            logger.removeHandler(faults)
    return world.tally


def _run(world, end, on_a_page):
    chance, script = world.chance, pages if on_a_page else steps
    script.open_for_business(world)
    while world.now < end:
        second = world.now + chance.randint(1, chance.choice(_PAUSES))
        world.run_until(second + -second % HOUR * (chance.random() < 0.2))
        [step] = chance.choices(list(script.STEPS), list(script.STEPS.values()))
        world.tally[step.__name__] += 1
        pages.take(world, step) if on_a_page else step(world)
    world.run_until(max(world.now, world.down_until, world.counts_wait_until) + 1)
    checks.check_books(world)
    world.post()
    checks.check_books(world)
