"""All policies side by side, and a recommendation only where the evidence supports one."""

from dataclasses import dataclass, replace

import numpy as np

from reliability_core.errors import InputError
from reliability_core.models.model import PERFECT
from reliability_core.models.schedule import OVERHAUL, Schedule
from reliability_core.policies.candidates import TITLES, Candidates
from reliability_core.policies.costs import Costs
from reliability_core.policies.dynamic import age_at_intensity
from reliability_core.policies.options import NoOptimum, Options
from reliability_core.policies.pricing import (
    ConservativeStep,
    Priced,
    Saving,
    price,
    saving_of_best,
    with_conservative_step,
)
from reliability_core.policies.tiered import limits_for
from reliability_core.words import chance, lower_first, number, percent, pm_label

WORTH_IT = 0.02
"""A change must save at least this share, and the whole 95% interval of its saving must be above zero."""
OVERHAULS = ("periodic", "dynamic")


@dataclass(frozen=True, eq=False)
class Policy:
    """One policy at its best setting. Rates are for one asset, a unit of age; `rate` is the objective's.

    `setting` is the exact optimum, and `rule` and `schedule` use `round_setting`. `withheld` says why it is shown but
    cannot be recommended.
    """

    name: str
    priced: Priced
    rule: str
    rate: float
    cost_rate: float
    downtime_rate: float
    failure_rate: float
    saving: Saving
    setting: float | None
    round_setting: float | None
    setting_interval: tuple[float, float] | None
    schedule: Schedule | None
    caveats: tuple[str, ...]
    withheld: str

    @property
    def title(self) -> str:
        return TITLES[self.name]

    @property
    def stops_short(self) -> bool:
        """Whether the setting is a sure step toward a doubtful optimum."""
        return isinstance(self.priced, ConservativeStep)


@dataclass(frozen=True, eq=False)
class Comparison:
    candidates: Candidates
    costs: Costs
    policies: dict[str, Policy]
    unsupported: dict[str, str]
    recommended: str
    verdict: str

    def gilardoni(self) -> tuple[float, float] | None:
        """The published rule's threshold, where the intensity reaches Φ′(τ*), and its true long-run rate."""
        if not all(name in self.policies for name in OVERHAULS):
            return None
        machine = self.candidates.machine
        intensity = self.policies["periodic"].rate / self.costs.weight(machine.failure_keys[0])
        threshold = age_at_intensity(machine.parts[0].model, intensity)
        return threshold, self.policies["dynamic"].priced.rate_at(max(threshold, 1e-300))


def compare(candidates: Candidates, costs: Costs) -> Comparison:
    machine = candidates.machine
    if not any(costs.weight(key) > 0 for key in machine.failure_keys):
        raise InputError(f"A failure's {costs.settings.objective} is zero, so no PM can pay. Enter a value above zero.")
    priced = {name: price(o, machine, costs) for name, o in candidates.options.items() if isinstance(o, Options)}
    if "tiered" in priced:
        priced["tiered"] = with_conservative_step(priced["tiered"], priced["current"].rates[:, 0])
    unsupported = {name: o.reason for name, o in candidates.options.items() if isinstance(o, NoOptimum)}
    unsupported |= {name: reason for name in priced if (reason := _no_optimum(name, priced))}
    policies = {name: _policy(name, priced, candidates, costs) for name in priced if name not in unsupported}
    rivals = [p for p in policies.values() if p.name not in ("current", "own") and not p.withheld]
    best = min(rivals, key=lambda policy: policy.rate, default=None)
    recommended = "current"
    if best:
        saving = saving_of_best(np.hstack([p.priced.searched for p in rivals]), priced["current"].rates[:, 0])
        # Under minimal repair the dynamic rule is the periodic one, and the plainer name should win.
        best = next(p for p in rivals if p.rate <= best.rate * 1.001)
        best = policies[best.name] = replace(best, saving=replace(saving, share=best.saving.share))
        if saving.share >= WORTH_IT and (saving.interval is None or saving.interval[0] > 0):
            recommended = best.name
    return Comparison(
        candidates, costs, policies, unsupported, recommended, _verdict(recommended, best, policies, candidates, costs)
    )


