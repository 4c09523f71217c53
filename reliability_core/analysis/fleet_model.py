"""The fleet scenario that the records describe, under a PM policy."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.cache import fingerprint
from reliability_core.analysis.fleet_blocks import blocks_of, with_replacement
from reliability_core.analysis.request import Request
from reliability_core.errors import InputError
from reliability_core.fleet.scenario import Asset, Block, Fleet, Overhaul, Scenario, Service, Services
from reliability_core.models.schedule import OVERHAUL, Schedule, last_done
from reliability_core.policies.costs import Costs, costs_for, failure_key, overhaul_key, pm_key

YEAR = 8766.0
CURRENT = "Current practice"
"""The name of the scenario that is built from the records."""


@dataclass(frozen=True, eq=False)
class BuiltFleet:
    """`assumed` holds the price keys whose downtimes had to be assumed."""

    scenario: Scenario
    assumed: tuple[str, ...]


def basis_of_fleet(analysis: Analysis) -> str:
    """A fingerprint of all that a built fleet depends on."""
    settings = analysis.settings
    return fingerprint((analysis.log, settings.costs, settings.models, settings.policies))


def scenarios_from_records(analysis: Analysis) -> list[str]:
    """The names of the scenarios that were built from the records, or varied from one that was."""
    scenarios = analysis.settings.scenarios
    assets = {*analysis.log.assets, *(scenarios[CURRENT].asset_names if CURRENT in scenarios else ())}
    return [name for name, scenario in scenarios.items() if assets & set(scenario.asset_names)]


def is_stale(analysis: Analysis) -> bool:
    """Whether scenarios were built from other records or choices than these."""
    built = analysis.settings.fleet_built_from
    return built not in ("", basis_of_fleet(analysis)) and bool(scenarios_from_records(analysis))


@by_analysis
def fleet_from_records(analysis: Analysis, chosen_policy: bool = False) -> BuiltFleet:
    """Under today's schedule, or under the policies chosen on the policy page."""
    log, hours = analysis.log, analysis.log.hours_in_unit
    if hours is None:
        raise InputError(
            f"Ages are in {log.unit}, and a simulation runs in hours. Set the unit of age on the Upload page."
        )
    schedule = analysis.chosen_policy(None).schedule if chosen_policy else analysis.schedule(None)
    parts, whole = analysis.parts(None), analysis.histories(None)
    keys = [
        *map(failure_key, parts),
        *map(overhaul_key, {*parts, None}),
        *(pm_key(tier.name) for tier in schedule.tiers),
    ]
    costs = costs_for(log, keys, analysis.settings.costs)
    fitted = {assessment.subsystem: assessment for assessment in analysis.assessments(None)}
    assets = [asset for asset in whole.assets if asset in log.in_service]
    blocks: list[Block] = []
    for part in parts:
        plain = blocks_of(analysis, part, fitted.get(part), assets, schedule, costs)
        blocks += with_replacement(analysis, part, plain, costs) if chosen_policy and part in fitted else plain
    needed = max(1, round(0.8 * len(assets)))
    scenario = Scenario(
        horizon=YEAR,
        seed=analysis.settings.seed,
        fleet=Fleet(needed=needed, loss_per_hour=costs.settings.loss_per_hour),
        services=_services(schedule, costs, hours),
        overhaul=_overhaul(schedule, costs, hours),
        assets=tuple(_asset(analysis, asset, schedule, hours) for asset in assets),
        blocks=tuple(sorted(blocks, key=lambda block: assets.index(block.asset))),
    )
    used = [failure_key(part) for part in parts if analysis.histories(part).failures]
    used += [pm_key(tier.name) for tier in schedule.tiers]
    assumed = [key for key in used if costs.prices[key].downtime.origin == "assumed"]
    return BuiltFleet(scenario, tuple(assumed))


def _job(costs: Costs, key: str) -> dict[str, float]:
    return {"duration": round(costs.prices[key].downtime.value, 3), "cost": round(costs.prices[key].cost.value, 2)}


def _services(schedule: Schedule, costs: Costs, hours: float) -> Services | None:
    tiers = tuple(
        Service(name=tier.name, multiple=tier.multiple, **_job(costs, pm_key(tier.name))) for tier in schedule.tiers
    )
    return Services(interval=schedule.interval * hours, tiers=tiers, stacked=schedule.stacked) if tiers else None


def _overhaul(schedule: Schedule, costs: Costs, hours: float) -> Overhaul | None:
    return (
        Overhaul(interval=schedule.overhaul * hours, **_job(costs, overhaul_key(None)))
        if schedule.overhaul < math.inf
        else None
    )


def _asset(analysis: Analysis, name: str, schedule: Schedule, hours: float) -> Asset:
    log, histories = analysis.log, analysis.histories(None)
    i = histories.assets.index(name)
    now, last = float(histories.end[i]), last_done(histories, i, schedule)
    use = ((analysis.daily_use() or {}).get(name) or 24 / hours) * hours / 24
    window = log.windows.loc[name]
    if log.dated and window["last"] > window["first"]:
        # Daily use counts the days spent down, and `use` is the share of up time alone.
        down = log.frame["downtime"][log.frame["asset"] == name].sum() / (
            (window["last"] - window["first"]) / pd.Timedelta(hours=1)
        )
        use /= max(1 - down, 0.05)
    fields: dict[str, float] = {}
    if schedule.tiers:
        visited = max(last[tier.name] for tier in schedule.tiers)
        fields["to_service"] = round(max(visited + schedule.interval - now, 0.0) * hours, 1)
        fields["next_visit"] = min(
            round((visited - last[schedule.tiers[-1].name]) / schedule.interval) + 1, schedule.visits
        )
    if schedule.overhaul < math.inf:
        fields["to_overhaul"] = round(max(last[OVERHAUL] + schedule.overhaul - now, 0.0) * hours, 1)
    return Asset.model_validate({"name": name, "use": float(np.clip(round(use, 4), 1e-4, 1))} | fields)


def scenario_for(request: Request) -> tuple[Scenario, BuiltFleet | None]:
    """A scenario file, a study's first scenario, or else the fleet built from the records."""
    if request.is_scenario:
        return Scenario.from_toml(request.sources[0].data), None
    analysis = request.analysis()
    if analysis.settings.scenarios and not is_stale(analysis):
        return next(iter(analysis.settings.scenarios.values())), None
    built = fleet_from_records(analysis)
    return built.scenario, built
