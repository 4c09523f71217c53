"""The report's sections of evidence."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd
import plotly.graph_objects as go

from reliability_core.advice.grades import Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.trial import Trial
from reliability_core.analysis import models, outlook, records, reviews, simulation, trends
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.budget import budget
from reliability_core.analysis.findings import findings
from reliability_core.analysis.fleet_model import CURRENT, fleet_from_records, is_stale
from reliability_core.analysis.plan import work_plan
from reliability_core.analysis.policies import model_free
from reliability_core.analysis.register import tracked
from reliability_core.charts import budget as budget_charts
from reliability_core.charts import evidence as evidence_charts
from reliability_core.charts import fleet as fleet_charts
from reliability_core.charts import models as model_charts
from reliability_core.charts import plan as plan_charts
from reliability_core.charts import policies as policy_charts
from reliability_core.charts import records as record_charts
from reliability_core.charts.theme import Palette
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.kpis.figures import Grouping
from reliability_core.report import budget_tables, decision_tables, plan_tables, tables
from reliability_core.wording.budget import budget_answer, budget_notes
from reliability_core.wording.costs import objective_axis, year_basis
from reliability_core.wording.decisions import compliance_answer, review_basis
from reliability_core.wording.doubts import cautions
from reliability_core.wording.evidence import past_changes, trial_plan
from reliability_core.wording.fleet import MARGINS, STALE, assumed_downtimes, contest_cautions, contest_finding
from reliability_core.wording.plan import plan_answer, plan_cautions, workshop_note
from reliability_core.wording.policies import policy_notes, verdict, workshop_effect
from reliability_core.wording.records import figure_notes, measure_axis
from reliability_core.wording.trends import trend_verdict
from reliability_core.words import WHOLE_MACHINE, lower_first


@dataclass
class Section:
    """`tables` are printed; `sheets` go to the workbook, by sheet name."""

    title: str
    paragraphs: list[str] = field(default_factory=list)
    charts: list[go.Figure] = field(default_factory=list)
    tables: list[pd.DataFrame] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheets: dict[str, pd.DataFrame] = field(default_factory=dict)


def evidence(analysis: Analysis, palette: Palette) -> list[Section]:
    """A section that the data cannot support says why."""
    builders: dict[str, Callable[[Section, Analysis, Palette], None]] = {
        "Evidence: where downtime and money go": _bad_actors,
        "Evidence: what repairs and PMs give back": _models,
        "Evidence: the policies compared": _policies,
        **({"Major components and their budget": _components} if tracked(analysis) else {}),
        "The coming weeks": _outlook,
        **({"Fleet simulation": _simulation} if analysis.settings.scenarios else {}),
        "The workshop's plan": _plan,
        "Past decisions and PM compliance": _follow_up,
        "Assumptions": _assumptions,
    }
    sections = [Section(heading) for heading in builders]
    for section in sections:
        try:
            builders[section.title](section, analysis, palette)
        except InputError as error:
            section.paragraphs.append(str(error))
    return sections


def _bad_actors(section: Section, analysis: Analysis, palette: Palette) -> None:
    log, subsystem, currency = analysis.log, analysis.subsystem, analysis.settings.costs.currency
    groupings: dict[Grouping, bool] = {
        "subsystem": len(log.subsystems) > 1,
        "asset": True,
        "fleet": bool(log.fleets),
        "month": log.dated,
    }
    measure = records.chief_measure(analysis)
    section.paragraphs.append(f"Over all the records, and ranked by {measure}.")
    for by in (by for by, possible in groupings.items() if possible):
        result = analysis.figures(by, subsystem)
        section.sheets[f"By {by}"] = table = tables.figures(result, log.unit, currency)
        if by in ("subsystem", "asset"):
            worst_first = table.loc[result.table[measure].sort_values(ascending=False, kind="stable").index]
            section.tables.append(worst_first.drop(columns="Mechanical availability (%)", errors="ignore"))
        section.notes = figure_notes(result)
    table = records.pareto(analysis, "asset", measure)
    section.charts.append(record_charts.pareto(table, measure, measure_axis(measure, currency), palette, 10))


def _models(section: Section, analysis: Analysis, palette: Palette) -> None:
    subsystem = analysis.subsystem
    trend = trends.diagnosis(analysis, subsystem)
    section.paragraphs.append(str(trend_verdict(trend)))
    section.sheets["Trend tests"] = tables.trend_tests(trend)
    assessments = analysis.assessments(subsystem)
    section.sheets["Findings"] = found = tables.subsystem_findings(assessments)
    section.tables.append(found.drop(columns="Cautions"))
    section.notes = cautions(models.doubts(*assessments))
    for name, table in (
        ("Parameters", tables.parameters),
        ("Effects", tables.effects),
        ("Models ranked", tables.ranking),
    ):
        parts = {a.subject: rows for a in assessments if len(rows := table(a))}
        if parts:
            section.sheets[name] = pd.concat(parts, names=["Subsystem"]).reset_index(0)
    if wearing := [a for a in assessments if a.effects and a.wears]:
        section.charts.append(model_charts.effects(wearing, palette))


def _compared(analysis: Analysis) -> list[str | None]:
    """The selected subsystem, and each for which a change is recommended."""
    advised = [change.subsystem for change in findings(analysis).changes if isinstance(change.what, Proposal | Trial)]
    return list(dict.fromkeys([analysis.subsystem, *advised]))


def _policies(section: Section, analysis: Analysis, palette: Palette) -> None:
    year, sheets = analysis.year(), {}
    axis = objective_axis(analysis.settings.costs, year)
    for subsystem in _compared(analysis):
        comparison, name = analysis.comparison(subsystem), subsystem or WHOLE_MACHINE
        section.paragraphs.append(f"{name}. {verdict(comparison)}")
        table = decision_tables.policies(comparison, year, brief=True)
        section.tables.append(table.rename(columns={"Policy": f"Policy for: {name}"}))
        advice, found = comparison.verdict, model_free(analysis, subsystem)
        if subsystem == analysis.subsystem and len(comparison.policies) > 1:
            section.charts.append(policy_charts.comparison_bars(comparison, year.scale, axis))
        if advice.trial:
            section.tables.append(pd.DataFrame(trial_plan(advice.trial).items(), columns=[f"Trial: {name}", "Plan"]))
        if found:
            section.paragraphs += past_changes(found, analysis.settings.costs)
            section.charts += [evidence_charts.before_and_after(found)] if found.spells else []
        if found and advice.grade >= Grade.TRIAL:
            section.paragraphs.append(workshop_effect(advice.proposal, comparison.current, year))
            section.charts += (
                [evidence_charts.cycle_strip(advice.proposal)] if advice.proposal.policy.tunes_services else []
            )
            section.charts += [evidence_charts.cost_profile(*one, advice.proposal) for one in found.profiles[:1]]
        if (best := comparison.recommended).setting:
            section.charts.append(
                policy_charts.cost_curve(comparison, best, year.scale, f"{name}: {lower_first(axis)}")
            )
        section.notes += [f"{name}. {note}" for note in policy_notes(comparison)]
        sheets[name] = decision_tables.policies(comparison, year)
    section.sheets["Policies"] = pd.concat(sheets, names=["Subsystem"]).reset_index(0)


def _components(section: Section, analysis: Analysis, palette: Palette) -> None:
    section.sheets |= budget_tables.register_sheets(analysis)
    found = budget(analysis)
    section.sheets |= budget_tables.budget_sheets(found)
    section.paragraphs.append(str(budget_answer(found)))
    section.tables += [budget_tables.components(found), budget_tables.years(found)]
    section.charts.append(budget_charts.by_quarter(found))
    section.notes = budget_notes(found)


def _outlook(section: Section, analysis: Analysis, palette: Palette) -> None:
    subsystem = analysis.subsystem
    section.sheets["Risks"] = tables.risks(outlook.risks(analysis, subsystem))
    section.sheets["Coming quarter"] = tables.quarter(
        outlook.quarter(analysis, subsystem), analysis.settings.costs.currency
    )
    section.paragraphs.append(
        "The chance of a failure, and the quarter's totals, counted from the end of the records under today's schedule."
    )
    section.tables += [section.sheets["Risks"].head(12), section.sheets["Coming quarter"].round()]


def _simulation(section: Section, analysis: Analysis, palette: Palette) -> None:
    if is_stale(analysis):
        raise InputError(f"Left out. {STALE}")
    contest = simulation.contest(analysis.cache, analysis.settings.scenarios)
    results, table = contest.results, simulation.side_by_side(contest)
    built = fleet_from_records(analysis) if CURRENT in results else None
    section.notes = (
        contest_cautions(contest) + (assumed_downtimes(built) if built else []) + [MARGINS] * (len(results) > 1)
    )
    section.paragraphs.append(str(contest_finding(contest, built)))
    section.sheets["Scenarios"] = decision_tables.scenarios(table, analysis.settings.costs.currency)
    section.tables.append(decision_tables.scenarios_in_brief(table))
    section.charts.append(fleet_charts.split(results, fleet_charts.ACTIVITIES, "Asset-hours down"))


def _plan(section: Section, analysis: Analysis, palette: Palette) -> None:
    plan, unit = work_plan(analysis, dt.date.today()), analysis.log.unit
    section.sheets |= plan_tables.plan_sheets(plan, unit)
    section.paragraphs.append(str(plan_answer(plan, analysis)))
    section.tables.append(plan_tables.jobs(plan.next_jobs.head(20), unit))
    section.notes = plan_cautions(plan, analysis)
    if plan.start:
        section.charts.append(plan_charts.calendar(plan))
        section.notes.append(workshop_note(plan, analysis))


def _follow_up(section: Section, analysis: Analysis, palette: Palette) -> None:
    if found := reviews.reviews(analysis):
        section.sheets["Decisions"] = plan_tables.reviews(found, analysis.log.unit, analysis.settings.costs.currency)
        section.tables.append(section.sheets["Decisions"])
        section.notes = list(dict.fromkeys(filter(None, map(review_basis, found))))
    section.paragraphs.append(str(compliance_answer(reviews.recent_compliance(analysis, "all").iloc[0])))
    section.sheets["PM compliance"] = plan_tables.compliance(reviews.recent_compliance(analysis, "asset"), "Asset")


def _assumptions(section: Section, analysis: Analysis, palette: Palette) -> None:
    costs = analysis.settings.costs
    loss = (
        f"{costs.currency} {costs.loss_per_hour:,.0f} for each hour down"
        if costs.loss_per_hour
        else "not counted, which favours less PM"
    )
    section.paragraphs += [
        f"The objective is {costs.objective}. Lost production is {loss}.",
        f"Totals: {lower_first(year_basis(analysis.year()))}",
    ]
    prices = [decision_tables.prices(analysis.comparison(name)) for name in _compared(analysis)]
    section.sheets["Costs"] = pd.concat(prices).drop_duplicates()
    section.tables.append(section.sheets["Costs"])


def data_quality(intake: Intake, analysis: Analysis) -> Section:
    reasons = tables.row_outcomes(intake)
    kinds = pd.DataFrame(
        [(t.name, t.rows, t.value, t.reason) for t in intake.types],
        columns=["Work type", "Rows", "Read as", "Why"],
    )
    events = tables.jobs(intake.log.frame, intake.log.unit, analysis.settings.costs.currency)
    sheets = {
        "Rows accounted for": reasons,
        "Work types": kinds,
        "Event log": events,
        "Ledger": intake.ledger.rename(columns=str.capitalize),
    }
    return Section(
        "Data quality",
        [intake.age_basis, *intake.advice],
        [],
        [reasons, kinds],
        [*intake.warnings, *intake.notes],
        sheets,
    )
