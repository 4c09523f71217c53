"""What each work type means: suggested from its name and its job text, for the user to confirm."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.job_text.subsystems import classify
from reliability_core.intake.reading.headings import key_of, plain, words_of
from reliability_core.intake.recipe import Kind
from reliability_core.words import tier_name

YES = {"x", "y", "yes", "true", "1", "t", "ja", "si", "sim", "oui", "evet"}
BLANK_TYPE = "(blank)"
UNTYPED, UNTYPED_SERVICE, FLAGGED, NOT_FLAGGED = (
    "(all rows)",
    "(service in the job text)",
    "(breakdown)",
    "(no breakdown)",
)
Basis = Literal["chosen", "name", "suggested", "unknown"]

# The first list with a word in the name decides: "planned replacement" is no PM, and "unplanned" no "planned".
_NAMES: dict[Kind, str] = {
    "ignore": """ignore meal meals lunch crib break blast blasting weather rain fog dust standby idle operating
        operational production ready hauling loading queue queuing refuel refuelling refueling fuelling fueling shift
        shiftchange meeting training operator capital capex project modification admin cancelled""",
    "failure": """failure failures failed fail fault breakdown breakdowns corrective corr cm em bd bm brk bkdn emergency
        brkd unplanned unscheduled unsched reactive repair repairs imprevisto imprevista
        falla fallo averia correctivo correctiva corretiva
        corretivo falha avaria quebra panne correctif curatif storung ausfall instandsetzung reparatur ariza arizi""",
    "replacement": """replacement replaced overhaul rebuild renewal changeout reemplazo substituicao remplacement
        austausch revizyon""",
    "pm": """pm ppm preventive preventative prev service servicing scheduled planned routine inspection insp preventivo
        preventiva preventif wartung inspektion periyodik planli programado programada""",
    "start": "start entry commissioned",
    "end": "end censored censor suspended suspension susp",
}
_MISLEADING = r"out of service|service call|field service|\b(no|non|not) (breakdown|failure)"
_WORKSHOP = ("maint", "mech", "elec", "repair", "breakdown", "servic", "pm")
_SERVICE_WORDS = (
    r"(?<!out of )servic(?!e brake)|\bpm\b|inspe[ck]|prevent|routine|wartung|periyodik|bakim|revis|entretien|pauta|"
    r"scheduled"
)
_JOB_TEXT: dict[Kind, str] = {
    "failure": r"fail|fault|leak|brok|break ?down|crack|blown|burst|repair|damag|\bu/s\b|not work|won'?t|overheat|"
    r"nois|missing|loose|worn|seiz|alarm|\bflat\b|punctur|\bno (start|power|drive)|\blow\b|stuck|trip|burn|slip|"
    r"\bfix|fall[ao]|fuga|\brot[ao]|averi|repar|falha|vazamento|quebr|panne|fuite|\bcass|defe[kc]t|undicht|leck|"
    r"storung|ausfall|ariza|kacak|kacag|kirik|patla",
    "replacement": r"change ?-?out|\bc/o\b|overhaul|rebuild|planned (repl|chang)|mid-?life|cambio de comp|austausch",
    "pm": _SERVICE_WORDS,
}
_TIER = re.compile(
    r"(?<![0-9.,a-z-])(?:pm ?-?)?([1-9][0-9]?[,. ][0-9]{3}|[1-9][0-9]{1,4}|[1-9][0-9]?k) ?-?"
    r"(?:h|hs|hrs?|hours?|hourly|horas?|heures?|std|stunden|saat\w*|smu)\b"
    r"|\bpm ?-?([1-9][0-9]{2,4})\b|\b([1-9][0-9]{0,3}[05]0|[1-9][05]0) (?:service|svc|pm)\b"
)


@dataclass(frozen=True)
class WorkType:
    """`kind` is `None` while nothing speaks for any meaning; such rows are left out, never taken as failures."""

    value: str
    rows: int
    kind: Kind | None
    basis: Basis
    reason: str
    samples: tuple[str, ...]


def kind_by_name(value: str) -> Kind | None:
    # PM01 and its like say nothing: at most SAP sites PM01 is corrective.
    if re.fullmatch(r"[a-z]{1,3}0[0-9]|[a-z]{1,3}[1-9][0-9]", key_of(value)) and not pm_tier(value):
        return None
    words = set(words_of(value)) | {key_of(value)}
    if re.search(_MISLEADING, " ".join(words_of(value))):
        return None
    if "delay" in words and not any(word.startswith(_WORKSHOP) for word in words):
        return "ignore"
    if words & {"no", "non", "nao", "not"} and words & set(_NAMES["pm"].split()):
        return "failure"
    if words & {"failure", "breakdown"} and not words & {"no", "not", "non"}:
        return "failure"
    if key_of(value) == "down":
        return "failure"
    found = next((kind for kind, names in _NAMES.items() if words & set(names.split())), None)
    if found in ("start", "end") and len(words_of(value)) > 3:
        return None
    return found or ("pm" if pm_tier(value) or re.fullmatch(r"pm([1-9]|[a-e]|i+)", key_of(value)) else None)


def is_known_type(value: str) -> bool:
    return kind_by_name(value) is not None or bool(re.fullmatch(r"(PM|ZM|ZP)[0-9]{2}", value))


def pm_tier(text: str) -> str:
    """The tier that a text such as "500 HR SERVICE" or "PM1000" names, or an empty string."""
    match = _TIER.search(plain(text[:200]))
    if not match:
        return ""
    hours = int(re.sub(r"[,. ]", "", match[1] or match[2] or match[3]).replace("k", "000"))
    return tier_name(hours) if hours >= 50 and hours % 25 == 0 else ""


def reads_as_service(text: str) -> bool:
    return _kind_of_text(text) == "pm"


def _kind_of_text(text: str) -> Kind | None:
    simple = plain(text[:200])
    if pm_tier(text) and re.search(_SERVICE_WORDS + "|mant|manut", simple):
        return "pm"
    order: tuple[Kind, ...] = ("replacement", "failure", "pm")
    found = next((kind for kind in order if re.search(_JOB_TEXT[kind], simple)), None)
    return found or ("pm" if pm_tier(text) else None)


def suggest(rows: pd.DataFrame, heading: str, chosen: Mapping[str, Kind]) -> list[WorkType]:
    """`rows` has `type`, `asset` and `description`, in each asset's order of events. The commonest type comes first."""
    coded = _coded(rows, heading)
    loosely = {value.casefold(): kind for value, kind in chosen.items()}
    types = []
    for value, own in rows.groupby("type", sort=False, observed=True)["description"]:
        texts = [text for text in own.iloc[:: len(own) // 400 + 1].tolist() if text]
        kind: Kind | None = chosen.get(value) or loosely.get(value.casefold())
        basis: Basis = "chosen"
        reason = "Chosen"
        if kind is None:
            kind, basis, reason = _meaning(value, texts, coded)
        samples = tuple(text for text, _ in pd.Series(texts, dtype=object).value_counts().head(3).items())
        types.append(WorkType(value, len(own), kind, basis, reason, samples))
    return sorted(types, key=lambda work: (-work.rows, work.value))


def _meaning(value: str, texts: list[str], coded: Mapping[str, Kind]) -> tuple[Kind | None, Basis, str]:
    special: dict[str, tuple[Kind, str]] = {
        UNTYPED: ("failure", "The file has no work-type column"),
        UNTYPED_SERVICE: ("pm", "The job text names a service"),
        FLAGGED: ("failure", "The breakdown flag is set"),
        NOT_FLAGGED: ("ignore", "The breakdown flag is not set"),
    }
    if value in special:
        return special[value][0], "suggested", special[value][1]
    if value.lower() in coded:
        return coded[value.lower()], "name", "From where the codes stand in each history"
    if value == BLANK_TYPE:
        return None, "unknown", "These rows have no work type"
    if kind := kind_by_name(value):
        return kind, "name", "From its name"
    votes = pd.Series([_kind_of_text(text) for text in texts], dtype=object).value_counts()
    if len(votes) and votes.iloc[0] >= max(0.3 * len(texts), 0.6 * votes.sum()):
        noun = {"failure": "repairs", "pm": "services", "replacement": "change-outs"}[votes.index[0]]
        return votes.index[0], "suggested", f"{votes.iloc[0] / len(texts):.0%} of its job texts read as {noun}"
    if (
        len(words_of(value)) <= 3
        and len(value) > 4
        and classify(pd.Series([value], dtype="string[pyarrow]"), {})[0] != OTHER
    ):
        return "failure", "suggested", "It names a part of the machine"
    return None, "unknown", "Neither its name nor its job text says what it is"


def _coded(rows: pd.DataFrame, heading: str) -> dict[str, Kind]:
    """Numeric or one-letter codes, taken only when the start and end codes stand where starts and ends must."""
    if rows["type"].nunique() > 4:
        return {}
    codes = rows["type"].astype(str).str.lower()
    present = set(codes.unique())
    first, last = ~rows["asset"].duplicated(), ~rows["asset"].duplicated(keep="last")

    def only_on(code: str, edge: pd.Series) -> bool:
        return bool(np.all(edge[codes == code]))

    if (
        present <= {"0", "1", "2", "3"}
        and "0" in present
        and only_on("0", first)
        and only_on("3", last)
        and not only_on("0", last)
    ):
        return {"0": "start", "1": "failure", "2": "pm", "3": "end"}
    if present == {"s", "f", "e"} and only_on("s", first) and only_on("e", last):
        return {"s": "start", "f": "failure", "e": "end"}
    pairs = [("0", "1")] if key_of(heading).startswith("censor") else [("1", "0"), ("f", "s"), ("f", "e"), ("f", "c")]
    for failure, end in pairs:
        if present <= {failure, end} and only_on(end, last):
            return {failure: "failure", end: "end"}
    return {}
