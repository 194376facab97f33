"""The objective `largest`: search for the least threshold under which a plan exists."""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact.components import least_total
from fapsc_jax.exact.context import Context
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.instance import Instance
from fapsc_jax.problem.model import Cost

_FIRST_ALLOWANCE = 10**8  # steps for a threshold, before the search looks above it


class Thresholds:
    """The best plan by its largest cost, and a bound on that."""

    def __init__(self, instance: Instance, largest: np.ndarray) -> None:
        self.plan: np.ndarray | None = None
        self._instance, self._largest = instance, largest
        floor = instance._replace(costs=largest).least_costs().max()
        self._levels = np.unique(largest[instance.allowed & (largest >= floor)])
        # No plan exists below level `_low`. The best plan is at `_high`, or there is none yet.
        self._low, self._high = 0, len(self._levels)

    @property
    def proven(self) -> bool:
        return self._low >= self._high

    @property
    def bound(self) -> Cost:
        return self._levels[min(self._low, len(self._levels) - 1)].item()

    @property
    def peak(self) -> Cost | None:
        """The best plan's largest cost."""
        return None if self.plan is None else self._levels[self._high].item()

    @property
    def level(self) -> int:
        """The rank of the best plan's largest cost among all that a plan could have."""
        return self._high

    def under(self, level: int) -> Instance:
        """The instance of the plans at or below a level."""
        low_enough = self._largest <= self._levels[level]
        return self._instance._replace(allowed=self._instance.allowed & low_enough)

    def offer(self, plan: np.ndarray | None) -> None:
        if plan is not None and self._instance.keeps_cap(plan):
            peak = self._largest[np.arange(len(plan)), plan].max()
            level = int(np.searchsorted(self._levels, peak))
            if level < self._high:
                self.plan, self._high = plan, level

    def search(self, context: Context) -> Iterator[None]:
        """Bisect. A level that resists is passed over as if it had no plan, and is taken up again
        where it stopped once the easier ones are settled."""
        probes: dict[int, tuple[Incumbent, Iterator[None]]] = {}
        allowance, low, tried = _FIRST_ALLOWANCE, 0, 0
        while not self.proven:
            if low >= self._high:
                allowance, low = 2 * allowance, self._low
            # The optimum tends to lie near the floor, where probes are also cheapest.
            share = min(tried / 16 * 2 ** (tried - 1), 0.5)
            level, tried = low + int((self._high - low) * share), min(tried + 1, 4)
            probes = {k: probe for k, probe in probes.items() if self._low <= k < self._high}
            if level not in probes:
                incumbent = Incumbent(self.under(level))
                probes[level] = incumbent, least_total(incumbent, context, any_plan=True)
            incumbent, search = probes[level]
            stop = context.steps + allowance
            for _ in search:
                yield
                if context.steps > stop or level >= self._high:
                    break
            self.offer(incumbent.plan)
            if incumbent.plan is None:
                low = level + 1
                self._low = low if incumbent.proven else self._low
            yield
