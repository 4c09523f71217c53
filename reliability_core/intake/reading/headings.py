"""The roles that a column can play, and the headings that suggest each. None is verified against a vendor's system."""

import re
import unicodedata
from functools import lru_cache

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
    "task": "Task flag",
    "parent": "Parent order",
    "site": "Site",
    "unit": "Unit of the reading or duration",
    "fleet": "Fleet",
    "commissioned": "Commissioning date",
    "retired": "Retirement date",
}

# Within a role, an earlier heading is preferred to a later one.
_HEADINGS = {
    "asset": """asset, asset id, assetnum, equipment, equnr, equip no, equip ident, evt object, target machine name,
        equipo, equipamento, equipement, ekipman, activo, ativo, asset number, asset no, asset name, asset code,
        equipment id, equipment number, equipment no, equipment name, equipment code, equip, equip id, machine,
        machine id, machine name, machine no, truck, truck id, truck no, vehicle, vehicle id, unit id, unit no,
        unit number, fleet no, fleet number, plant no, plant number, plant id, maquina, maschine, makine, camion,
        caminhao, kamyon, engin, anlage, rig, loader, excavator, unit, system, system id, engine, functional loc,
        functional location, func loc, tplnr, ubicacion tecnica, ubicac tecnica, local de instalacao, loc instalacao,
        poste technique, techn platz, technischer platz, teknik birim, tag, item, serial number, id, frota""",
    "timestamp": """timestamp, malfunct start, malfunction start, malfunction start date, ausvn, inicio averia,
        inicio de averia, inicio avaria, inicio da avaria, storungsbeginn, debut de panne, debut panne,
        ariza baslangici, delay start timestamp, start timestamp, actual start, actual start date, actstart, gstri,
        fe inicio real, fecha inicio real, inicio real, data inicio real, debut reel, date debut reelle, iststart,
        iststarttermin, fiili baslangic, failure date, breakdown date, down date, down at, down from, time down,
        start date, start datetime, start date time, started, start, date time, event date, date, fecha inicio,
        fecha de inicio, data inicio, data de inicio, date debut, date de debut, baslangic tarihi, baslangic, inicio,
        debut, beginn, startdatum, fecha, data, datum, tarih, reading date, measurement date, notif date,
        notification date, qmdat, fecha de aviso, data da nota, reportdate, reported date, date reported, evt reported,
        raised date, date raised, bas start date, basic start date, bsc start date, basic start, gstrp, eckstarttermin,
        fe inic extrema, fecha inicio extrema, data base inicio, created on, created, opened, job date, work date""",
    "start_time": """start malfn t, malfunction start time, malfunct start time, auztv, hora in averia,
        hora inicio averia, hora inicio avaria, hora inicio da avaria, storungsbeginn uhrzeit, actual start time,
        start time, hora inicio, hora de inicio, heure debut, heure de debut, startzeit, baslangic saati,
        gsuzi, raised time, time down, measurement time, time, hora, heure, uhrzeit, saat""",
    "end": """malfunct end, malfunct end date, malfunction end, malfunction end date, ausbs, fin de averia, fin averia,
        fim da avaria, fim avaria, storungsende, fin de panne, fin panne, ariza bitisi, delay finish timestamp,
        end timestamp, finish timestamp, actual finish, actual finish date, actual end, actual end date, actfinish,
        gltri, fecha fin real, fe fin real, fim real, data fim real, fin reelle, istende, fiili bitis, evt completed,
        up at, time up, up date, end date, finish date, end datetime, end date time, finished, finish, end, completed,
        date completed, completion date, fecha fin, data fim, date fin, date de fin, enddatum, bitis tarihi, bitis,
        fin, fim, ende""",
    "end_time": """malfunction end time, malfunct end time, malfn end t, auztb, hora fin averia, hora do fim da avaria,
        hora fim avaria, storungsende uhrzeit, actual finish time, actual end time, end time, finish time, hora fin,
        hora fim, heure fin, heure de fin, endzeit, bitis saati, gluzi, time up""",
    "event": """event, event type, work type, worktype, order type, auart, wo type, work order type, evt jobtype,
        job type, maint type, maintenance type, clase de orden, tipo de orden, tipo de ordem, type d ordre, auftragsart,
        siparis turu, siparis tipi, notifictn type, notification type, qmart, clase de aviso, tipo de nota,
        meldungsart, type d avis, bildirim turu, delay class category name, delay category, delay type, status desc,
        status code, delay class name, maintactivtype, tipo de mantenimiento, tipo de manutencao, bakim turu, type,
        tipo, art, tur, kind, event code, activity type, activity, category, censored, censoring, state""",
    "description": """description, short text, original shorttext, wo desc, evt desc, ktext, qmtxt, texto breve,
        kurztext, kisa metin, designation, texte court, work order description, order description, job description,
        job text, work description, fault description, failure description, descripcion, descricao, beschreibung,
        aciklama, desc, text, summary, delay class name, delay description, status desc, reason, fault, problem,
        work done, job, details, comments, comment, remarks, notes""",
    "age": """age, cumulative uptime, cumulative hours, cumulative age, cumulative time, cum hours, operating age,
        failure age, age at failure, time to event, event time, failure time, time, operating hours, operating time,
        running hours, run hours, hours, days, cycles, km, edad, idade, horas, heures, stunden, tiempo, tempo""",
    "meter": """meas totctrrdg, total counter reading, hour meter, hourmeter, meter reading, meter, smu, smr,
        smu reading, service meter, hour meter reading, meter hours, engine hours, machine hours, counter reading,
        counter, reading, horometro, horimetro, contador, lectura, leitura, compteur, horametre, zahlerstand,
        betriebsstunden, sayac, calisma saati, odometer""",
    "gap": """gap, tbf, time between failures, times between failures, hours between failures, days between failures,
        ttf, time to failure, interarrival, interarrival time, time since last failure, hours since last failure,
        uptime, interval""",
    "subsystem": """subsystem, mobile electrical, sub assembly, component, component group, assembly, subsistema,
        sous systeme, baugruppe, alt sistem, componente, composant, system, sistema, systeme, object part,
        failure class, failurecode, failure code""",
    "pm_type": """pm type, pm tier, pm level, pm code, service type, service level, service tier, tier, tipo de pm""",
    "downtime": """downtime, downtime after event, breakdown dur, breakdown duration, auszt, eauszt, duracion parada,
        duracion de parada, duracao da parada, duracao parada, ausfalldauer, ausfallzeit, duree d arret, duree arret,
        durus suresi, down hours, hours down, time to repair, repair time, ttr, outage, delay duration, lost time,
        duration, duracion, duracao, duree, dauer, sure""",
    "cost": """cost, total act costs, total actual costs, total actual cost, actual cost, actual costs, total cost,
        total costs, acttotalcost, cst tot reales, costes totales reales, custos tot reais, total couts reels,
        istkosten, gesamtkosten ist, summe istkosten, toplam fiili maliyet, costs, repair cost, costo, coste, custo,
        cout, kosten, maliyet, amount""",
    "order": """order, wonum, work order, aufnr, evt code, orden, ordem, ordre, auftrag, siparis, order number,
        order no, order id, work order number, work order no, work order id, wo, wo number, wo no, wo id, job number,
        job no, notification, qmnum, aviso, nota, avis, meldung, bildirim""",
    "status": """system status, status sistema, status del sistema, status do sistema, systemstatus, statut systeme,
        sistem durumu, sttxt, status, wo status, order status, work order status, evt status, estado, statut, durum""",
    "breakdown": "breakdown, breakdown indicator, msaus, parada, ausfall, arret",
    "task": "istask, is task, task",
    "parent": "parent, parent wo, parent work order",
    "site": "siteid, site",
    "unit": "charactunit, unit of measure, uom, maueh, duration unit, unit, unidad, unidade, unite, einheit, birim",
    "fleet": "fleet, fleet name, flota, frota, flotte, filo, equipment class, asset class, equipment type, model",
    "commissioned": """commissioned, commissioning date, commission date, commissioning, date commissioned,
        commissioned on, in service, in service date, start up date, inbdt, installdate, install date,
        installation date, installed, puesta en servicio, mise en service, inbetriebnahme, acquisition date,
        purchase date""",
    "retired": """retired, retirement date, retirement, retire date, date retired, retired on, decommissioned,
        decommissioning date, disposal date, disposed, sold, out of service, fecha de baja""",
}

