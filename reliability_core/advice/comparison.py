"""All policies side by side, and a recommendation only where the evidence supports one."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from reliability_core.advice import checks, criteria
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal, propose
from reliability_core.advice.records import Records
from reliability_core.advice.trial import Trial, trial_of
from reliability_core.errors import InputError
from reliability_core.events import HOURS_IN_UNIT
from reliability_core.models.schedule import Schedule
from reliability_core.policies.candidates import Candidates
from reliability_core.policies.catalogue.current import CURRENT
from reliability_core.policies.catalogue.dynamic import age_at_intensity
from reliability_core.policies.catalogue.periodic import PERIODIC
from reliability_core.policies.catalogue.run_to_failure import RUN_TO_FAILURE
from reliability_core.policies.costs import Costs
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import NoOptimum, Options
from reliability_core.policies.pricing import Priced, price, saving_of_best
from reliability_core.policies.rules import Threshold


class Ground(Enum):
    """Why the verdict is what it is."""

    SAVES = auto()
    WORTH_A_TRIAL = auto()
    BARRED = auto()
    UNSURE = auto()
    WITHHELD = auto()
    NO_WEAR = auto()
    NO_PLANNED_WORK = auto()
    NOTHING_TO_TUNE = auto()
    NO_GAIN = auto()


@dataclass(frozen=True, eq=False)
class Verdict:
    """`proposal` is the policy that the ground is about, and `doubt` what stands against it."""

    grade: Grade
    ground: Ground
    proposal: Proposal
    doubt: Doubt | None = None
    trial: Trial | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    """`policies` and `unsupported` are by name. `cautions` bear on all of them."""

    candidates: Candidates
    costs: Costs
    policies: dict[str, Proposal]
    unsupported: dict[str, NoOptimum]
    verdict: Verdict
    cautions: tuple[Doubt, ...]
    records: Records | None

    @property
    def machine(self) -> Machine:
        return self.candidates.machine

    @property
    def current(self) -> Proposal:
        return self.policies[CURRENT.name]

    @property
    def change(self) -> Proposal | None:
        return self.verdict.proposal if self.verdict.ground is Ground.SAVES else None

    @property
    def recommended(self) -> Proposal:
        return self.change or self.current

    def gilardoni(self, proposal: Proposal) -> tuple[float, float] | None:
        """For a threshold: the published rule's, where the intensity reaches Φ′(τ*), and its true long-run rate."""
        if not isinstance(proposal.rule, Threshold) or PERIODIC.name not in self.policies:
            return None
        intensity = self.policies[PERIODIC.name].rate / self.costs.weight(self.machine.failure_keys[0])
        threshold = age_at_intensity(self.machine.parts[0].model, intensity)
        return threshold, proposal.priced.rate_at(proposal.best, max(threshold, 1e-300))


def compare(candidates: Candidates, costs: Costs, records: Records | None = None) -> Comparison:
    """Each policy at its best setting, with its doubts, and the verdict. A typed model has no `records`."""
    machine = candidates.machine
    if not any(costs.weight(key) > 0 for key in machine.failure_keys):
        raise InputError(f"A failure's {costs.settings.objective} is zero, so no PM can pay. Enter a value above zero.")
    scored = {policy: options for policy, options in candidates.options.items() if isinstance(options, Options)}
    unsupported = {policy.name: why for policy, why in candidates.options.items() if isinstance(why, NoOptimum)}
    today = price(scored[CURRENT], scored[CURRENT], machine, costs)
    never = price(scored[RUN_TO_FAILURE], today.options, machine, costs) if RUN_TO_FAILURE in scored else None
    policies, practice = {}, records.practice if records and records.automatic else None
    for policy, options in scored.items():
        proposal = propose(policy, options, today, candidates, costs, practice)
        if why := _no_optimum(proposal, never):
            unsupported[policy.name] = why
        else:
            policies[policy.name] = replace(proposal, doubts=checks.of_proposal(proposal, records))
    if best := _best_of_rivals(list(policies.values())):
        policies[best.name] = best
    verdict = _verdict(best, list(policies.values()), records)
    return Comparison(candidates, costs, policies, unsupported, verdict, tuple(checks.of_machine(records)), records)


