"""Was each decision followed, what came of it, and are the services done on time?"""

import datetime as dt
import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.advice import compliance, criteria
from reliability_core.advice.compliance import Adherence
from reliability_core.advice.review import Effect, Outcome, effect_of, outcome_of
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.decisions import after_records, day_number, in_view, last_day
from reliability_core.analysis.register import changed_out, register, tracked
from reliability_core.components.register import Component
from reliability_core.errors import InputError
from reliability_core.histories import REPLACEMENT
from reliability_core.models.calendar import Calendar
from reliability_core.models.schedule import Schedule
from reliability_core.policies.costs import costs_for, defect_key, failure_key, overhaul_key, pm_key
from reliability_core.study.decisions import Decision

_MONTH = 30.44
_NO_JOBS = Adherence()


@dataclass(frozen=True, eq=False)
class Review:
    """The decision at `place` among the study's, after so many `days` of records. `yearly_use` is its machines'.

    `more_days` is how much longer it should take to tell; infinity if these records may never.
    """

    place: int
    decision: Decision
    outcome: Outcome
    days: float
    yearly_use: float
    in_force: bool
    adherence: Adherence = _NO_JOBS
    effect: Effect | None = None
    more_days: float = math.nan

    @property
    def lengthens(self) -> bool:
        """Whether any service comes less often. Then the failures of major components count too."""
        return _lengthens(self.decision)


def reviews(analysis: Analysis) -> list[Review]:
    """Of the decisions on the selected machines, the latest first."""
    decisions = analysis.settings.decisions
    return [_review(analysis, i, one, last_day(decisions, i)) for i, one in reversed(in_view(analysis).items())]


def _order(*schedules: Schedule) -> list[str]:
    return list(dict.fromkeys(tier.name for schedule in schedules for tier in schedule.tiers))


def _lengthens(decision: Decision) -> bool:
    order = _order(decision.old, decision.new)
    return any(decision.new.gap(name, order) > 1.01 * decision.old.gap(name, order) for name in order)


@by_analysis
def _review(analysis: Analysis, place: int, decision: Decision, until: float) -> Review:
    log, start = analysis.log, day_number(decision.date)
    end = min(until, day_number(after_records(analysis)))
    use = log.daily_use[log.daily_use.index.isin(decision.assets)]
    review = Review(place, decision, Outcome.NO_RECORDS, max(end - start, 0), 365.25 * use.sum(), until == math.inf)
    named = [one for one in register(analysis).components if one.name == decision.component]
    component = next((one for one in named if any(life.asset in decision.assets for life in one.lives)), None)
    if end < start + 1 or (decision.component and not component) or decision.subsystem not in (None, *log.subsystems):
        return review
    runs = _lives(component, decision) if component else _runs(analysis, decision)
    runs = runs[runs["asset"].isin(decision.assets) & (runs["closed"] >= start) & (runs["opened"] < end)]
    # A run that was already past the new interval on the first day waits its turn to be phased in.
    done_before = runs["length"] * (start - runs["opened"]) / (runs["closed"] - runs["opened"]).clip(lower=1e-9)
    runs = runs[(done_before < runs["interval"]) & ((runs["closed"] <= end) | (until == math.inf))]
    kept = compliance.adherence(runs, decision.by_virtual_age)
    changes = [p.start for p in analysis.practice(decision.subsystem).periods if p.start < start - 2 * _MONTH]
    first = max(start - criteria.BASELINE_DAYS, *(changes if decision.new.tiers else [-math.inf]))
    jobs, groups = _jobs(analysis, decision, component), filter(None, (decision.assets, decision.controls))
    blocks = [_blocks(analysis, jobs, group, *span) for group in groups for span in ((first, start), (start, end))]
    blocks = blocks if all(map(len, blocks)) else blocks[:2]
    effect = effect_of(blocks, decision.promise.saving) if all(map(len, blocks)) else None
    cycle = decision.new if decision.new != Schedule() else decision.old
    settling = criteria.SETTLING * (cycle.interval * cycle.visits if cycle.tiers else cycle.overhaul) / use.mean()
    outcome = outcome_of(effect, kept.followed, review.days >= settling, decision.promise.low)
    more = max(effect.more * review.days, settling) - review.days if effect else math.nan
    return replace(review, outcome=outcome, adherence=kept, effect=effect, more_days=more)


def _runs(analysis: Analysis, decision: Decision) -> pd.DataFrame:
    """Those whose interval the decision moves."""
    histories, new, old = analysis.histories(decision.subsystem), decision.new, decision.old
    days, order = Calendar.of(analysis.log, histories).days(histories), _order(old, new)
    if not new.tiers:
        resets = (histories.action == REPLACEMENT) | histories.failed & decision.by_virtual_age
        runs = compliance.runs_of(histories, days, resets | histories.visits(order))
        return runs.assign(interval=new.overhaul, before=min(old.overhaul, old.interval))
    runs = compliance.service_runs(histories, days, new, order)
    runs["before"] = runs["service"].map({name: old.gap(name, order) for name in order}).astype(float)
    return runs[~np.isclose(runs["before"], runs["interval"], rtol=0.02)]


def _lives(component: Component, decision: Decision) -> pd.DataFrame:
    rows = [
        (x.asset, day_number(x.start_date), day_number(x.end_date), x.length, x.outcome == "planned")
        for x in component.lives
        if x.usable and x.start_date and x.end_date
    ]
    runs = pd.DataFrame(rows, columns=["asset", "opened", "closed", "length", "planned"])
    runs = runs.astype({"opened": float, "closed": float, "length": float, "planned": bool})
    return runs.assign(interval=decision.new.overhaul, before=decision.old.overhaul)


