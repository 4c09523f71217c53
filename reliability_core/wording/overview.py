"""The figures and sentences that the overview page and the report's first page both lead with."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.records import directions
from reliability_core.wording.costs import money
from reliability_core.wording.records import absence
from reliability_core.words import counted, number


@dataclass(frozen=True)
class Headline:
    """`better` is `None` where there is no clear direction. An absent figure has its reason in `note`."""

    label: str
    value: str
    note: str
    better: bool | None = None


def headlines(analysis: Analysis) -> list[Headline]:
    """Availability, cost and the time between failures, each against the year before."""
    result, trend = analysis.figures("all", analysis.subsystem), directions(analysis)
    unit, currency, overall = analysis.log.unit, analysis.settings.costs.currency, dict(result.table.iloc[0])
    overall["failure_rate"] = overall["failures"] / overall["operating"]
    uptime = "availability" if "availability" in overall else "mechanical_availability"
    entries: dict[str, tuple[str, Callable[[float], str]]] = {
        uptime: (uptime.replace("_", " ").capitalize() if uptime in overall else "Availability", "{:.1%}".format),
        "cost_rate": (f"Cost per {unit.removesuffix('s')} run", lambda value: money(value, currency)),
        "failure_rate": ("Time between failures", lambda v: f"{number(1 / v)} {unit}" if v else "no failures"),
    }
    found = []
    for key, (label, show) in entries.items():
        if key not in overall:
            found.append(Headline(label, "Not known", absence(result.absent[key], unit)))
        elif (change := trend.get(key)) is None:
            found.append(Headline(label, show(overall[key]), "Over the whole period."))
        else:
            better = (change.now > change.before) == (key == uptime) if change.clear else None
            word = {True: "Better", False: "Worse", None: "No clear change"}[better]
            note = f"{word}: last {change.months} months, against {show(change.before)} before."
            found.append(Headline(label, show(change.now), note, better))
    return found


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
        f"{f' of {subsystem}' if subsystem else ''} on {counted(len(log.assets), 'asset')}"
        f"{f' of the fleet {fleet}' if fleet else ''}{period}."
    )
