"""A scenario: the fleet, its blocks and its maintenance, as a versioned TOML file. All times are hours."""

import re
import tomllib
from typing import Annotated, Literal

import tomli_w
from pydantic import Field, field_validator, model_validator

from reliability_core.documents import Strict, checked, refuse_newer
from reliability_core.errors import InputError
from reliability_core.models.model import MINIMAL, PERFECT, Effect, Form
from reliability_core.words import listed, quoted

VERSION = 1
TOP = "fleet"
Positive = Annotated[float, Field(gt=0, le=1e15)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Share = Annotated[float, Field(ge=0, le=1)]
Name = Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]

PARAMETERS = {
    "weibull": ("shape", "scale"),
    "exponential": ("rate",),
    "normal": ("mean", "sd"),
    "lognormal": ("mu", "sigma"),
    "loglogistic": ("mu", "sigma"),
    "fixed": ("value",),
    "log-linear": ("scale", "growth"),
}
_KIJIMA = {"kijima-1": "ara-1", "kijima-2": "ara-inf"}


class Duration(Strict):
    """A distribution of hours. Weibull and exponential also take `location`; an exponential may give its `mean`."""

    distribution: Literal["weibull", "exponential", "normal", "lognormal", "loglogistic", "fixed", "log-linear"]
    shape: Annotated[float, Field(ge=0.05, le=200)] | None = None
    scale: Positive | None = None
    rate: Positive | None = None
    mean: Positive | None = None
    sd: Positive | None = None
    mu: Annotated[float, Field(ge=-30, le=30)] | None = None
    sigma: Annotated[float, Field(gt=0, le=20)] | None = None
    value: Amount | None = None
    growth: float | None = None
    location: float | None = None

    @model_validator(mode="after")
    def _complete(self) -> "Duration":
        needed = (
            ("mean",)
            if self.distribution == "exponential" and self.mean and not self.rate
            else PARAMETERS[self.distribution]
        )
        given = {name for name, value in self if value is not None} - {"distribution"}
        if not set(needed) <= given or given - {
            *needed,
            *(["location"] if self.distribution in ("weibull", "exponential") else []),
        }:
            raise ValueError(
                f"a {self.distribution} distribution takes {listed(needed)}, but this has "
                f"{listed(sorted(given)) or 'nothing'}"
            )
        return self

    @classmethod
    def fixed(cls, hours: float) -> "Duration":
        """A duration of exactly these hours."""
        return cls(distribution="fixed", value=hours)

    @property
    def parameters(self) -> dict[str, float]:
        given = self.model_dump(exclude_none=True, exclude={"distribution"})
        if self.distribution == "exponential" and "mean" in given:
            given["rate"] = 1 / given.pop("mean")
        return given


