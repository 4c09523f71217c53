"""What the report says. The HTML file and the workbook are two renderings of it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd
import plotly.graph_objects as go

from reliability_core import __version__
from reliability_core.charts import fleet as fleet_charts
from reliability_core.charts import models as model_charts
from reliability_core.charts import policies as policy_charts
from reliability_core.charts import records as record_charts
from reliability_core.charts.theme import Palette
from reliability_core.errors import InputError
from reliability_core.fleet.comparing import comparison_cautions, comparison_finding, side_by_side
from reliability_core.intake.pipeline import Intake
from reliability_core.kpis.bad_actors import Measure, pareto
from reliability_core.kpis.figures import Grouping, figures
from reliability_core.models.explanation import grouped_cautions
from reliability_core.report import decision_tables, tables
from reliability_core.report.headlines import Headline, headlines, lead, saving_range, scope
from reliability_core.study import details, outlook
from reliability_core.study.analysis import Analysis
from reliability_core.study.cache import ResultCache, cached
from reliability_core.study.files import Study
from reliability_core.study.findings import Findings, findings
from reliability_core.study.fleet_model import CURRENT, fleet_from_records, staleness
from reliability_core.study.loading import analysis_of, intake_of
from reliability_core.words import listed, lower_first

METHOD = (
    "Each subsystem's failures are fitted, by maximum likelihood, with a failure rate that depends on virtual age: the "
    "age that is left after repairs and PMs have each given back their share. Rival models are ranked by AIC, the "
    "simplest of the close ones is taken, and a constant rate stands unless ageing is clearly shown.",
    "Every policy is scored by its long-run cost for each unit of running. Intervals on savings come from refitting "
    "the models to simulated copies of the fleet, and allow for having picked the best of many settings. A change is "
    "recommended only if it saves at least 2% and its whole 95% interval is above zero.",
    "The intervals cover chance in the records. They do not cover failures that went unrecorded, a model of the wrong "
    "shape, or reasons for servicing that failures cannot show, such as safety, law and warranty.",
    "The methods follow Said (2016); Toledo, Freitas, Colosimo and Gilardoni (2015); Qarahasanlou and others (2021); "
    "Sarıgül (2022); and Diaz, Pascual, Ruggeri and López Droguett.",
)


@dataclass
class Section:
    """`tables` are printed; `sheets` go to the workbook, by sheet name."""

    title: str
    paragraphs: list[str] = field(default_factory=list)
    charts: list[go.Figure] = field(default_factory=list)
    tables: list[pd.DataFrame] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheets: dict[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    scope: str
    lead: str
    headlines: tuple[Headline, ...]
    changes: list[dict[str, str]]
    summary: Section
    sections: list[Section]
    provenance: dict[str, str]


def chief_measure(analysis: Analysis) -> tuple[Measure, str]:
    """What to rank bad actors by: cost if it is known, else downtime, else the count; and its axis title."""
    absent = analysis.cache.get(figures, analysis.log, "all", analysis.settings.selection.subsystem).absent
    if "cost" not in absent:
        return "cost", f"Cost of failures ({analysis.settings.costs.currency})"
    return ("failures", "Failures") if "downtime" in absent else ("downtime", "Downtime from failures (hours)")


def overview_charts(analysis: Analysis, palette: Palette) -> list[go.Figure | str]:
    """The worst actors and the week's risks; or for each, the reason why it cannot be drawn."""
    subsystem, charts = analysis.settings.selection.subsystem, list[go.Figure | str]()
    by: Grouping = "subsystem" if len(analysis.log.subsystems) > 1 and not subsystem else "asset"
    measure, axis = chief_measure(analysis)
    for draw in (
        lambda: record_charts.pareto(
            analysis.cache.get(pareto, analysis.log, by, measure, subsystem), measure, axis, palette, 5, narrow=True
        ),
        lambda: model_charts.risks(outlook.risks(analysis, subsystem), "week", palette, 5, narrow=True),
    ):
        try:
            charts.append(draw())
        except InputError as error:
            charts.append(str(error))
    return charts


