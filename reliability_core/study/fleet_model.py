"""The fleet scenario that the records describe: fitted blocks at today's virtual ages, under a PM policy."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.diagnostics.series import repair_series
from reliability_core.diagnostics.verdict import diagnose
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.fleet.results import FleetResult
from reliability_core.fleet.scenario import Asset, Block, Duration, Fleet, Overhaul, Scenario, Service, Services
from reliability_core.kpis.figures import figures
from reliability_core.models.assessment import WHOLE_MACHINE, Assessment
from reliability_core.models.distributions import weibull_profile
from reliability_core.models.fitting import polished, refit
from reliability_core.models.model import MINIMAL, IntensityModel
from reliability_core.models.prediction import Track, scaled, track_of
from reliability_core.models.schedule import OVERHAUL, Schedule, last_done
from reliability_core.models.state import AGE, PIECES, REDUCTION
from reliability_core.policies.costs import Costs, costs_for, failure_key, overhaul_key, pm_key
from reliability_core.study.analysis import Analysis, by_analysis
from reliability_core.study.cache import fingerprint
from reliability_core.words import listed

OWN_FIT = 30
"""An asset gets a fit of its own from this many events for each parameter.

Below that, the fleet's is the better guess.
"""
YEAR = 8766.0
CURRENT = "Current practice"
"""The name of the scenario that is built from the records."""


@dataclass(frozen=True, eq=False)
class BuiltFleet:
    scenario: Scenario
    notes: tuple[str, ...]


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
        own = _blocks(analysis, part, fitted.get(part), assets, schedule, costs)
        blocks += _with_replacement(analysis, part, own, costs) if chosen_policy and part in fitted else own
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
    used = [key for key in keys if not key.startswith("overhaul")]
    notes = [
        f"Assumed: {needed} of the {len(assets)} assets in service are needed, and crews and spares never run short."
    ]
    if assumed := [
        key.partition(":")[2] or WHOLE_MACHINE for key in used if costs.prices[key].downtime.origin == "assumed"
    ]:
        notes.append(
            f"The records have no downtime for {listed(assumed)}, so it is assumed, and availability means little. "
            "Enter it on the Compare policies page."
        )
    return BuiltFleet(scenario, tuple(notes))


def _chosen_schedule(analysis: Analysis) -> Schedule:
    policy = analysis.chosen_policy(None)
    if policy.name == "reliability_limited" and policy.schedule:
        # The simulator keeps one interval, so the mean stands in for the shrinking ones.
        cycle = float(policy.priced.options.ages[policy.priced.best])
        return replace(policy.schedule, interval=cycle / (policy.priced.best + 1), overhaul=cycle)
    return policy.schedule or Schedule()


def _blocks(
    analysis: Analysis,
    part: str | None,
    assessment: Assessment | None,
    assets: list[str],
    schedule: Schedule,
    costs: Costs,
) -> list[Block]:
    log, histories = analysis.log, analysis.histories(part)
    if not histories.failures:
        return []
    hours, price, blocks = log.hours_in_unit or 1.0, costs.prices[failure_key(part)], []
    downtime = log.frame["downtime"].to_numpy()[histories.rows[histories.failed]]
    owner = histories.owner[histories.failed]
    growth = _repair_time_growth(analysis, part) if price.downtime.origin == "log" else 0.0
    # With a trend, each repair time is first brought to the age that its asset has now.
    downtime = downtime * np.exp(growth * (histories.end[owner] - histories.age[histories.failed]))
    usual = _repair_time(downtime, price.downtime.value, price.downtime.origin == "log")
    for i, asset in enumerate(histories.assets):
        if asset in assets:
            own = downtime[owner == i]
            enough = price.downtime.origin == "log" and (own > 0).sum() >= 2 * OWN_FIT
            constant = {
                "life": Duration(distribution="exponential", rate=histories.failures / histories.exposure / hours)
            }
            life = _life(*_model_of(assessment, i), schedule, hours) if assessment else constant
            repair_time = _repair_time(own, float(np.nanmean(own)), True) if enough else usual
            trend = float(np.clip(1000 * growth / hours, -1, 1))
            fields = {
                "repair_time": repair_time,
                "repair_cost": round(price.cost.value, 2),
                "repair_time_growth": trend,
            }
            blocks.append(Block.model_validate({"asset": asset, "subsystem": part or WHOLE_MACHINE} | life | fields))
    return blocks


def _model_of(assessment: Assessment, asset: int) -> tuple[Track, int]:
    """The asset's own fit where it has the events for one, else the fleet's; and the asset's place in it."""
    fit = assessment.fit
    form = replace(fit.form, frailty=False)
    if fit.histories.counts[asset] >= OWN_FIT * (fit.size - fit.form.frailty) and len(fit.histories.assets) > 1:
        alone, events = fit.histories.among([asset])
        with suppress(InputError):
            own = polished(refit(fit, alone, fit.problem.covariates.take(events), form))
            if own.converged and not own.runaway:
                return track_of(own), 0
    return assessment.track, asset


