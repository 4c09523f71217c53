"""The kind of work that a job's text describes."""

import re
from typing import Literal

from reliability_core.intake.job_text.tiers import pm_tier
from reliability_core.intake.reading.text import Vocabulary, spaced

Activity = Literal["failure", "replacement", "pm", "other", "fitting", ""]
"""`other` is no maintenance: a wash, a modification, a wait. `fitting` something new may be a repair or a project."""

_FAULT = Vocabulary(
    """fail* fault* leak* brok* break_down breakdown* crack* blown burst* repair* damag* u_s not_work* won_t wont
    will_not overheat* nois* missing loose worn seiz* alarm* flat punctur* no_start* no_power no_drive low stuck trip*
    burn* slip* fix* torn snapped sheared bent jam* blocked inop* defect* dead stall* smok* vibrat* split ruptur*
    not_charging not_cooling not_starting shut_down weep* drift* short_circuit collapsed
    falla* fallo* fuga* roto* rota rotas rotura* averi* repar* no_parte no_arranca no_da_partida no_funciona
    no_enciende danad* reventad* cortad* fisura* ruido* sobrecalent* recalent* trabad* quemad* pinch* suelt* desgast*
    falha* vazamento* quebr* furad* estourad* rompid* trinca* nao_liga nao_funciona travad* queimad* superaquec*
    panne* fuite* cass* creve* hs ne_demarre surchauff* fissur* eclate* bloque*
    *defekt* undicht* leck* *storung* *ausfall* gebrochen gerissen geplatzt *schaden uberhitz* kaputt
    ariza* kacak* kacag* kirik* kiril* patla* calismiyor guast* perdita rott* storing* lek lekkage kapot
    trasig* *lackage* *haveri* awari* wyciek* uszkodz* pekni* vika* vuoto* rikki rusak* kerusakan bocor* pecah patah
    putus отказ* неисправ* течь утечк* поломк* порыв* обрыв* перегрев* трещин* прокол* не_запуск* не_работ* износ*
    эвдр* гэмт* 故障 漏 损坏 断裂 破 异响 无法 过热 고장 누유 파손 불량 누수"""
)
_CHANGE_OUT = Vocabulary("changeout* change_out* c_o overhaul* rebuild* planned_repl* planned_chang* mid_life midlife "
    "cambio_de_comp* *austausch*")  # fmt: skip
_SERVICE = Vocabulary(
    """servic* svc pm inspec* inspek* inspez* prevent* routine *wartung* periyodik bakim* revis* entretien pauta*
    scheduled greasing lubrication lube_round oil_change change_oil lubricacion lubrificacao engrase graissage
    vidange cambio_de_aceite troca_de_oleo olwechsel tagliando onderhoud przeglad* *tarkastus* *huolto* servis*
    inspeksi berkala то техобслуживание осмотр* 保养 点检 巡检 点検 점검"""
)
_NO_SERVICE = re.compile(r"out of service|service (brake|call|truck)|fuera de servicio|freno de servicio|\d ?pm\b")
_DUE_AT = re.compile(r"\b(ps|mp|sv) ?[0-9]{1,4}[05]0\b")
_MAINTENANCE = Vocabulary("mant* manut* maint*")
OTHER_WORK = """wash* clean cleaning paint* repaint* modif* upgrade* retrofit* capital capex project improvement*
    sample* sampling housekeeping audit* relocat* decal* signage lavado* lavar limpieza* limpiar pintura* pintar
    mejora* muestra* muestreo lavagem limpeza* melhoria* amostra* nettoyage lavage peinture amelioration* prelevement*
    *reinigung* *wasche umbau* anderung* verbesserung* lackier* temizlik* yikama* boya* tadilat iyilestirme numune*
    pulizia lavaggio mycie czyszczenie modernizac* tvatt* rengoring ombyggnad pesu cuci pencucian pembersihan
    мойка очистка покраска модерниз* уборка 清洗 清洁 改造 喷漆 세차 청소 개조"""
OPERATING = """hot_seat* meal* lunch crib smoko blast* weather rain fog lightning standby stand_by idle queu*
    refuel* fuelling fueling shift_change shiftchange meeting training no_operator no_loader no_truck* no_driver
    evacuation colacion almuerzo tronadura voladura clima lluvia cambio_de_turno sin_operador abastec* reunion
    refeicao almoco detonacao desmonte chuva troca_de_turno sem_operador repas intemperie* meteo sprengung wetter
    schichtwechsel tanken yemek patlatma vardiya_degisimi hujan istirahat makan обед пересмен* заправк* взрыв*
    метео* погод* 吃饭 交接班 爆破 加油 天气 식사 교대"""
WAITING = "wait* espera* aguardando attente warten bekleme menunggu tunggu oczekiwanie ожидание 等待 대기"
_OTHER = Vocabulary(f"{OTHER_WORK} {OPERATING} {WAITING}")
_SIGNAL = re.compile(r"\b(log ?(in|out|on|off)|move to)\b|(?<!not )\b(running|started|opened|normal)$")
_FITTING = Vocabulary("install* fit_new instal* montar montaje einbau*")


def activity_in(text: str) -> Activity:
    words = spaced(text)
    routine = _SERVICE.pattern.search(_NO_SERVICE.sub(" ", words))
    fault = _FAULT.pattern.search(words)
    if _CHANGE_OUT.pattern.search(words) and not (routine and pm_tier(text)):
        return "replacement"
    if (pm_tier(text) or _DUE_AT.search(words)) and (not fault or (routine and routine.start() < fault.start())):
        return "pm"
    if fault or routine:
        return "failure" if fault else "pm"
    if _OTHER.pattern.search(words) or _SIGNAL.search(words):
        return "other"
    return "fitting" if _FITTING.pattern.search(words) else ""


def is_tiered_service(text: str) -> bool:
    """True for "500 HR SERVICE", and not for "leak found at 500 hr service"."""
    return bool(pm_tier(text)) and (_SERVICE(text) or _MAINTENANCE(text)) and not _FAULT(text)
