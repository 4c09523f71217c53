"""The planner's figures, and what the records lack for them."""

from collections.abc import Collection

from reliability_core.analysis import records
from reliability_core.analysis.analysis import Analysis
from reliability_core.kpis.figures import Absent, Figures
from reliability_core.wording.answer import Answer
from reliability_core.words import percent


def absence(absent: Absent, unit: str) -> str:
    """Why a figure cannot be given."""
    if absent.known:
        return f"Only {percent(absent.known)} of failures record a {absent.lacks}."
    return {
        "dates": "The file has no dates, so scheduled time is unknown.",
        "hours": f"Ages are in {unit}, which cannot be set against hours of downtime.",
        "planned work": "The file holds no planned work.",
        "exposure": "The file does not say how long the machines ran under each code.",
    }.get(absent.lacks, f"The file records no {absent.lacks}.")


def figure_notes(result: Figures, shown: Collection[str] = ()) -> list[str]:
    """Why figures are absent, of those `shown` or else of all; and what the totals leave out."""
    reasons = (absence(why, result.unit) for name, why in result.absent.items() if name in shown or not shown)
    missing = (
        f"Jobs with no {name} on record, which add nothing to its totals: {n:,}."
        for name, n in result.missing.items()
        if n
    )
    return [*dict.fromkeys(reasons), *missing]


def measure_axis(measure: str, currency: str) -> str:
    """For a ranking of bad actors."""
    return {"cost": f"Cost of failures ({currency})", "downtime": "Downtime from failures (hours)"}.get(
        measure, "Failures"
    )


def worst_actors(analysis: Analysis) -> Answer:
    """The subsystem and the asset that do most damage."""
    measure = records.chief_measure(analysis)
    first, *others = (records.pareto(analysis, by, measure).iloc[0] for by in records.actor_groupings(analysis))
    what = "failures" if measure == "failures" else f"the {measure} of failures"
    return Answer(
        f"{first['name']} account{'' if others and first['name'].endswith('s') else 's'} for {percent(first['share'])} of {what}.",
        *(f"Among the assets, {top['name']} has the most, {percent(top['share'])}." for top in others),
    )
