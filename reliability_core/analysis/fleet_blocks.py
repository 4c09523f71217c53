"""One subsystem's blocks for the fleet simulation: each asset's life, virtual age and repair time."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.trend import diagnose
from reliability_core.analysis.analysis import Analysis
from reliability_core.arrays import Floats
from reliability_core.diagnostics.series import repair_series
from reliability_core.errors import InputError
from reliability_core.fleet.scenario import Block, Duration
from reliability_core.models.distributions import weibull_profile
from reliability_core.models.fitting import polished, refit
from reliability_core.models.model import MINIMAL, IntensityModel
from reliability_core.models.prediction import Track, scaled, track_of
from reliability_core.models.schedule import OVERHAUL, Schedule, last_done
from reliability_core.models.state import AGE, PIECES, REDUCTION
from reliability_core.policies.costs import Costs, failure_key, overhaul_key
from reliability_core.policies.rules import Threshold
from reliability_core.words import WHOLE_MACHINE


def blocks_of(
    analysis: Analysis,
    part: str | None,
    assessment: Assessment | None,
    assets: list[str],
    schedule: Schedule,
    costs: Costs,
) -> list[Block]:
    """A block for each of these assets. With no assessment, the part fails at its mean rate."""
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
            times = downtime[owner == i]
            enough = price.downtime.origin == "log" and (times > 0).sum() >= 2 * criteria.OWN_FIT
            constant = {
                "life": Duration(distribution="exponential", rate=histories.failures / histories.exposure / hours)
            }
            life = _life(*_model_of(assessment, i), assessment.per_episode, schedule, hours) if assessment else constant
            repair_time = _repair_time(times, float(np.nanmean(times)), True) if enough else usual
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
    if (
        fit.histories.counts[asset] >= criteria.OWN_FIT * (fit.size - fit.form.frailty)
        and len(fit.histories.assets) > 1
    ):
        alone, events = fit.histories.among([asset])
        with suppress(InputError):
            single = polished(refit(fit, alone, fit.problem.covariates.take(events), form))
            if single.converged and not single.runaway:
                return track_of(single), 0
    return assessment.track, asset


def _life(track: Track, asset: int, repeats: float, schedule: Schedule, hours: float) -> dict[str, object]:
    """The simulator has no episodes, so `repeats`, the failures in one, raises the rate."""
    fitted, factor = track.fit.model, repeats * float(track.frailties[asset] * track.weights_now[asset])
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
        "floor": float(f"{model.floor / hours:.6g}"),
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
    if diagnose(series).p_value > criteria.STRICT_LEVEL:
        return 0.0
    table = pd.DataFrame({"age": analysis.log.frame["age"].to_numpy()[series.rows], "time": np.log(series.gaps)})
    table -= table.groupby(series.owner).transform("mean")
    return float(table["age"] @ table["time"] / max(table["age"] @ table["age"], 1e-12))


def with_replacement(analysis: Analysis, part: str | None, blocks: list[Block], costs: Costs) -> list[Block]:
    """A subsystem's own overhaul policy. The whole machine's periodic overhaul is part of its schedule instead."""
    chosen, hours = analysis.chosen_policy(part), analysis.log.hours_in_unit or 1.0
    if not chosen.policy.open_ended or not (part or isinstance(chosen.rule, Threshold)):
        return blocks
    price, histories = costs.prices[overhaul_key(part)], analysis.histories(part)
    job = {
        "preventive_time": Duration.fixed(round(price.downtime.value, 3)),
        "preventive_cost": round(price.cost.value, 2),
    }

    def limit(asset: int) -> dict[str, object]:
        if isinstance(chosen.rule, Threshold):
            return {"replace_at": chosen.rule.virtual_age * hours}
        since = histories.end[asset] - last_done(histories, asset, Schedule())[OVERHAUL]
        return {"replace_every": chosen.schedule.overhaul * hours, "since_replacement": float(since * hours)}

    return [block.model_copy(update=limit(histories.assets.index(block.asset)) | job) for block in blocks]
