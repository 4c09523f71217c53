"""What the report says. The HTML file and the workbook are two renderings of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import plotly.graph_objects as go

from reliability_core import __version__
from reliability_core.analysis import outlook, records
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.budget import budget_if_any
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.analysis.findings import findings
from reliability_core.analysis.loading import analysis_of, intake_of, require_failures
from reliability_core.analysis.request import Request
from reliability_core.analysis.sites import has_unlike_fleets
from reliability_core.charts import records as record_charts
from reliability_core.charts import reliability as reliability_charts
from reliability_core.charts.theme import Palette
from reliability_core.errors import InputError
from reliability_core.report import decision_tables
from reliability_core.report.sections import Section, data_quality, evidence
from reliability_core.study.files import Study
from reliability_core.wording.budget import budget_answer
from reliability_core.wording.costs import objective_axis
from reliability_core.wording.findings import Card, cards, lead, overlap_note, why_no_change
from reliability_core.wording.overview import Headline, headlines, scope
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
    title: str
    scope: str
    lead: str
    headlines: list[Headline]
    changes: list[Card]
    summary: Section
    sections: list[Section]
    provenance: dict[str, str]


def overview_charts(analysis: Analysis, palette: Palette) -> list[go.Figure | str]:
    """The worst actors and the week's risks; or for each, the reason why it cannot be drawn."""
    subsystem, charts = analysis.subsystem, list[go.Figure | str]()
    by, measure = records.actor_groupings(analysis)[0], records.chief_measure(analysis)
    axis = measure_axis(measure, analysis.settings.costs.currency)
    for draw in (
        lambda: record_charts.pareto(records.pareto(analysis, by, measure), measure, axis, palette, 5, narrow=True),
        lambda: reliability_charts.risks(outlook.risks(analysis, subsystem), "week", palette, 5, narrow=True),
    ):
        try:
            charts.append(draw())
        except InputError as error:
            charts.append(str(error))
    return charts


@cached
def report_of(cache: ResultCache, study: Study) -> Report:
    """The report on a study's selection."""
    intake, analysis = intake_of(cache, study.sources, study.recipe), analysis_of(study, cache)
    palette, found = Palette.of(intake.log), findings(analysis)
    shown = cards(found, study.settings.costs)
    drawn = overview_charts(analysis, palette)
    summary = Section("Summary", [overlap_note(found)] if shown else [why_no_change(found), *intake.advice[:3]])
    summary.paragraphs += [str(budget_answer(coming))] if (coming := budget_if_any(analysis)) else []
    summary.charts = [chart for chart in drawn if not isinstance(chart, str)]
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
        study.name, scope(analysis), str(lead(shown)), headlines(analysis), shown, summary, sections, provenance
    )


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
    return [f"On {listed(numbers)}: {lower_first(text)}" for text, numbers in places.items()][:4]
