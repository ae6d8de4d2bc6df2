"""What `pigas place` does and says for --decay-rate."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from nx_pigas.cli.network import Network
from nx_pigas.cli.output import Exit, Progress
from nx_pigas.core.graphs import Node
from nx_pigas.core.strengths import OVERRULED, own_strength
from nx_pigas.exceptions import OutOfTime
from nx_pigas.frontend.narration import at_rate
from nx_pigas.frontend.parameters import Default, PhysicsChoice, system_of
from nx_pigas.placement.costs import Costs
from nx_pigas.placement.minimum import Placement
from nx_pigas.placement.task import Survive
from nx_pigas.readwrite.builder import replace_value


class RateOutcome(NamedTuple):
    """The set that reaches the rate, or the fastest and why it is a `miss`."""

    placement: Placement
    exit: Exit
    miss: str
    lines: list[str]
    record: dict[str, Any]


@dataclass(frozen=True)
class RateGoal:
    """The `strength` is None if it was not given."""

    rate: float
    strength: float | None
    physics: PhysicsChoice
    solver: str | None
    seed: int | None

    def pursue(
        self,
        network: Network,
        candidates: list[Node] | None,
        cost: Costs | None,
        survive: Survive | None,
        timeout: float,
        is_watched: bool,
    ) -> RateOutcome:
        """Search, and give the network's graph the values that the rate holds for."""
        from nx_pigas.rate.repair import RateMissed, RateRepair

        G = network.graph
        parameters = self.physics.apply(G, network.damped)
        strength = self.strength or 1
        stops = (KeyboardInterrupt,) if is_watched else ()
        with Progress(is_watched) as bar:
            bar.show(f"looking for dampers that reach the rate {self.rate:g}")
            repair = RateRepair(
                G,
                system_of(G),
                self.rate,
                strength,
                candidates,
                cost,
                survive,
                timeout,
                self.solver,
                self.seed,
            )
            with suppress(*stops):
                repair.search()
            code, miss, slowest_nodes = Exit.YES, "", None
            try:
                placement = repair.result()
            except RateMissed as error:
                code = Exit.UNDECIDED if isinstance(error, OutOfTime) else Exit.NO
                placement, miss, slowest_nodes = error.placement, str(error), error.slowest_nodes
        for node in placement.nodes:
            _give_strength(G.nodes[node], strength)

        count = len(placement.nodes)
        parameters.defaults = [d for d in parameters.defaults if d.name != "force"]
        if self.strength is None and count:
            parameters.defaults.append(Default("strength", 1, "new damper", count, count))
        lines = parameters.lines()
        if placement.decay_rate:
            lines.append(f"  The slowest motion dies {at_rate(placement.decay_rate)}.")
        is_certain = repair.is_certain(placement)
        if not is_certain:
            lines.append("  That rate is uncertain: floating point cannot resolve it.")
        if survive:
            lines.append("  PI-GAS survives the loss. The rate is for the intact network.")
        record = parameters.record() | {
            "wanted_rate": self.rate,
            "reached": not miss,
            "decay_rate": placement.decay_rate,
            "rate_is_certain": is_certain,
            "strength": strength,
            "slowest_nodes": slowest_nodes,
        }
        return RateOutcome(placement, code, miss, lines, record)


def _give_strength(data: dict[str, Any], strength: float) -> None:
    own = own_strength(data)
    data.pop(OVERRULED, None)
    data["damping"] = own or float(strength)
    replace_value(data, "damping", float(strength))
