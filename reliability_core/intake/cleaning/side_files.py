"""The files that come beside the work orders: meter readings and the asset list."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.headings import UNIT_WORDS
from reliability_core.intake.reading.numbers import each_distinct
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.reading.text import key_of
from reliability_core.words import listed, quoted


def _spelling(name: str) -> str:
    return re.sub(r"^0+(?=[0-9]+$)", "", key_of(name)) or name


def unify_assets(rows: pd.DataFrame, ledger: Ledger) -> pd.Series:
    """One name for each asset. Case and punctuation may differ anywhere; leading zeros only from table to table.

    An id that two sites share is two assets, and each gets its site's name in front.
    """
    counts = rows.groupby([ledger.table[rows.index], "asset"]).size().sort_values(ascending=False, kind="stable")
    names: dict[str, str] = {}
    first: dict[str, tuple[int, str]] = {}
    for table, name in counts.index:
        key = name.lstrip("0") if name.isdigit() else re.sub(r"(?<=[^\W\d_])[ _-]+(?=\d)", "", name.casefold())
        home, usual = first.setdefault(key, (table, name))
        names.setdefault(name, name if name.isdigit() and home == table else usual)
    if respelled := {name: usual for name, usual in names.items() if name != usual}:
        ledger.note(f"Taken as one asset: {listed(f'{quoted(a)} and {quoted(b)}' for a, b in respelled.items())}.")
    assets = rows["asset"].map(names) if respelled else rows["asset"]
    sited = (rows["site"] != "").to_numpy(dtype=bool)
    if sited.any():
        shared = assets.map(rows["site"][sited].groupby(assets[sited]).nunique()) > 1
        assets = assets.mask(shared & sited & (assets != ""), rows["site"].astype(object) + "/" + assets)
    return assets


def _assets_of(cells: Cells, known: Sequence[str]) -> np.ndarray:
    """The table's assets, spelled as the work orders spell them."""
    if not cells.has("asset"):
        raise InputError(f"{quoted(cells.mapped.table.name)} has no column that names the asset. Give it one.")
    exact, spelled = set(known), {_spelling(name): name for name in known}
    names = each_distinct(cells.mapped.texts("asset"), lambda t: t if t in exact else spelled.get(_spelling(t), t))
    sited = cells.mapped.texts("site").to_numpy(dtype=object) + "/" + names
    cells.ledger.leave_out(cells.rows[names == ""], Reason.NO_ASSET)
    return np.where(pd.Series(sited).isin(exact), sited, names)


def asset_list(tables: Sequence[Cells], known: Sequence[str]) -> pd.DataFrame:
    """By asset: `fleet`, and `commissioned` and `retired` in seconds."""
    parts = [pd.DataFrame({"asset": [], "fleet": [], "commissioned": np.zeros(0), "retired": np.zeros(0)})]
    for cells in tables:
        born = "commissioned" if cells.has("commissioned") else "timestamp"
        part = pd.DataFrame({"asset": _assets_of(cells, known)}, index=cells.rows)
        part["fleet"] = cells.mapped.texts("fleet").to_numpy(dtype=object)
        for name, role in (("commissioned", born), ("retired", "retired" if cells.has("retired") else "end")):
            part[name] = seconds = cells.dates(role)
            if cells.has(role):
                never = cells.mapped.texts(role).str.contains("9999").to_numpy(dtype=bool)
                cells.refuse(role, np.isnan(seconds) & ~cells.blank_dates(role) & ~never, "that is not a date")
        if cells.has("retired"):
            early = (part["retired"] < part["commissioned"]).to_numpy()
            cells.refuse("retired", early, "that is before its commissioning")
        cells.ledger.leave_out(cells.rows[part["asset"].duplicated()], "Asset listed twice")
        part = part[cells.ledger.live[cells.rows]]
        cells.ledger.remark(part.index, "Used as an entry of the asset list")
        parts.append(part)
    return pd.concat(parts[len(parts) > 1 :]).drop_duplicates("asset").set_index("asset")


def meter_readings(tables: Sequence[Cells], known: Sequence[str]) -> pd.DataFrame:
    """`asset`, `start` and `age`, indexed by the rows of the ledger."""
    parts = []
    for cells in tables:
        role, ledger = "meter" if cells.has("meter") else "age", cells.ledger
        if not (cells.has(role) and cells.has("timestamp")):
            raise InputError(
                f"{quoted(cells.mapped.table.name)} needs a date and a reading to serve as meter readings."
            )
        start = cells.dates("timestamp", "start_time")
        start = start if (start % DAY > 0).any() else start + DAY / 2
        part = pd.DataFrame({"asset": _assets_of(cells, known), "start": start, "age": cells.numbers(role)}, cells.rows)
        units = each_distinct(cells.mapped.texts("unit"), lambda text: UNIT_WORDS.get(key_of(text), text))
        if (units == "hours").any():
            ledger.leave_out(cells.rows[(units != "hours") & (units != "")], "A reading of something other than hours")
        ledger.leave_out(cells.rows[np.isnan(start) | part["age"].isna()], "A reading with no usable date or value")
        ledger.leave_out(cells.rows[~part["asset"].isin(known)], "A reading of an asset that is in no other file")
        part = part[ledger.live[cells.rows]]
        ledger.remark(part.index, "Used as a meter reading")
        parts.append(part)
    return pd.concat(parts) if parts else pd.DataFrame(columns=["asset", "start", "age"])
