"""The site's own categories, such as delay class, cause or crew, as groupings of the events."""

import numpy as np
import pandas as pd

from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.analysis.loading import reading_of
from reliability_core.events import EventLog
from reliability_core.intake.cleaning.ledger import KEPT
from reliability_core.intake.meaning.mapped import Mapped
from reliability_core.intake.meaning.values import are_numbers, are_spelled_clocks, are_spelled_dates, matching
from reliability_core.intake.meaning.work_types import BLANK_TYPE
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study
from reliability_core.study.settings import Selection, selected

CODE = "site code"
"""The column of a coded log."""
_MOST_CODES = 300
_MAY_BE_CODES = ("event", "description", "subsystem", "activity", "status", "location", "site", "pm_type")


def _holds_codes(mapped: Mapped, heading: str) -> bool:
    if any(used == heading and role not in _MAY_BE_CODES for role, used in mapped.columns.items()):
        return False
    filled = mapped.table.cells[heading][mapped.table.cells[heading] != ""]
    count, sample = filled.nunique(), filled.head(300)
    if (
        not 1 < count <= min(_MOST_CODES, max(len(filled) / 2, 12))
        or are_spelled_dates(sample)
        or are_spelled_clocks(sample)
    ):
        return False
    return not are_numbers(sample) or (matching(sample, "^[0-9]+$") == 1 and count <= len(filled) / 3)


@cached
def code_headings(cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe) -> list[str]:
    """The columns of the work tables that hold categories, whether or not they have a role."""
    work = reading_of(cache, sources, recipe).work
    found = (h for one in work for h in (one.spare if one.is_event_log else one.table.cells) if _holds_codes(one, h))
    return list(dict.fromkeys(found))


def coded_log(cache: ResultCache, study: Study, heading: str) -> EventLog:
    """The selected log with the column `CODE`. Where several rows made one event, the first one's code stands."""
    return _coded_log(cache, study.sources, study.recipe, study.settings.selection.changed(subsystem=None), heading)


@cached
def _coded_log(
    cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe, selection: Selection, heading: str
) -> EventLog:
    reading = reading_of(cache, sources, recipe)
    intake = reading.intake()
    kept = intake.ledger[(intake.ledger["outcome"] == KEPT) & intake.ledger["event"].notna()]
    codes = np.full(len(intake.log.frame), "", dtype=object)
    for one in reading.work:
        if heading in one.table.cells:
            rows = kept[kept["source"] == one.table.name]
            codes[rows["event"].to_numpy(dtype=int) - 1] = (
                one.table.cells[heading].loc[rows["row"]].to_numpy(dtype=object)
            )
    frame = intake.log.frame.assign(**{CODE: pd.Series(codes).replace("", BLANK_TYPE)})
    return selected(EventLog(frame, intake.log.unit), selection)
