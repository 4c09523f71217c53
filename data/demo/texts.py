"""Job texts for the SYNTHETIC demo mine, in the style of a workshop."""

import math
from random import Random
from statistics import NormalDist

from data.demo.running import Job
from data.demo.truth import FAULT_SPREAD

# Bars part the texts, and {side} is left or right. Running faults go from the smallest job to the largest.
FAULTS = {
    "Hydraulics": """Hydraulic filter blocked|Replace blown o-ring hyd tank|Pilot hose rubbed thru, leaking|
        Hyd hose blown|HYDRUALIC LEAK {side} REAR|HYD HOSE BURST {side} SIDE|R&I {side} hoist hose - leaking|
        HYD PUMP HOSE U/S|Hyd oil overheating|Hyd oil leak at pump|Hoist valve sticking|Repair hyd oil cooler leak|
        hyd pump noisy""",
    "Engine": """Air filters blocked, low power|Fuel filters blocked|FAN BELT SNAPPED|Coolant hose U/S|Turbo hose split|
        Coolant leak {side} side|Eng oil leak at rocker cover|Repair exhaust leak {side} bank|ENG DERATE - LOW POWER|
        Engine overheating|Water pump leaking|Injector fault|Low eng oil pressure|RADIATER LEAKING""",
    "Drivetrain": """{side} final drive breather leaking|Trans filter blocked|Tailshaft bolts loose|Diff oil leak|
        Trans oil leak|Repair drive shaft uni joint|TRANSMISION FAULT - WONT SHIFT|Torque converter overheating""",
    "Electrical": """Blown fuse|Horn U/S|Beacon U/S|{side} headlight not working|R&I {side} work light, broken|
        Reverse alarm not workng|Isolator faulty|BATTERIES FLAT|Repair wiring harness|Alternator fault - not charging|
        Wont crank, starter U/S""",
    "Brakes": """Repair {side} rear brake line|Low brake pressure alarm|Park brake wont release|Retarder fault|
        Brake accumulator U/S|BRAKES OVERHEATING|{side} front brake leaking""",
    "Bucket": """Bucket tooth missing|{side} wing shroud missing|Replace broken tooth adaptor|BUCKET TEETH WORN|
        Weld cracks in bucket|Repair cracked bucket lip""",
}
DIGGER_HYDRAULICS = """Hydraulic filter blocked|Pilot hose rubbed thru, leaking|Hyd hose blown|
    R&I stick cyl hose - leaking|BOOM HOSE BURST {side} SIDE|Hyd oil overheating|HYDRUALIC LEAK AT CONTROL VALVE|
    Repair hyd oil cooler leak"""
DEFECTS = """Replace worn wiper blades|Battery terminals corroded|Exhaust clamp loose|Re-clamp chafed hyd hose|
    Door seal torn|Seat belt frayed|Replace {side} mirror|Ladder step bent|Repair cracked handrail|
    Weld crack in {side} deck"""
NAMES = {
    "tyre": "tyre|TYRE|tyre",
    "engine": "engine|ENGINE|eng",
    "transmission": "transmission|TRANS|transmision",
    "final drive": "final drive|FINAL DRIVE|F/DRIVE",
    "hoist cylinder": "hoist cyl|HOIST CYLINDER|hoist cylinder",
    "main pump": "main pump|MAIN PUMP",
    "boom cylinder": "boom cyl|BOOM CYLINDER",
}
CHANGE_OUTS = {
    "target": "C/O {unit}|C/O {unit} - hours|Changeout {unit}|Planned C/O {unit}",
    "caught": "C/O {unit} on condition|Changeout {unit} - worn|C/O {unit} early",
    "failed": "{unit} failed - replace|Replace {unit} U/S|{unit} U/S, C/O|Replace failed {unit}",
}
TYRE_FAILURES = "{unit} blown|{unit} flat - rock cut|Replace {unit} - sidewall damage|{unit} U/S tread seperation"
FOLLOW_UPS = "Clean up after breakdown|Boily to assist|Callout - fitter to pit|Test run after repair"
_SIDES = {"left": "L/H|LH|LHS|Left", "right": "R/H|RH|RHS|Right"}


def one_of(texts: str, rng: Random) -> str:
    return rng.choice(texts.split("|")).strip()


def text_of(job: Job, rng: Random) -> str:
    """A service has its plan's text. A fitter types the rest, about half of them in capitals."""
    if job.kind == "service":
        return job.what.upper().replace(" H ", " HR ")
    if job.kind in CHANGE_OUTS:
        texts = TYRE_FAILURES if (job.what, job.kind) == ("tyre", "failed") else CHANGE_OUTS[job.kind]
        text = one_of(texts, rng).format(unit=_unit(job, rng))
    else:
        digs = job.what == "Hydraulics" and not job.machine.fleet.hauls
        texts = DEFECTS if job.kind == "defect" else DIGGER_HYDRAULICS if digs else FAULTS[job.what]
        text = _of_its_size(texts, job, rng).format(side=one_of(_SIDES[rng.choice(list(_SIDES))], rng))
    return text.upper() if rng.random() < 0.4 else text[0].upper() + text[1:]


def _of_its_size(texts: str, job: Job, rng: Random) -> str:
    """A longer job tends to get a text from later in the list."""
    z = math.log(job.hours / job.price.hours) / FAULT_SPREAD + FAULT_SPREAD / 2
    choices = texts.split("|")
    return choices[int(NormalDist().cdf(0.85 * z + rng.gauss(0, 0.5)) * (len(choices) - 1e-9))].strip()


def _unit(job: Job, rng: Random) -> str:
    name = one_of(NAMES[job.what], rng)
    if job.position in _SIDES:
        return f"{one_of(_SIDES[job.position], rng)} {name}"
    if job.position:
        forms = "POS {1} {0}|{0} pos {1}|{0} POS{1}" if job.what == "tyre" else "No {1} {0}|{0} #{1}"
        return one_of(forms, rng).format(name, job.position)
    return name
