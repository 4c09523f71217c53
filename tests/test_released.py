"""What has been released keeps working. Add to these lists, and never take from them."""

import inspect

import pytest
import typer

from reliability_core import api
from reliability_core.cli import commands, main
from reliability_core.dashboard.navigation import PAGES
from reliability_core.resources import DATA_FOLDER

OF_ANY_FILE = """--map --kind --recipe --asset --subsystem --date-order --decimal --duration-unit --age-unit
    --hours-per-day --encoding --use --skip-rule --fleet --zero-costs --set"""
FLAGS = {
    "read": "--json --save-recipe",
    "events": "--ledger --save-recipe --output -o",
    "kpis": "--json",
    "trend": "--json",
    "fit": "--json --repair --pm --covariates",
    "reliability": "--json --horizon --repair --pm --covariates",
    "policy": """--json --pm-cost --failure-cost --overhaul-cost --service-cost --repair --pm --covariates
        --target-reliability --pm-factors --condition""",
    "plan": "--json --output -o --policy",
    "life": "--json --pm-cost --failure-cost",
    "simulate": "--json --replications --seed --threads",
    "report": "--output -o --workbook",
}
ARGUMENTS = {
    api.Export: "file more recipe assets subsystem fleet columns kinds uses answers",
    api.Export.fit: "repair pm covariates",
    api.Export.reliability: "horizon repair pm covariates",
    api.Export.policy: """pm_cost failure_cost overhaul_cost repair pm covariates target_reliability pm_factors
        conditions""",
    api.Export.plan: "policy",
    api.Export.life: "pm_cost failure_cost",
    api.Export.simulate: "replications seed",
    api.model: """beta eta repair theta every coefficients conditions pm_cost failure_cost overhaul_cost service_costs
        target_reliability pm_factors""",
    api.read: "file more recipe",
    api.simulate: "scenario",
}
KEYS = {
    "read": "columns.asset unused kinds.PM01 questions flags tables looks_like meanings fleets summary warnings",
    "kpis": """availability mtbf mttr cost_per_hour failures months.2022-01.mtbf assets.HT01.mttr subsystems fleets
        warnings""",
    "trend": """tests.laplace.statistic tests.mil_hdbk_189.p_value tests.anderson_darling tests.lewis_robinson
        tests.mann tests.ljung_box verdict finding failures assets warnings""",
    "fit": """beta eta theta.repair coefficients log_likelihood aic bic intervals.beta wald_intervals model
        failures episodes floor rework assets unit summary warnings""",
    "reliability": "assets.HT01.reliability assets.HT01.expected_failures assets.HT01.next_service unit warnings",
    "policy": """policies.current.cost_rate policies.run_to_failure.failure_rate policies.periodic.interval
        policies.dynamic.threshold policies.dynamic.rule policies.dynamic.optimum_interval policies.dynamic.saving
        policies.dynamic.saving_interval policies.dynamic.chance_of_saving policies.dynamic.horizon
        policies.dynamic.notes
        unsupported.tiered unsupported.reliability_limited strategies recommended verdict unit warnings
        advice trial schedules evidence policies.current.availability policies.current.planned_downtime_rate""",
    "plan": "jobs policy rule unit warnings",
    "simulate": """availability asset_availability failures fleet_failures cost sd intervals chance_of_target
        median_time_to_fleet_failure downtime costs assets blocks horizon replications seed warnings""",
}
LIFE_KEYS = """failures suspensions planned_removals beta eta b10 mean intervals.beta intervals.eta intervals.b10
    intervals.mean achieved.beta achieved.eta achieved.b10 achieved.mean achieved.intervals replace_at best_age advice
    verdict baseline current_target saving saving_interval chance_of_saving against_run_to_failure.saving
    prices.planned prices.failure prices.assumed unit warnings alpha limits two_scales.unit two_scales.alpha_interval
    two_scales.p_value two_scales.beta two_scales.eta two_scales.advice two_scales.verdict
    two_scales.best_single_limit.replace_at two_scales.best_single_limit.saving_interval
    two_scales.one_scale_limit.saving"""


def flags_of(command):
    return {flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts)}


def test_commands_and_flags():
    found = typer.main.get_group(commands.app).commands
    assert {name: set(f"{own} {OF_ANY_FILE}".split()) - flags_of(found[name]) for name, own in FLAGS.items()} == {
        name: set() for name in FLAGS
    }
    typed = """--beta --eta --repair --theta --every --coefficient --condition --pm-cost --failure-cost --overhaul-cost
        --service-cost --target-reliability --pm-factors --json"""
    assert set(typed.split()) <= flags_of(found["model"])
    assert {
        "--port",
        "--address",
        "--shared",
        "--no-browser",
        "--version",
        "--user-header",
        "--sign-in",
        "--watch-root",
        "--memory",
    } <= flags_of(typer.main.get_command(main.app))


def test_the_api_and_the_page_addresses():
    for function, names in ARGUMENTS.items():
        assert set(names.split()) <= set(inspect.signature(function).parameters), function
    assert issubclass(api.InputError, ValueError) and set(FLAGS) <= set(dir(api.Export))
    released = (
        "overview upload bad_actors trends repair_and_pm reliability policies component_life fleet_simulation plan"
    )
    assert set(released.split()) <= set(PAGES)


@pytest.fixture(scope="module")
def tyres():
    return api.Export(DATA_FOLDER / "demo-mine.csv", subsystem="Tyres")


@pytest.mark.parametrize("command", KEYS)
@pytest.mark.slow
def test_json_keys(tyres, command):
    check_keys(getattr(tyres, command)(), KEYS[command].split())


@pytest.mark.slow
def test_json_keys_of_a_table_of_lives():
    paths = ["forecast", "warnings", *(f"components.all.{path}" for path in LIFE_KEYS.split())]
    check_keys(api.Export(DATA_FOLDER / "two-scale-lives.csv").life(), paths)


def check_keys(result, paths):
    for path in paths:
        inner = result
        for key in path.split("."):
            assert key in inner, path
            inner = inner[key]
