"""The intensity model λ(t) = u · A(t) · exp(γ·z) · (c + λ0(V(t))): which parts are in it, and their values."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Literal

from reliability_core.errors import InputError
from reliability_core.words import quoted

Baseline = Literal["power", "constant", "log-linear"]
BASELINES: tuple[Baseline, ...] = ("power", "constant", "log-linear")
LONGEST_MEMORY = 1000


@dataclass(frozen=True)
class Effect:
    """What a repair or a PM does. `memory` is how many past pieces of age it acts on; `None` is all of them."""

    family: Literal["minimal", "perfect", "ara", "ari"]
    memory: int | None = None

    @classmethod
    def parse(cls, name: str) -> "Effect":
        text = name.strip().lower()
        if text in ("minimal", "perfect"):
            return MINIMAL if text == "minimal" else PERFECT
        match = re.fullmatch(r"(ara|ari)-(inf|[1-9][0-9]{0,8})", text)
        if match is None:
            raise InputError(
                f"{quoted(name)} is not an effect. Use minimal, perfect, ara-1, ara-<m>, ara-inf, ari-1, ari-<m> or "
                "ari-inf, where <m> is a whole number from 1 up."
            )
        memory = None if match[2] == "inf" else int(match[2])
        if memory is not None and memory > LONGEST_MEMORY:
            raise InputError(f"A memory of {memory:,} is over the limit of {LONGEST_MEMORY:,}. Use {match[1]}-inf.")
        return cls("ara" if match[1] == "ara" else "ari", memory)

    @property
    def imperfect(self) -> bool:
        return self.family in ("ara", "ari")

    def __str__(self) -> str:
        return f"{self.family}-{self.memory or 'inf'}" if self.imperfect else self.family


MINIMAL, PERFECT = Effect("minimal"), Effect("perfect")
ARA_1, ARA_INF, ARI_1, ARI_INF = Effect("ara", 1), Effect("ara"), Effect("ari", 1), Effect("ari")


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The terms that can be switched on. The automatic choice, saved studies and the page all follow this list."""

    frailty: bool = False
    fitted_entry: bool = False
    hazard_increase: bool = False
    partial_replacement: bool = False
    floor: bool = False


TERMS = tuple(term.name for term in fields(Terms))


@dataclass(frozen=True)
class Form(Terms):
    """Which parts a model has. The default is the plain power law with minimal repair."""

    repair: Effect = MINIMAL
    pm: Effect = MINIMAL
    baseline: Baseline = "power"

    def __post_init__(self) -> None:
        if self.pm.family == "ari":
            raise InputError(f"{self.pm} describes repairs only. For PMs use minimal, perfect or an ara effect.")
        if self.floor and (self.baseline != "power" or self.repair.family == "ari"):
            raise InputError("A floor goes under a power law, and not with ARI repair. Change one, or switch it off.")


@dataclass(frozen=True)
class IntensityModel:
    """A form with its values. Each θ is the share of age kept: 1 is as bad as old, 0 as good as new.

    The power law is λ0(v) = (β/η)(v/η)^(β−1). The log-linear baseline is λ0(v) = exp(growth · v)/η.
    `frailty` is the variance of u, and A(t) is `hazard_factor` to the number of PMs since new. The floor c is
    λ0(`floor_age`), so that η scales it with the rest.
    """

    form: Form
    eta: float
    beta: float = 1.0
    growth: float = 0.0
    theta_repair: float = 1.0
    theta_pm: Mapping[str, float] = field(default_factory=dict)
    theta_replacement: float = 0.0
    entry_share: float = 1.0
    hazard_factor: float = 1.0
    frailty: float = 0.0
    floor_age: float = 0.0
    coefficients: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, value in (("The scale η", self.eta), ("The shape β", self.beta)):
            if not (math.isfinite(value) and value > 0):
                raise InputError(f"{name} must be a number above zero, not {value:g}.")
        for name, value in (("repair", self.theta_repair), *self.theta_pm.items()):
            if not 0 <= value <= 1:
                raise InputError(f"The share of age kept by {quoted(name)} must be from 0 to 1, not {value:g}.")
        if self.form.repair.family == "ari" and self.ageing < 0:
            raise InputError("ARI repair with a falling baseline makes the failure rate negative. Use an ara effect.")

    @property
    def floor(self) -> float:
        """The failure rate that no work moves."""
        return self.beta / self.eta * (self.floor_age / self.eta) ** (self.beta - 1) if self.floor_age else 0.0

    @property
    def ageing(self) -> float:
        """Above zero if the baseline rises with age, below if it falls."""
        return self.growth if self.form.baseline == "log-linear" else self.beta - 1
