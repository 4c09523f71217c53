"""What a planner would notice at once in a result that was misread: each with its likely cause and its fixes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reliability_core.events import EventLog
from reliability_core.intake.job_text.activity import is_tiered_service
from reliability_core.intake.job_text.machines import is_kind_or_model
from reliability_core.intake.meaning.mapped import Mapped
from reliability_core.intake.meaning.qualifiers import SERVICE_TEXT
from reliability_core.intake.meaning.questions import Meaning
from reliability_core.intake.meaning.uses import table_key
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.recipe import Place
from reliability_core.words import counted, number, percent, quoted, tier_hours

_ENOUGH_ROWS = 20
_MOST_LOST = 0.2
_MOST_A_DAY = 2.0
_SHORTEST_MTTR, _LONGEST_MTTR = 0.2, 30 * 24.0
_MOST_PM_TYPES = 15
_LONGEST_SILENCE = 120


class Fix(NamedTuple):
    """A button's label, and the answers that it writes into the recipe."""

    label: str
    answers: tuple[tuple[Place, Any], ...]


class Oddity(NamedTuple):
    """`name` stays the same from one export to the next. `text` says what looks wrong, and the likely cause."""

    name: str
    text: str
    fixes: tuple[Fix, ...] = ()


def _fix(label: str, place: Place, value: str) -> Fix:
    return Fix(label, ((place, value),))


@dataclass(frozen=True, eq=False)
class _Result:
    log: EventLog
    mapped: Mapped
    meanings: Sequence[Meaning]
    jobs: pd.DataFrame
    failures: pd.DataFrame
    reasons: Counter[Reason | str]

    def columns_for(self, role: str, noun: str) -> tuple[Fix, ...]:
        found = [one.heading for one in self.mapped.unused if one.role == role][:3]
        return tuple(_fix(f"Take {noun} from {quoted(h)}", ("columns", self.mapped.prefix + role), h) for h in found)

    def without(self, role: str) -> tuple[Fix, ...]:
        heading = self.mapped.columns.get(role)
        return (_fix(f"Do not use {quoted(heading)}", ("columns", self.mapped.prefix + role), ""),) if heading else ()

    @property
    def types(self) -> list[Meaning]:
        return [meaning for meaning in self.meanings if meaning.is_type]

    @property
    def failure_types(self) -> list[Meaning]:
        return [one for one in self.types if one.value == "failure" and not one.name.startswith("(")]

    @property
    def fewer_failures(self) -> tuple[Fix, ...]:
        commonest = self.failure_types[:2] if len(self.failure_types) > 1 else []
        left_out = (_fix(f"Leave out {quoted(one.name)}", one.place, "ignore") for one in commonest)
        return (*left_out, *self.columns_for("event", "the work type"))


def oddities(
    log: EventLog, mapped: Mapped, meanings: Sequence[Meaning], reasons: Counter[Reason | str]
) -> tuple[Oddity, ...]:
    """`reasons` counts the source rows by the ledger's reason, which is empty for those kept."""
    columns = ["asset", "event", "pm_type", "downtime", "timestamp", "description"]
    jobs = log.frame.loc[~log.frame["event"].isin(["start", "end"]), columns]
    result = _Result(log, mapped, meanings, jobs, jobs[jobs["event"] == "failure"], reasons)
    checks = (_lost_rows, _late_work, _records, _failure_counts, _repair_times, _machines, _services)
    return tuple(oddity for check in checks for oddity in check(result))


def _lost_rows(result: _Result) -> Iterator[Oddity]:
    kept = result.reasons[""]
    for role, noun, reasons in (
        ("timestamp", "date", (Reason.NO_DATE, Reason.IMPOSSIBLE_DATE, Reason.FUTURE_DATE)),
        ("asset", "machine", (Reason.NO_ASSET,)),
    ):
        lost = sum(result.reasons[reason] for reason in reasons)
        if lost > max(_MOST_LOST * (kept + lost), 2):
            yield Oddity(
                f"no {noun}",
                f"{counted(lost, 'row')} have no usable {noun}, against {kept:,} kept. They may be plans or general "
                f"jobs, or another column may hold the {noun}.",
                result.columns_for(role, f"the {noun}"),
            )


def _late_work(result: _Result) -> Iterator[Oddity]:
    for meaning in result.meanings:
        guessed = not (meaning.answered or meaning.inherited)
        if meaning.place == ("after_export",) and meaning.value == "done" and guessed:
            text = f"Work seems to have been done after the export was made. {meaning.reason}."
            yield Oddity("after export", text, (_fix("Leave those orders out", meaning.place, "not_done"),))


def _records(result: _Result) -> Iterator[Oddity]:
    log = result.log
    if log.dated and len(days := np.unique(result.jobs["timestamp"].dropna().to_numpy().astype("datetime64[D]"))) > 10:
        gaps = np.diff(days).astype(int)
        if gaps.max() > max(_LONGEST_SILENCE, 20 * np.median(gaps)):
            yield Oddity(
                "silence",
                f"No machine has a record from {days[gaps.argmax()]} to {days[gaps.argmax() + 1]}. That counts as "
                "running with no failure; if the records are missing, narrow the period to one side of it.",
            )
    if log.dated and log.unit == "hours" and log.entry_age_known and log.daily_use.median() < 0.1:
        text = "The meters gain under six minutes a day. Check the meter column, and the decimal mark."
        yield Oddity("slow meters", text, result.without("meter"))


