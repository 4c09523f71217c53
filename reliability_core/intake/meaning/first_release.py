"""How work types were guessed when studies had format 1. Such a study keeps that reading, so never edit these rules."""

import re
from collections import Counter
from collections.abc import Sequence

from reliability_core.intake.job_text.tiers import pm_tier
from reliability_core.intake.reading.text import key_of, plain, words_of

_NAMES = {
    "ignore": """ignore meal meals lunch crib break blast blasting weather rain fog dust standby idle operating
        operational production ready hauling loading queue queuing refuel refuelling refueling fuelling fueling shift
        shiftchange meeting training operator capital capex project modification admin cancelled""",
    "failure": """failure failures failed fail fault breakdown breakdowns corrective corr cm em bd bm brk bkdn emergency
        brkd unplanned unscheduled unsched reactive repair repairs imprevisto imprevista falla fallo averia correctivo
        correctiva corretiva corretivo falha avaria quebra panne correctif curatif storung ausfall instandsetzung
        reparatur ariza arizi""",
    "replacement": """replacement replaced overhaul rebuild renewal changeout reemplazo substituicao remplacement
        austausch revizyon""",
    "pm": """pm ppm preventive preventative prev service servicing scheduled planned routine inspection insp preventivo
        preventiva preventif wartung inspektion periyodik planli programado programada""",
    "start": "start entry commissioned",
    "end": "end censored censor suspended suspension susp",
}
_MISLEADING = r"out of service|service call|field service|\b(no|non|not) (breakdown|failure)"
_WORKSHOP = ("maint", "mech", "elec", "repair", "breakdown", "servic", "pm")
_JOB_TEXT = {
    "replacement": r"change ?-?out|\bc/o\b|overhaul|rebuild|planned (repl|chang)|mid-?life|cambio de comp|austausch",
    "failure": r"fail|fault|leak|brok|break ?down|crack|blown|burst|repair|damag|\bu/s\b|not work|won'?t|overheat|"
    r"nois|missing|loose|worn|seiz|alarm|\bflat\b|punctur|\bno (start|power|drive)|\blow\b|stuck|trip|burn|slip|"
    r"\bfix|fall[ao]|fuga|\brot[ao]|averi|repar|falha|vazamento|quebr|panne|fuite|\bcass|defe[kc]t|undicht|leck|"
    r"storung|ausfall|ariza|kacak|kacag|kirik|patla",
    "pm": r"(?<!out of )servic(?!e brake)|\bpm\b|inspe[ck]|prevent|routine|wartung|periyodik|bakim|revis|entretien|"
    r"pauta|scheduled",
}


def kind_by_name(value: str) -> str | None:
    if re.fullmatch(r"[a-z]{1,3}0[0-9]|[a-z]{1,3}[1-9][0-9]", key_of(value)) and not pm_tier(value):
        return None
    words = set(words_of(value)) | {key_of(value)}
    if re.search(_MISLEADING, " ".join(words_of(value))):
        return None
    if "delay" in words and not any(word.startswith(_WORKSHOP) for word in words):
        return "ignore"
    if words & {"no", "non", "nao", "not"} and words & set(_NAMES["pm"].split()):
        return "failure"
    if (words & {"failure", "breakdown"} and not words & {"no", "not", "non"}) or key_of(value) == "down":
        return "failure"
    found = next((kind for kind, names in _NAMES.items() if words & set(names.split())), None)
    if found in ("start", "end") and len(words_of(value)) > 3:
        return None
    return found or ("pm" if pm_tier(value) or re.fullmatch(r"pm([1-9]|[a-e]|i+)", key_of(value)) else None)


def kind_of_text(text: str) -> str | None:
    simple = plain(text[:200])
    if pm_tier(text) and re.search(_JOB_TEXT["pm"] + "|mant|manut", simple):
        return "pm"
    found = next((kind for kind, words in _JOB_TEXT.items() if re.search(words, simple)), None)
    return found or ("pm" if pm_tier(text) else None)


def kind_of_type(value: str, texts: Sequence[str], names_a_part: bool) -> str:
    if kind := kind_by_name(value):
        return kind
    votes = Counter(filter(None, map(kind_of_text, texts)))
    for kind, count in votes.most_common(1):
        if count >= max(0.3 * len(texts), 0.6 * votes.total()):
            return kind
    return "failure" if names_a_part else "ignore"
