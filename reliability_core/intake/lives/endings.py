"""What a status, a reason or a flag says of how a life ended: in a failure, in a planned removal, or not yet."""

import re
from collections.abc import Collection

from reliability_core.intake.lives.headings import FAILED, SUSPENDED
from reliability_core.intake.meaning.questions import Certainty, Guess
from reliability_core.intake.meaning.values import NO, YES
from reliability_core.intake.reading.text import Vocabulary, key_of, spaced
from reliability_core.words import quoted

ENDINGS = {
    "failure": "a failure",
    "replacement": "a planned removal",
    "end": "still running",
    "ignore": "no life, and left out",
}
BLANK, EVERY_ROW = "(blank)", "(every row)"
STATUS = Vocabulary(
    """status state outcome result event* censor* cens censur* suspen* fail* ended ending f_s f_or_s estado estatus
    situac* resultado falla* fallo falh* condition condic* observed uncensored planned scheduled"""
)
REASON = Vocabulary("reason* cause* mode why motivo causa razon razao modo type tipo remov*")
_FAILURE_MODE = Vocabulary(
    "failure_mode failure_type failure_cause cause_of_failure mode_of_failure modo_de_fal* tipo_de_fal* causa_d*_fal*"
)
_PLANNED = "planned scheduled sched programad* planificad* planead* planejad* preventiv* preventative"
_NOT = "not no non un nao sin sem without"
_NEGATED, _PLANNED_WORDS = Vocabulary(_NOT), Vocabulary(_PLANNED)


def _negated(words: str) -> str:
    return " ".join(f"{no}_{word}" for no in _NOT.split() for word in words.split())


# Each list takes its words out of the text before the next one looks, so phrases come before their parts.
_SENSES = {
    "unclear": Vocabulary("left_cens* interval* out_of_service fuera_de_servicio not_working not_running unknown"),
    "imminent": Vocabulary(
        """impending_fail* imminent_fail* incipient_fail* pre_fail* prefail* before_fail* failure_prevent* near_fail*
        potential_fail* failed_inspection failed_test failed_oil* failed_sample falla_inminente falha_iminente"""
    ),
    "suspended": Vocabulary(f"unfailed nff {_negated('fail* fault* falla* fallo falh*')}"),
    "unplanned": Vocabulary(
        f"unplanned unscheduled unsched uncensored {_negated(_PLANNED + ' censored censurad*')} emergenc* imprevist*"
    ),
    "failure": Vocabulary(
        """fail* breakdown* broke* corrective cm dead died death exact event falla* fallo* fallad* falh* averia*
        avaria* quebr* rotura roto correctiv* corretiv* seized blown burst blowout burnt burned catastrophic"""
    ),
    "fault": Vocabulary(
        "leak* crack* fault* defect* fractur* overheat* shorted premature fuga vazamento fisura trinca"
    ),
    "planned": Vocabulary(
        f"""{_PLANNED} pm pcr time_expired life_expired hours_expired hard_time end_of_hours time_based target
        opportun* oportun* midlife overhaul campaign upgrade por_horas"""
    ),
    "condition": Vocabulary("condition cbm oil_sample oil_analysis vibration predict* prediti* condicion condicao"),
    "running": Vocabulary(
        """running in_service in_use still operating operational working active installed fitted current ok good alive
        surviv* en_servicio en_operacion en_uso operando operativ* funcionando activo ativo em_servico em_operacao
        em_uso instalad* montad* rodando vigente"""
    ),
    "censored": Vocabulary("suspen* susp censor* cens censur* right"),
    "worn": Vocabulary("worn wear* desgast* gastad* end_of_life fin_de_vida fim_de_vida"),
    "damage": Vocabulary("accident* damage* impact cut dano* danad* acidente accidente corte"),
    "removed": Vocabulary("remov* replace* change* retir* cambi* reemplaz* troca* substitu* scrap* desmont*"),
}
_LEGEND = re.compile(r"\b(\w)\s*(?:[=:]|if |for )\s*")
_PLAIN_LEGEND = re.compile(r"(?i)\b[1y]\W+(if )?(yes|true|s[ií]|sim)\b|\b[0n]\W+(no|false|não)\b")
_UNSAID = "It does not say whether the unit was removed by plan. That moves the achieved life, not the life to failure"


def senses_of(text: str) -> set[str]:
    rest, found = spaced(text), set()
    for sense, words in _SENSES.items():
        rest, count = words.pattern.subn(" ", rest)
        found |= {sense} if count else set()
    return found | ({"unclear"} if found and _NEGATED(rest) else set())


def _flag(text: str) -> str:
    return text.lower().removesuffix(".0").removesuffix(",0")


def are_flags(values: Collection[str]) -> bool:
    """F and S alone are failed and suspended, though one is also false and the other sí."""
    marks = {_flag(value) for value in values if value}
    return bool(marks) and marks <= YES | NO and not marks <= {"f", "s"}


