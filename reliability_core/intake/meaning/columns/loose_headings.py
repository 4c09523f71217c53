"""Headings that are in no list, read by their words: "Repair cost USD", "Hrs meter", "Horas detención"."""

import re

from reliability_core.intake.reading.text import Vocabulary, spaced, words_of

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


# The words below never settle a role. They say which unexplained columns deserve a second look, or a question.
of_stoppage = Vocabulary(
    """off_road vor down* breakdown* u_s averia* falla* falha* panne* ariza* outage* stop* lost loss delay* idle*
    standing unavail* repair* ttr oos out_of_service off_line offline det deten* parad* paraliz* muert* demora*
    indispon* inoper* fuera reparac* reparo perdid* arret* immobil* *stillstand* *ausfall* durus* kayip bekleme
    fermo stilstand *stopp* stillest* przestoj* postoj* *seisok* *seisont* henti rusak просто* ремонт* зогс* сул 停
    故障 维修 정지 중단 고장 수리"""
)
of_duration = Vocabulary(
    """dur duration* duracion duracao duree durata *dauer sure suresi tiempo tempo temps *zeit czas *tid kesto lama
    время"""
)
of_other_hours = Vocabulary(
    """labo* man manhour* mh hh hombre* homem obra crew fitter* tech* work worked trabaj* trabalh* arbeit* iscilik est
    estim* plan* sched* budget* target standard operat* operac* run* engine motor* smu meter horomet* horimet* since
    between tbf mtbf uptime interval* freq* age life shift* turno respons* travel lead per util* avail* disponib*
    чел трудо* 工时 人工"""
)
of_type = Vocabulary(
    """event type typ tip tipo* tipi class* clase categ* kateg* kind code cod codigo kod nature natureza art tur
    turu soort rodzaj jenis tyyppi laji вид тип код төрөл 类型 类别 区分 유형 구분"""
)
of_activity = Vocabulary("activ* ativ* aktiv* leistung* faaliyet* task* tarea* tarefa* work trabajo trabalho")
of_elapsed = Vocabulary("since between desde entre seit")
of_work_type = Vocabulary(
    """notif*_typ* order_typ* ord_typ* wo_typ* job_typ* work_typ* maint*_typ* tipo_aviso tipo_de_aviso
    tipo_de_interven* cl_orden cl_aviso"""
)
of_other_things = Vocabulary(
    """action* remedy resolution result* found detect* accion acao massnahme fail* fault* falla* falha* damage*
    defect* problem* symptom* sintoma* cause* causa* mode modo part parts compon* system* sistema* equip* machine*
    asset* vehicle* model* modelo fleet flota frota shift* turno* crew* team cuadrilla area* site* pit mine
    location* route* ruta priorit* prioridad* prioridade critical* operator* operador* driver fitter* mechanic*
    tecnico planner* trade* craft* dept depart* cent* centro* contractor* vendor supplier currency material*
    season* weather truck* engine* region* plant* zone* bay workshop* group* смена бригада участок"""
)
of_finish = Vocabulary(
    """end ended finish* complet* clos* clear* restor* returned released in_date in_service up off fin final fim
    termino cierre cierr* conclu* encerr* cloture *ende abschluss* abgeschlossen bitis kapanis tamamlan* fine slut*
    koniec zakoncz* selesai loppu* valmis* оконч* заверш* конец дууссан 结束 完成 完工 完了 종료 완료"""
)
of_start = Vocabulary(
    """start* begin* from on out inicio inic ini desde debut *beginn* von baslangic baslama inizio poczatek alku*
    mulai начал* эхэлсэн 开始 시작"""
)
of_numbering = Vocabulary("id oid ref no nr num number numero")
of_plans = Vocabulary(
    """bas basic bsc sched* plan planned target due expect* estim* next req* warranty eck* extrem* gstrp gltrp
    program* previst* base soll* план*"""
)
of_actuals = Vocabulary(
    """act actual* actstart actfinish real reel* reelle ist iststart* fiili gstri ausvn malf* fail* break* down
    out_of_service out_service averia* avaria* falla falha panne storung* ariza факт* отказ*"""
)
of_creation = Vocabulary(
    "creat* raised entered erdat creac* creado* criac* criado* cree erfass* angelegt olustur* создан*"
)
of_breakdown = Vocabulary(
    """breakdown* bd stop* parad* deten* averia* quebra* falla falha panne arret *ausfall* stillstand durus* ariza*
    awari* останов* авар* 停机"""
)
_PLAN = (
    r"\b(plan|plano|plani|sched\w*|programa)\b.*\b(ma[ni]\w*|pm|prev\w*|entretien)\b|"
    r"\b(maint\w*|mnt|pm|ppm|prev\w*|bakim)\b.*\b(plan|plani|schedule|call|routine)\b|wartungsp"
)
of_money = Vocabulary(
    """cost* custo* cout* *kosten* kostnad* koszt* *kustann* biaya maliyet* tutar* gasto* price value valor monto
    importe montant betrag spend* usd aud cad eur gbp zar brl clp pen rub sek pln idr rp руб стоимост* затрат*
    сумма зардал 费 金额 成本 비용 금액"""
)


def could_be_spent(heading: str) -> bool:
    """False for a budget, an estimate or a rate."""
    return not re.search(_NOT_SPENT, _spaced(heading))


def is_plan_number(heading: str) -> bool:
    return bool(re.search(_PLAN, spaced(heading))) and not re.search(
        r"\b(cost\w*|hours|hrs|dur\w*|date)\b", spaced(heading)
    )
