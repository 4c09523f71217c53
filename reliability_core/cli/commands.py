"""The commands. Results go to standard output and notes to standard error; bad input exits 2 with one message."""

import datetime as dt
import sys
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from reliability_core.advice.comparison import Comparison
from reliability_core.advice.grades import Grade
from reliability_core.analysis import models, outlook, simulation, trends
from reliability_core.analysis.analysis import Year
from reliability_core.analysis.life_tables import requested_lives
from reliability_core.analysis.loading import require_failures
from reliability_core.analysis.overrides import with_limit, with_policy, with_prices
from reliability_core.analysis.plan import work_plan
from reliability_core.analysis.policies import model_free
from reliability_core.analysis.typed import typed_analysis
from reliability_core.cli.inputs import Input, option, pairs, takes_input
from reliability_core.errors import InputError, SettingError
from reliability_core.report import answers, budget_tables, decision_tables, lives, plan_tables, tables
from reliability_core.report.cells import as_text
from reliability_core.report.content import report_for
from reliability_core.report.deck import to_deck
from reliability_core.report.rendering import to_html, to_workbook
from reliability_core.report.understood import described, flag_of, understood
from reliability_core.spreadsheet import to_csv, to_xlsx
from reliability_core.wording.costs import price_cautions, year_basis
from reliability_core.wording.doubts import cautions
from reliability_core.wording.evidence import past_changes, trial_plan
from reliability_core.wording.fleet import contest_finding
from reliability_core.wording.models import history_notes, model_line, summary
from reliability_core.wording.policies import policy_notes, rule_of, title, verdict, workshop_effect
from reliability_core.wording.records import figure_notes

app = typer.Typer(add_completion=False, rich_markup_mode=None)

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Repair = Annotated[
    str | None, option("--repair", "E", "minimal, perfect, ara-1, ara-<m>, ara-inf, ari-1, ari-<m> or ari-inf.")
]
Pm = Annotated[
    str | None, option("--pm", "E", "minimal, perfect or an ara effect. With neither option, the best model is chosen.")
]
Covariates = Annotated[str | None, option("--covariates", "A,B", "Further columns that may change the failure rate.")]
PmCost = Annotated[float | None, option("--pm-cost", "X", "The cost of any planned job. By default, from the file.")]
FailureCost = Annotated[float | None, option("--failure-cost", "Y", "A failure's cost. By default, from the file.")]
OverhaulCost = Annotated[float | None, option("--overhaul-cost", "X", "The cost of an overhaul, if not that of a PM.")]
ServiceCosts = Annotated[list[str] | None, option("--service-cost", "TYPE=X", "The cost of one PM type. Repeatable.")]
Target = Annotated[float | None, option("--target-reliability", "R", "Of reliability-limited PM. By default 0.8.")]
PmFactors = Annotated[str | None, option("--pm-factors", "NAME", "What its PMs do: fitted, worse, basic or better.")]
Conditions = Annotated[list[str] | None, option("--condition", "TERM=X", "A covariate's value. Repeatable.")]


def _output(metavar: str, text: str) -> Any:
    return typer.Option("--output", "-o", metavar=metavar, help=text)


def _show(*parts: str | pd.DataFrame) -> None:
    texts = [
        part if isinstance(part, str) else as_text(part, mixed=True).to_string(index=False)
        for part in parts
        if len(part)
    ]
    typer.echo("\n\n".join(texts))


@app.command()
@takes_input(fleet_notes=False)
def read(
    given: Input,
    as_json: AsJson = False,
    save_recipe: Annotated[
        Path | None, option("--save-recipe", "FILE", "Also write a recipe to edit, with every guess filled in.")
    ] = None,
) -> None:
    """What was understood of a file, and what is still open."""
    reading = given.request.reading
    if not reading.questions:
        reading.intake()
    if save_recipe:
        given.write(save_recipe, reading.confirmed().to_json().encode())
    _show(answers.dumps(understood(reading)) if as_json else described(reading))


