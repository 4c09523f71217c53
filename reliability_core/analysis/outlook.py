"""The near future: which assets are most at risk, and what the coming quarter holds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.advice.assessment import Assessment
from reliability_core.advice.records import advice_fits, lateness_of
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.errors import InputError, SettingError
from reliability_core.histories import Histories
from reliability_core.models.forecast import chance_of_no_failure, expected_failures, simulated_failures
from reliability_core.models.schedule import Schedule, last_done
from reliability_core.policies.costs import costs_for, failure_key
from reliability_core.words import pm_label

SPANS = {"shift": 0.5, "week": 7.0, "month": 30.0}
QUARTER = 91.3
_RUNS = 2000


def _daily_use(analysis: Analysis) -> pd.Series:
    use = analysis.daily_use()
    if use is None:
        raise InputError(
            f"The file has no dates, and its ages are in {analysis.log.unit}, so the data cannot say how long a week "
            "is. Set the unit of age on the Upload page, or the use a year among the costs."
        )
    return pd.Series(use)


def _survival(analysis: Analysis, subsystem: str | None, horizons: pd.Series, schedule: Schedule) -> pd.DataFrame:
    """The chance of no failure, assets by parts. A part with too few failures to fit runs at its mean rate."""
    fitted, columns = {a.subsystem: a for a in analysis.assessments(subsystem)}, {}
    for part in analysis.parts(subsystem):
        histories = analysis.histories(part)
        ahead = horizons.reindex(histories.assets, fill_value=0.0).to_numpy()
        chances = (
            chance_of_no_failure(fitted[part].track, schedule, ahead)
            if part in fitted
            else np.exp(-ahead * histories.failures / histories.exposure)
        )
        columns[part or ""] = pd.Series(chances, histories.assets)
    return pd.DataFrame(columns).reindex(horizons.index).dropna(how="all").fillna(1.0)


@by_analysis
def risks(analysis: Analysis, subsystem: str | None) -> pd.DataFrame:
    """By asset in service, riskiest first: the chance of a failure in each of `SPANS`, and its likeliest subsystem."""
    use = _daily_use(analysis)
    chances = {
        span: _survival(analysis, subsystem, use * days, analysis.schedule(subsystem)) for span, days in SPANS.items()
    }
    table = pd.DataFrame({span: 1 - survival.prod(axis=1) for span, survival in chances.items()})
    table["likeliest"] = chances["week"].idxmin(axis=1)
    return table.sort_values("week", ascending=False, kind="stable").rename_axis("asset").reset_index()


@dataclass(frozen=True)
class NextService:
    """The running left to it, negative if overdue; and the chance of no failure on the way."""

    name: str
    remaining: float
    chance: float


@by_analysis
def next_services(analysis: Analysis, subsystem: str | None) -> dict[str, NextService]:
    """For each asset, the chance of reaching its next scheduled job with no failure. Empty with no schedule."""
    histories, schedule, jobs = analysis.histories(subsystem), analysis.schedule(subsystem), {}
    if schedule == Schedule():
        return {}
    reach = min(schedule.overhaul, schedule.interval * schedule.visits)
    for i, asset in enumerate(histories.assets):
        age, name = schedule.upcoming(histories.end[i], last_done(histories, i, schedule), 1.01 * reach)[0]
        jobs[asset] = (pm_label(name), float(age - histories.end[i]))
    chances = chance_over(analysis, subsystem, {asset: max(left, 0.0) for asset, (_, left) in jobs.items()})
    return {asset: NextService(name, left, chances[asset]) for asset, (name, left) in jobs.items()}


@by_analysis
def chance_over(analysis: Analysis, subsystem: str | None, horizons: dict[str, float]) -> dict[str, float]:
    """Each asset's chance of running this much further with no failure, and no maintenance."""
    return _survival(analysis, subsystem, pd.Series(horizons), Schedule()).prod(axis=1).to_dict()


@dataclass(frozen=True, eq=False)
class Quarter:
    """`table` has `mean`, `low` and `high` (a 90% prediction interval) for failures, downtime and cost."""

    table: pd.DataFrame
    absent: tuple[str, ...]


