"""Operating conditions from the log's further columns, as a numeric design."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats, Ints
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import PAUSE, Histories
from reliability_core.words import listed, natural_key, quoted

MOST_LEVELS = 20


@dataclass(frozen=True)
class Term:
    """One coefficient: a numeric column, or one level of a categorical column against its reference level."""

    name: str
    column: str
    step: float = 1.0
    """The change in the column for which a hazard ratio is shown. Coefficients are always for a change of 1."""
    origin: float = 0.0
    levels: tuple[str, str] | None = None
    """Of a category: this level, and the reference."""


@dataclass(frozen=True, eq=False)
class Covariates:
    """`matrix[i]` holds over the stretch that event i ends. So does `offset[i]`, a known factor on the intensity."""

    terms: tuple[Term, ...]
    matrix: Floats
    offset: Floats

    @classmethod
    def none(cls, histories: Histories) -> "Covariates":
        return cls((), np.zeros((len(histories.age), 0)), np.ones(len(histories.age)))

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(term.column for term in self.terms))

    def without(self, column: str) -> "Covariates":
        kept = [i for i, term in enumerate(self.terms) if term.column != column]
        return Covariates(tuple(self.terms[i] for i in kept), self.matrix[:, kept], self.offset)

    def take(self, events: Ints) -> "Covariates":
        return replace(self, matrix=self.matrix[events], offset=self.offset[events])


def covariates_of(log: EventLog, histories: Histories, columns: Sequence[str]) -> Covariates:
    """Code the named columns. An event with no value takes its asset's previous value, or else the next."""
    terms: list[Term] = []
    matrix = np.zeros((len(histories.age), 0))
    for column in dict.fromkeys(columns):
        values = _filled(log, histories, column)
        new_terms, coded = _numeric(values, column) if values.dtype.kind == "f" else _levels(values, column, histories)
        matrix = np.column_stack([matrix, coded])
        running = matrix[histories.age > histories.since]
        spread = running.std(axis=0)
        if not coded.size or (spread <= 1e-12 * np.abs(running).max(axis=0)).any():
            raise InputError(f"{quoted(column)} never changes here, so it has no effect to measure. Leave it out.")
        if np.linalg.matrix_rank((running - running.mean(axis=0)) / spread, rtol=1e-6) < matrix.shape[1]:
            others = listed(quoted(name) for name in dict.fromkeys(term.column for term in terms))
            raise InputError(
                f"{quoted(column)} moves in step with {others}, so the data cannot tell their effects apart. Leave one "
                "of them out."
            )
        terms += new_terms
    return Covariates(tuple(terms), matrix, np.ones(len(matrix)))


def _filled(log: EventLog, histories: Histories, column: str) -> pd.Series:
    # A site's column that has the name of one of the log's own, such as "position", is still found by that name.
    column = column if column in log.extra_columns or f"{column} (source)" not in log.frame else f"{column} (source)"
    if column not in log.extra_columns:
        known = listed(log.extra_columns, 12) or "none"
        raise InputError(f"There is no further column {quoted(column)} to use as a covariate. This log has {known}.")
    source = log.frame[column]
    source = (
        source.astype(float)
        if source.dtype.kind in "fiub"
        else source.astype(str).where(source.notna() & (source != ""))
    )
    # Codes stand in for the values, so that filling treats numbers and text alike.
    codes, levels = pd.factorize(source)
    known = pd.Series(np.where(codes >= 0, codes, np.nan))
    fallback = known.groupby(log.frame["asset"]).first().reindex(histories.assets).to_numpy()[histories.owner]
    recorded = pd.Series(np.where(histories.rows >= 0, known.to_numpy()[histories.rows], np.nan))
    # A pause only cuts the stretch that the next event ends.
    recorded = recorded.mask(histories.action == PAUSE, recorded.groupby(histories.owner).bfill())
    filled = recorded.groupby(histories.owner).ffill().groupby(histories.owner).bfill().fillna(pd.Series(fallback))
    if filled.isna().any():
        blank = [histories.assets[i] for i in np.unique(histories.owner[filled.isna()])]
        raise InputError(f"{quoted(column)} has no value for {listed(blank)}. Fill it in, or leave those assets out.")
    return pd.Series(np.asarray(levels)[filled.astype(int)])


def _numeric(values: pd.Series, column: str) -> tuple[list[Term], Floats]:
    # η is the scale where every covariate is zero. Far from zero, as a year is, that would overflow.
    origin = float(values.mean()) if abs(values.mean()) > 20 * values.std() else 0.0
    step = 10.0 ** max(np.floor(np.log10(max(values.std(), 1.0))), 0)
    return [Term(column, column, step, origin)], (values.to_numpy() - origin)[:, None]


def _levels(values: pd.Series, column: str, histories: Histories) -> tuple[list[Term], Floats]:
    levels = sorted(values.unique(), key=natural_key)
    if len(levels) > MOST_LEVELS:
        raise InputError(
            f"{quoted(column)} has {len(levels):,} different values. Group them into {MOST_LEVELS} or fewer, or leave "
            "it out."
        )
    unfailed = [level for level in levels if not (histories.failed & (values == level)).any()]
    if unfailed:
        raise InputError(
            f"No failure has {column} {listed(map(quoted, unfailed))}, so its effect has no finite estimate. Merge it "
            "with another value, or leave the column out."
        )
    reference, *others = levels
    terms = [Term(f"{column}={level}", column, levels=(level, reference)) for level in others]
    return terms, (values.to_numpy()[:, None] == np.array(others, dtype=object)).astype(float)