@app.command()
@takes_input(fleet_notes=False)
def events(
    given: Input,
    output: Annotated[Path | None, _output("OUT.csv", "Write a file that Excel opens rightly: CSV, or .xlsx.")] = None,
    ledger: Annotated[
        Path | None, option("--ledger", "FILE", "Also write what became of every source row, as CSV.")
    ] = None,
    save_recipe: Annotated[
        Path | None, option("--save-recipe", "FILE", "Also write these options as a recipe.")
    ] = None,
) -> None:
    """The cleaned event log, as CSV."""
    request = given.request
    log = answers.events(request)
    if ledger:
        given.write(ledger, to_csv(request.intake.ledger).encode("utf-8-sig"))
    if save_recipe:
        given.write(save_recipe, request.reading.recipe.to_json().encode())
    if output:
        workbook = output.suffix.lower() == ".xlsx"
        given.write(output, to_xlsx({"Event log": log.frame}) if workbook else log.to_csv().encode("utf-8-sig"))
    else:
        sys.stdout.write(log.to_csv())
    try:
        require_failures(request.intake)
    except InputError as error:
        typer.echo(f"Note: {error}", err=True)


@app.command()
@takes_input(fleet_notes=False)
def kpis(given: Input, as_json: AsJson = False) -> None:
    """How is the fleet doing? Availability, MTBF, MTTR and cost."""
    if as_json:
        return _show(answers.dumps(answers.kpis(given.request)))
    records = given.request.records()
    settings = records.settings
    results = [records.figures(by, settings.selection.subsystem) for by in ("all", "asset")]
    reasons = "\n".join(figure_notes(results[0]))
    return _show(*(tables.figures(result, records.log.unit, settings.costs.currency) for result in results), reasons)


@app.command()
@takes_input
def trend(given: Input, as_json: AsJson = False) -> None:
    """Is it getting worse? Five trend tests, serial correlation and a verdict."""
    content = answers.trend(given.request)
    if as_json:
        return _show(answers.dumps(content))
    analysis = given.request.analysis()
    subsystem = analysis.subsystem
    tests = tables.trend_tests(trends.diagnosis(analysis, subsystem))
    return _show(content["verdict"], tests, *history_notes(analysis.histories(subsystem)))


@app.command()
@takes_input
def fit(
    given: Input, as_json: AsJson = False, repair: Repair = None, pm: Pm = None, covariates: Covariates = None
) -> None:
    """How much does a repair, and each PM type, give back?"""
    analysis = given.request.analysis(repair, pm, (covariates or "").split(","))
    if as_json:
        return _show(answers.dumps(answers.fit(given.request, analysis)))
    result = analysis.assessment(analysis.subsystem)
    doubts = (f"Caution: {text}" for text in cautions(models.doubts(result)))
    return _show(str(summary(result)), *doubts, model_line(result.fit), tables.parameters(result))


@app.command()
@takes_input
def reliability(
    given: Input,
    as_json: AsJson = False,
    horizon: Annotated[
        float | None, option("--horizon", "X", "How much further each asset runs. By default, to its next service.")
    ] = None,
    repair: Repair = None,
    pm: Pm = None,
    covariates: Covariates = None,
) -> None:
    """Will each machine reach its next service?"""
    analysis = given.request.analysis(repair, pm, (covariates or "").split(","))
    if as_json:
        return _show(answers.dumps(answers.reliability(given.request, analysis, horizon)))
    subsystem = analysis.subsystem
    table = tables.asset_outlook(outlook.asset_outlook(analysis, subsystem, horizon), analysis.log.unit)
    return _show(table, "\n".join(cautions(models.doubts(*analysis.assessments(subsystem)))))


