"""What a work type's name says. It is sure only if every word is understood and all agree."""

import re
from functools import lru_cache

from reliability_core.intake.job_text.activity import OPERATING, OTHER_WORK, WAITING
from reliability_core.intake.job_text.tiers import pm_tier
from reliability_core.intake.meaning.questions import Certainty, Guess
from reliability_core.intake.reading.text import Vocabulary, key_of, spaced

# Each list takes its words out of the name before the next one looks, so phrases come before their parts.
_SENSES = {
    "unclear": "out_of_service service_call* field_service fuera_de_servicio",
    "denied": """emergency_service* emergency_response emergency_drill non_repair no_repair non_maint* no_breakdown
        non_breakdown not_breakdown no_failure non_failure not_failure no_fault sin_falla sem_falha""",
    "unplanned": """unplanned unscheduled unsched emergency urgent reactive break_in non_scheduled not_scheduled
        non_planned not_planned un_planned un_scheduled non_routine no_programad* no_planificad* no_planead*
        nao_programad* nao_planejad* non_planifi* non_programm* imprevist* imprevu* emergenc* urgen* ungeplant*
        unplanmassig* plansiz acil nieplanow* oplanerad* akut* ongepland* tidak_terencana tidak_terjadwal внепланов*
        непланов* 非计划 计划外 紧急 긴급 비계획""",
    "breakdown": """failure* failed fail breakdown* break_down bd bm brk bkdn brkd em falla fallas fallo averia* falha
        falhas avaria* quebra panne* depannage storung* ausfall ariza* arizi guasto storing haveri awari* vika rusak
        kerusakan отказ* авари* поломк* эвдрэл 故障 抢修 고장 돌발""",
    "corrective": """fault faults corrective corr cm repair* correctiv* corretiv* correttiv* correctif curati*
        korrektiv* correctief repar* riparazione instandsetzung onarim tamir duzeltici avhjalpande naprawa korjaus
        perbaikan korektif внеплановыи_ремонт неисправност* 수리 사후 修理""",
    "defect": "defect defects backlog follow_up deferred",
    "replacement": """replacement* replaced overhaul* rebuild* renewal changeout* change_out* reemplazo substituicao
        remplacement austausch revizyon cambio_de_componente* капитальныи_ремонт капремонт 大修""",
    "preventive": """pm ppm preventiv* preventative prev inspect* insp inspecc* inspeca* inspek* preventif wartung
        periyodik onleyici pauta lubric* lubrific* predict* prediti* pdm statutory calibration vorbeugend*
        preventief forebyggande przeglad prewenc* *huolto berkala то ппр техобслуживание техническое_обслуживание
        保养 预防 点检 예방 점검 定期""",
    "planned": """scheduled sched planned routine periodic* programad* planificad* planead* planejad* planifi*
        programm* geplant* planmassig* planli planow* planerad* gepland* terencana terjadwal планов* 计划 정기 계획""",
    "service": "service services servicing servicio servico servis entretien",
    "other": f"ignore admin cancelled proyecto projeto projet projekt* proje {OTHER_WORK}",
    "operating": f"""{OPERATING} operating operational operacional* operativ* operationnel* ready hauling loading
        dust upstream downstream other_equipment other_machine* process proceso processo procede prozess* proses
        external extern* reserva 工艺 технологическ*""",
    "waiting": WAITING,
    "alarm": "alarm* warning* info information* alert* notice advertencia warnung uyari предупреждение",
    "trip": "trip trips tripped",
    "people": "shift operator* operador* production produccion producao break breaks turno",
    "start": "start entry commissioned",
    "end": "end censored censor suspended suspension susp",
    "workshop": """maint* mant* manut* mech* mecani* elec* eletr* elektr* equipment equipo equipamento machine
        workshop instandhaltung bakim onderhoud underhall ремонт 维修 检修 정비 보전""",
    "delay": "delay* demora* atraso* retard*",
    "down": "down downtime stop stoppage outage parada* detencion* arret* stillstand durus простои 停机",
    "filler": """work works order orders job jobs event call type general minor major day night daily weekly monthly
        quarterly annual yearly reported request* component* change shutdown time and or of for on in by the de del da
        do la por d y e h hr hrs hour hours a b c""",
}
_WORDS = {sense: Vocabulary(words) for sense, words in _SENSES.items()}
_CODE = re.compile(r"[a-z]{1,3}(?:0[0-9]|[1-9][0-9])")