def _jobs(analysis: Analysis, decision: Decision, component: Component | None) -> pd.DataFrame:
    """Those that the decision can move, with their `day` and `amount`. One with none booked is at its usual price."""
    log, rows = analysis.log, analysis.log.about(decision.subsystem)
    parts = [component] if component else [one.component for one in tracked(analysis).values()]
    major = changed_out(rows, parts) != ""
    planned = ["pm"] * bool(decision.old.tiers) + ["replacement"] * (decision.rule.overhaul != decision.before.overhaul)
    rows = rows[rows["event"].isin(["failure", "defect", *planned]) & rows["timestamp"].notna()]
    if component:
        rows = rows[major[rows.index]]
    elif decision.new.tiers and not _lengthens(decision):
        rows = rows[~major[rows.index]]
    makers = {"failure": failure_key, "defect": defect_key, "replacement": overhaul_key}
    kinds = zip(rows["event"], rows["subsystem"], rows["pm_type"], strict=True)
    keys = pd.Series([makers[e](part) if e in makers else pm_key(name) for e, part, name in kinds], rows.index, object)
    prices, amounts = costs_for(log, list(keys.unique()), analysis.settings.costs).prices, {}
    for name in ("cost", "downtime"):
        usual = {key: getattr(price, name) for key, price in prices.items()}
        booked = rows[name].where(keys.map({key: one.origin == "log" for key, one in usual.items()}).astype(bool))
        booked = booked.fillna(booked.groupby(keys).transform("mean"))
        amounts[name] = booked.fillna(keys.map({key: one.value for key, one in usual.items()}).astype(float))
    money = amounts["cost"] + amounts["downtime"] * analysis.settings.costs.loss_per_hour
    day = (rows["timestamp"] - pd.Timestamp(0)) / pd.Timedelta(days=1)
    return rows.assign(day=day, amount=money if decision.promise.objective == "cost" else amounts["downtime"])


def _blocks(analysis: Analysis, jobs: pd.DataFrame, assets: tuple[str, ...], first: float, end: float) -> pd.DataFrame:
    histories = analysis.histories(None)
    edges = np.linspace(first, end, max(round((end - first) / _MONTH), 1) + 1)
    ages = Calendar.of(analysis.log, histories).ages(edges).clip(histories.entry[:, None], histories.end[:, None])
    own = jobs[jobs["asset"].isin(assets) & (jobs["day"] < end)]
    sums = {
        "total": own["amount"],
        "squares": own["amount"] ** 2 * (own["event"] != "pm"),
        "failures": 1.0 * (own["event"] == "failure"),
    }
    table = pd.DataFrame({name: np.histogram(own["day"], edges, weights=one)[0] for name, one in sums.items()})
    return table.assign(running=np.diff(ages[np.isin(histories.assets, assets)]).sum(axis=0)).query("running > 0")


def pm_compliance(analysis: Analysis) -> pd.DataFrame:
    """Each service with its `asset`, `date`, `length` since the last, the `interval` in force, and its `status`."""
    tables = (
        _compliance(fleet, [one for one in in_view(fleet).values() if one.new.tiers]) for fleet in analysis.by_fleet
    )
    if not (found := [table for table in tables if table is not None]):
        raise InputError("The records show no regular, dated services, so there is no compliance to measure.")
    return pd.concat(found, ignore_index=True)


@by_analysis
def _compliance(analysis: Analysis, decided: list[Decision]) -> pd.DataFrame | None:
    """The interval is the one decided, or else the usual one of that period."""
    histories, periods = analysis.histories(analysis.subsystem), analysis.practice(analysis.subsystem).periods
    if not ((analysis.log.dated and periods[-1].schedule.tiers) or decided):
        return None
    days, ends = Calendar.of(analysis.log, histories).days(histories), [p.start for p in periods[1:]] + [math.inf]
    spans = [(p.schedule, p.schedule, histories.assets, p.start, end) for p, end in zip(periods, ends, strict=True)]
    for one in decided:
        start, end = day_number(one.date), day_number(one.ended) if one.ended else math.inf
        spans += [(one.new, one.old, one.assets, start, end), (one.old, one.old, one.controls, start, end)]
    tables: list[pd.DataFrame] = []
    for schedule, old, assets, start, end in spans:
        runs = compliance.service_runs(histories, days, schedule, _order(old, schedule))
        inside = [t["asset"].isin(assets) & (t["opened"] >= start) & (t["opened"] < end) for t in (*tables, runs)]
        tables = [*(table[~covered] for table, covered in zip(tables, inside, strict=False)), runs[inside[-1]]]
    runs = compliance.timeliness(pd.concat(tables, ignore_index=True))
    return runs.assign(date=pd.to_datetime(runs["closed"], unit="D").dt.floor("D"))


def recent_compliance(analysis: Analysis, by: str, days: int = 365) -> pd.DataFrame:
    """The number of `services` in the records' last days, and the shares `early`, `on time` and `late`.

    `by` is "all", "asset", "service" or "month".
    """
    runs = pm_compliance(analysis)
    runs = runs[runs["date"] >= pd.Timestamp(after_records(analysis) - dt.timedelta(days=days))]
    if runs.empty:
        raise InputError("The records show no services in their last year, so there is no compliance to measure.")
    runs = runs.assign(month=runs["date"].dt.to_period("M").dt.to_timestamp(), all="All")
    counts = pd.crosstab(runs[by], runs["status"]).reindex(columns=["early", "on time", "late"], fill_value=0)
    return counts.div(counts.sum(axis=1), axis=0).assign(services=counts.sum(axis=1)).reset_index()
