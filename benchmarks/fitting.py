"""Fits with standard errors beside surpyval, and a million events. Needs the `benchmark` extra."""

import warnings
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.timing import best_of, in_own_process, turn_about
from reliability_core.events import EventLog
from reliability_core.histories import Histories, histories_of
from reliability_core.models.fitting import fit_form
from reliability_core.models.intervals import standard_errors
from reliability_core.models.model import Effect, Form

EACH = 20


def failures(count: int) -> pd.DataFrame:
    """Synthetic: 20 failures an asset under Kijima II with β 2.2, η 1,000 and θ 0.6."""
    rng, virtual, ages = np.random.default_rng(1), np.zeros(count // EACH), [np.zeros(count // EACH)]
    for _ in range(EACH):
        reached = 1000 * ((virtual / 1000) ** 2.2 + rng.exponential(size=len(virtual))) ** (1 / 2.2)
        ages.append(ages[-1] + reached - virtual)
        virtual = 0.6 * reached
    return pd.DataFrame(
        {
            "asset": np.repeat(np.arange(len(virtual)), EACH),
            "age": np.column_stack(ages[1:]).ravel(),
            "event": "failure",
        }
    )


def ours(histories: Histories, repair: str) -> float:
    fit = fit_form(histories, Form(Effect.parse(repair)))
    standard_errors(fit)
    return fit.log_likelihood


def prepared(rows: pd.DataFrame) -> Histories:
    """Timed apart, since it is done once and serves every fit of those data."""
    return histories_of(EventLog.from_frame(rows))


def theirs(rows: pd.DataFrame, repair: str) -> float:
    from surpyval import recurrent

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = getattr(recurrent, repair[:3].upper()).fit(
            rows["age"].to_numpy(), rows["asset"].to_numpy(), m=float(repair[4:]) if "inf" in repair else 1
        )
        model.standard_errors()
    return float(model.log_likelihood)


def time_large(count: int) -> float:
    ours(prepared(failures(200)), "ara-inf")
    return best_of(ours, prepared(failures(count)), "ara-inf", repeats=1)[0]


if __name__ == "__main__":
    for effect in ("ara-1", "ara-inf", "ari-1", "ari-inf"):
        for size in (200, 2000, 20_000):
            table = failures(size)
            setup, data = best_of(prepared, table)
            (own, own_total), (peer, peer_total) = turn_about(
                partial(ours, data, effect), partial(theirs, table, effect)
            )
            print(
                f"{effect:8}{size:>7,} failures: {own:.4f} s; surpyval {peer:.3f} s; {peer / own:.1f} times faster "
                f"({peer / (own + setup):.0f} with the event log built too); log L {own_total - peer_total:+.5f}",
                flush=True,
            )
    for size in (100_000, 1_000_000):
        seconds, peak = in_own_process(time_large, size)
        print(f"ara-inf {size:>9,} events: {seconds:.2f} s; peak {peak:.2f} GB")
