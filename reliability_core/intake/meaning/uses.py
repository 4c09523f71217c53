"""What each table holds: work of all kinds, only failures, only services, meter readings or a list of assets."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
import pandas as pd

from reliability_core.intake.job_text.activity import activity_in
from reliability_core.intake.job_text.subsystems import names_a_part
from reliability_core.intake.meaning.mapped import Mapped
from reliability_core.intake.meaning.questions import Guess
from reliability_core.intake.meaning.values import are_numbers, matching
from reliability_core.intake.reading.dates import month_of, read_dates
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.reading.text import Vocabulary, key_of, spaced
from reliability_core.intake.recipe import Recipe
from reliability_core.words import quoted

USES = {
    "work": "work of several kinds",
    "failures": "a list of failures",
    "services": "a list of services",
    "readings": "meter readings",
    "assets": "a list of machines",
    "ignore": "of no use here, and left out",
}
TOTALS = "Each row is a period's totals, not one event"
_FAILURES = Vocabulary(
    """*failure* *breakdown* fault* repair* corrective unplanned unscheduled falla* averia* correctiv* corretiv*
    falha* avaria* quebra* panne* *storung* ausfall* ausfalle ariza* guast* awari* viat kerusakan отказ* поломк*
    故障 고장"""
)
_SERVICES = Vocabulary(
    """servic* pm pms ppm prevent* plan plans planned plano* schedul* programa* inspec* lube routine pauta* revis*
    entretien* *wartung* periyodik przeglad* *huol* servis* то ппр 保养 점검"""
)
_UPKEEP = Vocabulary("maint* mant* manut* bakim* onderhoud underhall perawatan")
_ALARMS = Vocabulary("alarm* alert* scada тревог* 报警 알람")
_MESSAGES = Vocabulary("message* mensaje* mensagem meldetext сообщение")
_DELAYS = Vocabulary("delay* standby demora* atraso* time_usage")
_SERVICE_HEADINGS = Vocabulary(
    """due next_service next_pm frequency frecuencia frequencia periodicid* checklist task_list service_done
    service_performed service_date service_interval pm_hours pm_hrs pm_cost scheduled_down* planned_down*
    pm_date proximo proxima intervall"""
)
_SUMS = Vocabulary(
    """mtbf mttr mtbs tmef tmpr availability disponibilidad* disponibilidade disponibilite verfugbarkeit ктг no_of
    number_of count cantidad cant n_de numero_de qtd quantidade nombre_de nb anzahl sayisi adedi antal liczba jumlah
    failures breakdowns stops trips events stoppages fallas falhas pannes количество кол_во число 次数 횟수 건수"""
)
_COUNTED = re.compile(
    r"mt[bt]|tm[ep]|avail|dispon|verfug|ктг|fail|break|stop|event|fall|falh|parad|deten|pann|ausf|stor|ariz|отказ|次"
)
_PERIODS = Vocabulary(
    "month* week* period* quarter mes semana periodo mois semaine monat kw woche ay donem bulan месяц период 月份 월"
)
_YEAR_AND_MONTH = r"^(20[0-9]{2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.]20[0-9]{2})$"


def table_key(table: Table) -> str:
    """How a recipe names a table."""
    return table.sheet or table.file


def name_pattern(name: str) -> str:
    """A table's name without its numbers and months, which is much the same from one export to the next."""
    words = re.findall(r"[^\W\d_]+", spaced(PurePath(name).stem))
    return " ".join(word for word in words if not month_of(word))


def stated_use(table: Table, recipe: Recipe) -> str | None:
    """A recipe may name a table by its sheet, by its file with or without a folder or an ending, or by both."""
    given = {PurePath(name).name.casefold(): use for name, use in recipe.uses.items()}
    given |= {name.casefold(): use for name, use in recipe.uses.items()}
    by_file = () if table.hidden or recipe.keeps_guesses else (table.file, PurePath(table.file).stem)
    names = (table.name, table_key(table), *by_file)
    return next((given[name.casefold()] for name in names if name.casefold() in given), None)


def _like_readings(mapped: Mapped) -> bool:
    roles = set(mapped.columns)
    jobs = roles & {"event", "order", "cost", "downtime", "end"}
    return {"asset", "timestamp"} <= roles and bool(roles & {"meter", "age"}) and not jobs


