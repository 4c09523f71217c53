"""Are the intervals of a component's life honest for few lives, and is the advice on it right? All on synthetic lives.

python -m benchmarks.lives [--samples N] [--fleets N]
"""

import argparse
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

from reliability_core.advice.grades import Grade
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.components import ComponentLives, TwoScaleAnswer, component_life
from reliability_core.arrays import Floats
from reliability_core.models.distributions import Lives
from reliability_core.models.weibull import weibull_draws
from reliability_core.policies.age_replacement import Prices
from reliability_core.policies.two_scales import TwoLimits
from reliability_core.study.settings import ComponentSetting

SEED = 2027
SHAPE = 3.0
WATCHING = ("Complete", "Random suspensions", "Removed at a target", "Late entry")
FAILURE_COST = 4.0
AGES = np.linspace(0, 12, 24_001)
TRUTHS: dict[str, tuple[Callable[[Floats], Floats], float]] = {
    "No wear-out": (stats.expon().sf, np.inf),
    "Slight wear-out": (stats.weibull_min(1.4).sf, np.inf),
    "Wear-out": (stats.weibull_min(3).sf, np.inf),
    "Target already best": (stats.weibull_min(3).sf, 0.55),
    "Target too late": (stats.weibull_min(3).sf, 1.0),
    "Lognormal": (stats.lognorm(0.7).sf, np.inf),
    "Early failures": (lambda t: 0.2 * np.exp(-t / 0.1) + 0.8 * np.exp(-(t**4)), np.inf),
}
"""Each truth's survival function, and today's target."""


def sample(watching: str, count: int, rng: np.random.Generator) -> Lives:
    """Weibull lives with a scale of 1. About a third are suspended at random, and about half at the target."""
    entry = rng.uniform(0, 1, count) * (watching == "Late entry")
    lives = (entry**SHAPE + rng.exponential(size=count)) ** (1 / SHAPE)
    limits = {
        "Complete": np.full(count, np.inf),
        "Random suspensions": rng.uniform(0.2, 2.2, count),
        "Removed at a target": np.full(count, 0.9),
        "Late entry": entry + rng.uniform(0.3, 1.2, count),
    }[watching]
    return Lives(np.minimum(lives, limits), lives <= limits, entry)


def coverage(watching: str, count: int, samples: int, rng: np.random.Generator) -> dict[str, float]:
    """In percent, of the samples with three failures, which are those that get a fit."""
    truth = {
        "beta": SHAPE,
        "eta": 1.0,
        "b10": stats.weibull_min(SHAPE).ppf(0.1),
        "mean": stats.weibull_min(SHAPE).mean(),
    }
    drawn = (sample(watching, count, rng) for _ in range(samples))
    found = [weibull_draws(lives).intervals for lives in drawn if lives.observed.sum() >= 3]
    held = {name: 100 * np.mean([one[name][0] <= x <= one[name][1] for one in found]) for name, x in truth.items()}
    return {"fitted": 100 * len(found) / samples} | {name: float(share) for name, share in held.items()}


def advice(truth: str, count: int, fleets: int, rng: np.random.Generator) -> dict[str, float]:
    """How often each grade is given, and how the advised ages do against the truth."""
    survival, target = TRUTHS[truth]
    alive = survival(AGES)
    rates = (FAILURE_COST - (FAILURE_COST - 1) * alive[1:]) / np.cumsum((alive[1:] + alive[:-1]) / 2 * AGES[1])
    today = np.interp(min(target, AGES[-1]), AGES[1:], rates)
    grades, harmful, covered = [], 0, []
    for _ in range(fleets):
        lives, seen = np.interp(rng.random(count), 1 - alive, AGES).clip(1e-4), rng.uniform(0.1, 5, count)
        ages = np.minimum(lives, np.minimum(seen, target))
        data = ComponentLives(Lives(ages, ages == lives, planned=ages == target), "hours")
        verdict = component_life(ResultCache(), data, Prices(1, FAILURE_COST), ComponentSetting()).verdict
        grades.append(verdict.grade)
        if verdict.age and verdict.saving and verdict.saving.interval:
            saving = 1 - np.interp(verdict.age, AGES[1:], rates) / today
            harmful += verdict.grade == Grade.CHANGE and saving < 0
            covered.append(verdict.saving.interval[0] <= saving <= verdict.saving.interval[1])
    shares = {grade.name.lower(): 100 * grades.count(grade) / fleets for grade in reversed(Grade)}
    scores = {"harmful changes": 100 * harmful / fleets, "savings shown": len(covered), "covered": sum(covered)}
    return {"true saving": 100 * (1 - rates.min() / today)} | shares | scores


def second_scale(alpha: float, count: int, fleets: int, rng: np.random.Generator) -> dict[str, float]:
    """With a quarter suspended: how often a second limit is advised, and its intervals hold."""
    truth, scores = stats.weibull_min(5), []
    for _ in range(fleets):
        rates, seen = np.exp(rng.uniform(-1, 1, count)), rng.uniform(0.2, 3, count)
        lives = truth.rvs(count, random_state=rng)
        hours = np.minimum(lives, seen) / (1 + alpha * rates)
        data = ComponentLives(Lives(hours, lives <= seen), "hours", hours * rates, "cycles")
        found = component_life(ResultCache(), data, Prices(1, FAILURE_COST), ComponentSetting()).two_scales
        if not (isinstance(found, TwoScaleAnswer) and isinstance(limits := found.limits, TwoLimits)):
            continue
        speed, running = 1 + alpha * found.usage.rates, np.cumsum(truth.sf(AGES)) * AGES[1]
        due = np.minimum(limits.hours, limits.cycles / found.usage.rates)
        ages = np.array([speed * due, speed * limits.best_hours.hours])
        both, alone = (
            (1 + (FAILURE_COST - 1) * truth.cdf(ages)) / np.interp(ages, AGES, running) * speed @ found.usage.weights
        )
        (low, high), (least, most) = limits.best_hours.saving.interval or (0, 0), found.draws.alpha_interval
        held = (low - 1e-9 <= 1 - both / alone <= high + 1e-9, least <= alpha <= most)
        scores.append((found.verdict.grade == Grade.CHANGE, found.verdict.grade == Grade.TRIAL, *held))
    return dict(zip(("change", "trial", "saving covered", "alpha covered"), 100 * np.mean(scores, axis=0), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--fleets", type=int, default=100)
    given, rng = parser.parse_args(), np.random.default_rng(SEED)
    if given.samples:
        rows = {(w, n): coverage(w, n, given.samples, rng) for w in WATCHING for n in (8, 12, 20)}
        print(pd.DataFrame(rows).T.round(1).to_string())
    if given.fleets:
        rng = np.random.default_rng(SEED + 1)
        rows = {(truth, n): advice(truth, n, given.fleets, rng) for truth in TRUTHS for n in (20, 80)}
        print(pd.DataFrame(rows).T.round(0).to_string())
        rows = {(f"alpha {a}", 40): second_scale(a, 40, given.fleets // 2, rng) for a in (0.0, 1.0)}
        print(pd.DataFrame(rows).T.round(0).to_string())


if __name__ == "__main__":
    main()