@by_analysis
def quarter(analysis: Analysis, subsystem: str | None) -> Quarter:
    """Under today's schedule.

    The interval allows for chance, for doubt about the model, and for the spread of repairs.
    """
    use, rng = _daily_use(analysis), np.random.default_rng(analysis.settings.seed)
    fitted: dict[str | None, Assessment] = {a.subsystem: a for a in analysis.assessments(subsystem)}
    totals = {name: np.zeros(_RUNS) for name in ("failures", "downtime", "cost")}
    for part in analysis.parts(subsystem):
        histories = analysis.histories(part)
        if not histories.failures:
            continue
        horizons = use.reindex(histories.assets, fill_value=0.0).to_numpy() * QUARTER
        if part in fitted:
            fit, draws, schedule = (
                advice_fits(fitted[part], False)[0],
                analysis.bootstrap(part)[:100],
                analysis.schedule(subsystem),
            )
            late, seed = lateness_of(fit, analysis.practice(subsystem)), int(rng.integers(2**32))
            counts = simulated_failures(fit, draws, schedule, late, horizons, _RUNS, seed).sum(axis=0)
            counts += rng.poisson(counts * (fitted[part].per_episode - 1)) if fitted[part].per_episode > 1 else 0
        else:
            counts = rng.poisson(rng.gamma(histories.failures, horizons.sum() / histories.exposure, _RUNS))
        totals["failures"] += counts
        price = costs_for(analysis.log, [failure_key(part)], analysis.settings.costs).prices[failure_key(part)]
        for name, amount in (("downtime", price.downtime), ("cost", price.cost)):
            recorded = analysis.log.frame[name].iloc[histories.rows[histories.failed]].dropna().to_numpy()
            if amount.origin == "assumed":
                totals.pop(name, None)
            elif name in totals:
                totals[name] += _sums(recorded if amount.origin == "log" else np.array([amount.value]), counts, rng)
    table = pd.DataFrame(
        {name: [runs.mean(), *_nine_in_ten(runs)] for name, runs in totals.items()},
        ["mean", "low", "high"],
    )
    return Quarter(table.T, tuple(name for name in ("downtime", "cost") if name not in totals))


def _nine_in_ten(runs: np.ndarray) -> tuple[float, float]:
    """The central range that holds nearest to 90% of the runs. Plain quantiles of a small count would hold far more."""
    ranges = [
        np.quantile(runs, [low, 1 - high], method="nearest")
        for low in (0.05, 0.08, 0.11)
        for high in (0.05, 0.08, 0.11)
    ]
    low, high = min(ranges, key=lambda ends: abs(np.mean((runs >= ends[0]) & (runs <= ends[1])) - 0.905))
    return float(low), float(high)


def _sums(values: np.ndarray, counts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """For each run, the total of that many values drawn from the records; past 2,000 a run, by the normal limit."""
    if counts.mean() > 2000:
        return counts * values.mean() + np.sqrt(counts) * values.std() * rng.standard_normal(len(counts))
    return np.diff(np.r_[0, np.cumsum(rng.choice(values, counts.sum()))][np.r_[0, np.cumsum(counts)]])


@by_analysis
def asset_outlook(analysis: Analysis, subsystem: str | None, horizon: float | None) -> pd.DataFrame:
    """By asset in service: `reliability` and `expected_failures` over its `horizon`, with no maintenance on the way.

    By default that is the running left to its next service; with none ahead, half the mean time between failures.
    """
    if horizon is not None and not 0 < horizon <= analysis.histories(subsystem).end.max():
        raise SettingError("horizon", f" must be above zero and within the oldest age on record, not {horizon:g}.")
    histories, services = analysis.histories(subsystem), next_services(analysis, subsystem)
    assets = [asset for asset in histories.assets if asset in analysis.log.in_service]
    table = pd.DataFrame(index=assets, columns=["next_service", "next_job"], dtype=object)
    for asset in services.keys() & set(assets):
        table.loc[asset] = [services[asset].remaining, services[asset].name]
    left = table["next_service"].astype(float)
    table["horizon"] = spans = (
        left.where(left > 0, usual_horizon(histories)) if horizon is None else pd.Series(horizon, assets)
    )
    survival = _survival(analysis, subsystem, spans, Schedule())
    # A part with too few failures to fit runs at a constant rate, so the chance of none gives their mean.
    expected = -np.log(survival.clip(lower=1e-300))
    for one in analysis.assessments(subsystem):
        ahead = spans.reindex(one.fit.histories.assets, fill_value=0.0)
        means = expected_failures(one.track, ahead.to_numpy(), _RUNS // 4, analysis.settings.seed)
        expected[one.subsystem or ""] = pd.Series(means * one.per_episode, ahead.index)
    return table.assign(next_service=left, reliability=survival.prod(axis=1), expected_failures=expected.sum(axis=1))


def usual_horizon(histories: Histories) -> float:
    """How far to look ahead where no service sets it: half the mean time between failures, rounded."""
    return float(f"{histories.exposure / histories.failures / 2:.2g}")