def _of_flag(text: str, heading: str, values: Collection[str]) -> Guess:
    if not text and any(_flag(value) in NO for value in values):
        return Guess("end", "open", f"The other rows of {quoted(heading)} say yes or no")
    yes, senses = _flag(text) in YES, senses_of(heading)
    certainty: Certainty = "sure"
    if _PLANNED_WORDS(heading) and not FAILED(heading):
        return Guess("replacement" if yes != ("unplanned" in senses) else "failure", "sure", "Its heading says so")
    if "unclear" in senses or (FAILED(heading) and SUSPENDED(heading) and senses >= {"failure", "censored"}):
        yes_fails, certainty = True, "open"
    elif "suspended" in senses or (SUSPENDED(heading) and "unplanned" not in senses):
        yes_fails = False
    elif FAILED(heading) or "unplanned" in senses:
        yes_fails = True
    else:
        yes_fails = "censored" not in senses
        certainty = "assumed" if key_of(heading) in ("status", "delta", "estado") and text.isdigit() else "open"
    if certainty == "open":
        reason = f"Under {quoted(heading)}, some programs mark the failures with 1 and others mark the suspensions"
        return Guess("failure" if yes == yes_fails else "end", "open", reason)
    reason = "Its heading says so" if certainty == "sure" else "By custom, a status of 1 is a failure"
    return Guess("failure", certainty, reason) if yes == yes_fails else Guess("end", "assumed", _UNSAID)


def _of_words(text: str, heading: str, values: Collection[str]) -> Guess | None:
    senses = senses_of(text)
    failed, planned = senses & {"failure", "unplanned"}, senses & {"planned", "condition", "imminent"}
    if "unclear" in senses or (failed and (planned or senses & {"suspended", "censored"})):
        return Guess("failure", "open", "Its words point both ways")
    if failed:
        if "running" in senses and not re.search("in service|in operation|en servicio|em servico", spaced(text)):
            return Guess("failure", "open", "Its words point both ways")
        return Guess("failure", "sure", "It says so")
    if "planned" in senses:
        return Guess("replacement", "sure", "It says so")
    if "running" in senses and not senses & {"removed", "fault", "worn", "damage"}:
        return Guess("end", "sure", "It says so")
    if planned:
        return Guess("replacement", "assumed", "It was removed on condition, before it failed")
    if senses & {"suspended", "censored"}:
        return Guess("replacement", "sure", "It says so") if "removed" in senses else Guess("end", "assumed", _UNSAID)
    if "worn" in senses and not _FAILURE_MODE(heading):
        return Guess("failure", "open", "A worn unit may have failed, or have been removed by plan before it did")
    if "damage" in senses and not _FAILURE_MODE(heading):
        return Guess("failure", "open", "Damage from outside is often counted apart from failures")
    if "fault" in senses:
        return Guess("failure", "assumed", "It names a fault")
    if senses == {"removed"} and any("failure" in senses_of(value) for value in values):
        return Guess("replacement", "assumed", "Other rows say that they failed, and these do not")
    return None


def _by_legend(text: str, heading: str, values: Collection[str]) -> Guess | None:
    """A heading may explain its codes, as "Status (1 = failed)" does. Of two codes, one explains both."""
    parts = _LEGEND.split(heading)
    legend = {_flag(code): _of_words(words, "", ()) for code, words in zip(parts[1::2], parts[2::2], strict=True)}
    told = [guess for code, guess in legend.items() if guess and code in map(_flag, values)]
    if legend.get(_flag(text)) or not (told and text and len(values) == 2):
        return legend.get(_flag(text))
    return (
        Guess("end", "assumed", _UNSAID)
        if told[0].value == "failure"
        else Guess("failure", "sure", "Its heading says so")
    )


def guess_ending(text: str, heading: str, values: Collection[str]) -> Guess:
    """For one cell, among the column's different `values`."""
    if guess := _by_legend(text, heading, values):
        return guess
    if _LEGEND.search(heading) and not _PLAIN_LEGEND.search(heading):
        return Guess("failure" if _flag(text) in YES else "end", "open", f"{quoted(heading)} does not explain it")
    if are_flags(values):
        return _of_flag(text, heading, values)
    key, keys = key_of(text), {key_of(value) for value in values}
    if key == "f":
        return Guess("failure", "sure", "F stands for failed")
    if key in ("s", "rc") or (key == "c" and keys & {"f", "u"}):
        return Guess("end", "assumed", _UNSAID)
    if key == "p" and keys & {"f", "u"}:
        return Guess("replacement", "assumed", "Beside F or U, P usually stands for planned")
    if (key == "u" and keys & {"p", "s", "c"}) or (key == "complete" and any("censor" in other for other in keys)):
        return Guess("failure", "assumed", "The other rows are planned or censored")
    if guess := _of_words(text, heading, values):
        return guess
    if _FAILURE_MODE(heading):
        if key in ("", "none", "ninguno", "ninguna", "nenhum", "nenhuma"):
            return Guess("end", "assumed", "It has no failure mode")
        return Guess("failure", "assumed", f"It stands under {quoted(heading)}")
    likeliest = "end" if key in ("", "c", "r") else "failure"
    return Guess(likeliest, "open", "It does not say whether the unit failed, was removed by plan or is still running")


def says_not_failed(text: str) -> bool:
    return not senses_of(text).isdisjoint({"running", "censored", "suspended", "planned"})


def is_vague(guess: Guess) -> bool:
    """Whether a second column may say more."""
    return guess.certainty == "open" or guess.reason == _UNSAID or guess[:2] == ("replacement", "assumed")


def combined(status: Guess, reason: Guess) -> Guess | None:
    """What a status and a reason say together; `None` where the reason adds nothing."""
    if reason.certainty == "open":
        return reason if status.certainty == "open" else None
    if status.certainty == "open":
        return reason
    if reason.value == status.value and not is_vague(status):
        return None
    if is_vague(status) and (reason.value != "failure" or status.value == "replacement"):
        return None if reason.reason == _UNSAID else reason
    if reason.certainty == "sure" or (reason.reason == _UNSAID and status.value == "failure"):
        return Guess(status.value, "open", "The two columns disagree")
    return None
