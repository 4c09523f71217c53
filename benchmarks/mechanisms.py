"""Does the advice hold on fleets that do not follow the product's models? It is scored by their true cost.

python -m benchmarks.mechanisms [--fleets 50] [--seed N] [--mechanisms NAME ...] [--out FILE.csv]
"""

import argparse
import itertools
import math
import multiprocessing
import os
import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchmarks.world_model import World
from benchmarks.worlds import MECHANISMS, draw
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.grades import Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.policies.costs import CostSettings, TypedPrice
from reliability_core.policies.rules import Threshold
from reliability_core.study.files import Study
from reliability_core.study.settings import Settings

SEED = 21
REAL_SAVING = 0.15


def compared(world: World, export: str) -> Comparison:
    """The default path. Only the price of an overhaul is typed, where the export has no planned work to give one."""
    prices = {} if world.today else {"overhaul:": TypedPrice(cost=world.overhaul_price)}
    study = Study(sources=(Source("fleet.csv", export.encode()),), settings=Settings(costs=CostSettings(prices=prices)))
    return analysis_of(study, ResultCache()).comparison(None)


def true_saving(world: World, proposal: Proposal) -> float:
    """Of the rule as it is worded. Repairs are minimal in every world, so a virtual age is an age."""
    if world.today is None:
        age = proposal.rule.virtual_age if isinstance(proposal.rule, Threshold) else proposal.schedule.overhaul
        return 1 - world.overhaul_cost(age, world.overhaul_price) / world.overhaul_cost(math.inf, world.overhaul_price)
    schedule = proposal.schedule
    names = [name for visit in range(1, schedule.visits + 1) for name in schedule.due_at(visit)]
    if not names:
        return -math.inf
    return 1 - world.cost(schedule.interval, names if len(world.prices) > 1 else None) / world.cost(world.today)


def score(task: tuple[str, int, int]) -> dict[str, object]:
    name, seed, number = task
    rng = np.random.default_rng([seed, zlib.crc32(name.encode()), number])
    world = draw(name, rng)
    row: dict[str, object] = {
        "mechanism": name,
        "number": number,
        "possible": 0.0,
        "holds": ", ".join(world.mechanisms),
    }
    if world.today and world.observed:
        row["possible"] = 1 - min(map(world.cost, np.geomspace(*world.observed, 12))) / world.cost(world.today)
    try:
        comparison = compared(world, world.export(rng))
    except InputError as error:
        return row | {"advice": "refused", "why": str(error)}
    verdict = comparison.verdict
    row |= {"advice": verdict.grade.name.lower(), "why": f"{verdict.ground.name} {verdict.doubt or ''}"}
    if verdict.grade >= Grade.TRIAL:
        saving = verdict.proposal.saving
        low, high = saving.interval or (math.nan, math.nan)
        row |= {"claimed": saving.share, "low": low, "high": high, "true": true_saving(world, verdict.proposal)}
    return row


def run(mechanisms: Sequence[str], fleets: int, seed: int, workers: int = 1) -> pd.DataFrame:
    tasks = list(itertools.product(mechanisms, [seed], range(fleets)))
    if workers == 1:
        return pd.DataFrame(map(score, tasks))
    os.environ["MINEREL_THREADS"] = "1"
    with multiprocessing.Pool(workers) as pool:
        return pd.DataFrame(pool.imap(score, tasks, 5))


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    """In percent. `found` is of the fleets with a real saving; `covered` and the median `error` are of the changes."""
    scores = scores.reindex(columns=[*scores, *({"claimed", "low", "high", "true"} - set(scores))])
    changed = scores["advice"] == "change"
    table = pd.DataFrame(
        {grade: scores["advice"] == grade for grade in ("change", "trial", "keep", "cannot_tell", "refused")}
    )
    table["harmful"] = changed & (scores["true"] < 0)
    table["real"] = scores["possible"] >= REAL_SAVING
    table["found"] = changed.where(table["real"])
    table["covered"] = scores["true"].between(scores["low"], scores["high"]).where(changed)
    table["error"] = (scores["claimed"] - scores["true"]).abs().where(changed)
    groups = (
        pd.concat([table, table]).astype(float).groupby(np.r_[scores["mechanism"], ["all"] * len(table)], sort=False)
    )
    return 100 * groups.mean().assign(error=groups["error"].median())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=50)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--mechanisms", nargs="+", default=list(MECHANISMS), choices=list(MECHANISMS))
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--out", help="also write each fleet's scores, as CSV")
    options = parser.parse_args()
    found = run(options.mechanisms, options.fleets, options.seed, options.workers)
    if options.out:
        found.to_csv(options.out, index=False)
    print(summary(found).round(1).to_string(na_rep="-"))