def _failure_counts(result: _Result) -> Iterator[Oddity]:
    log, mapped, count = result.log, result.mapped, len(result.failures)
    if count < _ENOUGH_ROWS or not log.dated or mapped.is_event_log:
        return
    if len(result.failure_types) == len(result.types):
        yield Oddity(
            "all failures",
            f"All {count:,} jobs read as failures. That is right if the export was filtered to breakdowns; if not, "
            f"{quoted(mapped.columns.get('event', ''))} may not be the work type.",
            (_fix("It lists only failures", ("uses", table_key(mapped.table)), "failures"), *result.fewer_failures),
        )
    days = ((log.windows["last"] - log.windows["first"]) / pd.Timedelta(days=1)).sum()
    if count / days > _MOST_A_DAY:
        yield Oddity(
            "many a day",
            f"Each machine fails {number(count / days, 2)} times a day. Delays or alarms may be counted as failures, "
            "or many machines may share one name.",
            (*result.fewer_failures, *result.columns_for("asset", "the machine")),
        )


def _repair_times(result: _Result) -> Iterator[Oddity]:
    hours, columns = result.failures["downtime"].dropna(), result.mapped.columns
    others = result.columns_for("downtime", "downtime")
    if len(result.failures) < 3:
        return
    if not hours.gt(0).any():
        if "downtime" in columns or len(hours):
            text = "No failure has any downtime. The column may not be filled in at this site, or another may hold it."
            yield Oddity("no downtime", text, (*others, *result.without("downtime")))
        return
    if _SHORTEST_MTTR <= (mttr := float(hours.mean())) <= _LONGEST_MTTR:
        return
    short = mttr < _SHORTEST_MTTR
    length = f"{number(60 * mttr, 2)} minutes" if short else f"{number(mttr / 24, 2)} days"
    took = f"A repair takes {length} on average."
    if "downtime" in columns:
        units = ("hours", "days") if short else ("minutes", "seconds")
        fixes = tuple(_fix(f"It is in {unit}", ("duration_unit",), unit) for unit in units)
        yield Oddity("mttr", f"{took} {quoted(columns['downtime'])} may be in another unit.", (*fixes, *others))
    elif short:
        yield Oddity("mttr", f"{took} The rows may be alarms or short delays.", (*result.fewer_failures, *others))
    else:
        cause = "The end may be when the order was closed, and not when the machine ran again."
        yield Oddity("mttr", f"{took} {cause}", (*others, *result.without("end")))


def _machines(result: _Result) -> Iterator[Oddity]:
    log, jobs, ids = result.log, result.jobs, result.columns_for("asset", "the machine")
    if result.mapped.is_event_log or not log.dated:
        return
    models = [asset for asset in log.assets[:200] if is_kind_or_model(asset)]
    if len(models) > len(log.assets[:200]) / 2:
        text = f"{quoted(models[0])} reads as a model or a kind, not as one machine. Several may be counted as one."
        yield Oddity("model names", text, ids)
    if len(jobs) >= _ENOUGH_ROWS and len(log.assets) > 0.9 * len(jobs):
        yield Oddity("one job each", "Nearly every row names another machine. That column may number the rows.", ids)
    serviced = jobs.loc[jobs["event"] == "pm", "asset"]
    if len(serviced) >= 5 and result.failures["asset"].isin(serviced).mean() < 0.2:
        text = "Failures and services fall on different assets. The asset column may name components."
        if location := result.mapped.columns.get("location"):
            ids = (_fix(f"Take the machine from {quoted(location)}", ("columns", "asset"), location), *ids)
        yield Oddity("apart", text, ids)


def _services(result: _Result) -> Iterator[Oddity]:
    texts = result.failures["description"]
    texts = texts.iloc[:: len(texts) // 2000 + 1]
    routine = [text for text in texts if is_tiered_service(text)]
    if len(routine) > 0.05 * len(texts):
        answers = tuple((("kinds", f"{one.name} {SERVICE_TEXT}"), "pm") for one in result.failure_types)
        yield Oddity(
            "services as failures",
            f"{percent(len(routine) / len(texts))} of the failures read as routine services, such as "
            f"{quoted(routine[0])}. They may be booked under the wrong work type.",
            (Fix("Count them as services", answers),) if answers and not result.mapped.is_event_log else (),
        )
    serviced = result.jobs[result.jobs["event"] == "pm"]
    most = serviced["pm_type"].groupby(serviced["asset"].map(result.log.fleets).fillna("")).nunique().max()
    if most > _MOST_PM_TYPES:
        counts = serviced["pm_type"].value_counts()
        fixes = [
            Fix("Merge all but the five commonest", tuple((("pm_types", n), "Other PM") for n in counts.index[5:]))
        ]
        if sum(tier_hours(name) is not None for name in counts.index) > _MOST_PM_TYPES:
            fixes.insert(0, _fix("They are meter readings", ("service_names",), "meter"))
        yield Oddity(
            "pm types",
            f"One fleet has {counted(int(most), 'PM type')}, too many to learn what each gives back. Their names may "
            "hold meter readings or job numbers.",
            (*fixes, *result.without("pm_type")),
        )