def plain_uses(tables: Sequence[Mapped]) -> list[str]:
    """From the roles of the columns alone: the fullest table is work, and the others are judged beside it."""
    main = max(
        tables, key=lambda m: (m.timing is not None, "event" in m.columns, not _like_readings(m), len(m.table.cells))
    )
    sheets = Counter(one.table.file for one in tables)
    return [_beside(one, main, sheets[one.table.file] > 1) for one in tables]


def _beside(mapped: Mapped, main: Mapped, one_of_several_sheets: bool) -> str:
    roles = set(mapped.columns)
    if mapped is main:
        return "work"
    if mapped.table.cells.empty:
        return "ignore"
    if _like_readings(mapped) and not _like_readings(main):
        return "readings"
    jobs = roles & {"downtime", "order"} or ("cost" in roles and "commissioned" not in roles)
    if "asset" in roles and (roles & {"commissioned", "retired"} or mapped.timing is None) and not jobs:
        names, described = mapped.texts("asset"), roles & {"commissioned", "retired", "fleet"}
        if names.nunique() > 0.8 * len(names) and (described or not one_of_several_sheets):
            return "assets"
    alike = mapped.timing == main.timing and not (roles ^ set(main.columns)) & {"asset", "event"}
    jobless = "event" in main.columns and not roles & {"event", "description", "order", "downtime", "end", "breakdown"}
    return "work" if alike or not (one_of_several_sheets or jobless) else "ignore"


def guess_uses(tables: Sequence[Mapped], recipe: Recipe) -> list[Guess]:
    guesses = {i: Guess("ignore", "assumed", TOTALS, "totals") for i, one in enumerate(tables) if _holds_totals(one)}
    if not all(one.table.hidden or one.table.cells.empty for one in tables):
        hidden = Guess("ignore", "assumed", "The sheet is hidden")
        guesses |= {i: hidden for i, one in enumerate(tables) if one.table.hidden}
    rest = {i: one for i, one in enumerate(tables) if i not in guesses}
    uses = dict(zip(rest, plain_uses(list(rest.values())) if rest else [], strict=True))
    untyped = [one for i, one in rest.items() if uses[i] == "work" and "event" not in one.columns]
    for i, one in rest.items():
        dated = {"asset", "timestamp"} <= set(one.columns)
        if uses[i] == "work":
            typed = "event" in one.columns or "breakdown" in one.columns or recipe.columns.get("event") == ""
            guesses[i] = Guess("work", "sure", "It has a work type") if typed else _without_types(one, untyped)
        elif uses[i] in ("ignore", "readings") and dated and _SERVICES(_title(one)) != _FAILURES(_title(one)):
            use = "services" if _SERVICES(_title(one)) else "failures"
            guesses[i] = Guess(use, "open", "Its name suggests it, but it has no work type")
        elif uses[i] == "ignore":
            guesses[i] = Guess(
                "ignore", "assumed" if len(one.table.cells) else "sure", "It does not look like work orders"
            )
        else:
            guesses[i] = Guess(uses[i], "sure", "Its columns say so")
    return [guesses[i] for i in range(len(tables))]


def _title(mapped: Mapped) -> str:
    table = mapped.table
    first = table.cells.index[0] if len(table.cells) else 0
    titles = [cells[0] for row, cells in table.captions.items() if row < first][:2]
    title = " ".join([PurePath(table_key(table)).stem, *titles])
    return re.sub(r"(?i)service[ _-]?(call|request|meter)|out of service", " ", title)


def holds_alarms(mapped: Mapped) -> bool:
    signalled = any(_ALARMS(heading) or _MESSAGES(heading) for heading in mapped.table.cells)
    return not mapped.is_event_log and (_ALARMS(_title(mapped)) or (signalled and "order" not in mapped.columns))


