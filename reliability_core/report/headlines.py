"""The figures and sentences that the overview page and the report's first page both lead with."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.directions import Direction, directions
from reliability_core.analysis.findings import Change, Findings
from reliability_core.kpis.bad_actors import Measure, pareto
from reliability_core.kpis.figures import actor_groupings, figures
from reliability_core.models.assessment import Assessment
from reliability_core.policies.comparison import Comparison, Policy
from reliability_core.words import counted, listed, lower_first, number, percent, rounded


@dataclass(frozen=True)
class Headline:
    """`better` is `None` where there is no clear direction. An absent figure has its reason in `note`."""

    label: str
    value: str
    note: str
    better: bool | None = None


def money(amount: float, currency: str, digits: int = 3) -> str:
    for size, name in ((1e9, " billion"), (1e6, " million"), (1, "")):
        if abs(amount) >= size or size == 1:
            text = rounded(abs(amount) / size, digits) + name
            text += "0" * (text[-2:-1] == ".")
            break
    return ("-" if amount < 0 else "") + (f"{currency} {text}" if currency[-1:].isalpha() else currency + text)


@by_analysis
def headlines(analysis: Analysis) -> tuple[Headline, ...]:
    result = figures(analysis.log, "all", analysis.settings.selection.subsystem)
    overall, trend = result.table.iloc[0], directions(analysis)
    unit, currency = analysis.log.unit, analysis.settings.costs.currency
    availability = "availability" if "availability" in overall else "mechanical_availability"
    entries = (
        (
            "Availability" if availability == "availability" else "Mechanical availability",
            availability,
            overall.get(availability),
            lambda v: f"{v:.1%}",
            1,
        ),
        (
            f"Cost per {unit.removesuffix('s')} run",
            "cost_rate",
            overall.get("cost_rate"),
            lambda v: money(v, currency),
            -1,
        ),
        (
            "Time between failures",
            "failure_rate",
            overall["failures"] / overall["operating"],
            lambda v: f"{number(1 / v)} {unit}" if v else "no failures",
            -1,
        ),
    )
    found = []
    for label, key, value, show, good in entries:
        direction: Direction | None = trend.get(key)
        if value is None:
            found.append(Headline(label.replace("Mechanical a", "A"), "Not known", result.absent[key]))
        elif direction is None:
            found.append(Headline(label, show(value), "Over the whole period."))
        else:
            better = (direction.now - direction.before) * good > 0 if direction.clear else None
            word = {True: "Better", False: "Worse", None: "No clear change"}[better]
            found.append(
                Headline(
                    label,
                    show(direction.now),
                    f"{word}: last {direction.months} months, against {show(direction.before)} before.",
                    better,
                )
            )
    return tuple(found)


def scope(analysis: Analysis) -> str:
    log, subsystem, fleet = analysis.log, analysis.settings.selection.subsystem, analysis.settings.selection.fleet
    period = (
        f", {log.windows['first'].min():%b %Y} to {(log.windows['last'].max() - dt.timedelta(seconds=1)):%b %Y}"
        if log.dated
        else ""
    )
    return (
        f"{counted(analysis.histories(subsystem).failures, 'failure')}"
        f"{f' of {subsystem}' if subsystem else ''} on {counted(len(log.assets), 'asset')}"
        f"{f' of the fleet {fleet}' if fleet else ''}{period}."
    )


def saving_range(change: Change, analysis: Analysis) -> str:
    costs = analysis.settings.costs
    low, high = (
        money(v, costs.currency, 2) if costs.objective == "cost" else f"{rounded(v, 2)} h"
        for v in (change.low, change.high)
    )
    return f"{low} to {high} {analysis.year().label}"


def lead(found: Findings, analysis: Analysis) -> str:
    rules = [change for change in found.changes if not change.is_lead]
    leads = len(found.changes) - len(rules)
    if not rules:
        return "The data support no change of PM policy" + (
            f", but there {'is' if leads == 1 else 'are'} {counted(leads, 'lead')} worth following." if leads else "."
        )
    return (
        f"The data support {counted(len(rules), 'change')} of PM policy. The best is worth "
        f"{saving_range(rules[0], analysis)}."
    )


def chief_measure(analysis: Analysis) -> tuple[Measure, str]:
    """What to rank bad actors by: cost if it is known, else downtime, else the count; and its axis title."""
    absent = analysis.figures("all", analysis.settings.selection.subsystem).absent
    if "cost" not in absent:
        return "cost", f"Cost of failures ({analysis.settings.costs.currency})"
    return ("failures", "Failures") if "downtime" in absent else ("downtime", "Downtime from failures (hours)")


def worst_actors(analysis: Analysis, measure: Measure) -> str:
    log, subsystem = analysis.log, analysis.settings.selection.subsystem
    groupings = actor_groupings(log, subsystem)
    first, *others = (analysis.cache.get(pareto, log, by, measure, subsystem).iloc[0] for by in groupings)
    what = "failures" if measure == "failures" else f"the {measure} of failures"
    return f"{first['name']} accounts for {percent(first['share'])} of {what}. " + "".join(
        f"Among the assets, {top['name']} has the most, {percent(top['share'])}." for top in others
    )


def ageing_summary(assessments: Sequence[Assessment], parts: Sequence[str | None]) -> str:
    groups = {
        kind: [a.subject for a in assessments if a.ageing == kind]
        for kind in ("wears out", "fails early", "none shown")
    }
    unfitted = [part for part in parts if part not in [a.subsystem for a in assessments]]
    sentences = [
        f"Wearing out: {listed(groups['wears out'], 12)}." if groups["wears out"] else "No subsystem shows wear-out."
    ]
    for opening, names in (
        ("Failing soon after work", groups["fails early"]),
        ("No ageing shown", groups["none shown"]),
        ("Too few failures to tell", unfitted),
    ):
        sentences += [f"{opening}: {listed(names, 12)}."] if names else []
    return " ".join(sentences)


def plan_cautions(analysis: Analysis, policy: Policy, comparison: Comparison) -> list[str]:
    selection, found = analysis.settings.selection, []
    if (
        policy.name not in ("current", comparison.recommended)
        and policy.schedule != comparison.policies[comparison.recommended].schedule
    ):
        reason = policy.withheld or f"The advice is: {lower_first(comparison.policies[comparison.recommended].title)}."
        found.append(f"This policy is not the recommended one. {reason}")
    if selection.first or selection.last:
        found.append(
            "The period is narrowed, so today's schedule and the last services are read from that period alone."
        )
    return found


def due_summary(due: pd.DataFrame, analysis: Analysis) -> str:
    overdue, log = due.loc[due["overdue"], "asset"].unique(), analysis.log
    first = (
        f"{counted(len(overdue), 'asset')} overdue under this policy: {listed(overdue, 4)}."
        if len(overdue)
        else f"Nothing is overdue; {due['asset'].iloc[0]} is next."
    )
    return first + (
        f" Dates run on from the end of the records, {log.windows['last'].max() - dt.timedelta(seconds=1):%d %B %Y}."
        if log.dated
        else " The file has no dates, so jobs are due by age."
    )