class Block(Strict):
    """One subsystem of one asset. With no `repair`, a `theta` means Kijima II, and none means as good as new."""

    asset: Name
    subsystem: Name
    life: Duration
    repair_time: Duration
    repair_cost: Amount = 0.0
    repair: str | None = None
    theta: Share | None = None
    repair_time_growth: Annotated[float, Field(ge=-1, le=1)] = 0.0
    pm: str = "ara-inf"
    pm_theta: dict[str, Share] = {}
    hazard_factor: Annotated[float, Field(ge=1, le=10)] = 1.0
    age: Amount = 0.0
    recent_age: Amount | None = None
    reduction: Amount = 0.0
    floor: Amount = 0.0
    replace_at: Positive | None = None
    replace_every: Positive | None = None
    since_replacement: Amount = 0.0
    preventive_time: Duration | None = None
    preventive_cost: Amount | None = None
    spare: Name | None = None

    @field_validator("repair", "pm")
    @classmethod
    def _is_effect(cls, name: str | None) -> str | None:
        return name and str(Effect.parse(_KIJIMA.get(name, name)))

    @model_validator(mode="after")
    def _consistent(self) -> "Block":
        life, repair = self.life, self.form.repair
        if repair.imperfect and self.theta is None:
            raise ValueError(f"repair = {quoted(repair)} needs theta, the share of age kept")
        rising = (life.distribution == "weibull" and not life.location and (life.shape or 0) >= 1) or (
            life.growth or -1
        ) >= 0
        if (repair.family == "ari" or self.reduction) and not rising:
            raise ValueError("ARI repair needs a life that wears out: a Weibull with shape 1 or more and no location")
        if self.floor and (repair.family == "ari" or not rising):
            raise ValueError("floor goes under a life that wears out, with no location, and not with ARI repair")
        if life.distribution == "fixed" and not life.value:
            raise ValueError("life.value is 0, so the block would fail for ever and the run would never end")
        if (self.recent_age or 0) > self.age:
            raise ValueError("recent_age is part of age, and cannot exceed it")
        if any(time and time.distribution == "log-linear" for time in (self.repair_time, self.preventive_time)):
            raise ValueError("log-linear is for lives; give repair_time and preventive_time another distribution")
        return self

    @property
    def name(self) -> str:
        return f"{self.asset}/{self.subsystem}"

    @property
    def form(self) -> Form:
        repair = Effect.parse(self.repair or ("perfect" if self.theta is None else "ara-inf"))
        baseline = "log-linear" if self.life.distribution == "log-linear" else "power"
        return Form(repair, Effect.parse(self.pm) if self.pm_theta else MINIMAL, baseline)  # type: ignore[arg-type]

    @property
    def age_kept(self) -> float:
        repair = self.form.repair
        return 0.0 if repair == PERFECT else 1.0 if repair == MINIMAL else self.theta or 0.0


class Asset(Strict):
    """Optional detail. `use` is the hours run in each hour that it is up; the `to_` keys say when work is first due."""

    name: Name
    use: Annotated[float, Field(gt=0, le=1)] = 1.0
    to_service: Amount | None = None
    next_visit: Annotated[int, Field(ge=1, le=10**6)] = 1
    to_overhaul: Amount | None = None