@app.command()
@takes_input
def policy(
    given: Input,
    as_json: AsJson = False,
    pm_cost: PmCost = None,
    failure_cost: FailureCost = None,
    overhaul_cost: OverhaulCost = None,
    service_cost: ServiceCosts = None,
    repair: Repair = None,
    pm: Pm = None,
    covariates: Covariates = None,
    target_reliability: Target = None,
    pm_factors: PmFactors = None,
    conditions: Conditions = None,
) -> None:
    """Which PM policy costs least, and is the saving sure?"""
    analysis = given.request.analysis(repair, pm, (covariates or "").split(","))
    services, own_visits = pairs("--service-cost", service_cost, last=True), pm_cost is not None
    analysis = with_prices(analysis, pm_cost, failure_cost, overhaul_cost, services)
    analysis = with_limit(analysis, target_reliability, pm_factors, pairs("--condition", conditions, last=True))
    if as_json:
        return _show(answers.dumps(answers.policy(given.request, analysis, own_visits)))
    found = model_free(analysis, analysis.subsystem, own_visits)
    past = past_changes(found, analysis.settings.costs) if found else []
    return _show(*_compared(analysis.comparison(analysis.subsystem, own_visits), analysis.year()), *past)


def _compared(result: Comparison, year: Year) -> list[str | pd.DataFrame]:
    table = decision_tables.policies(result, year, brief=True).drop(columns="Rule")
    rules = "\n".join(f"{title(proposal)}: {rule_of(proposal)}" for proposal in result.policies.values())
    notes = [year_basis(year), *policy_notes(result), *cautions(result.cautions), *price_cautions(result.costs)]
    plan = trial_plan(result.verdict.trial) if result.verdict.trial else {}
    steps = [f"{heading}: {text}" for heading, text in plan.items()]
    steps += (
        [workshop_effect(result.verdict.proposal, result.current, year)] if result.verdict.grade >= Grade.TRIAL else []
    )
    return [str(verdict(result)), "\n".join(steps), table, rules, "\n".join(notes)]


@app.command()
def model(
    beta: Annotated[float, option("--beta", "X", "The shape. Above 1, it wears out.")],
    eta: Annotated[float, option("--eta", "X", "The scale: the hours by which one failure is expected.")],
    as_json: AsJson = False,
    repair: Repair = None,
    thetas: Annotated[
        list[str] | None, option("--theta", "JOB=X", "The share of age kept by repair, or by a PM type. Repeatable.")
    ] = None,
    intervals: Annotated[
        list[str] | None,
        option("--every", "JOB=X", "Today's hours between a PM type's jobs, or overhauls. Repeatable."),
    ] = None,
    coefficients: Annotated[
        list[str] | None, option("--coefficient", "TERM=X", "A covariate's log hazard ratio. Repeatable.")
    ] = None,
    conditions: Conditions = None,
    pm_cost: PmCost = None,
    failure_cost: FailureCost = None,
    overhaul_cost: OverhaulCost = None,
    service_cost: ServiceCosts = None,
    target_reliability: Target = None,
    pm_factors: PmFactors = None,
) -> None:
    """The policies compared for a model that you type in, from a manufacturer or a paper."""
    flags = {"--theta": thetas, "--every": intervals, "--coefficient": coefficients, "--condition": conditions}
    try:
        typed = typed_analysis(beta, eta, repair, *(pairs(flag, texts, last=True) for flag, texts in flags.items()))
        typed = with_prices(
            typed, pm_cost, failure_cost, overhaul_cost, pairs("--service-cost", service_cost, last=True)
        )
        typed = with_limit(typed, target_reliability, pm_factors, {})
    except SettingError as error:
        raise InputError(flag_of(error.setting) + error.problem) from error
    if as_json:
        return _show(answers.dumps(answers.compared(typed, typed.comparison())))
    return _show(*_compared(typed.comparison(), typed.year()))


