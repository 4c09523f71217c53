"""What was read from an export, in a planner's words."""

import datetime as dt
from collections.abc import Sequence

from reliability_core.analysis.request import Request
from reliability_core.analysis.sites import fleet_totals
from reliability_core.events import EventLog
from reliability_core.intake.cleaning.ledger import KEPT, LEFT_OUT, MERGED
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.wording.answer import Answer
from reliability_core.words import counted, listed, number, percent, quoted

_NOUNS = {"failure": "failure", "defect": "defect", "pm": "service", "replacement": "planned replacement"}


def what_it_holds(log: EventLog) -> Answer:
    """The log's jobs, machines, period and downtime in two sentences. Only failures' downtime counts."""
    events, down = log.frame["event"].value_counts(), log.frame.loc[log.frame["event"] == "failure", "downtime"].sum()
    jobs = [
        counted(events.get(event, 0), noun) for event, noun in _NOUNS.items() if event in events or event == "failure"
    ]
    fleets = len(set(log.fleets.values()))
    text = f"{listed(jobs)} on {counted(len(log.assets), 'machine')}" + (f" in {fleets} fleets" if fleets > 1 else "")
    if log.dated:
        first, last = log.windows["first"].min(), log.windows["last"].max() - dt.timedelta(seconds=1)
        text += f", from {first.day} {first:%b %Y} to {last.day} {last:%b %Y}"
    return Answer(
        f"{text}.", f"Failures took {number(down)} hours of downtime." if down else "No downtime is recorded."
    )


def rows_accounted(intake: Intake) -> str:
    """A sentence on how many source rows were kept, merged and left out, headings included."""
    rows = intake.ledger["outcome"].value_counts()
    return (
        f"Of {len(intake.ledger):,} source rows, {rows[KEPT]:,} were kept, {rows[MERGED]:,} merged and "
        f"{rows[LEFT_OUT]:,} left out, headings included."
    )


def unknown_share(share: float, measure: str) -> str:
    """Empty where every failure has its downtime or cost."""
    return f"{percent(share)} of failures have no {measure} on record" if 0 < share < 1 else ""


def fleet_in_view(log: EventLog, fleet: str | None) -> str:
    """Which part of a file with several fleets the results are for. `log` is the whole file."""
    totals = fleet_totals(log)
    others = listed(totals.index.drop(fleet, errors="ignore"), 12)
    if fleet is None:
        return f"Unlike fleets are pooled here, which can hide or invent a pattern: {others}."
    rank = ", the costliest" if fleet == totals.index[0] else ""
    return f"The results are for the fleet {quoted(fleet)} alone{rank}. The file also holds {others}."


def fleet_warnings(request: Request) -> list[str]:
    """Empty unless the file has unlike fleets and the request chose none."""
    return (
        [fleet_in_view(request.intake.log, request.study.settings.selection.fleet)] if request.leaves_fleet_open else []
    )


def reading_notes(intake: Intake, warnings: Sequence[str] | None = None) -> list[str]:
    """What looks wrong, and what was assumed, changed or left out. `warnings` rewords the intake's own."""
    changed = intake.changes.to_numpy()
    rows = [f"{counted(count, 'row')} {outcome}: {reason.lower()}." for outcome, reason, count in changed]
    return [intake.age_basis, *(intake.warnings if warnings is None else warnings), *rows, *intake.notes]