@cached
def report_of(cache: ResultCache, study: Study) -> Report:
    intake, analysis = intake_of(cache, study.sources, study.recipe), analysis_of(study, cache)
    palette, found = Palette.of(intake.log), findings(analysis)
    drawn = overview_charts(analysis, palette)
    summary = Section("Summary", [found.overlap] if found.changes else [found.verdict, *intake.advice[:3]])
    summary.charts = [chart for chart in drawn if not isinstance(chart, str)]
    summary.notes = _doubts(found)
    summary.sheets = {"Changes": decision_tables.changes(found, study.settings.costs, analysis.year())}
    builders: dict[str, Callable[[Section, Analysis, Palette], None]] = {
        "Evidence: where downtime and money go": _bad_actors,
        "Evidence: what repairs and PMs give back": _models,
        "Evidence: the policies compared": _policies,
        "The coming weeks": _outlook,
        **({"Fleet simulation": _simulation} if study.settings.scenarios else {}),
        "Due list": _due_list,
        "Assumptions": _assumptions,
    }
    sections = [Section(title) for title in builders]
    for section in sections:
        try:
            builders[section.title](section, analysis, palette)
        except InputError as error:
            section.paragraphs.append(str(error))
    changes = [
        {
            "title": f"{'Lead' if c.is_lead else 'Recommended'}. {c.title}",
            "action": c.action,
            "saving": saving_range(c, analysis),
            "sureness": c.sureness,
        }
        for c in found.changes
    ]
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
    closing = [_quality(intake, analysis), Section("Method", list(METHOD))]
    return Report(
        study.name,
        scope(analysis),
        lead(found, analysis),
        headlines(analysis),
        changes,
        summary,
        sections + closing,
        provenance,
    )


def _doubts(found: Findings) -> list[str]:
    """The first few cautions, each once, by the numbers of the changes that it bears on."""
    places: dict[str, list[int]] = {}
    for place, change in enumerate(found.changes, 1):
        for caution in change.cautions:
            places.setdefault(caution, []).append(place)
    return [f"On {listed(numbers)}: {lower_first(text)}" for text, numbers in places.items()][:4]


def _bad_actors(section: Section, analysis: Analysis, palette: Palette) -> None:
    log, subsystem, currency = analysis.log, analysis.settings.selection.subsystem, analysis.settings.costs.currency
    groupings: dict[Grouping, bool] = {
        "subsystem": len(log.subsystems) > 1,
        "asset": True,
        "fleet": bool(log.fleets),
        "month": log.dated,
    }
    for by in (by for by, possible in groupings.items() if possible):
        result = figures(log, by, subsystem)
        section.sheets[f"By {by}"] = table = tables.figures(result, log.unit, currency)
        section.tables += (
            [table.drop(columns="Mechanical availability (%)", errors="ignore")] if by in ("subsystem", "asset") else []
        )
        section.notes = list(dict.fromkeys([*result.absent.values(), *result.notes]))
    measure, axis = chief_measure(analysis)
    section.charts.append(record_charts.pareto(pareto(log, "asset", measure, subsystem), measure, axis, palette, 10))


def _models(section: Section, analysis: Analysis, palette: Palette) -> None:
    subsystem = analysis.settings.selection.subsystem
    trend = details.diagnosis(analysis, subsystem)
    section.paragraphs.append(f"{trend.headline}. {trend.advice}")
    section.sheets["Trend tests"] = tables.trend_tests(trend)
    assessments = analysis.assessments(subsystem)
    section.sheets["Findings"] = found = tables.subsystem_findings(assessments)
    section.tables.append(found.drop(columns="Cautions"))
    section.notes = grouped_cautions(assessments)
    for name, table in (
        ("Parameters", tables.parameters),
        ("Effects", tables.effects),
        ("Models ranked", tables.ranking),
    ):
        parts = {a.subject: rows for a in assessments if len(rows := table(a))}
        if parts:
            section.sheets[name] = pd.concat(parts, names=["Subsystem"]).reset_index(0)
    if wearing := [a for a in assessments if a.effects and a.ageing == "wears out"]:
        section.charts.append(model_charts.effects(wearing, palette))