class Gate(Strict):
    """Down when any input is ("or"), when all are ("and"), or when fewer than `needed` are up ("vote")."""

    name: Name
    kind: Literal["or", "and", "vote"]
    inputs: Annotated[tuple[Name, ...], Field(min_length=1)]
    needed: Annotated[int, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _votes(self) -> "Gate":
        if (self.kind == "vote") != (self.needed is not None) or (self.needed or 0) > len(self.inputs):
            raise ValueError(f"needed goes with a vote gate only, and must be from 1 to its {len(self.inputs)} inputs")
        return self


class Fleet(Strict):
    """What the assets share. `needed` is all of them and `crews` has no limit, unless given."""

    needed: Annotated[int, Field(ge=1)] | None = None
    idle_when_fleet_down: bool = False
    crews: Annotated[int, Field(ge=1, le=10**6)] | None = None
    loss_per_hour: Amount = 0.0
    target: Share = 0.9


class Job(Strict):
    duration: Amount = 0.0
    cost: Amount = 0.0


class Service(Job):
    """One tier of service, due at every `multiple`-th visit. Its `duration` is in hours."""

    name: Name
    multiple: Annotated[int, Field(ge=1, le=48)] = 1


class Overhaul(Job):
    """Work that renews an asset's blocks every `interval` running hours. A block that is down is passed over."""

    interval: Positive


class Services(Strict):
    """Tiers run from light to heavy. A visit does the heaviest that is due, or all that are due if `stacked`."""

    interval: Positive
    tiers: Annotated[tuple[Service, ...], Field(min_length=1)]
    stacked: bool = False


class Inspection(Job):
    """It can find a failure that is due within `warning_hours`, or within the last `warning_share` of the life."""

    interval: Positive | None = None
    opportunistic: bool = False
    staggered: bool = False
    warning_hours: Amount = 0.0
    warning_share: Share = 0.0
    detection: Share = 1.0


class Spare(Strict):
    """`reorder_quantity` is ordered whenever stock plus orders, less waiting jobs, is at the reorder point."""

    name: Name
    stock: Annotated[int, Field(ge=0, le=10**5)]
    reorder_point: Annotated[int, Field(ge=-1, le=10**5)] | None = None
    reorder_quantity: Annotated[int, Field(ge=0, le=10**5)] = 1
    lead_time: Amount = 0.0
    holding_cost: Amount = 0.0

    @property
    def effective_reorder_point(self) -> int:
        """The reorder point, in parts. If none is given, orders restore `stock`; with no stock, a job must wait."""
        if self.reorder_point is not None:
            return self.reorder_point
        return max(self.stock - self.reorder_quantity, 0) if self.stock else -1


def is_scenario(name: str, data: bytes) -> bool:
    """Whether a file is meant as a scenario, sound or not."""
    keys = rb"(?m)^\s*(?:(?:horizon|version)\s*=|\[\[blocks\]\])"
    return name.lower().endswith(".toml") or bool(
        re.search(keys, data[:100_000].replace(b"\0", b"").lstrip(b"\xff\xfe\xef\xbb\xbf"))
    )


class Scenario(Strict):
    """All that a simulation needs. `horizon` is in calendar hours; lives and intervals are in running hours."""

    version: Literal[1] = 1
    horizon: Annotated[float, Field(gt=0, le=1e9)]
    replications: Annotated[int, Field(ge=1, le=2_000_000)] = 2000
    seed: Annotated[int, Field(ge=0, lt=2**62)] = 1
    fleet: Fleet = Fleet()
    services: Services | None = None
    overhaul: Overhaul | None = None
    inspection: Inspection | None = None
    spares: tuple[Spare, ...] = ()
    assets: tuple[Asset, ...] = ()
    gates: tuple[Gate, ...] = ()
    blocks: Annotated[tuple[Block, ...], Field(min_length=1, max_length=20_000)]

    @model_validator(mode="after")
    def _references(self) -> "Scenario":
        tiers = [tier.name for tier in self.services.tiers] if self.services else []
        for field, names in (
            ("blocks", [block.name for block in self.blocks]),
            *((field, [item.name for item in getattr(self, field)]) for field in ("spares", "assets", "gates")),
            ("services.tiers", tiers),
        ):
            if len(set(names)) < len(names):
                raise ValueError(f"{field} names {quoted(next(n for n in names if names.count(n) > 1))} twice")
        assets = self.asset_names
        if (self.fleet.needed or 0) > len(assets):
            raise ValueError(f"fleet.needed is {self.fleet.needed}, but there are only {len(assets)} assets")
        for i, block in enumerate(self.blocks, 1):
            if block.spare and block.spare not in [spare.name for spare in self.spares]:
                raise ValueError(f"blocks[{i}].spare is {quoted(block.spare)}, which is not among the spares")
            if tiers and (unknown := [name for name in block.pm_theta if name not in tiers]):
                raise ValueError(f"blocks[{i}].pm_theta names {quoted(unknown[0])}, which is not among services.tiers")
        if unknown := [asset.name for asset in self.assets if asset.name not in assets]:
            raise ValueError(f"assets names {quoted(unknown[0])}, which has no blocks")
        return self

    @property
    def asset_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(block.asset for block in self.blocks))

    @property
    def fingerprint(self) -> str:
        return self.model_dump_json()

    def to_toml(self) -> str:
        """The text of the scenario's file. Defaults are left out, but for the version, replications and seed."""
        content = self.model_dump(exclude_none=True, exclude_defaults=True)
        return tomli_w.dumps({"version": VERSION, "replications": self.replications, "seed": self.seed} | content)

    @classmethod
    def from_toml(cls, data: bytes | str) -> "Scenario":
        """The scenario in a UTF-8 or UTF-16 file. Its gates are checked only by `tree_of`."""
        try:
            text = (
                data
                if isinstance(data, str)
                else data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
            )
            content = tomllib.loads(text)
        except UnicodeDecodeError as error:
            raise InputError("The scenario is not UTF-8 text. Save it as UTF-8.") from error
        except (ValueError, RecursionError) as error:
            raise InputError(f"The scenario is not valid TOML: {error}.") from error
        refuse_newer(content, "scenario", VERSION)
        return checked(cls, content, "scenario")
