"""The commands. Results go to standard output and notes to standard error; bad input exits 2 with one message."""

import sys
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from reliability_core.analysis.details import diagnosis
from reliability_core.analysis.loading import analysis_of, require_failures
from reliability_core.cli import outputs
from reliability_core.cli.inputs import Input, option, pairs, takes_input
from reliability_core.cli.questions import described, understood
from reliability_core.cli.requests import analysis_for, comparison_at
from reliability_core.errors import InputError
from reliability_core.fleet.comparing import comparison_finding
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.intake.reading.tables import Source
from reliability_core.models.explanation import cautions, summary
from reliability_core.report import decision_tables, tables
from reliability_core.report.cells import as_text
from reliability_core.report.content import report_of
from reliability_core.report.rendering import to_html, to_workbook
from reliability_core.spreadsheet import to_csv, to_xlsx

app = typer.Typer(add_completion=False, rich_markup_mode=None)

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Repair = Annotated[
    str | None, option("--repair", "E", "minimal, perfect, ara-1, ara-<m>, ara-inf, ari-1, ari-<m> or ari-inf.")
]
Pm = Annotated[
    str | None, option("--pm", "E", "minimal, perfect or an ara effect. With neither option, the best model is chosen.")
]
Covariates = Annotated[str | None, option("--covariates", "A,B", "Further columns that may change the failure rate.")]


def _show(*parts: str | pd.DataFrame) -> None:
    texts = [
        part if isinstance(part, str) else as_text(part, mixed=True).to_string(index=False)
        for part in parts
        if len(part)
    ]
    typer.echo("\n\n".join(texts))


@app.command()
@takes_input
def read(
    given: Input,
    as_json: AsJson = False,
    save_recipe: Annotated[
        Path | None, option("--save-recipe", "FILE", "Also write a recipe to edit, with every guess filled in.")
    ] = None,
) -> None:
    """What was understood of a file, and what is still open."""
    reading = given.reading
    if not reading.questions:
        reading.intake()
    if save_recipe:
        given.write(save_recipe, reading.confirmed().to_json().encode())
    _show(outputs.dumps(understood(reading)) if as_json else described(reading))


@app.command()
@takes_input
def events(
    given: Input,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.csv", help="Write a file that Excel opens rightly: CSV, or .xlsx."),
    ] = None,
    ledger: Annotated[
        Path | None, option("--ledger", "FILE", "Also write what became of every source row, as CSV.")
    ] = None,
    save_recipe: Annotated[
        Path | None, option("--save-recipe", "FILE", "Also write these options as a recipe.")
    ] = None,
) -> None:
    """The cleaned event log, as CSV."""
    intake = given.intake
    study = given.whole_study
    log = analysis_of(study, given.cache).log.of_subsystem(study.settings.selection.subsystem)
    if ledger:
        given.write(ledger, to_csv(intake.ledger).encode("utf-8-sig"))
    if save_recipe:
        given.write(save_recipe, study.recipe.to_json().encode())
    if output:
        workbook = output.suffix.lower() == ".xlsx"
        given.write(output, to_xlsx({"Event log": log.frame}) if workbook else log.to_csv().encode("utf-8-sig"))
    else:
        sys.stdout.write(log.to_csv())
    try:
        require_failures(intake)
    except InputError as error:
        typer.echo(f"Note: {error}", err=True)


@app.command()
@takes_input
def trend(given: Input, as_json: AsJson = False) -> None:
    """Is it getting worse? Five trend tests, serial correlation and a verdict."""
    analysis = analysis_for(given)
    subsystem = analysis.settings.selection.subsystem
    result = diagnosis(analysis, subsystem)
    content = outputs.trend(result, analysis.histories(subsystem).notes)
    _show(
        *(
            [outputs.dumps(outputs.warned(content, given.warnings()))]
            if as_json
            else [content["verdict"], tables.trend_tests(result), *content["warnings"]]
        )
    )


@app.command()
@takes_input
def fit(
    given: Input, as_json: AsJson = False, repair: Repair = None, pm: Pm = None, covariates: Covariates = None
) -> None:
    """How much does a repair, and each PM type, give back?"""
    analysis = analysis_for(given, repair, pm, (covariates or "").split(","))
    result = analysis.assessment(analysis.settings.selection.subsystem)
    if as_json:
        _show(outputs.dumps(outputs.warned(outputs.fit(result), given.warnings())))
    else:
        model = f"Model: {result.fit.form}. Log-likelihood {result.fit.log_likelihood:.4f}, AIC {result.fit.aic:.2f}."
        _show(
            summary(result),
            *(f"Caution: {caution.text}" for caution in cautions(result)),
            model,
            tables.parameters(result),
        )


@app.command()
@takes_input
def policy(
    given: Input,
    as_json: AsJson = False,
    pm_cost: Annotated[
        float | None, option("--pm-cost", "X", "The cost of any planned job. By default, from the file.")
    ] = None,
    failure_cost: Annotated[
        float | None, option("--failure-cost", "Y", "The cost of a failure. By default, from the file.")
    ] = None,
    overhaul_cost: Annotated[
        float | None, option("--overhaul-cost", "X", "The cost of an overhaul, if not that of a PM.")
    ] = None,
    service_cost: Annotated[
        list[str] | None, option("--service-cost", "TYPE=X", "The cost of one PM type. Repeatable.")
    ] = None,
    repair: Repair = None,
    pm: Pm = None,
    covariates: Covariates = None,
) -> None:
    """Which PM policy costs least, and is the saving sure?"""
    analysis = analysis_for(given, repair, pm, (covariates or "").split(","))
    services = pairs("--service-cost", service_cost, last=True)
    result = comparison_at(analysis, pm_cost, failure_cost, overhaul_cost, services)
    if as_json:
        _show(outputs.dumps(outputs.warned(outputs.policy(result), given.warnings())))
    else:
        table = decision_tables.policies_in_brief(result, analysis.year(), analysis.log.hours_in_unit)
        rules = "\n".join(f"{own.title}: {own.rule}" for own in result.policies.values())
        _show(
            result.verdict,
            table.drop(columns="Rule"),
            rules,
            "\n".join(
                [analysis.year().basis, *decision_tables.policy_notes(result), *outputs.policy(result)["warnings"]]
            ),
        )


@app.command()
def simulate(
    scenario: Annotated[Path, typer.Argument(metavar="SCENARIO", help="A scenario file, in TOML.")],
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
    """What do inspections, spares and crews do to the fleet?"""
    overrides = {name: value for name, value in (("replications", replications), ("seed", seed)) if value is not None}
    result = simulate_fleet(Scenario.from_toml(Source.from_path(scenario).data).changed(**overrides), threads=threads)
    if as_json:
        _show(outputs.dumps(outputs.simulation(result)))
    else:
        means = f"A run has {result.mean('failures').value:,.1f} failures and costs {result.mean('cost').value:,.0f}."
        _show(f"{comparison_finding({scenario.stem: result})} {means}", result.subsystems())


@app.command()
@takes_input
def report(
    given: Input,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="OUT.html", help="The report. A name that ends in .xlsx gives the workbook."
        ),
    ],
    workbook: Annotated[Path | None, option("--workbook", "OUT.xlsx", "Also write the workbook.")] = None,
) -> None:
    """The report for management, as one HTML file."""
    require_failures(given.intake, least=1)
    content = report_of(given.cache, given.study)
    given.write(output, to_workbook(content) if output.suffix.lower() == ".xlsx" else to_html(content).encode())
    if workbook:
        given.write(workbook, to_workbook(content))