def _policies(section: Section, analysis: Analysis, palette: Palette) -> None:
    chosen, year, hours = analysis.settings.selection.subsystem, analysis.year(), analysis.log.hours_in_unit
    others = [change.subsystem for change in findings(analysis).changes if not change.is_lead]
    sheets = {}
    for subsystem in dict.fromkeys([chosen, *others]):
        comparison, name = analysis.comparison(subsystem), subsystem or "Whole machine"
        axis, best = (
            decision_tables.objective_axis(comparison.costs.settings, year.label),
            comparison.policies[comparison.recommended],
        )
        section.paragraphs.append(f"{name}. {comparison.verdict}")
        section.tables.append(
            decision_tables.policies_in_brief(comparison, year, hours).rename(columns={"Policy": f"Policy for: {name}"})
        )
        if subsystem == chosen:
            section.charts.append(policy_charts.comparison_bars(comparison, year.scale, axis))
        if best.setting:
            section.charts.append(
                policy_charts.cost_curve(comparison, best, year.scale, f"{name}: {lower_first(axis)}")
            )
        section.notes += [f"{name}. {note}" for note in decision_tables.policy_notes(comparison)]
        sheets[name] = decision_tables.policies(comparison, year, hours)
    section.sheets["Policies"] = pd.concat(sheets, names=["Subsystem"]).reset_index(0)


def _outlook(section: Section, analysis: Analysis, palette: Palette) -> None:
    subsystem = analysis.settings.selection.subsystem
    section.sheets["Risks"] = tables.risks(outlook.risks(analysis, subsystem))
    section.sheets["Coming quarter"] = tables.quarter(
        outlook.quarter(analysis, subsystem), analysis.settings.costs.currency
    )
    section.paragraphs.append(
        "The chance of a failure, and the quarter's totals, counted from the end of the records under today's schedule."
    )
    section.tables += [section.sheets["Risks"].head(12), section.sheets["Coming quarter"].round()]


def _simulation(section: Section, analysis: Analysis, palette: Palette) -> None:
    if stale := staleness(analysis):
        raise InputError(f"Left out. {stale}")
    results = {
        name: details.simulation(analysis.cache, scenario) for name, scenario in analysis.settings.scenarios.items()
    }
    section.paragraphs.append(comparison_finding(results))
    section.notes = comparison_cautions(results)
    if CURRENT in results:
        section.notes += fleet_from_records(analysis).notes[1:]
    section.sheets["Scenarios"] = decision_tables.scenarios(side_by_side(results), analysis.settings.costs.currency)
    section.tables.append(decision_tables.scenarios_in_brief(side_by_side(results)))
    section.charts.append(fleet_charts.split(results, fleet_charts.ACTIVITIES, "Asset-hours down"))


def _due_list(section: Section, analysis: Analysis, palette: Palette) -> None:
    subsystem = analysis.settings.selection.subsystem
    policy = analysis.chosen_policy(subsystem)
    section.sheets["Due list"] = table = decision_tables.due(details.due_jobs(analysis, subsystem), analysis.log.unit)
    section.paragraphs.append(f"{policy.title}: {policy.rule} Dates run on from the end of the records.")
    section.tables.append(table)


def _assumptions(section: Section, analysis: Analysis, palette: Palette) -> None:
    costs = analysis.settings.costs
    loss = (
        f"{costs.currency} {costs.loss_per_hour:,.0f} for each hour down"
        if costs.loss_per_hour
        else "not counted, which favours less PM"
    )
    section.paragraphs += [
        f"The objective is {costs.objective}. Lost production is {loss}.",
        f"Totals: {lower_first(analysis.year().basis)}",
    ]
    subsystems = [
        analysis.settings.selection.subsystem,
        *(c.subsystem for c in findings(analysis).changes if not c.is_lead),
    ]
    section.sheets["Costs"] = pd.concat(
        [decision_tables.prices(analysis.comparison(name)) for name in subsystems]
    ).drop_duplicates()
    section.tables.append(section.sheets["Costs"])


def _quality(intake: Intake, analysis: Analysis) -> Section:
    reasons = tables.row_outcomes(intake)
    kinds = pd.DataFrame(
        [(t.value, t.rows, t.kind or "left out", t.reason) for t in intake.types],
        columns=["Work type", "Rows", "Read as", "Why"],
    )
    events = tables.jobs(intake.log.frame, intake.log.unit, analysis.settings.costs.currency)
    sheets = {
        "Rows accounted for": reasons,
        "Work types": kinds,
        "Event log": events,
        "Ledger": intake.ledger.rename(columns=str.capitalize),
    }
    return Section("Data quality", [intake.age_basis, *intake.advice], [], [reasons, kinds], list(intake.notes), sheets)