@app.command()
@takes_input
def plan(
    given: Input,
    as_json: AsJson = False,
    output: Annotated[Path | None, _output("OUT.xlsx", "Also write the workbook; for .ics, the calendar.")] = None,
    name: Annotated[
        str | None, option("--policy", "NAME", "To preview, in place of today's practice and any decisions.")
    ] = None,
) -> None:
    """What is due when?"""
    analysis = with_policy(given.request.analysis(), name)
    content = answers.plan(given.request, analysis)
    found, unit = work_plan(analysis, dt.date.today()) if content["jobs"] else None, analysis.log.unit
    sheets = plan_tables.plan_sheets(found, unit) if found else {"Due list": pd.DataFrame()}
    if output and output.suffix.lower() == ".ics":
        given.write(output, plan_tables.to_ics(work_plan(analysis, dt.date.today()), unit))
    elif output:
        given.write(output, to_xlsx(sheets))
    _show(
        *(
            [answers.dumps(content)]
            if as_json
            else [
                content.get("summary", ""),
                content["rule"],
                sheets["Due list"],
                *(f"{one['title']}. {one['summary']}" for one in content["decisions"]),
                "\n".join(content["warnings"]),
            ]
        )
    )


@app.command()
@takes_input(export_notes=False)
def life(
    given: Input,
    as_json: AsJson = False,
    pm_cost: Annotated[float | None, option("--pm-cost", "X", "The cost of a planned change-out.")] = None,
    failure_cost: Annotated[float | None, option("--failure-cost", "Y", "The cost of a change-out on failure.")] = None,
    output: Annotated[Path | None, _output("OUT.xlsx", "Also write the budget and the register of an export.")] = None,
) -> None:
    """How long do components last, and what will their change-outs cost? FILE is an export or a table of lives."""
    found = requested_lives(given.request, pm_cost, failure_cost)
    if output and not found.analysis:
        raise InputError("A table of lives does not say what is in service, so it has no budget. Leave out -o.")
    if output and found.analysis:
        given.write(output, budget_tables.workbook(found.analysis))
    if as_json:
        _show(answers.dumps(lives.life(found)))
    else:
        _show(*lives.described(found))
    for note in given.notes(fleet_notes=True) if found.analysis else given.life_notes():
        typer.echo(f"Note: {note}", err=True)


@app.command()
@takes_input
def simulate(
    given: Input,
    as_json: AsJson = False,
    replications: Annotated[
        int | None, option("--replications", "N", "The number of runs, in place of the scenario's.")
    ] = None,
    seed: Annotated[int | None, option("--seed", "N", "In place of the scenario's.")] = None,
    threads: Annotated[
        int | None,
        typer.Option(min=1, max=256, metavar="N", help="By default, one for each core. It never changes the result."),
    ] = None,
) -> None:
    """What do inspections, spares and crews do to the fleet? FILE is a scenario in TOML, an export or a study."""
    if as_json:
        return _show(answers.dumps(answers.simulate(given.request, replications, seed, threads)))
    scenario, warnings = answers.fleet_run(given.request, replications, seed)
    contest = simulation.contest(given.request.cache, {given.files[0].stem: scenario}, threads)
    (result,), finding = contest.results.values(), contest_finding(contest)
    means = f"A run has {result.mean('failures').value:,.1f} failures and costs {result.mean('cost').value:,.0f}."
    return _show("\n".join(warnings), f"{finding} {means}", result.subsystems())


@app.command()
@takes_input
def report(
    given: Input,
    output: Annotated[Path, _output("OUT.html", "The report. A name in .xlsx gives the workbook, and .pptx the deck.")],
    workbook: Annotated[Path | None, option("--workbook", "OUT.xlsx", "Also write the workbook.")] = None,
) -> None:
    """The report for management, as one HTML file."""
    content = report_for(given.request)
    render = {".xlsx": to_workbook, ".pptx": to_deck}.get(output.suffix.lower())
    given.write(output, render(content) if render else to_html(content).encode())
    if workbook:
        given.write(workbook, to_workbook(content))
