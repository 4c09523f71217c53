"""The figures and sentences that the overview page and the report's first page both lead with."""

import datetime as dt
from dataclasses import dataclass

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.scorecard import Indicator, indicators
from reliability_core.wording.answer import joined
from reliability_core.wording.costs import money
from reliability_core.words import counted, percent, rounded

MEANINGS = {
    "availability": "The share of calendar time not spent down for maintenance, planned or not.",
    "mechanical_availability": "Running time over running plus downtime. With no dates, idle time is left out.",
    "mtbf": "Mean time between failures: running time over the number of failures.",
    "mttr": "Mean time to repair: the downtime of a failure, on average.",
    "cost_rate": "The cost of all maintenance on record, over the running time.",
    "planned_share": "The share of jobs that were services, planned change-outs, or defects put right in time.",
}


@dataclass(frozen=True, eq=False)
class Headline:
    """One tile. `better` is `None` where there is no clear direction. `target` is empty where none is set."""

    indicator: Indicator
    label: str
    value: str
    note: str
    better: bool | None
    target: str

    @property
    def on_target(self) -> bool:
        return self.indicator.beats(self.indicator.target or 0)


def figure_label(name: str, unit: str) -> str:
    """Of one of the planner's figures."""
    labels = {"mtbf": "MTBF", "mttr": "MTTR", "cost_rate": f"Cost per {unit.removesuffix('s')}"}
    return labels.get(name, name.replace("_", " ").capitalize())


def figure_text(name: str, value: float, unit: str, currency: str) -> str:
    """Its value, with its unit."""
    if name in ("mtbf", "mttr"):
        return f"{rounded(value)} {'h' if name == 'mttr' or unit == 'hours' else unit}"
    return money(value, currency) if name == "cost_rate" else f"{value:.{0 if name == 'planned_share' else 1}%}"


def headlines(analysis: Analysis) -> list[Headline]:
    """Each figure against the span before. A large change that is within monthly noise says so."""
    unit, currency, found = analysis.log.unit, analysis.settings.costs.currency, []
    for one in indicators(analysis):
        better, note = one.beats(one.before) if one.clear else None, "All records"
        if one.months:
            word = {True: "Better", False: "Worse", None: "Erratic" if one.erratic else "Steady"}[better]
            note = f"{word}: was {figure_text(one.name, one.before, unit, currency)}"
        target = ""
        if one.target:
            met = "met" if one.beats(one.target) else "missed"
            target = f"Target {figure_text(one.name, one.target, unit, currency)}: {met}"
        value = figure_text(one.name, one.value, unit, currency)
        found.append(Headline(one, figure_label(one.name, unit), value, note, better, target))
    return found


def basis(shown: list[Headline], analysis: Analysis) -> str:
    """What the tiles cover, and leave out."""
    overall = analysis.figures("all", analysis.subsystem).table.iloc[0]
    unknown = (
        f"{percent(share)} of failures have no {name} on record, and add none."
        for name in ("downtime", "cost")
        if name in overall and (share := overall.get(f"unknown_{name}", 0)) >= 0.005
    )
    months = next((one.indicator.months for one in shown if one.indicator.months), None)
    if months is None:
        return joined("Figures are over all the records.", *unknown)
    erratic = ' "Erratic": the months vary too much to call it a trend.' * any(h.indicator.erratic for h in shown)
    return joined(f"The last {months} whole months, against the {months} before.{erratic}", *unknown)


def scope(analysis: Analysis) -> str:
    """How many failures, of what and when."""
    log, subsystem, fleet = analysis.log, analysis.subsystem, analysis.settings.selection.fleet
    period = (
        f", {log.windows['first'].min():%b %Y} to {(log.windows['last'].max() - dt.timedelta(seconds=1)):%b %Y}"
        if log.dated
        else ""
    )
    return (
        f"{counted(analysis.histories(subsystem).failures, 'failure')}"
        f"{f' of {subsystem}' if subsystem else ''} on {counted(len(log.assets), 'machine')}"
        f"{f' of the fleet {fleet}' if fleet else ''}{period}."
    )