def _no_optimum(name: str, priced: dict[str, Priced]) -> str:
    """An overhaul policy whose best candidate is at the edge of the search, or no better than never, has no optimum."""
    if name not in OVERHAULS:
        return ""
    own, never = priced[name], priced["run_to_failure"]
    if own.best == 0:
        return "At these costs an overhaul is all but free, so sooner is always better. Enter its real cost."
    useless = not never.options.over_horizon and own.rates[0, own.best] > 0.995 * never.rates[0, 0]
    if useless or own.best >= len(own.options.x) - 6:
        return "At these costs no overhaul pays: later is always as good or better."
    return ""


def _policy(name: str, all_priced: dict[str, Priced], candidates: Candidates, costs: Costs) -> Policy:
    machine, priced = candidates.machine, all_priced[name]
    options, best = priced.options, priced.best
    counts = dict(zip(machine.failure_keys, options.failures[0, best], strict=True))
    counts |= {machine.job_key(job): np.atleast_2d(rate)[0, best] for job, rate in options.jobs.items()}
    tuned = name in (*OVERHAULS, "tiered")
    setting = priced.exact_setting() if tuned else None
    rounded = priced.round_setting() if tuned else None
    schedule = options.schedules[options.curve[best]] if options.schedules else None
    if rounded and name != "dynamic":
        schedule = replace(schedule, interval=rounded) if schedule else Schedule(overhaul=rounded)
    used = [
        *(key for key, count in counts.items() if count > 0),
        *map(machine.job_key, all_priced["current"].options.jobs),
    ]
    return Policy(
        name=name,
        priced=priced,
        rule=_rule(name, priced, schedule, rounded, candidates),
        rate=float(priced.rates[0, best]),
        cost_rate=float(sum(count * costs.money(key) for key, count in counts.items())),
        downtime_rate=float(sum(count * costs.prices[key].downtime.value for key, count in counts.items())),
        failure_rate=float(options.failures[0, best].sum()),
        saving=saving_of_best(priced.searched, all_priced["current"].rates[:, 0]),
        setting=setting,
        round_setting=rounded,
        setting_interval=priced.setting_interval(name in OVERHAULS) if tuned else None,
        schedule=schedule,
        caveats=_caveats(name, priced, candidates),
        withheld=_withheld(name, priced, candidates, any(map(costs.is_assumed, used))),
    )


def _rule(name: str, priced: Priced, schedule: Schedule | None, setting: float | None, candidates: Candidates) -> str:
    unit = candidates.machine.unit
    if name == "dynamic" and candidates.machine.parts[0].model.form.repair == PERFECT:
        return f"Renew it {number(setting or 0)} {unit} after it was last renewed, whether on failure or by plan."
    if name == "dynamic":
        return f"Overhaul when the virtual age reaches {number(setting or 0)} {unit}; each repair puts the date back."
    if schedule is None:
        return "Planned work as recorded, at no regular interval."
    today = candidates.machine.current
    if (
        name == "tiered"
        and schedule.tiers == today.tiers
        and abs(shift := schedule.interval / today.interval - 1) > 0.01
    ):
        return (
            f"{schedule.describe(unit)} That is {percent(abs(shift))} {'later' if shift > 0 else 'sooner'} than today."
        )
    if name != "reliability_limited":
        return schedule.describe(unit)
    ages = priced.options.ages[: priced.best + 1]
    shown = [number(age) for age in ages[:-1]]
    visits = ", ".join(shown if len(shown) < 5 else [*shown[:3], "...", shown[-1]])
    services = f"{pm_label(schedule.tiers[0].name)} at {visits} {unit}, then overhaul" if shown else "Overhaul"
    return (
        f"{services} at {number(ages[-1])} {unit}: the chance of no failure in each run is "
        f"{candidates.scope.target_reliability:.0%}."
    )


