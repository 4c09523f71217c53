"""Is the advice right? Make fleets from known truths, run the product's default path on each, and score it.

python -m benchmarks.advice [--fleets 50] [--seed N] [--sizes 50 200 1000] [--cases NAME ...] [--out FILE.csv]
"""

import argparse
import itertools
import multiprocessing
import os
import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchmarks import truths
from benchmarks.truths import TRUTHS, Truth
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.proposal import Proposal
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.analysis.outlook import quarter
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.policies.costs import CostSettings, TypedPrice
from reliability_core.study.files import Study
from reliability_core.study.settings import Settings
from reliability_core.wording.models import form_name

SEED = 21
Score = dict[str, object]


def analysed(truth: Truth, export: str) -> Analysis:
    """Only what the export cannot hold is typed: an event log has no costs and no dates."""
    prices = {"failure:": TypedPrice(cost=truth.failure_cost), "overhaul:": TypedPrice(cost=truth.planned_costs[0])}
    costs = CostSettings() if truth.services else CostSettings(prices=prices, yearly_use=365.25 * truths.HOURS_A_DAY)
    return analysis_of(
        Study(sources=(Source("fleet.csv", export.encode()),), settings=Settings(costs=costs)), ResultCache()
    )


def score(name: str, size: int, seed: int, number: int) -> Score:
    truth = TRUTHS[name]
    export, later = truths.fleet(truth, size, np.random.default_rng([seed, zlib.crc32(name.encode()), size, number]))
    row: Score = {"case": name, "size": size, "number": number}
    try:
        analysis = analysed(truth, export)
        assessment, comparison = analysis.assessment(None), analysis.comparison(None)
        forecast = quarter(analysis, None).table.loc["failures"]
    except InputError as error:
        return row | {"refused": str(error)}
    row |= {
        "form": form_name(assessment.fit.form),
        "warned": bool(comparison.cautions),
        "forecast": forecast["low"] <= later <= forecast["high"],
    }
    return row | _model_scores(truth, assessment) | _advice_scores(truth, comparison)


def _covers(interval: Sequence[float] | None, value: float | None) -> bool | None:
    return None if interval is None or value is None else bool(interval[0] <= value <= interval[1])


def _model_scores(truth: Truth, assessment: Assessment) -> Score:
    """An interval counts when the product shows it. Those for θ are shown only where ageing is."""
    row: Score = {
        "wears": assessment.ageing == "wears out",
        "pm effect": any(e.shown and not e.is_repair for e in assessment.effects),
    }
    if truth.beta != 1 and not truth.floor:
        row["beta"] = _covers(assessment.intervals.get("beta"), truth.beta)
        thetas = dict(zip(truths.NAMES, truth.services, strict=True)) if truth.services else {"Repair": truth.repair}
        row |= {
            f"theta {e.name}": _covers(e.interval, 1 - thetas[e.name]) for e in assessment.effects if e.name in thetas
        }
    return row


def true_cost(truth: Truth, policy: Proposal, horizon: float) -> float:
    if not truth.services:
        return truths.overhaul_cost(
            truth, policy.name if policy.round_setting else "none", policy.round_setting or horizon
        )
    if policy.name != "tiered":
        return truths.tiered_cost(truth, truths.MULTIPLES, truths.INTERVAL)
    return truths.tiered_cost(truth, _multiples(policy), policy.schedule.interval * _hours_in_unit(truth))


def _multiples(policy: Proposal) -> tuple[int, ...]:
    return tuple(tier.multiple for tier in policy.schedule.tiers)


def _hours_in_unit(truth: Truth) -> float:
    """With no meter, the product's hours are calendar hours."""
    return truths.HOURS_A_DAY / 24 if truth.dates_only else 1.0


def _advice_scores(truth: Truth, comparison: Comparison) -> Score:
    policies, horizon = comparison.policies, comparison.machine.horizon
    if truth.services and len(comparison.machine.current.tiers) != len(truth.services):
        return {"changed": bool(comparison.change), "misread schedule": True}
    today, advised = (true_cost(truth, policies[name], horizon) for name in ("current", comparison.recommended.name))
    changed, best = bool(comparison.change), truths.best_cost(truth)
    row: Score = {
        "changed": changed,
        "trial": comparison.verdict.trial is not None,
        "harmful": advised > today if changed else None,
        "possible": 1 - best / today,
        "excess": advised / best - 1,
    }
    policy = policies.get("tiered" if truth.services else "dynamic")
    if policy and truth.beta != 1:
        optimum = (
            truths.best_interval(truth, _multiples(policy))
            if truth.services
            else truths.best_overhaul(truth, "dynamic")
        )
        # The limits follow today's interval as measured, so an optimum on a limit is taken at the one searched.
        searched = policy.options.x[policy.options.curve_of(policy.best)]
        optimum = optimum and float(np.clip(optimum / _hours_in_unit(truth), searched[0], searched[-1]))
        row["interval"] = _covers(policy.setting_interval, optimum)
        row["saving"] = _covers(policy.saving.interval, 1 - true_cost(truth, policy, horizon) / today)
    return row


def _score(task: tuple[str, int, int, int]) -> Score:
    return score(*task)


def run(cases: Sequence[str], sizes: Sequence[int], fleets: int, seed: int, workers: int = 1) -> pd.DataFrame:
    tasks = list(itertools.product(cases, sizes, [seed], range(fleets)))
    if workers == 1:
        return pd.DataFrame(map(_score, tasks))
    os.environ["MINEREL_THREADS"] = "1"
    with multiprocessing.Pool(workers) as pool:
        return pd.DataFrame(pool.imap(_score, tasks, 10))


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    """Percentages of the fleets to which each measure applies. `excess` is a median, and `possible` the true saving."""
    measures = scores.drop(columns=["case", "size", "number", "form", "refused"], errors="ignore").astype(float)
    groups = measures.groupby([scores["case"], scores["size"]], sort=False)
    table = 100 * groups.mean().assign(excess=groups["excess"].median())
    refused = scores.get("refused", pd.Series(np.nan, scores.index)).notna()
    return table.assign(refused=100 * refused.groupby([scores["case"], scores["size"]], sort=False).mean())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=50)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--sizes", type=int, nargs="+", default=list(truths.FLEETS), choices=list(truths.FLEETS))
    parser.add_argument("--cases", nargs="+", default=list(TRUTHS), choices=list(TRUTHS))
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--out", help="also write each fleet's scores, as CSV")
    options = parser.parse_args()
    found = run(options.cases, options.sizes, options.fleets, options.seed, options.workers)
    if options.out:
        found.to_csv(options.out, index=False)
    print(summary(found).round(1).to_string(na_rep="-"))
