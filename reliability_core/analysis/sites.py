"""A file that holds several fleets, and which of them to open on."""

from dataclasses import replace

import pandas as pd

from reliability_core.advice import criteria
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.intake.meaning.fleets import by_prefix
from reliability_core.study.files import Study
from reliability_core.study.settings import Selection
from reliability_core.words import listed, quoted


def fleet_totals(log: EventLog) -> pd.DataFrame:
    """`machines`, `failures`, `downtime` and `cost` by fleet. The costliest is first; with no costs, the most down."""
    frame = log.frame.assign(fleet=log.frame["asset"].map(log.fleets), failures=log.frame["event"] == "failure")
    totals = frame.groupby("fleet").agg(
        machines=("asset", "nunique"), failures=("failures", "sum"), downtime=("downtime", "sum"), cost=("cost", "sum")
    )
    return totals.sort_values(["cost", "downtime", "failures"], ascending=False, kind="stable")


def subsystems_of(log: EventLog, fleet: str | None) -> tuple[str, ...]:
    """Those that one fleet has jobs for; `None` is the whole file."""
    return log.select([a for a in log.assets if log.fleets.get(a) == fleet]).subsystems if fleet else log.subsystems


def is_site(log: EventLog) -> bool:
    return len(set(log.fleets.values())) >= criteria.SITE[0] and len(log.assets) >= criteria.SITE[1]


def has_unlike_fleets(log: EventLog) -> bool:
    """Older and newer trucks share the letters of their ids. Trucks and shovels do not."""
    if len(set(log.fleets.values())) < 2:
        return False
    prefixes = pd.Series(by_prefix({asset: asset for asset in log.fleets}))
    return is_site(log) or prefixes.groupby(log.fleets).agg(lambda fleet: fleet.mode()[0]).nunique() > 1


def opening_fleet(log: EventLog) -> str | None:
    """The costliest of unlike fleets; `None` where the whole file is the place to start."""
    if not has_unlike_fleets(log):
        return None
    totals = fleet_totals(log)
    return next(iter(totals.index[totals["failures"] >= criteria.ENOUGH_FAILURES]), None)


def fleet_named(log: EventLog, name: str) -> str | None:
    """The fleet as the log spells it; `None` for "all"."""
    fleets = sorted(set(log.fleets.values()))
    found = name if name in fleets else next((fleet for fleet in fleets if fleet.casefold() == name.casefold()), None)
    if found is None and name.casefold() not in ("all", ""):
        raise InputError(f"There is no fleet {quoted(name)}. Choose from {listed([*fleets, 'all'], 20)}.")
    return found


def on_opening_fleet(study: Study, log: EventLog) -> Study:
    """The study, narrowed to the fleet that it should open on."""
    return replace(study, settings=study.settings.changed(selection=Selection(fleet=opening_fleet(log))))
