"""What the report says. The HTML file, the workbook and the deck are renderings of it."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd
import plotly.graph_objects as go

from reliability_core import __version__
from reliability_core.analysis import records, scorecard
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.budget import Budget, budget_if_any
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.analysis.decisions import decision_on, standing
from reliability_core.analysis.findings import findings
from reliability_core.analysis.loading import analysis_of, intake_of, require_failures
from reliability_core.analysis.request import Request
from reliability_core.analysis.reviews import reviews
from reliability_core.analysis.sites import has_unlike_fleets
from reliability_core.charts import records as record_charts
from reliability_core.charts.budget import next_year
from reliability_core.charts.overview import monthly_losses
from reliability_core.charts.theme import Palette
from reliability_core.errors import InputError
from reliability_core.report import decision_tables, plan_tables
from reliability_core.report.sections import Section, data_quality, evidence
from reliability_core.study.files import Study
from reliability_core.wording.answer import Answer, joined
from reliability_core.wording.budget import budget_answer
from reliability_core.wording.costs import objective_axis
from reliability_core.wording.findings import Card, cards, lead, leading, others_note, overlap_note, why_no_change
from reliability_core.wording.overview import Headline, basis, headlines, scope
from reliability_core.wording.reading import fleet_in_view
from reliability_core.wording.records import measure_axis
from reliability_core.words import listed, lower_first

METHOD = (
    "Each subsystem's failures are fitted, by maximum likelihood, with a failure rate that depends on virtual age: the "
    "age that is left after repairs and PMs have each given back their share. Rival models are ranked by AIC, the "
    "simplest of the close ones is taken, and a constant rate stands unless ageing is clearly shown.",
    "Every policy is scored by its long-run cost for each unit of running. Intervals on savings come from refitting "
    "the models to simulated copies of the fleet, and allow for having picked the best of many settings. A change is "
    "recommended only if it saves at least 2% and its whole 95% interval is above zero. That interval spans the models "
    "that fit about as well. A saving that is likely but not sure, or that lies beyond the intervals on record, is "
    "only put to a trial.",
    "The intervals cover chance in the records, and are widened where the records or the shape of the wear-out fit "
    "the model only roughly. They cannot see failures that went unrecorded, or reasons for servicing that failures do "
    "not show, such as safety, law and warranty.",
    "The methods follow Said (2016); Toledo, Freitas, Colosimo and Gilardoni (2015); Qarahasanlou and others (2021); "
    "Sarıgül (2022); and Diaz, Pascual, Ruggeri and López Droguett.",
)


@dataclass(frozen=True, eq=False)
class Report:
    """All but the `sections` is on the first page, and in the deck. A chart that the records cannot give is absent.

    `charts` are "losses" by month, the worst "actors" and the "budget". `decisions` has a row for each earlier one.
    """

    title: str
    scope: str
    lead: str
    headlines: list[Headline]
    basis: str
    changes: list[Card]
    budget: Answer | None
    decisions: pd.DataFrame
    charts: dict[str, go.Figure]
    summary: Section
    sections: list[Section]
    provenance: dict[str, str]

    @property
    def leading_changes(self) -> Sequence[Card]:
        return leading(self.changes)


def worst_actors_chart(analysis: Analysis) -> go.Figure:
    """The six that do most damage, for half a page."""
    measure = records.chief_measure(analysis)
    table = records.pareto(analysis, records.actor_groupings(analysis)[0], measure)
    axis = measure_axis(measure, analysis.settings.costs.currency)
    return record_charts.pareto(table, measure, axis, None, 6, narrow=True).update_layout(height=260)


def _first_charts(analysis: Analysis, coming: Budget | None) -> dict[str, go.Figure]:
    currency, charts = analysis.settings.costs.currency, {}
    if len(months := scorecard.planned_and_unplanned(analysis)) > 1:
        charts["losses"] = monthly_losses(months, scorecard.lost_measure(analysis), currency, 260)
    if coming:
        charts["budget"] = next_year(coming, 260)
    with suppress(InputError):
        charts["actors"] = worst_actors_chart(analysis)
    return charts


def report_of(cache: ResultCache, study: Study) -> Report:
    """The report on a study's selection."""
    return _report(cache, study, dt.date.today())


@cached
def _report(cache: ResultCache, study: Study, today: dt.date) -> Report:
    """The plan in it goes by the date."""
    intake, analysis = intake_of(cache, study.sources, study.recipe), analysis_of(study, cache)
    palette, found, coming = Palette.of(intake.log), findings(analysis), budget_if_any(analysis)
    shown = [_as_decided(card, analysis, today) for card in cards(found, study.settings.costs)]
    tiles = headlines(analysis)
    summary = Section(
        "Summary",
        [joined(overlap_note(found), others_note(shown))] if shown else [why_no_change(found), *intake.advice[:3]],
    )
    pooled = has_unlike_fleets(intake.log) and not study.settings.selection.assets
    summary.notes = [
        *([fleet_in_view(intake.log, study.settings.selection.fleet)] if pooled else []),
        *(oddity.text for oddity in intake.oddities),
        *_doubts(shown),
    ]
    summary.sheets = {"Changes": decision_tables.changes(shown, objective_axis(study.settings.costs, found.year))}
    provenance = {
        "Study": study.name,
        "Data": "SYNTHETIC: no real site, machine or cost"
        if study.synthetic
        else ", ".join(s.name for s in study.sources),
        "Data fingerprint": analysis.log.fingerprint,
        "MineRel version": __version__,
        "Seed": str(study.settings.seed),
        "Bootstrap refits": str(study.settings.draws),
    }
    closing = [data_quality(intake, analysis), Section("Method", list(METHOD))]
    sections = evidence(analysis, palette) + closing
    return Report(
        study.name,
        scope(analysis),
        str(lead(shown)),
        tiles,
        basis(tiles, analysis),
        shown,
        budget_answer(coming) if coming else None,
        plan_tables.reviews(reviews(analysis), analysis.log.unit, study.settings.costs.currency),
        _first_charts(analysis, coming),
        summary,
        sections,
        provenance,
    )


def _as_decided(card: Card, analysis: Analysis, today: dt.date) -> Card:
    with suppress(InputError):
        if made := standing(analysis, decision_on(analysis, card.finding, today)):
            return replace(card, grade="On trial" if made.controls else "Adopted")
    return card


def report_for(request: Request) -> Report:
    """The report that a command or the API asks for. One failure is enough to show the records."""
    require_failures(request.intake, least=1)
    return report_of(request.cache, request.study)


def _doubts(shown: Sequence[Card]) -> list[str]:
    """The first few cautions, each once, by the numbers of the changes that it bears on."""
    places: dict[str, list[int]] = {}
    for place, change in enumerate(shown, 1):
        for caution in change.cautions:
            places.setdefault(caution, []).append(place)
    return [f"On {listed(numbers)}: {lower_first(text)}" for text, numbers in places.items()][:3]
