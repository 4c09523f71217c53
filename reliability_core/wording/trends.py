"""The trend tests and their verdict."""

from reliability_core.advice import criteria
from reliability_core.advice.trend import Diagnosis, Trend
from reliability_core.diagnostics.series import Kind
from reliability_core.wording.answer import Answer
from reliability_core.words import counted

_FAILURE_WORDS: dict[Trend, tuple[str, str]] = {
    "worsening": (
        "Failures are coming faster",
        "Use a repair-effect model; one average time between failures would mislead.",
    ),
    "improving": (
        "Failures are coming more slowly",
        "Check that this is not a drop in recording. Use a repair-effect model, not one average.",
    ),
    "changing": (
        "The failure rate changes with age, but not steadily",
        "It may be a bathtub, a bad period, or unlike assets of different ages. Look at the curves.",
    ),
    "correlated": (
        "No trend, but one gap predicts the next",
        "Look for repeat work or a cause that several failures share.",
    ),
    "no trend": (
        "No trend in failures that these data can show",
        "The gaps may be treated as independent. Wear between repairs or PMs is still possible: these tests cannot see "
        "it.",
    ),
}
_REPAIR_WORDS: dict[Trend, tuple[str, str]] = {
    "worsening": ("Repairs are taking longer", "Look at parts, crews and the kind of faults."),
    "improving": ("Repairs are getting quicker", "An average over the whole period overstates today's repair time."),
    "changing": ("Repair times change, but not steadily", "Look for periods with unusually long repairs."),
    "correlated": ("No trend, but one repair time predicts the next", "Look for spells of waiting on parts or crews."),
    "no trend": ("No trend in repair times that these data can show", "One repair-time distribution may be used."),
}
_WORDS = {"failures": _FAILURE_WORDS, "repair times": _REPAIR_WORDS}

KINDS: dict[Kind, str] = {"failures": "Times between failures", "repair times": "Repair times"}
TESTS = {
    "laplace": ("Laplace", "constant rate"),
    "mil_hdbk_189": ("MIL-HDBK-189", "constant rate"),
    "anderson_darling": ("Anderson-Darling", "constant rate"),
    "lewis_robinson": ("Lewis-Robinson", "same gaps throughout"),
    "mann": ("Pairwise comparison (Mann)", "same gaps throughout"),
    "ljung_box": ("Ljung-Box", "independent gaps"),
}
"""Each test's name for people, and what a small p-value rules out."""


def trend_verdict(diagnosis: Diagnosis) -> Answer:
    """What the tests show, and what to do about it."""
    if diagnosis.finding == "too few":
        return Answer(
            f"Too few to tell: {counted(len(diagnosis.series.time), 'failure')}.",
            f"A verdict needs at least {criteria.FEWEST_POINTS}, and several on the same asset.",
        )
    headline, advice = _WORDS[diagnosis.series.kind][diagnosis.finding]
    if diagnosis.finding == "no trend" and diagnosis.correlogram is None:
        advice = "There are too few gaps on each asset to check that they are independent."
    return Answer(f"{headline}.", advice)