def _no_optimum(proposal: Proposal, never: Priced | None) -> NoOptimum | None:
    """An open-ended search whose best is at either end, or no better than no work at all, has no optimum."""
    hours = (proposal.age or math.inf) * HOURS_IN_UNIT.get(proposal.machine.unit, math.inf)
    if proposal.machine.whole and hours < criteria.SHORTEST_OVERHAUL:
        return NoOptimum.WHOLE_MACHINE_OVERHAUL
    if not proposal.policy.open_ended:
        return None
    if proposal.best == 0:
        return NoOptimum.FREE_OVERHAUL
    useless = (
        never and not never.options.over_horizon and proposal.rate > (1 - criteria.ROUNDING_COST) * never.rates[0, 0]
    )
    at_end = proposal.best >= len(proposal.options.x) - criteria.SEARCH_EDGE
    return NoOptimum.NO_OVERHAUL_PAYS if useless or at_end else None


def _best_of_rivals(proposals: list[Proposal]) -> Proposal | None:
    """The cheapest that could be advised. Its interval allows for having been picked from all of theirs."""
    rivals = [proposal for proposal in proposals if proposal.policy.advisable and not proposal.withheld]
    if not rivals:
        return None
    lowest = min(rival.rate for rival in rivals)
    best = next(rival for rival in rivals if rival.rate <= lowest * (1 + criteria.TIE))
    saving = saving_of_best(np.hstack([r.priced.rates[:, r.searched] for r in rivals]), best.today.rates[:, 0])
    return replace(best, saving=replace(saving, share=best.saving.share))


def _verdict(best: Proposal | None, proposals: list[Proposal], records: Records | None) -> Verdict:
    current = proposals[0]
    if records and (bar := checks.bar(records, bool(current.machine.current.tiers))):
        return Verdict(Grade.CANNOT_TELL, Ground.BARRED, current, bar)
    if best and best.saving.share >= criteria.WORTH_IT and best.saving.is_sure:
        return Verdict(Grade.CHANGE, Ground.SAVES, best)
    others = sorted((p for p in proposals if p.policy.advisable), key=lambda proposal: proposal.rate)
    for one in (p for p in others if not p.withheld or p.withheld.allows == Grade.TRIAL):
        promising = one.saving.share >= criteria.WORTH_A_TRIAL and (one.saving.chance or 0) >= criteria.LIKELY
        if records and promising and (trial := trial_of(one, records)):
            return Verdict(Grade.TRIAL, Ground.WORTH_A_TRIAL, one, one.withheld, trial)
    upper = max((p.saving.interval[1] for p in others if p.saving.interval and not _ruled_out(p)), default=0.0)
    grade = Grade.CANNOT_TELL if upper >= criteria.WORTH_KNOWING else Grade.KEEP
    if best and best.saving.share >= criteria.WORTH_IT:
        return Verdict(grade, Ground.UNSURE, best)
    if others and (doubt := others[0].withheld) and others[0].saving.share >= criteria.WORTH_IT:
        return Verdict(min(grade, doubt.allows), Ground.WITHHELD, others[0], doubt)
    if current.machine.wears and not others and current.machine.whole:
        return Verdict(Grade.CANNOT_TELL, Ground.NOTHING_TO_TUNE, current)
    if current.machine.wears:
        return Verdict(grade, Ground.NO_GAIN, current)
    planned = records is None or records.log.has_pms or current.machine.current != Schedule()
    return (
        Verdict(Grade.KEEP, Ground.NO_WEAR, current)
        if planned
        else Verdict(Grade.CANNOT_TELL, Ground.NO_PLANNED_WORK, current)
    )


def _ruled_out(proposal: Proposal) -> bool:
    return any(doubt.allows == Grade.KEEP for doubt in proposal.doubts)
