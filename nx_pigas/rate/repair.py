"""`damping_set_for_rate`, which lets the search propose and the true eigenvalues decide."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from numbers import Real

import networkx as nx
import numpy as np

from nx_pigas.core.bus_names import shown_names
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.graphs import Graph, Node
from nx_pigas.core.node_sets import Damped
from nx_pigas.core.parameters import held_axes
from nx_pigas.core.text import counted, listed
from nx_pigas.dynamics.decay_rate import Decay, require_small_components, shape_of, slowest_decay
from nx_pigas.dynamics.floats import warn_of_doubt, within_floats
from nx_pigas.dynamics.system import System
from nx_pigas.exceptions import InputError, OutOfTime
from nx_pigas.placement.costs import Costs, Prices
from nx_pigas.placement.minimum import Placement, minimum_damping_set
from nx_pigas.placement.task import Survive, Task
from nx_pigas.rate.search import RateSearch, Sites
from nx_pigas.rate.spectrum import Spectrum
from nx_pigas.solvers.api import Solver
from nx_pigas.solvers.registry import find_solver

_TIME_FOR_THE_LEAST = 15.0  # seconds for the least repair, which gives the start and the bound
_SHARE_FOR_THE_LEAST = 0.25  # of the timeout, if that is less
_SHARE_FOR_IMPROVING = 0.8  # of what is left, so that there is time to prune
_SECONDS_PER_CUBE = 4e-9  # that the true eigenvalues take, for the freedoms cubed
_MOVES_MOST = 0.25  # of the largest amplitude: the nodes that we name for a motion


class RateMissed(nx.NetworkXException):
    """The fastest `placement` that was found, and the `slowest_nodes`, which move most in it."""

    placement: Placement
    slowest_nodes: list[Node]


class NoSiteHelps(RateMissed, InputError):
    """The search has tried all that it knows."""


class NoTimeLeft(RateMissed, OutOfTime):
    """The search was cut short."""


@within_floats()
def damping_set_for_rate(
    G: Graph,
    rate: float,
    *,
    strength: float = 1,
    candidates: Damped | None = None,
    cost: Costs | None = None,
    survive: Survive | None = None,
    timeout: float | None = None,
    mass: str = "mass",
    damping: str = "damping",
    weight: str = "weight",
    solver: str | Solver | None = None,
    seed: int | None = None,
) -> Placement:
    """Find cheap dampers to add so that the network is PI-GAS, and settles at a given rate.

    With them it settles whatever its masses and springs are. With those that `G` has, every
    motion dies at least as fast as ``exp(-rate t)``. The dampers that `G` has stay in place.

    Parameters
    ----------
    G : nx.Graph
        The network, with at most 2,500 degrees of freedom in each component.
    rate : float
        The least decay rate, as `slowest_decay_rate` gives it.
    strength : float
        The ``damping`` that each new damper gives its node.
    candidates : iterable of nodes, mapping of node to flag, or str, optional
        The allowed sites; by default all nodes.
    cost : mapping or str, optional
        Each site's cost, 0 or more, or the node attribute that holds it. The default is 1.
    survive : {"damper", "edge", "any"}, optional
        The network must stay PI-GAS after such a loss. The rate is for the intact network.
    timeout : float, optional
        Seconds for the search, which also ends by itself. The true rate is worked out even
        after them, which on 2,500 nodes takes a minute.
    mass, damping, weight : str
        The attributes that hold the parameters, as for `is_gas`.
    solver : str or Solver, optional
        Who decides the pieces that come up, as for `is_pigas`.
    seed : int, optional
        For the searches' random choices. The same seed gives the same set, and None is 0.

    Returns
    -------
    Placement
        With the true `decay_rate`. Its `lower_bound` is that of the guarantee alone, so it is
        `optimal` only where the rate costs nothing more.

    Raises
    ------
    InputError
        If the allowed sites cannot give the guarantee, or no set was found that reaches the rate.
        In that case it has the fastest set found as ``placement``, and as ``slowest_nodes`` those
        that move most in its slowest motion.
    OutOfTime
        If time ran out before the rate was reached; with the same attributes.

    Warns
    -----
    RuntimeWarning
        If floating point leaves the rate uncertain by more than about 1%.

    Examples
    --------
    >>> placement = nx_pigas.damping_set_for_rate(nx.path_graph(9), 0.05)
    >>> len(placement.nodes), placement.decay_rate >= 0.05, placement.lower_bound
    (3, True, 1)
    """
    repair = RateRepair(
        G,
        System.of(G, mass, damping, weight),
        rate,
        strength,
        candidates,
        cost,
        survive,
        timeout,
        solver,
        seed,
    )
    repair.search()
    placement = repair.result()
    if not repair.is_certain(placement):
        warn_of_doubt(
            f"the rate {placement.decay_rate:.3g} is uncertain: floating point cannot resolve it"
        )
    return placement


class RateRepair:
    """A search, and the true rates of what it has proposed. It has a `result` even if stopped."""

    def __init__(
        self,
        G: Graph,
        system: System,
        rate: float,
        strength: float,
        candidates: Damped | None,
        cost: Costs | None,
        survive: Survive | None,
        timeout: float | None,
        solver: str | Solver | None = None,
        seed: int | None = None,
    ) -> None:
        _require_positive("rate", rate)
        _require_positive("strength", strength)
        if not system.problem.is_plain:
            raise InputError("the search for a decay rate does not take walls or massless nodes")
        require_small_components(system)
        self._graph = G
        self._deadline = Deadline(timeout)
        self._problem = problem = system.problem
        in_place = bytes(held_axes(system.damping, system.mass).all(axis=1).tolist())
        self._least = minimum_damping_set(
            G,
            problem.marked(in_place),
            candidates=candidates,
            cost=cost,
            survive=survive,
            mass=None,
            solver=solver,
            seed=seed,
            timeout=min(_TIME_FOR_THE_LEAST, _SHARE_FOR_THE_LEAST * self._deadline.remaining),
        )
        self._prices = Prices(G, problem, candidates, cost)
        task = Task(
            problem.neighbors,
            in_place,
            self._prices.sites(in_place),
            survive=survive,
            solver=find_solver(solver),
            seed=seed or 0,
        )
        self._first = frozenset(problem.index[node] for node in self._least.nodes)
        with within_floats():
            spectrum = Spectrum(system, float(strength))
        self._search = RateSearch(task, spectrum, float(rate), self._first)
        self._decays: dict[Sites, Decay] = {}
        self._is_minimal = False
        self._has_tried_all = False

    @within_floats()
    def search(self) -> None:
        """Until a set truly reaches the rate, nothing is left to try, or time is up."""
        search = self._search
        with suppress(OutOfTime):
            while True:
                search.deadline = self._deadline
                search.find_a_set()
                if search.best is None:
                    self._has_tried_all = True
                    return
                self._make_cheaper()
                if self._is_fast(search.best):
                    return
                search.reject_best()

    def _make_cheaper(self) -> None:
        search = self._search
        system = search.spectrum.system
        for_truth = _SECONDS_PER_CUBE * sum((system.r * len(c)) ** 3 for c in system.components)
        seconds = max(0, self._deadline.remaining - for_truth)
        for_pruning = Deadline(seconds)
        search.deadline = Deadline(_SHARE_FOR_IMPROVING * seconds)
        with suppress(OutOfTime):
            search.improve()
        search.deadline = for_pruning
        self._is_minimal = False
        with suppress(OutOfTime):
            self._is_minimal = search.prune()

    def _true_decay(self, sites: Sites) -> Decay:
        if sites not in self._decays:
            self._decays[sites] = slowest_decay(self._search.spectrum.with_dampers(sites))
        return self._decays[sites]

    def _is_fast(self, sites: Sites) -> bool:
        return self._true_decay(sites).rate >= self._search.rate

    @within_floats()
    def result(self) -> Placement:
        """The cheapest set that truly reaches the rate. Without one, it raises `RateMissed`."""
        search = self._search
        sites = search.best
        if sites is None or not self._is_fast(sites):
            sites = max([search.closest, *self._decays], key=lambda s: self._true_decay(s).rate)
        decay = self._true_decay(sites)
        price = search.task.price(sites)
        _, _, cost = self._prices.reported(0, price)
        placement = Placement(
            nodes=set(self._problem.named(sites)),
            lower_bound=self._least.lower_bound,
            optimal=self._least.optimal and price == search.task.price(self._first),
            cost=cost,
            minimal=self._is_minimal and sites is search.best,
            decay_rate=decay.rate,
        )
        if not self._is_fast(sites):
            raise self._missed(sites, replace(placement, optimal=False))
        return placement

    def is_certain(self, placement: Placement) -> bool:
        """Whether floating point can resolve the rate of a result."""
        sites = frozenset(self._problem.index[node] for node in placement.nodes)
        return self._true_decay(sites).is_certain

    def _missed(self, sites: Sites, placement: Placement) -> RateMissed:
        decay = self._true_decay(sites)
        sizes = shape_of(self._search.spectrum.with_dampers(sites), decay)
        order = np.argsort(-sizes.round(6), kind="stable")
        nodes = self._problem.named(order[sizes[order] >= _MOVES_MOST])
        names = shown_names(self._graph)
        cause = "no further site helps" if self._has_tried_all else "time ran out"
        error = (NoSiteHelps if self._has_tried_all else NoTimeLeft)(
            f"the rate {self._search.rate:g} was not reached, since {cause}: the best is "
            f"{decay.rate:.3g}, with {counted(len(sites), 'new damper')}, and its slowest motion "
            f"is at {listed([names.get(node) or repr(node) for node in nodes])}"
        )
        error.placement = placement
        error.slowest_nodes = nodes
        return error


def _require_positive(name: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 < float(value) < math.inf):
        raise InputError(f"{name} must be a number above 0, not {value!r:.40}")
