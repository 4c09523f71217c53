"""The model written out plainly from its definition, sharing no code with the product. Tests hold the product to it."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import integrate, optimize

from reliability_core.events import EventLog
from reliability_core.intake.pipeline import read_export
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe


def read(*texts, **recipe):
    sources = [
        Source(f"file{i}.csv", text if isinstance(text, bytes) else text.encode()) for i, text in enumerate(texts)
    ]
    return read_export(sources, Recipe(**recipe))


def log_of(rows, columns=("asset", "age", "event", "pm_type"), unit="hours"):
    return EventLog.from_frame(pd.DataFrame([(*row, "")[: len(columns)] for row in rows], columns=columns), unit)


@dataclass
class Plain:
    """One asset. `repair` and `pm` are effect names; `thetas` is keyed by "repair" and by PM type."""

    beta: float
    eta: float
    repair: str = "minimal"
    pm: str = "ara-inf"
    thetas: dict = field(default_factory=dict)
    growth: float | None = None
    hazard_factor: float = 1.0
    weight: float = 1.0
    pieces: list = field(default_factory=lambda: [0.0])
    past: list = field(default_factory=list)
    pms: int = 0
    floor: float = 0.0

    def baseline(self, v):
        return (
            self.beta / self.eta * (v / self.eta) ** (self.beta - 1)
            if self.growth is None
            else math.exp(self.growth * v) / self.eta
        )

    def integral(self, v):
        return (
            (v / self.eta) ** self.beta if self.growth is None else math.expm1(self.growth * v) / self.growth / self.eta
        )

    @staticmethod
    def memory(effect):
        return int(effect[4:]) if effect[4:].isdigit() else 10**9

    def reduction(self):
        theta = self.thetas.get("repair", 1)
        return -self.floor + (1 - theta) * sum(
            theta**j * rate for j, rate in enumerate(self.past[::-1][: self.memory(self.repair)])
        )

    def intensity(self, ahead=0.0):
        return self.weight * self.hazard_factor**self.pms * (self.baseline(sum(self.pieces) + ahead) - self.reduction())

    def hazard(self, ahead):
        v = sum(self.pieces)
        return (
            self.weight
            * self.hazard_factor**self.pms
            * (self.integral(v + ahead) - self.integral(v) - self.reduction() * ahead)
        )

    def run(self, hours):
        self.pieces[-1] += hours

    def act(self, name):
        if name == "replacement":
            self.pieces, self.past, self.pms = [0.0], [], 0
            return
        effect, before = self.repair if name == "repair" else self.pm, sum(self.pieces)
        self.pms += name != "repair"
        if effect.startswith("ari"):
            self.past.append(self.baseline(before))
        elif effect != "minimal":
            theta, memory = (0.0, 10**9) if effect == "perfect" else (self.thetas[name], self.memory(effect))
            self.pieces = [*self.pieces[:-memory], *(theta * piece for piece in self.pieces[-memory:]), 0.0]
            self.pieces = [sum(self.pieces[:-20]), *self.pieces[-20:]]
            after = sum(self.pieces)
            self.past = [rate * self.baseline(after) / self.baseline(before) for rate in self.past] if after else []

    def time_to_failure(self, limit, rng):
        """`None` if it lasts the `limit`."""
        luck = rng.exponential()
        return (
            optimize.brentq(lambda x: self.hazard(x) - luck, 0, limit, xtol=1e-9) if self.hazard(limit) > luck else None
        )

    def failures_in(self, hours, rng):
        times, now = [], 0.0
        while (wait := self.time_to_failure(hours - now, rng)) is not None:
            now += wait
            self.run(wait)
            self.act("repair")
            times.append(now)
        self.run(hours - now)
        return times


def simulated_log(make, assets, hours, seed, cycle=(), every=250.0, entry=None, share=1.0, frailty=0.0, effect=None):
    """`make` gives a new `Plain`. `effect` is the log hazard ratio of a covariate z that is drawn for each stretch."""
    rng, rows = np.random.default_rng(seed), []
    for asset in range(assets):
        unit, now = make(), rng.uniform(*entry) if entry else 0.0
        unit.run(share * now)
        rows.append((asset, now, "start", "", np.nan))
        luck, end, visit = rng.gamma(1 / frailty, frailty) if frailty else 1.0, now + hours, 0
        while now < end:
            step, z = min(every * rng.uniform(0.6, 1.4) if cycle else hours, end - now), float(rng.integers(2))
            unit.weight = luck * math.exp((effect or 0) * z)
            rows += [(asset, now + time, "failure", "", z) for time in unit.failures_in(step, rng)]
            now = end if step == end - now else now + step
            rows.append((asset, now, "end", "", z) if now == end else (asset, now, "pm", cycle[visit % len(cycle)], z))
            if now < end:
                unit.act(cycle[visit % len(cycle)])
            visit += 1
    return log_of(rows, ("asset", "age", "event", "pm_type", "z"))


def brute_log_likelihood(log, make, share=1.0, frailty=0.0, effect=0.0):
    """Integrals by quadrature, the frailty's too."""
    total = 0.0
    for _, rows in log.frame.groupby("asset"):
        unit, now, expected = make(), rows["age"].iloc[0], 0.0
        unit.run(share * now)
        for row in rows.iloc[1:].itertuples():
            unit.weight = math.exp(effect * row.z)
            expected += integrate.quad(unit.intensity, 0, row.age - now)[0]
            unit.run(row.age - now)
            now = row.age
            total += math.log(unit.intensity()) if row.event == "failure" else 0
            if row.event != "end":
                unit.act({"failure": "repair", "pm": row.pm_type}.get(row.event, row.event))
        n, k = (rows["event"] == "failure").sum(), 1 / (frailty or 1)

        def mixed(u, n=n, k=k, expected=expected):
            return math.exp(
                (n + k - 1) * math.log(u) - u * (expected + k) + expected + k * math.log(k) - math.lgamma(k)
            )

        total += -expected + (math.log(integrate.quad(mixed, 0, 30, points=[0.1, 1, 3])[0]) if frailty else 0)
    return total


CYCLE = ("small", "medium", "small", "large")
