"""The bound on all of a network's plans, and what it says about each arc."""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact import dilation
from fapsc_jax.exact.band import IDLE
from fapsc_jax.exact.engine import Engine
from fapsc_jax.exact.network import Network
from fapsc_jax.exact.types import FAR
from fapsc_jax.problem.model import Cost

_SPELL = 40  # iterations
_MOST_SPELLS = 100


class Root:
    """It starts from the multipliers of `parent`, of whose carriers it has those in `kept`."""

    def __init__(
        self,
        engine: Engine,
        network: Network,
        parent: "Root | None" = None,
        kept: np.ndarray | None = None,
    ) -> None:
        self.engine, self.network, self.graph = engine, network, engine.upload(network.graph)
        self.bound = 0  # in the kernel's units
        self.multipliers = np.zeros(network.capacity.slots)
        if parent:
            kept = np.arange(network.carriers) if kept is None else kept
            adopted = network.units.convert(parent.network.units, parent.multipliers, kept)
            self.multipliers[: network.carriers] = adopted
        self._ascent = dilation.begin(network.graph.span, self.multipliers)
        self._rises = [FAR]

    def gap(self, upper: Cost | None) -> int:
        """A guess at how far the optimum lies above the bound, since `upper` may be poor."""
        cutoff = self.network.units.cutoff(upper)
        return max(min(cutoff - self.bound, max(self.bound, cutoff // 10) // 20), 0)

    def settle(self, upper: Cost | None, good: bool = False) -> Iterator[None]:
        """Raise the bound until it gains little against the gap, pausing after each spell. With a
        better `upper`, it is worth another call. A bound far below a `good` upper is more likely
        on a plateau than at its top, and gets longer."""
        cutoff = self.network.units.cutoff(upper)
        while self.bound <= cutoff and len(self._rises) < _MOST_SPELLS:
            patience = 6 if good and 8 * (cutoff - self.bound) > cutoff else 2
            if sum(self._rises[-patience:]) <= self.gap(upper) // 50:
                return
            before = int(self._ascent.bound)
            self._ascent, self._sofar, self._togo = self.engine.ascend(
                self.graph, self._ascent, cutoff, _SPELL
            )
            self._rises.append(int(self._ascent.bound) - before)
            self.multipliers, self.bound = self._ascent.multipliers, max(int(self._ascent.bound), 0)
            yield

    def closes(self, upper: Cost | None) -> bool:
        """Whether the bound shows that no plan is cheaper than `upper`."""
        return self.bound > self.network.units.cutoff(upper)

    def lengths(self) -> np.ndarray:
        """Each arc's cost less its price, rounded as the kernel rounds it."""
        ceiling = self.network.graph.ceiling
        prices = self.multipliers.clip(-ceiling, ceiling).astype(np.int64) & -len(self.multipliers)
        return self.network.cost - prices[self.network.band.carrier]

    def rests(self) -> np.ndarray:
        """Once settled: what the bound adds beyond each arc's head."""
        return self._togo[self.network.band.head]

    def bounds_by_arc(self) -> np.ndarray:
        """Once settled: no plan that has the arc costs less."""
        return self._sofar[self.network.band.tail] + self.lengths() + self.rests()

    def table(self, by_arc: np.ndarray) -> np.ndarray:
        """(N, M) floats from a value for each arc of a plain band; infinite where there is none."""
        band, table = self.network.band, np.full(self.network.instance.allowed.shape, np.inf)
        real = (band.carrier != IDLE) & (by_arc < FAR // 2)
        table[band.carrier[real], band.starts()[real]] = by_arc[real]
        return table
