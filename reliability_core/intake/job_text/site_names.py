"""The cells of a site's own columns of components and positions, in the form that the event log holds."""

from typing import NamedTuple

import pandas as pd

from reliability_core.intake.job_text.jobs import read_job, terms_of
from reliability_core.intake.job_text.lexicon import NOUNS
from reliability_core.intake.job_text.positions import position_in
from reliability_core.intake.job_text.spelling import singular
from reliability_core.intake.reading.text import key_of

_NOTHING = {"", "na", "none", "nil", "other", "general", "misc", "unknown", "all", "machine", "wholemachine", "null"}
_PLACING = ("positions", "numbering", "and", "filler", "comma")


class SiteName(NamedTuple):
    """`component` is in the site's words, and `listed_as` in the vocabulary's, if it knows them. `head` is its noun."""

    component: str = ""
    position: str = ""
    listed_as: str = ""
    head: str = ""


def site_name(cell: str) -> SiteName:
    """Lower case, singular, and without its position. A system, such as "Hydraulics", is no component."""
    job, terms = read_job(cell), terms_of(cell)
    kinds = {term.kind for term in terms}
    if key_of(cell) in _NOTHING or ("qualifiers" in kinds and not kinds & {*NOUNS, "unknown", "plain"}):
        return SiteName()
    words = cell.lower().split()
    kept = [word for word in words if not (job.position and _only_places(word))] or words
    name = " ".join([*kept[:-1], singular(kept[-1])]).strip(" ,-")
    known = job.kind in NOUNS
    return SiteName(name, job.position, job.component if known else "", job.head if known else "")


def _only_places(word: str) -> bool:
    kinds = {term.kind for term in terms_of(word)}
    return kinds <= {*_PLACING, "number"} and (kinds != {"filler"} or word in ("hand", "side"))


def site_position(cell: str) -> str:
    """As the job text's positions are written, where the cell reads as one; else as it stands, in lower case."""
    if key_of(cell) in _NOTHING - {"all"}:
        return ""
    return _as_position(cell) or " ".join(cell.lower().split())


def _as_position(cell: str) -> str:
    terms = terms_of(f"position {cell} side")
    return position_in(terms) if all(term.kind in _PLACING for term in terms) else ""


def are_positions(sample: pd.Series) -> bool:
    """Whether a column holds sides, numbers or short codes, and not job titles or coordinates."""
    return bool(sample.map(lambda cell: len(cell) <= 4 or bool(_as_position(cell))).mean() >= 0.6)
