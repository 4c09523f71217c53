"""All policies side by side, and a recommendation only where the evidence supports one."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from reliability_core.advice import checks, criteria
from reliability_core.advice.grades import Doubt
from reliability_core.advice.proposal import Proposal, propose
from reliability_core.advice.records import Records
from reliability_core.errors import InputError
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
    BARRED = auto()
    UNSURE = auto()
    WITHHELD = auto()
    NO_WEAR = auto()
    NO_GAIN = auto()


@dataclass(frozen=True, eq=False)
class Verdict:
    """`proposal` is the policy that the ground is about, and `doubt` what stands against it."""

    ground: Ground
    proposal: Proposal
    doubt: Doubt | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    """`policies` and `unsupported` are by name. `cautions` bear on all of them."""

    candidates: Candidates
    costs: Costs
    policies: dict[str, Proposal]
    unsupported: dict[str, NoOptimum]
    verdict: Verdict
    cautions: tuple[Doubt, ...]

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
    today, never = (price(scored[policy], machine, costs) for policy in (CURRENT, RUN_TO_FAILURE))
    policies = {}
    for policy, options in scored.items():
        proposal = propose(policy, options, today, candidates, costs)
        if why := _no_optimum(proposal, never):
            unsupported[policy.name] = why
        else:
            policies[policy.name] = replace(proposal, doubts=checks.of_proposal(proposal, records))
    if best := _best_of_rivals(list(policies.values())):
        policies[best.name] = best
    verdict = _verdict(best, list(policies.values()), checks.bar(records) if records else None)
    return Comparison(candidates, costs, policies, unsupported, verdict, tuple(checks.of_machine(records)))


def _no_optimum(proposal: Proposal, never: Priced) -> NoOptimum | None:
    """An open-ended search whose best is at either end, or no better than no work at all, has no optimum."""
    if not proposal.policy.open_ended:
        return None
    if proposal.best == 0:
        return NoOptimum.FREE_OVERHAUL
    useless = not never.options.over_horizon and proposal.rate > (1 - criteria.ROUNDING_COST) * never.rates[0, 0]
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


def _verdict(best: Proposal | None, proposals: list[Proposal], bar: Doubt | None) -> Verdict:
    current = proposals[0]
    if bar:
        return Verdict(Ground.BARRED, current, bar)
    if best and best.saving.share >= criteria.WORTH_IT:
        return Verdict(Ground.SAVES if best.saving.is_sure else Ground.UNSURE, best)
    cheapest = min([current, *(p for p in proposals if p.policy.advisable)], key=lambda proposal: proposal.rate)
    if cheapest.withheld and cheapest.saving.share >= criteria.WORTH_IT:
        return Verdict(Ground.WITHHELD, cheapest, cheapest.withheld)
    return Verdict(Ground.NO_GAIN if current.machine.wears else Ground.NO_WEAR, current)