def _without_types(mapped: Mapped, untyped: Sequence[Mapped]) -> Guess:
    """A plain list of failures, unless something speaks against that."""
    described = mapped.texts("description")
    texts = [text for text in described.iloc[:: len(described) // 400 + 1].tolist() if text]
    said = [activity_in(text) for text in texts]
    count, title = Counter(said), _title(mapped)
    planned, faults = count["pm"] + count["replacement"], count["failure"]
    unclear = sum(
        activity in ("", "fitting") and not names_a_part(text) for activity, text in zip(said, texts, strict=True)
    )
    for_failures = any(map(_FAILURES, (title, *mapped.table.cells))) or faults > 0.3 * len(texts) > 0
    mixed = "work" if faults else "services"
    if "plan" in mapped.columns and (share := float(mapped.planned().mean())) > 0:
        reason = f"{share:.0%} of its rows have a maintenance plan's number"
        return Guess("services" if share == 1 else "work", "open", reason)
    if _SERVICES(title) and not _FAILURES(title):
        return Guess(mixed, "open", "It has no work type, and its name speaks of planned work")
    if holds_alarms(mapped) or (any(map(_DELAYS, (title, *mapped.table.cells))) and faults <= 0.5 * len(texts)):
        return Guess("work", "open", "It has no work type, and it looks like a log of alarms or delays")
    if heading := next(filter(_SERVICE_HEADINGS, mapped.table.cells), None):
        return Guess(mixed, "open", f"It has no work type, and the heading {quoted(heading)} speaks of planned work")
    if count["other"] > 0.03 * len(texts):
        example = texts[said.index("other")]
        return Guess("work", "open", f"It has no work type, and {quoted(example)} reads as no failure")
    rest = len(texts) - count["pm"]
    if planned > 0.03 * len(texts) and rest and (faults < 0.3 * rest or unclear + count["replacement"] > 0.2 * rest):
        example = texts[said.index("pm" if count["pm"] else "replacement")]
        return Guess(mixed, "open", f"It has no work type, and some job texts read as planned work: {quoted(example)}")
    if count["pm"]:
        return Guess("work", "assumed", "It has no work type, so job texts tell its services from its failures")
    if not for_failures and _UPKEEP(title):
        return Guess("services", "open", "It has no work type, and its name speaks of maintenance and not of failures")
    if not for_failures and any(_may_complement(mapped, other) for other in untyped):
        return Guess("services", "open", "It has no work type, and another such table covers the same machines")
    return Guess("failures", "assumed", "It has no work type, and nothing in it speaks against that: every row counts")


def _may_complement(one: Mapped, other: Mapped) -> bool:
    """Two files of one period, named apart, are more likely failures and services than two halves of one list."""
    if name_pattern(table_key(one.table)) == name_pattern(table_key(other.table)) or "asset" not in one.columns:
        return False
    return bool(one.texts("asset").isin(other.texts("asset").unique()).mean() > 0.5)


def _holds_totals(mapped: Mapped) -> bool:
    """One row for each machine and period, with sums or counts, and no job."""
    cells = mapped.table.cells.head(2000)
    if mapped.is_event_log or len(cells) < 2 or "order" in mapped.columns:
        return False
    numeric = [h for h in cells if h != mapped.columns.get("asset") and are_numbers(cells[h][cells[h] != ""])]
    sums = [h for h in numeric if _SUMS(h) and _COUNTED.search(key_of(h))]
    monthly = "timestamp" in mapped.columns and _by_period(mapped.texts("timestamp").head(2000))
    undated = not {"timestamp", "end"} & set(mapped.columns)
    by_period = undated and any(_PERIODS(h) or matching(cells[h], _YEAR_AND_MONTH) > 0.9 for h in cells)
    jobless = not {"event", "description"} & set(mapped.columns)
    if sums:
        telling = len(sums) > 1 or re.search("avail|dispon|verfug", key_of(sums[0]))
        return monthly or by_period or bool(telling and jobless and _one_a_day(mapped))
    shared = monthly and not mapped.texts("timestamp").is_unique and _one_a_day(mapped)
    return jobless and len(numeric) > 2 and (shared or (by_period and "gap" not in mapped.columns))


def _one_a_day(mapped: Mapped) -> bool:
    return not pd.DataFrame({role: mapped.texts(role) for role in ("asset", "timestamp")}).duplicated().any()


def _by_period(texts: pd.Series) -> bool:
    """Whether the dates are all the first of a month, or all the last, or whole weeks apart with none missed."""
    dates = read_dates(texts)
    for order in dates.open_orders():
        days = pd.to_datetime(np.unique(dates.seconds(order)), unit="s").dropna()
        weekly = len(days) > 2 and (np.diff(days) == np.timedelta64(7, "D")).all()
        if len(days) and (weekly or days.is_month_start.all() or days.is_month_end.all()):
            return True
    return False
