"""The roles that a column can play, and what a heading suggests."""

import re
from functools import lru_cache

from reliability_core.intake.reading.known_headings import FIRST_HEADINGS, MORE_HEADINGS
from reliability_core.intake.reading.text import key_of, spaced, words_of

ROLES = {
    "asset": "Asset",
    "timestamp": "Date (start)",
    "event": "Work type",
    "description": "Job text",
    "age": "Age since new",
    "meter": "Hour meter",
    "gap": "Time since the last event",
    "subsystem": "Subsystem",
    "pm_type": "PM type",
    "downtime": "Downtime",
    "cost": "Cost",
    "start_time": "Start time of day",
    "end": "End date",
    "end_time": "End time of day",
    "other_date": "Date to use if the start is empty",
    "order": "Order number",
    "status": "Status",
    "breakdown": "Breakdown flag",
    "activity": "Activity type",
    "plan": "Maintenance plan",
    "location": "Functional location",
    "component": "Component",
    "position": "Position of the component",
    "task": "Task flag",
    "parent": "Parent order",
    "site": "Site",
    "unit": "Unit of the reading or duration",
    "fleet": "Fleet",
    "commissioned": "Commissioning date",
    "retired": "Retirement date",
}

_UNITS = {
    "hours": "h hr hrs hour hours hora horas heure heures std stunden saat smu smr horometro horimetro hourmeter "
    "hs ore uur tim timmar godz jam ч час часы часов 小时",
    "minutes": "min mins minute minutes minuto minutos minuten dk dakika menit мин минут 分钟 분",
    "seconds": "s sec secs second seconds segundos secondes sekunden saniye",
    "days": "d day days dia dias jour jours tag tage gun",
    "weeks": "week weeks",
    "months": "month months",
    "years": "year years",
    "km": "km kms kilometres kilometers odometer",
    "miles": "mi miles",
    "cycles": "cycles",
}
UNIT_WORDS = {key_of(word): unit for unit, words in _UNITS.items() for word in words.split()}
_CURRENCIES = {"usd", "aud", "cad", "eur", "gbp", "zar", "brl", "clp", "try", "tl", "nzd", "pen", "mxn", "in", "total"}


def _index(*lists: dict[str, str]) -> dict[str, dict[str, int]]:
    index: dict[str, dict[str, int]] = {}
    for role in ROLES:
        for rank, heading in enumerate(",".join(known[role] for known in lists if role in known).split(",")):
            if heading:
                index.setdefault(key_of(heading), {}).setdefault(role, rank)
    return index


_FIRST_INDEX, _INDEX = _index(FIRST_HEADINGS), _index(FIRST_HEADINGS, MORE_HEADINGS)


_FAMILIAR = {word for headings in FIRST_HEADINGS.values() for word in words_of(headings) if len(word) > 1}


def is_familiar(heading: str) -> bool:
    """Whether a heading has a word of the languages whose headings are well known here."""
    return not _FAMILIAR.isdisjoint(spaced(heading).split())


@lru_cache(maxsize=4096)
def roles_for(heading: str, first_release: bool = False) -> dict[str, int]:
    """The roles that a heading suggests, each with its rank: lower is surer. A unit or a bracketed note is ignored."""
    if len(heading) > 80:
        return {}
    index = _FIRST_INDEX if first_release else _INDEX
    bare = re.sub(
        r"[(\[].*?[)\]]", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading.replace("（", "(").replace("）", ")"))
    )
    words = words_of(bare)
    while len(words) > 1 and (words[-1] in UNIT_WORDS or words[-1] in _CURRENCIES) and "".join(words) not in index:
        words.pop()
    found = index.get(key_of(heading)) or index.get("".join(words), {})
    languages = heading.split(" / ")
    if found or first_release or len(languages) == 1:
        return found
    return next(filter(None, map(roles_for, languages)), {})


def unit_in(heading: str) -> str | None:
    """The last unit named. A lone letter is none where it is joined to another, as in "U/S" or "d'arrêt"."""
    apart = re.sub(
        r"(?i)\bd['’]|\b\w[/.]\w\b|['’]s\b|(?<=hour|hora)\(s\)", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    )
    return next((UNIT_WORDS[word] for word in reversed(words_of(apart)) if word in UNIT_WORDS), None)
