"""Tables that hold a column in another shape: a date in three columns, or a machine's name above its jobs."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from reliability_core.intake.job_text.machines import names_machine_kind
from reliability_core.intake.meaning.columns.loose_headings import hints_at
from reliability_core.intake.meaning.values import matching
from reliability_core.intake.reading.dates import month_of, read_dates
from reliability_core.intake.reading.headings import roles_for
from reliability_core.intake.reading.numbers import each_distinct, is_blank
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.reading.text import Vocabulary, spaced
from reliability_core.words import listed, quoted

_PARTS = {
    "year": Vocabulary("year yr yyyy 년도 ano anio annee an jahr yil anno jaar ar rok vuosi tahun год он 年 년 연도"),
    "month": Vocabulary(
        "month mo mon mth mm mes mois monat ay mese maand manad miesiac kuukausi kk bulan месяц сар 月 월"
    ),
    "day": Vocabulary("day dy dd dia jour tag gun giorno dag dzien paiva pv hari tanggal tgl день число өдөр 日 일"),
}
_HOUR = Vocabulary("hour hr hh hora heure stunde")
_NO_MACHINE = Vocabulary(
    "page pagina seite sayfa стр* print* impres* *total* report* informe relatorio date fecha period* site"
)
BAND = "Names the machine of the rows below"
BAND_HEADING = "Machine (from the row above)"


def reshaped(table: Table) -> Table:
    return _with_bands(_with_dates(table)) if len(table.cells) else table


def _whole(texts: pd.Series) -> pd.Series:
    numbers = each_distinct(texts, lambda t: str(month_of(t) or re.sub(r"(\.0+|[年月日년월일])$", "", t)))
    return pd.Series(numbers, texts.index, "string[pyarrow]")


def _could_be(texts: pd.Series) -> set[str]:
    filled = _whole(texts[~is_blank(texts)].head(300))
    ranges = {"year": "(19|20)[0-9]{2}", "month": "0?[1-9]|1[0-2]", "day": "0?[1-9]|[12][0-9]|3[01]"}
    return {part for part, pattern in ranges.items() if matching(filled, f"^(?:{pattern})$") >= 0.9}


def _with_dates(table: Table) -> Table:
    """Three columns are a date if their headings say so; or, in a table with no other date, if their values do."""
    cells = table.cells
    head = cells.head(300)
    short = [h for h in cells if _PARTS["year"](h) and matching(head[h], "^[0-3][0-9]$") > 0.9]
    cells = cells.assign(**{h: ("20" + cells[h]).mask(cells[h] == "", "") for h in short})
    if not short and not any(matching(head[h], r"^(?:19|20)[0-9]{2}(?:\.0|[年년])?$") > 0.5 for h in cells):
        return table
    if any(
        matching(head[h], r"[0-9][-/. ]\w+[-/. ]+[0-9]{2}") > 0.5 and np.isfinite(read_dates(head[h]).readings).any()
        for h in cells
    ):
        return table
    fits = {heading: _could_be(cells[heading]) for heading in cells}
    groups: dict[str, dict[str, str]] = {}
    for heading in cells:
        for part in (part for part, words in _PARTS.items() if words(heading) and part in fits[heading]):
            rest = re.sub(r"\b(of|de|del|da|do|du)\b", "", _PARTS[part].pattern.sub("", spaced(heading)))
            groups.setdefault(" ".join(rest.split()), {}).setdefault(part, heading)
    groups = {rest: parts for rest, parts in groups.items() if len(parts) == 3}
    headed, order = bool(groups), list(cells)
    for three in () if groups else zip(order, order[1:], order[2:], strict=False):
        for layout in (("year", "month", "day"), ("day", "month", "year"), ("month", "day", "year")):
            if all(part in fits[h] for part, h in zip(layout, three, strict=True)):
                groups.setdefault("", dict(zip(layout, three, strict=True)))
    for rest, parts in groups.items():
        year, month, day = (_whole(cells[parts[part]]) for part in _PARTS)
        used = list(parts.values())
        # Unless headings or month names settle it, the date is written so that the order of day and month is asked.
        settled = (
            headed
            or used[0] == min(used, key=order.index) == parts["year"]
            or matching(cells[parts["month"]].head(300), r"\pL") > 0.5
        )
        dates = year + "-" + month + "-" + day if settled else day + "/" + month + "/" + year
        after = order[max(map(order.index, used)) + 1 :][:1]
        if after and _HOUR(after[0]) and matching(cells[after[0]], r"^([01]?[0-9]|2[0-3])$") == 1:
            dates, used = dates + " " + cells[after[0]] + ":00", [*used, *after]
        name = f"{rest.capitalize()} date".strip().capitalize()
        name = f"{name} (joined)" if name in cells else name
        cells = cells.drop(columns=used).assign(**{name: dates.mask((year == "") & (day == ""), "")})
        note = f"{quoted(name)} was put together from {listed(map(quoted, used))}."
        table = replace(table, cells=cells, notes=(*table.notes, note))
    return table


def _names_machines(heading: str) -> bool:
    return "asset" in roles_for(heading) or hints_at(heading, "asset") or names_machine_kind(heading)


def _band(cells: tuple[str, ...]) -> tuple[str, str]:
    """A band's label and the name after it: ("unit", "WL01") for "Unit: WL01", in one cell or in two."""
    label, colon, name = cells[0].replace("：", ":").partition(":")
    if len(cells) > 1 and not name.strip() and (colon or _names_machines(label)):
        name = cells[1]
    elif not colon:
        first, _, rest = label.partition(" ")
        label, name = (
            (first, rest) if "asset" in roles_for(first) and re.search(r"^\S*\D\S*\d|^\d{3}", rest) else ("", label)
        )
    # A description may follow the name.
    return spaced(label), re.split(r"\s+[-–—]\s+|\s{2,}|\s+\(|,\s", name.strip(" *-=#"))[0]