def _senses(name: str) -> tuple[set[str], list[str]]:
    """The senses of a name's words, and the words that have none."""
    rest, found = re.sub(r"\bpm ?0[0-9]\b", " ", spaced(name)), set()
    for sense, words in _WORDS.items():
        rest, count = words.pattern.subn(" ", rest)
        found |= {sense} if count else set()
    return found - {"filler"}, [word for word in rest.split() if not re.search("[0-9]", word)]


@lru_cache(maxsize=8192)
def guess_by_name(name: str) -> Guess | None:
    """`None` where the name says nothing, as with PM01, which at most SAP sites is corrective."""
    if (_CODE.fullmatch(key_of(name)) and not pm_tier(name)) or re.search("[0-9]:[0-9]{2}", name):
        return None
    senses, unknown = _senses(name)
    if pm_tier(name) or re.fullmatch(r"pm([1-9]|[a-e]|i+)", key_of(name)):
        senses, unknown = senses | {"preventive"}, []
    if "unclear" in senses or (found := _kind(senses)) is None or (found[0] in ("start", "end") and unknown[2:]):
        return None
    kind, certainty, telling = found
    if unknown and not (kind in ("start", "end") and certainty == "sure"):
        certainty = "assumed" if telling and certainty != "open" else "open"
    reasons = {"sure": "Its name says so", "assumed": "Its name suggests it", "open": "Its name does not settle it"}
    return Guess(kind, certainty, reasons[certainty])


def _kind(senses: set[str]) -> tuple[str, Certainty, bool] | None:
    """The kind, how sure the known words make it, and whether they are telling enough to outweigh unknown ones."""

    def has(names: str) -> bool:
        return not senses.isdisjoint(names.split())

    def unless(doubts: str, qualms: str = "") -> Certainty:
        return "open" if has(doubts) else "assumed" if has(qualms) else "sure"

    if has("denied"):
        return "ignore", "assumed" if has("delay") else "open", False
    if has("breakdown corrective defect"):
        if has("defect") or (has("planned preventive") and not has("unplanned")):
            certainty = "sure" if senses == {"defect"} else unless("breakdown operating other", "defect corrective")
            return "defect", certainty, True
        return "failure", unless("operating other waiting alarm", "people service replacement"), True
    if has("operating other") or (has("delay waiting people") and not has("workshop preventive service replacement")):
        plain = has("operating other delay waiting") or senses == {"people"} or has("planned")
        certainty = unless("workshop preventive", "unplanned planned service down waiting") if plain else "open"
        return "ignore", certainty, has("operating other delay")
    if has("alarm trip waiting"):
        return "failure" if has("trip") else "ignore", "open", False
    if has("unplanned"):
        vague = has("down delay") and not has("workshop")
        return "failure", "assumed" if vague else unless("preventive planned", "people service"), has("workshop")
    if has("replacement"):
        return "replacement", unless("", "people"), True
    if has("preventive planned service"):
        vague = has("down delay") and not has("workshop preventive service")
        return "pm", "assumed" if vague else unless("", "people"), has("preventive workshop service")
    if senses in ({"start"}, {"end"}):
        return next(iter(senses)), "sure", True
    return ("failure", "assumed" if senses == {"down"} else "open", False) if has("down") else None


def kind_by_name(name: str) -> str | None:
    """The kind that a work type's name suggests, however weakly; `None` where it says nothing."""
    guess = guess_by_name(name)
    return guess.value if guess else None


def names_a_stop(name: str) -> bool:
    """Whether the name itself says that the machine broke down, as "Corrective" does not."""
    return kind_by_name(name) == "failure" and not _senses(name)[0].isdisjoint({"breakdown", "unplanned", "down"})


def names_a_trade(name: str) -> bool:
    """Such as "Mechanical", which says who worked and not why."""
    return _senses(name) == ({"workshop"}, [])


def kind_of_flag(heading: str) -> str | None:
    """`pm` or `failure`, if that is what a yes means under this heading, as under "Planned?" or "Is corrective"."""
    guess = guess_by_name(re.sub(r"\b(is|flag|y n|yes no|s n)\b", "", spaced(heading)))
    return guess.value if guess and guess.certainty == "sure" and guess.value in ("pm", "failure") else None


def names_a_breakdown(name: str) -> bool:
    """Unlike "Unscheduled down", which may be any delay."""
    return names_a_stop(name) and "breakdown" in _senses(name)[0]
