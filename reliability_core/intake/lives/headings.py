"""What the heading of a column in a table of lives says, in English, Spanish and Portuguese."""

import re
from dataclasses import dataclass
from typing import Literal

from reliability_core.intake.reading.headings import unit_in
from reliability_core.intake.reading.text import Vocabulary, spaced

LIFE_ROLES = {
    "age": "Life, or age at the end",
    "event": "Way it ended",
    "reason": "Reason for removal",
    "component": "Component",
    "count": "Number of lives in the row",
    "installed": "Machine's reading at installation",
    "removed": "Machine's reading at removal",
    "current": "Present reading, if still running",
    "installed_on": "Date of installation",
    "removed_on": "Date of removal",
    "entry": "Age when its records begin",
    "inspected": "Age when last seen working",
    "second": "Second usage",
    "second_installed": "Second usage at installation",
    "second_current": "Second usage now",
    "failures": "Number that failed",
    "suspensions": "Number that did not fail",
    "suspended_age": "Ages of those that did not fail",
}
Moment = Literal["", "current", "inspected", "entry", "installed", "start", "end"]
USAGES = ("km", "miles", "cycles", "starts", "loads", "tonnes", "metres")

_START = Vocabulary(
    "start started starting begin* began initial inicio inicial* iniciais comienzo comenz* comeco first from desde"
)
_RECORDS = Vocabulary(
    "record* observ* watched monitor* study tracking seen window data registro* estudio estudo seguimiento"
)
_ENTRY = Vocabulary("entry entered truncat* trunca* trunc delayed t0 tstart")
_INSTALLED = Vocabulary(
    """instal* fit fitted fitment fitting mount* montaje montagem montad* commission* colocac* entrada ingreso
    in_service_date date_in_service puesta_en_servicio"""
)
_END = Vocabulary(
    """remov* remoc* end ended ending exit stop finish* final finais finales fin fim termino fail* falla fallo falha
    retir* desmont* desinstal* uninstal* salida saida cambio troca change* replace* reemplazo
    substitui* scrap* baja t1 tstop"""
)
_CURRENT = Vocabulary("current now today latest present actuales *metro_actual edad_actual lectura_actual atual atuais")
_INSPECTED = Vocabulary("last_inspect* last_good last_ok lower ultima_inspec*")
_PREVIOUS = Vocabulary("previous prev prior anterior")
REMOVAL = Vocabulary("remov* remoc* off out retir* desmont* cambio troca change* replace* scrap*")
_SINCE = Vocabulary("since from_new desde_nuevo desde_novo desde_la desde_el desde_a desde_o")
LIFE = Vocabulary(
    """life lives lifetime* lifespan vida vidas ttf ttfs tsn tso survival achieved logradas durabilidad*
    time_to hours_to hrs_to cycles_to km_to days_to state_end_time since horas_hasta tiempo_hasta horas_ate tempo_ate"""
)
AGE = Vocabulary("age ages edad idade")
PART = Vocabulary("component* comp part parts pieza peca repuesto tyre tire neumatico pneu")
_TIME = Vocabulary("time times t duration tiempo tempo duracion duracao usage uso runtime reading lectura leitura")
METER = Vocabulary(
    "smu smr meter hourmeter odometer odo horometro horimetro odometro hodometro reading lectura leitura"
)
MACHINE = Vocabulary(
    "machine truck equipment equip vehicle asset frame chassis fleet loader equipo equipamento maquina camion caminhao"
)
GAPS = Vocabulary("gap* tbf between interarrival entre")
CUMULATIVE = Vocabulary("cumul* cum acumul*")
FAILED = Vocabulary("fail* event* observed dead died death broke* falla* fallo* falh* averia* quebr* uncensored")
SUSPENDED = Vocabulary("censored suspen* surviv* running unfailed censurad* sobreviv* in_service still working alive")
DATE = Vocabulary("date dates fecha data")
COUNT = Vocabulary(
    """quantity qty count counts freq* number_in* no_in* number_of* no_of* num_of* how_many cantidad cant frecuencia
    quantidade qtd qtde numero_de_unidades n_units"""
)
SERIAL = Vocabulary("id serial sn s_n tag ref index row line order wo serie codigo code")
BESIDE_THE_POINT = Vocabulary(
    """cost* price* usd aud value costo* custo* precio preco valor position pos posicion posicao slot side wheel axle
    cylinder target budget* benchmark expected design rated nominal oem warranty remaining meta objetivo esperad*
    restante downtime down repair* ttr mttr labour labor man parada reparo reparacion percent* pct rank per rate speed
    avg average mean tread depth temp temperature pressure size payload capacity cycle_time year interval"""
)
_USAGE_WORDS = {
    "km": Vocabulary("km kms kilomet* quilomet* odo odometer odometro hodometro"),
    "miles": Vocabulary("miles mileage millas milhas"),
    "cycles": Vocabulary("cycles ciclos revolutions revs"),
    "starts": Vocabulary("starts arranques partidas"),
    "loads": Vocabulary("loads trips cargas viajes viagens"),
    "tonnes": Vocabulary("tonnes tons tonnage toneladas"),
    "metres": Vocabulary("metres metros meters_drilled drilled"),
    "months": Vocabulary("meses"),
    "weeks": Vocabulary("semanas"),
    "years": Vocabulary("anos yrs"),
}
_CALENDAR = ("day", "week", "month", "dia", "mes")
_THOUSANDS = re.compile(r"\b(thousands?|000s?|x ?1 ?000|1 ?000s?|miles de|mil)\b")


