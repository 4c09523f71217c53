"""Headings that are in no list, read by their words: "Repair cost USD", "Hrs meter", "Horas detención"."""

import re

from reliability_core.intake.reading.headings import words_of

_COST = r"\b(costs?|costos?|costes?|custos?|couts?|kosten|maliyet\w*)\b"
_NOT_SPENT = r"\b(plan\w*|plnnd|est|estim\w*|budget\w*|cent(er|re|ro)|code|element|per|rate|unit|lost|production)\b"
# For each role: what the heading must hold, and what it must not.
_RULES = {
    "asset": (
        r"\b(assets?|equipment|equip|machine|truck|vehicle|plant|equipo|equipamento|maquina)\b",
        r"\b(desc\w*|type|tipo|class|category|group|model|status|hours|hrs|age|section|parent|owner)\b",
    ),
    "meter": (
        r"\b(meter|smu|horometro|horimetro|odometer)\b|\b(operating|engine|machine) (hours|hrs)\b",
        r"\b(since|between|id|name)\b",
    ),
    "downtime": (
        r"\b(downtime\w*|down (time|hours|hrs)|hrs down|detencion|paradas|outage|stoppage)\b",
        rf"{_COST}|\b(plan\w*|est\w*|code|id|start|end)\b",
    ),
    "subsystem": (r"\b(component|subsystem|sub system|componente)\b", r"\b(id|serial|hours|age|cost)\b"),
    "end": (r"\b(end|finish\w*|restored|termino)\b", r"\b(plan\w*|sched\w*|basic|target|req\w*|due|warranty)\b"),
    "cost": (_COST, _NOT_SPENT),
}
LOOSE_ROLES = tuple(_RULES)


def _spaced(heading: str) -> str:
    return " ".join(words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:80])))


def hints_at(heading: str, role: str) -> bool:
    wanted, unwanted = _RULES[role]
    return bool(re.search(wanted, _spaced(heading))) and not re.search(unwanted, _spaced(heading))


def is_part_of_cost(heading: str) -> bool:
    """Such as labour or parts: one of several columns that add up to a job's cost."""
    kinds = r"\b(labou?r|parts?|materials?|spares?|services?|tools?|contractors?|other|mano|repuestos)\b"
    return hints_at(heading, "cost") and bool(re.search(kinds, _spaced(heading)))
