"""Zeros that stand for "not recorded". Taken at face value, they make failures look cheap and quick."""

import pandas as pd

from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.meaning.questions import Guess
from reliability_core.intake.reading.text import Vocabulary
from reliability_core.words import counted, percent

_SAP_DURATION = Vocabulary(
    "breakdown_dur* auszt eauszt duracion_parada duracion_de_parada duracao*_parada duracao_da_parada ausfalldauer"
)


def without_false_zeros(rows: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    jobs = cells.ledger.live[rows.index] & ~rows["kind"].isin(["start", "end", "ignore"])
    rows, settle = rows.copy(deep=False), cells.meanings.settle
    free = jobs & (rows["cost"] == 0)
    if free.any():
        guess = Guess("unknown", "assumed", f"{_share(free, jobs)} have one; they stay out of the price of a job")
        options = {"unknown": "a cost not booked", "real": "a real cost of nothing"}
        if settle(("zero_costs",), "A cost of 0", options, guess, released="real") == "unknown":
            rows["cost"] = rows["cost"].mask(free)
            cells.ledger.remark(rows.index[free], "Its cost of 0 was taken as not booked")
    # Where the clock gives a length, that is used in place of the zero.
    instant = jobs & (rows["downtime"] == 0) & ~(rows["stop"] >= rows["start"])
    if instant.any():
        heading = cells.mapped.columns.get("downtime", "")
        if cells.has("end") or _SAP_DURATION(heading):
            guess = Guess("unknown", "assumed", f"{_share(instant, jobs)} have one, and no time of ending")
        else:
            guess = Guess("real", "assumed", f"{_share(instant, jobs)} have one")
        options = {"unknown": "a downtime not recorded", "real": "a real downtime of nothing"}
        if settle(("zero_downtime",), "A downtime of 0", options, guess, released="real") == "unknown":
            rows["downtime"], rows["open"] = rows["downtime"].mask(instant), rows["open"] & ~instant
            cells.ledger.remark(rows.index[instant], "Its downtime of 0 was taken as not recorded")
    return rows


def _share(some: pd.Series, jobs: pd.Series) -> str:
    return f"{counted(int(some.sum()), 'job')} ({percent(some.sum() / jobs.sum())})"