@dataclass(frozen=True)
class Heading:
    """`moment` is when in a life its value was taken. `unit` is empty where it names none."""

    text: str
    moment: Moment
    unit: str

    @property
    def is_of_component(self) -> bool:
        """Whether it says that its values are the component's own, and not a machine's or a job's."""
        return PART(self.text) or ((LIFE(self.text) or AGE(self.text)) and not MACHINE(self.text))

    @property
    def is_of_machine(self) -> bool:
        return (METER(self.text) or MACHINE(self.text)) and not self.is_of_component

    @property
    def is_usage(self) -> bool:
        """Whether it names running time or another usage, whenever that was taken."""
        return bool(self.unit) or any(words(self.text) for words in (LIFE, AGE, _TIME, METER, GAPS))

    @property
    def is_measure(self) -> bool:
        """Whether it names an age, a reading or a usage."""
        named = (self.is_usage or bool(self.moment)) and spaced(self.text) not in _CALENDAR
        return named and not BESIDE_THE_POINT(self.text) and not re.search(r"%|/\s*(h|hr|day)\b", self.text)

    @property
    def full_unit(self) -> str:
        """Such as "thousand load cycles"."""
        words = spaced(self.text)
        name = "load cycles" if self.unit == "cycles" and "load" in words else self.unit
        return f"thousand {name}" if name and _THOUSANDS.search(words) else name


def _moment(text: str) -> Moment:
    words = spaced(re.sub(r"[(\[].*?[)\]]", " ", text)).split() or [""]
    edges = {words[-1], words[0] if len(words) == 2 and words[1] != "service" else ""}
    if _INSPECTED(text):
        return "inspected"
    if _CURRENT(text) and not _END(text):
        return "current"
    if _SINCE(text):
        return ""
    if _ENTRY(text) or (AGE(text) and "entrada" in words) or (_START(text) and _RECORDS(text) and not DATE(text)):
        return "entry"
    if _PREVIOUS(text) and _END(text):
        return "installed"
    if _END(text) or edges & {"off", "out", "upper"} or words[-1] in ("to", "hasta", "ate"):
        return "end"
    if _INSTALLED(text) or edges & {"on", "in"}:
        return "installed"
    return "start" if _START(text) else ""


def heading_of(text: str) -> Heading:
    """What a heading says of the numbers or dates under it."""
    bare = _THOUSANDS.sub(" ", spaced(text))
    unit = next((unit for unit, words in _USAGE_WORDS.items() if words(bare)), None) or unit_in(bare) or ""
    return Heading(text, _moment(text), "" if unit == "seconds" and "sec" not in bare else unit)