def _caveats(name: str, priced: Priced, candidates: Candidates) -> tuple[str, ...]:
    machine, options, caveats = candidates.machine, priced.options, []
    if options.over_horizon:
        caveats.append(
            f"Its failure rate never settles, so it is averaged over the first {number(machine.horizon)} "
            f"{machine.unit}."
        )
    if isinstance(priced, ConservativeStep):
        caveats.append("It is the longest step that surely saves. A longer one may save more: look again after a year.")
    elif name == "tiered" and priced.on_edge(priced.best):
        caveats.append("It sits on a limit that was set for the services; it is not a free optimum.")
    if name == "tiered" and options.x[priced.best] > 1.25 * machine.current.interval:
        caveats.append("It runs longer between services than the records do. Try it on a few machines first.")
    if name == "reliability_limited" and priced.best == len(options.x) - 1:
        caveats.append(f"Its cost is still falling at {len(options.x)} intervals, the most that were tried.")
    if len(options.ages) and options.ages[priced.best] > machine.oldest:
        caveats.append(f"It runs to ages beyond the {number(machine.oldest)} {machine.unit} on record.")
    return tuple(caveats)


def _withheld(name: str, priced: Priced, candidates: Candidates, assumed: bool) -> str:
    machine, options = candidates.machine, priced.options
    if name == "current":
        return ""
    if name == "run_to_failure" and machine.current == Schedule() and machine.recorded is None:
        return "This is what is done today."
    if reason := machine.barred.get("all") or machine.barred.get(name):
        return reason
    if name not in ("tiered", "own") and machine.current.tiers and not candidates.scope.may_drop:
        alone = name == "reliability_limited" and len(machine.current.tiers) == 1
        low, high = next(iter(limits_for(machine.current, candidates.scope.limits).values()))
        if not (alone and low <= options.ages[priced.best] / options.x[priced.best] <= high):
            return "It replaces today's services, which also exist for safety and warranty."
    if (
        name == "run_to_failure"
        and options.over_horizon
        and OVERHAUL in getattr(candidates.options["current"], "jobs", ())
    ):
        return "Its failure rate keeps rising past the horizon, so it cannot be held against a long-run rate."
    if len(options.ages) and options.ages[priced.best] > 1.5 * machine.oldest:
        return "It rests on ages far beyond any on record."
    return "It rests on assumed costs or downtimes; enter the real ones." if assumed else ""


def _verdict(
    recommended: str, best: Policy | None, policies: dict[str, Policy], candidates: Candidates, costs: Costs
) -> str:
    what = costs.settings.objective
    if best and recommended != "current":
        return (
            f"Change to {lower_first(best.title)}. {best.rule} It saves {describe_saving(best.saving)} of today's "
            f"{what}."
        )
    if reason := candidates.machine.barred.get("all"):
        return f"Keep current practice: the data cannot support a change. {reason}"
    cheapest = min((p for p in policies.values() if p.name != "own"), key=lambda policy: policy.rate)
    if best and best.saving.share >= WORTH_IT:
        odds = chance(best.saving.chance or 0)
        return (
            f"Keep current practice. {best.title} may save {describe_saving(best.saving)}, but that is not sure "
            f"enough: the chance that it saves anything is {odds}."
        )
    if cheapest.withheld and cheapest.saving.share >= WORTH_IT:
        return (
            f"Keep current practice for now. {cheapest.title} looks {percent(cheapest.saving.share)} better, but is "
            f"not recommended. {cheapest.withheld}"
        )
    if not candidates.machine.wears:
        return "Keep current practice. These data show no wear-out, so more planned work would not prevent failures."
    return f"Keep current practice. No policy that the data support saves even {percent(WORTH_IT)} of today's {what}."


def describe_saving(saving: Saving) -> str:
    spread = " ({} to {}%)".format(*(round(100 * end) for end in saving.interval)) if saving.interval else ""
    return f"about {percent(saving.share)}{spread}"


def describe_change(saving: Saving) -> str:
    if saving.share >= 0:
        return f"saves {describe_saving(saving)}"
    interval = (-saving.interval[1], -saving.interval[0]) if saving.interval else None
    return f"is worse by {describe_saving(Saving(-saving.share, interval))}"
