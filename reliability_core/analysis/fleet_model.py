"""The fleet scenario that the records describe, under a PM policy."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.cache import fingerprint
from reliability_core.analysis.fleet_blocks import blocks_of, with_replacement
from reliability_core.errors import InputError
from reliability_core.fleet.scenario import Asset, Block, Fleet, Overhaul, Scenario, Service, Services
from reliability_core.models.schedule import OVERHAUL, Schedule, last_done
from reliability_core.policies.costs import Costs, costs_for, failure_key, overhaul_key, pm_key
from reliability_core.words import WHOLE_MACHINE, listed

YEAR = 8766.0
CURRENT = "Current practice"
"""The name of the scenario that is built from the records."""


@dataclass(frozen=True, eq=False)
class BuiltFleet:
    """`assumptions` are about the fleet's needs and resources. `doubts` name the downtimes that had to be assumed."""

    scenario: Scenario
    assumptions: str
    doubts: tuple[str, ...]

    def qualified(self, finding: str, simulated: Scenario) -> str:
        """A finding must not lead with an availability that rests on assumed downtimes."""
        if self.doubts and simulated.blocks == self.scenario.blocks:
            return f"The records cannot tell this fleet's availability. On assumed downtimes: {finding}"
        return finding


def basis_of_fleet(analysis: Analysis) -> str:
    settings = analysis.settings
    return fingerprint((analysis.log, settings.costs, settings.models, settings.policies))


def scenarios_from_records(analysis: Analysis) -> list[str]:
    """The names of the scenarios that were built from the records, or varied from one that was."""
    scenarios = analysis.settings.scenarios
    assets = {*analysis.log.assets, *(scenarios[CURRENT].asset_names if CURRENT in scenarios else ())}
    return [name for name, scenario in scenarios.items() if assets & set(scenario.asset_names)]


def staleness(analysis: Analysis) -> str:
    """Why the scenarios no longer describe this analysis; empty if they do."""
    built = analysis.settings.fleet_built_from
    if built in ("", basis_of_fleet(analysis)) or not scenarios_from_records(analysis):
        return ""
    return "The records, costs, models or policy have changed since this fleet was built. Build it again."


@by_analysis
def fleet_from_records(analysis: Analysis, chosen_policy: bool = False) -> BuiltFleet:
    """Under today's schedule, or under the policies chosen on the policy page."""
    log, hours = analysis.log, analysis.log.hours_in_unit
    if hours is None:
        raise InputError(
            f"Ages are in {log.unit}, and a simulation runs in hours. Set the unit of age on the Upload page."
        )
    schedule = _chosen_schedule(analysis) if chosen_policy else analysis.schedule(None)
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
        own = blocks_of(analysis, part, fitted.get(part), assets, schedule, costs)
        blocks += with_replacement(analysis, part, own, costs) if chosen_policy and part in fitted else own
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
    assumptions = (
        f"Assumed: {needed} of the {len(assets)} assets in service are needed, and crews and spares never run short."
    )
    unknown = [key for key in keys if not key.startswith("overhaul") and costs.prices[key].downtime.origin == "assumed"]
    doubt = (
        f"The records have no downtime for {listed(key.partition(':')[2] or WHOLE_MACHINE for key in unknown)}, so it "
        "is assumed, and availability means little. Enter it on the Compare policies page."
    )
    return BuiltFleet(scenario, assumptions, (doubt,) if unknown else ())


def _chosen_schedule(analysis: Analysis) -> Schedule:
    policy = analysis.chosen_policy(None)
    if policy.name == "reliability_limited" and policy.schedule:
        # The simulator keeps one interval, so the mean stands in for the shrinking ones.
        cycle = float(policy.priced.options.ages[policy.priced.best])
        return replace(policy.schedule, interval=cycle / (policy.priced.best + 1), overhaul=cycle)
    return policy.schedule or Schedule()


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


def scenario_for(analysis: Analysis) -> tuple[Scenario, list[str]]:
    """A study's first scenario, or else the fleet built from the records; and what it assumes."""
    if analysis.settings.scenarios and not staleness(analysis):
        return next(iter(analysis.settings.scenarios.values())), []
    built = fleet_from_records(analysis)
    return built.scenario, [*built.doubts, built.assumptions]
