"""Charts of a schedule, and of what the records show about it without a model."""

import plotly.graph_objects as go

from reliability_core.advice.evidence import Evidence, Profile
from reliability_core.advice.proposal import Proposal
from reliability_core.charts import theme
from reliability_core.models.intervals import Z95
from reliability_core.wording.evidence import since_name
from reliability_core.words import day, number, pm_label


def cycle_strip(proposal: Proposal) -> go.Figure:
    """The visits of today's cycle above those proposed. A heavier service has a larger mark."""
    machine = proposal.machine
    rows = {"Today": machine.current, "Proposed": proposal.schedule}
    span = max(schedule.visits * schedule.interval for schedule in rows.values())
    span *= 2 if span < 3 * machine.current.interval else 1
    visits = [
        (row, age, name) for row, schedule in rows.items() for age, name in dict(schedule.jobs(span * 1.001)).items()
    ]
    before, after = (number(schedule.interval) for schedule in rows.values())
    finding = f"A visit every {after} {machine.unit}" + (
        ", as today, with other services" if before == after else f", not {before}"
    )
    figure = theme.chart(finding, f"Running ({machine.unit})", "", 250, legend=True)
    for i, tier in enumerate(machine.current.tiers):
        if marks := [(age, row) for row, age, name in visits if name == tier.name]:
            ages, names = zip(*marks, strict=True)
            theme.points(
                figure,
                ages,
                names,
                theme.PM_COLOURS[i % len(theme.PM_COLOURS)],
                pm_label(tier.name),
                "square",
                min(13 + 7 * i, 30),
            )
    figure.update_xaxes(range=[0, 1.04 * span], showgrid=True)
    return figure.update_yaxes(type="category", categoryarray=list(rows), range=[1.5, -0.5], showgrid=True)


def cost_profile(found: Profile, proposed: float | None, proposal: Proposal, narrow: bool = False) -> go.Figure:
    """Failures by running since a service, as recorded and as modelled. What was hardly ever run is shaded."""
    settings, machine = proposal.costs.settings, proposal.machine
    since, middles, half = (
        since_name(found, machine.current),
        (found.edges[1:] + found.edges[:-1]) / 2,
        len(found.recorded) // 2,
    )
    early, late = found.recorded[:half].mean(), found.recorded[half:].mean()
    ratio = f"{number(late / early, 2)} times as much" if early > 0 else "all"
    finding = f"Recorded {settings.objective} of failures: {ratio} in the second half of a run"
    unit = settings.currency if settings.objective == "cost" else "hours"
    axis = f"{settings.objective.capitalize()} of failures per {machine.unit.removesuffix('s')} ({unit})"
    figure = theme.chart(finding, f"{machine.unit.capitalize()} since {since}", axis, 400, narrow, legend=True)
    errors = theme.whiskers(
        found.recorded, (found.recorded - Z95 * found.error).clip(0), found.recorded + Z95 * found.error
    )
    figure.add_bar(
        x=middles,
        y=found.recorded,
        marker_color=theme.faint(theme.GREY, 0.45),
        error_y=errors,
        name="Recorded, with 95% range",
    )
    theme.line(figure, middles, found.modelled, theme.BLUE, "Model")
    right, top = max(1.25 * found.longest, 1.1 * (proposed or 0)), 1.08 * (found.recorded + Z95 * found.error).max()
    figure.add_vrect(
        found.longest,
        right,
        fillcolor=theme.faint(theme.ORANGE),
        line_width=0,
        annotation_text="Hardly ever run",
        annotation_position="top right",
    )
    if proposed:
        theme.line(figure, [proposed] * 2, [0, top], theme.GREEN, f"Proposed: {number(proposed)}", "dash", width=2)
    return (
        figure.update_xaxes(range=[0, right])
        .update_yaxes(range=[0, max(top, 1.05 * found.modelled.max())])
        .update_layout(bargap=0.08)
    )


def before_and_after(found: Evidence, narrow: bool = False) -> go.Figure:
    """What was spent under each schedule on record."""
    settings, unit, spells = found.proposal.costs.settings, found.proposal.machine.unit, found.spells
    finding = {"better": "worked", "worse": "did not pay", "unclear": "made no clear difference"}[found.outcomes[-1]]
    axis = f"{settings.objective.capitalize()} per {unit.removesuffix('s')} run"
    figure = theme.chart(f"The last change of schedule {finding}", "", axis, 400, narrow, legend=True)
    names = [
        (f"From {day(spell.start)}" if spell.start else f"Schedule {i + 1}" if i else "At first")
        + (f"<br>every {number(spell.schedule.interval)} {theme.safe(unit)}" if spell.schedule.tiers else "")
        for i, spell in enumerate(spells)
    ]
    figure.add_bar(x=names, y=[spell.planned for spell in spells], marker_color=theme.BLUE, name="Services")
    errors = {"type": "data", "array": [Z95 * spell.error for spell in spells], "color": theme.GREY}
    figure.add_bar(
        x=names,
        y=[s.unplanned for s in spells],
        marker_color=theme.faint(theme.RED, 0.8),
        name="Failures",
        error_y=errors,
    )
    return figure.update_layout(barmode="stack", legend_traceorder="normal").update_xaxes(type="category")