def _life(track: Track, asset: int, schedule: Schedule, hours: float) -> dict[str, object]:
    fitted, factor = track.fit.model, float(track.frailties[asset] * track.weights_now[asset])
    model: IntensityModel = scaled(fitted, factor)
    scale = float(f"{model.eta * hours:.6g}")
    if model.form.baseline == "constant":
        return {"life": Duration(distribution="exponential", mean=scale)}
    shape = {"growth": model.growth / hours} if model.form.baseline == "log-linear" else {"shape": round(model.beta, 5)}
    state, names = track.states[asset, :, 0], [tier.name for tier in schedule.tiers]
    age = round(float(state[AGE]) * fitted.eta * hours, 1)
    return {
        "life": Duration.model_validate(
            {"distribution": "log-linear" if "growth" in shape else "weibull", "scale": scale} | shape
        ),
        "repair": str(model.form.repair),
        "theta": round(model.theta_repair, 5) if model.form.repair.imperfect else None,
        "pm": str(model.form.pm) if model.form.pm != MINIMAL else "ara-inf",
        "pm_theta": {
            name: round(theta, 5)
            for name, theta in model.theta_pm.items()
            if name in names and model.form.pm != MINIMAL
        },
        "hazard_factor": min(model.hazard_factor, 10.0),
        "age": age,
        "recent_age": min(round(float(state[PIECES]) * fitted.eta * hours, 1), age),
        "reduction": max(float(state[REDUCTION]), 0.0) * factor / fitted.eta / hours,
    }


def _repair_time(downtime: Floats, mean: float, from_log: bool) -> Duration:
    """Lognormal or Weibull, whichever fits better, scaled to the mean: availability depends on the mean above all."""
    times = downtime[downtime > 0]
    if not from_log or len(np.unique(times)) < 5:
        return Duration.fixed(round(mean, 3))
    mean, logs = float(np.nanmean(downtime)), np.log(times)
    shape, _, weibull = weibull_profile(times, np.ones(len(times), dtype=bool))
    if weibull > -logs.sum() - len(times) * (math.log(2 * math.pi * logs.var()) + 1) / 2:
        return Duration(
            distribution="weibull", shape=round(shape, 4), scale=float(f"{mean / math.gamma(1 + 1 / shape):.5g}")
        )
    return Duration(
        distribution="lognormal", mu=round(math.log(mean) - logs.var() / 2, 4), sigma=float(f"{logs.std():.4g}")
    )


def _repair_time_growth(analysis: Analysis, part: str | None) -> float:
    """The slope of log repair time on age within assets, where the trend tests clearly show one."""
    series = repair_series(analysis.log, analysis.histories(part))
    if diagnose(series).p_value > 0.01:
        return 0.0
    table = pd.DataFrame({"age": analysis.log.frame["age"].to_numpy()[series.rows], "time": np.log(series.gaps)})
    table -= table.groupby(series.owner).transform("mean")
    return float(table["age"] @ table["time"] / max(table["age"] @ table["age"], 1e-12))


def _with_replacement(analysis: Analysis, part: str | None, blocks: list[Block], costs: Costs) -> list[Block]:
    """A subsystem's own overhaul policy. The whole machine's periodic overhaul is part of its schedule instead."""
    policy, hours = analysis.chosen_policy(part), analysis.log.hours_in_unit or 1.0
    if not policy.round_setting or policy.name not in (("dynamic", "periodic") if part else ("dynamic",)):
        return blocks
    price, histories, changed = costs.prices[overhaul_key(part)], analysis.histories(part), []
    for block in blocks:
        i = histories.assets.index(block.asset)
        since = (histories.end[i] - last_done(histories, i, Schedule())[OVERHAUL]) * hours
        limit = (
            {"replace_at": policy.round_setting * hours}
            if policy.name == "dynamic"
            else {"replace_every": policy.round_setting * hours, "since_replacement": float(since)}
        )
        changed.append(
            block.model_copy(
                update=limit
                | {
                    "preventive_time": Duration.fixed(round(price.downtime.value, 3)),
                    "preventive_cost": round(price.cost.value, 2),
                }
            )
        )
    return changed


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


@dataclass(frozen=True, eq=False)
class RealityCheck:
    """`table` has a row for each figure: the log's value, the simulated mean, and 95% of simulated years."""

    table: pd.DataFrame
    verdict: str
    agrees: bool


def reality_check(log: EventLog, result: FleetResult, yearly_use: float) -> RealityCheck:
    """`yearly_use` is the fleet's running a year, which turns the log's failure rate into a count."""
    seen = figures(log.select(result.scenario.asset_names)).table.iloc[0]
    per_year = YEAR / result.scenario.horizon
    rows = [("Failures a year", seen["failures"] / seen["operating"] * yearly_use, result.runs["failures"] * per_year)]
    if "availability" in seen:
        rows.insert(0, ("Asset availability, %", 100 * seen["availability"], 100 * result.runs["asset_availability"]))
    table = pd.DataFrame(
        [(name, value, runs.mean(), *runs.quantile([0.025, 0.975])) for name, value, runs in rows],
        columns=["figure", "log", "simulated", "low", "high"],
    )
    agrees = bool(table["log"].between(table["low"], table["high"]).all())
    verdict = (
        "The simulation of current practice agrees with the records."
        if agrees
        else "The simulation of current practice differs from the records. It looks at the coming year, "
        "and the records at the whole past, so a trend explains some of that. Trust differences between scenarios more "
        "than their levels."
    )
    return RealityCheck(table, verdict, agrees)
