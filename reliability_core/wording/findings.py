"""The changes and leads that are worth most."""

from collections.abc import Sequence
from dataclasses import dataclass

from reliability_core.advice.components import LifeGround
from reliability_core.advice.findings import ChangeOutAge, Finding, RepeatFailures, WorseAsset
from reliability_core.advice.grades import Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.trial import Trial
from reliability_core.analysis.analysis import Year
from reliability_core.analysis.findings import Findings
from reliability_core.errors import InputError
from reliability_core.policies.costs import CostSettings
from reliability_core.wording import policies
from reliability_core.wording.answer import Answer
from reliability_core.wording.components import ONLY_A_TRIAL, component_title
from reliability_core.wording.costs import money, year_label
from reliability_core.wording.doubts import cautions
from reliability_core.wording.evidence import trial_groups
from reliability_core.wording.policies import rule_of, verdict
from reliability_core.words import WHOLE_MACHINE, chance, counted, listed, number, rounded


@dataclass(frozen=True)
class Card:
    """One finding, as the overview and the report show it."""

    finding: Finding
    grade: str
    title: str
    action: str
    saving: str
    sureness: str
    cautions: list[str]
    worth: str
    outlay: str
    range: str


def cards(found: Findings, settings: CostSettings) -> list[Card]:
    """In the order of the findings."""
    return [_card(finding, found.year, settings) for finding in found.changes]


def _card(finding: Finding, year: Year, settings: CostSettings) -> Card:
    subject, odds, risk = finding.subsystem or WHOLE_MACHINE, None, ""
    match finding.what:
        case ChangeOutAge(component, advice, on_condition):
            subject, odds = component_title(component), advice.saving and advice.saving.chance
            what = f"change out at {number(advice.age or 0)} {year.unit}"
            action = "Change each unit at that age, unless it fails first."
            if advice.grade == Grade.TRIAL:
                action, risk = "Try that on some machines, and compare them with the rest.", ONLY_A_TRIAL[advice.ground]
                hidden = on_condition and advice.ground is LifeGround.LONGER
                risk += " Units changed on condition hide failures, so the saving may be less." * hidden
        case Proposal() as proposal:
            odds = proposal.saving.chance
            what, action = policies.action(proposal), rule_of(proposal)
        case Trial(proposal) as trial:
            odds = proposal.saving.chance
            what, action = policies.action(proposal), f"{rule_of(proposal)} {trial_groups(trial)}"
            risk = policies.withheld(proposal)
        case WorseAsset(asset, ratio, subsystems):
            what = f"look into {asset}"
            action = (
                f"{asset} fails {ratio:.1f} times as often as the others in service did at the same time"
                f"{_within(subsystems)}. Find out why; the saving is what matching them would give."
            )
        case RepeatFailures(window, excess, subsystems):
            what = "stop repeat failures"
            action = (
                f"{excess:.0f} more failures than chance came within {number(window)} {year.unit} of a repair"
                f"{_within(subsystems)}. Check for repeat orders, workmanship and parts; the saving is what ending "
                "them would give."
            )
    low, high, worth, extra = (
        money(v, settings.currency, 2) if settings.objective == "cost" else f"{rounded(v, 2)} h"
        for v in (finding.low, finding.high, finding.saving, 0 if finding.is_lead else abs(finding.outlay))
    )
    outlay = f"{extra} {'more' if finding.outlay > 0 else 'less'} planned work {year_label(year)}"
    outlay = "The time to find the cause" if finding.is_lead else outlay
    grade, sureness = {
        Grade.CHANGE: ("Change", f"The chance that it saves anything is {chance(odds or 0)}."),
        Grade.TRIAL: ("Trial", risk or f"By the model, the chance that it saves anything is {chance(odds or 0)}."),
        None: ("Lead", "More than bad luck explains, but the cause is unknown."),
    }[finding.grade]
    saving, doubts = f"{low} to {high} {year_label(year)}", cautions(finding.doubts, year.unit)
    title = what[0].upper() + what[1:] if subject == WHOLE_MACHINE else f"{subject}: {what}"
    return Card(
        finding,
        grade,
        title,
        action,
        saving,
        sureness,
        doubts,
        f"{worth} {year_label(year)}",
        outlay,
        f"{low} to {high}",
    )


def _within(subsystems: Sequence[str | None]) -> str:
    return f", in {listed(subsystems)}" if len(subsystems) > 1 else ""


def lead(shown: Sequence[Card]) -> Answer:
    """How many changes the data support, and what the best is worth."""
    rules, trials = ([card for card in shown if card.finding.grade == grade] for grade in (Grade.CHANGE, Grade.TRIAL))
    if trials and not rules:
        return Answer(
            f"The data support {counted(len(trials), 'trial')}, and no firm change of PM policy.",
            f"It may be worth {trials[0].saving}.",
        )
    if rules:
        return Answer(
            f"The data support {counted(len(rules), 'change')} of PM policy.", f"The best is worth {rules[0].saving}."
        )
    leads = f", but there {'is' if len(shown) == 1 else 'are'} {counted(len(shown), 'lead')} worth following"
    return Answer(f"The data support no change of PM policy{leads if shown else ''}.")


def why_no_change(found: Findings) -> str:
    """The verdict on the selection as a whole."""
    whole = found.whole
    return f"The data cannot support any change yet. {whole}" if isinstance(whole, InputError) else str(verdict(whole))


def leading(found: Sequence[Card]) -> Sequence[Card]:
    """Those that the overview, the report's first page and the deck have room for."""
    return found[:3]


def others_note(found: Sequence[Card]) -> str:
    """Names those that are not `leading`."""
    rest = found[len(leading(found)) :]
    return f"Also: {'; '.join(f'{card.title} ({card.worth})' for card in rest)}." if rest else ""


def overlap_note(found: Findings) -> str:
    """Empty unless the savings overlap."""
    return "These savings act on some of the same failures, so do not add them up." if found.overlap else ""