_UNITS = {
    "hours": "h hr hrs hour hours hora horas heure heures std stunden saat smu smr horometro horimetro hourmeter",
    "minutes": "min mins minute minutes minuto minutos minuten dk dakika",
    "seconds": "s sec secs second seconds segundos secondes sekunden saniye",
    "days": "d day days dia dias jour jours tag tage gun",
    "weeks": "week weeks",
    "months": "month months",
    "years": "year years",
    "km": "km kms kilometres kilometers odometer",
    "miles": "mi miles",
    "cycles": "cycles",
}
UNIT_WORDS = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_CURRENCIES = {"usd", "aud", "cad", "eur", "gbp", "zar", "brl", "clp", "try", "tl", "nzd", "pen", "mxn", "in", "total"}
_LETTERS = str.maketrans({"ı": "i", "ß": "ss", "ø": "o", "ł": "l"})


def plain(text: str) -> str:
    """Lower case, without accents."""
    decomposed = unicodedata.normalize("NFKD", text.casefold()).translate(_LETTERS)
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


def key_of(text: str) -> str:
    """What is left of a heading without case, accents, spaces and punctuation."""
    return "".join(words_of(text))


def _index() -> dict[str, dict[str, int]]:
    index: dict[str, dict[str, int]] = {}
    for role, headings in _HEADINGS.items():
        for rank, heading in enumerate(headings.split(",")):
            index.setdefault(key_of(heading), {}).setdefault(role, rank)
    return index


_INDEX = _index()


@lru_cache(maxsize=4096)
def roles_for(heading: str) -> dict[str, int]:
    """The roles that a heading suggests, each with its rank: lower is surer. A unit or a bracketed note is ignored."""
    if len(heading) > 80:
        return {}
    bare = re.sub(r"[(\[].*?[)\]]", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    words = words_of(bare)
    while len(words) > 1 and (words[-1] in UNIT_WORDS or words[-1] in _CURRENCIES) and "".join(words) not in _INDEX:
        words.pop()
    exact = _INDEX.get(key_of(heading), {})
    return exact or _INDEX.get("".join(words), {})


def unit_in(heading: str) -> str | None:
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading.replace("d'", " ").replace("d’", " ")))
    return next((UNIT_WORDS[word] for word in reversed(words) if word in UNIT_WORDS), None)
