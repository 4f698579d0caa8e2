"""One call of `solve`, from the instance to the checked result.

The bids compete in two rounds. The main round places the guarantees and the bids that have a price. The
second round gives the space that is left to the bids without a price.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from bannerd.solver.core.area_bound import area_bound
from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.budget import MAX_FINISHING_SHARE, SECONDS_PER_PLACEMENT, Budget
from bannerd.solver.core.problem import ScheduleArrays, encode, encode_schedule, name_schedule
from bannerd.solver.core.reasons import explain_losses
from bannerd.solver.core.run import SearchRun
from bannerd.solver.methods import HeuristicResult, apply_algorithm, open_round
from bannerd.solver.model.instance import Instance
from bannerd.solver.model.result import Progress, Rejection, Result
from bannerd.solver.model.settings import Algorithm
from bannerd.solver.model.validator import check_schedule

_MAX_TOTAL_WORTH = 1 << 61

Slots = Sequence[Sequence[str]]

_UNPRICED_SHARE = 0.1
# The time needed to name, check and explain a result. It is kept back from the search.
_SECONDS_PER_BID, _SECONDS_PER_PAIR, _SECONDS_PER_WORD = 6e-6, 1e-7, 1e-8
_MAX_SLOWNESS = 3


class Objective:
    """One number to maximise, which ranks schedules by their count of guarantees and then by their value.

    A bid's `worth` is its value, counted in `unit`s. A guarantee also gets a `premium`, which is more than
    all values together.
    """

    def __init__(self, value: Ints, guaranteed: Flags) -> None:
        # Dividing by the values' common divisor is exact, and makes bounds tighter. If sums would still
        # overflow, the unit is larger, and values are rounded up so that bounds still hold.
        exact_unit = max(1, int(np.gcd.reduce(value)))
        self.unit = max(exact_unit, int(value.sum()) * (int(guaranteed.sum()) + 1) // _MAX_TOTAL_WORTH + 1)
        units = -(-value // self.unit)
        self.premium = int(units.sum()) + 1
        self.worth = units + self.premium * guaranteed


class ZoneContest:
    """Holds the rounds among one instance's bids."""

    def __init__(self, instance: Instance, fixed: Slots, budget: Budget) -> None:
        self.instance, self.budget = instance, budget
        self.index = {bid.name: number for number, bid in enumerate(instance.bids)}
        self.whole = encode(instance, self.index)
        self.guaranteed = np.array([bid.kind == "guaranteed" for bid in instance.bids], np.bool_)
        self.fixed = encode_schedule(fixed, self.index)
        self.fixed_value = self.whole.worth_of(self.fixed)
        free = self.whole.after(self.fixed)
        self.competing = np.zeros(free.bids, np.bool_)
        self.competing[free.fitting(~free.winners(self.fixed))] = True

        # The main round is among the bids that count towards the objective.
        self.bids = np.flatnonzero(self.competing & (self.guaranteed | (free.worth > 0)))
        self.by_value = free.only(self.bids)
        self.objective = Objective(self.by_value.worth, self.guaranteed[self.bids])
        self.main = SearchRun(
            self.by_value._replace(worth=self.objective.worth), budget, premium=self.objective.premium
        )
        if self.guaranteed.any():
            self.main.ceiling = area_bound(
                self.by_value._replace(worth=self.objective.worth % self.main.premium)
            )
        budget.deadline -= min(self._finishing_seconds(), MAX_FINISHING_SHARE * budget.seconds_left)

    def report_to(self, on_progress: Callable[[Progress], None]) -> None:
        last = None

        def report() -> None:
            nonlocal last
            value, bound = self._value(self.main.best), self._bound()
            if (value, bound) != last:
                last = value, bound
                on_progress(Progress(seconds=self.budget.seconds_spent, value=value, bound=max(value, bound)))

        self.main.on_poll = report

    def hold(self, algorithm: Algorithm, start: Slots) -> Result:
        """Runs both rounds, and returns the result."""
        if algorithm == "auto":
            self.main.consider(encode_schedule(start, self.index).narrowed(self.bids))
        unpriced = self.competing.copy()
        unpriced[self.bids] = False
        share = 1 - _UNPRICED_SHARE * unpriced.any()
        heuristic = apply_algorithm(algorithm, self.main, share)
        schedule = self.fixed.plus(self.main.best.widened(self.bids))
        if unpriced.any():
            schedule = schedule.plus(self._fill_leftovers(algorithm, schedule, unpriced))
        self.main.on_poll()
        return self._result(algorithm, schedule, heuristic)

    def _fill_leftovers(
        self, algorithm: Algorithm, placed: ScheduleArrays, unpriced: Flags
    ) -> ScheduleArrays:
        """Returns slots for unpriced bids, which compete by area in a small share of the time."""
        budget = self.budget
        run, bids = open_round(self.whole._replace(worth=self.whole.area), placed, unpriced, budget)
        seconds = (budget.deadline - budget.started) * (_UNPRICED_SHARE if len(self.bids) else 1)
        share = min(1.0, max(0.0, seconds) / (budget.seconds_left or 1))
        apply_algorithm(algorithm, run, share)
        return run.best.widened(bids)

    def _finishing_seconds(self) -> float:
        """Returns the time to keep back for writing out the result. It grows if setting up was slow."""
        problem = self.main.problem
        for_bids = _SECONDS_PER_BID * self.whole.bids
        slowness = min(max(1, self.budget.seconds_spent / (for_bids + 1e-3)), _MAX_SLOWNESS)
        copies = min(problem.likely_placements, self.budget.placements) + len(self.fixed.bid)
        return slowness * (
            for_bids
            + _SECONDS_PER_PAIR * len(self.instance.rivals)
            + SECONDS_PER_PLACEMENT * (copies + 4 * problem.slots)
            + _SECONDS_PER_WORD * problem.barred.size
        )

    def _amount(self, value: int) -> Decimal:
        """Returns a value of the main round plus that of the fixed bids, as money or as area."""
        return Decimal(self.fixed_value + value).scaleb(-2 if self.instance.priced else 0)

    def _value(self, schedule: ScheduleArrays) -> Decimal:
        return self._amount(self.by_value.worth_of(schedule))

    def _bound(self) -> Decimal:
        """Returns a bound for the schedules with at least as many guarantees as the best one."""
        main = self.main
        premiums = main.guarantees_in(main.worth) * main.premium
        return self._amount(min(main.ceiling, main.bound - premiums) * self.objective.unit)

    def _explain(self, schedule: ScheduleArrays, won: Flags) -> list[Rejection]:
        squeezed = np.zeros_like(won)
        if self.guaranteed.any():
            promised = self.guaranteed[schedule.bid]
            beside_them = self.whole.after(ScheduleArrays(schedule.bid[promised], schedule.slot[promised]))
            squeezed = beside_them.open_slots(np.arange(len(won))) < beside_them.frequency
        return explain_losses(self.instance, self.whole.after(schedule), won, self.competing, squeezed)

    def _result(self, algorithm: Algorithm, schedule: ScheduleArrays, heuristic: HeuristicResult) -> Result:
        main, slots = self.main, name_schedule(self.instance, schedule)
        value, bound = check_schedule(self.instance, slots), self._bound()
        won = self.whole.winners(schedule)
        return Result.model_construct(
            algorithm=algorithm,
            value=value,
            bound=bound,
            optimal=value == bound and main.guarantees_in(main.bound) == main.guarantees_in(main.worth),
            slots=slots,
            rejected=self._explain(schedule, won),
            short=[self.instance.bids[bid].name for bid in np.flatnonzero(self.guaranteed & ~won)],
            ga_lsmf_value=self._value(heuristic.schedule) if algorithm == "auto" else None,
            generations=heuristic.generations,
            seconds=self.budget.seconds_spent,
        )
