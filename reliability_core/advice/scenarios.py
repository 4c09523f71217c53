"""Which simulated scenario wins, and how much of a thing is enough."""

from collections.abc import Mapping
from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.fleet.comparing import Sweep, wins_by_worse_repair
from reliability_core.fleet.results import FleetResult


@dataclass(frozen=True, eq=False)
class Contest:
    """Scenarios by name, against the first. `misleading` ones win only by poorer repairs, and are never named.

    `most_available` clearly raises fleet availability most; `cheapest` clearly costs least. In `blind` ones an
    inspection can find nothing.
    """

    results: Mapping[str, FleetResult]
    misleading: list[str]
    most_available: str | None
    cheapest: str | None
    blind: list[str]


def contest(results: Mapping[str, FleetResult]) -> Contest:
    """A gain is clear when it is over the simulation's own 95% margin."""
    (_, base), *others = results.items()
    misleading = [name for name, result in others if wins_by_worse_repair(result, base)]
    gains, costs = (
        {name: result.difference(base, figure) for name, result in others if name not in misleading}
        for figure in ("availability", "cost")
    )
    best = max(gains, key=lambda name: results[name].mean("availability").value, default=None)
    cheapest = min(
        (n for n, cost in costs.items() if -cost.value > cost.margin), key=lambda n: costs[n].value, default=None
    )
    plans = {name: plan for name, result in results.items() if (plan := result.scenario.inspection)}
    blind = [
        n for n, p in plans.items() if (p.interval or p.opportunistic) and not (p.warning_hours or p.warning_share)
    ]
    return Contest(
        results, misleading, best if best and gains[best].value > gains[best].margin else None, cheapest, blind
    )


def enough(sweep: Sweep) -> float | None:
    """The fewest assets that meet the target, or the fewest spares or crews that more do not better; if any tried."""
    table = sweep.table
    if sweep.question == "assets":
        return min(table["value"][table["availability"] >= sweep.target], default=None)
    near = table["asset_availability"] >= table["asset_availability"].max() - criteria.ENOUGH_AVAILABILITY
    return least if (least := table["value"][near].min()) < table["value"].max() else None