def _with_bands(table: Table) -> Table:
    """In a printed report, each machine's name stands once, in a row above its jobs."""
    cells = table.cells
    if any("asset" in roles_for(h) and not re.fullmatch("id|item|system|tag", spaced(h)) for h in cells):
        return table
    filled = np.column_stack([(cells[heading] != "").to_numpy(dtype=bool) for heading in cells])
    sparse = cells[filled.sum(axis=1) <= min(cells.shape[1] // 2, 4)].head(5000)
    dateless = {
        row: texts
        for row, values in zip(sparse.index.tolist(), sparse.to_numpy(dtype=object), strict=True)
        if (texts := tuple(filter(None, values))) and not re.search(r"[0-9][-/. ]\w+[-/. ][0-9]{2}", " ".join(texts))
    }
    bands = {row: _band(texts) for row, texts in sorted({**table.captions, **dateless}.items()) if texts}
    bands = {row: band for row, band in bands.items() if band[1] and not _NO_MACHINE(band[0] or band[1])}
    labels = Counter(label for label, name in bands.values() if _names_machines(label) or re.search("[0-9]", name))
    label = max(labels, key=lambda label: (_names_machines(label), labels[label]), default=None)
    labelled = {row: name for row, (found, name) in bands.items() if found == label}
    names = pd.Series({row: name for row, name in labelled.items() if label or re.search("[0-9]", name)}, dtype=object)
    jobs = cells.index.difference(names.index)
    above = names.index.searchsorted(jobs) - 1
    if not len(jobs) or (above < 0).mean() > 0.1 or (len(set(above)) < 2 and not _names_machines(label or "")):
        return table
    machines = pd.Series(np.where(above >= 0, names.to_numpy()[above], ""), jobs, "string[pyarrow]")
    aside = pd.concat([table.set_aside.drop(names.index, errors="ignore"), pd.Series(BAND, names.index)]).sort_index()
    note = f"Machines were named by the rows that stand above their jobs, such as {quoted(names.iloc[above.max()])}."
    return replace(
        table, cells=cells.loc[jobs].assign(**{BAND_HEADING: machines}), set_aside=aside, notes=(*table.notes, note)
    )
