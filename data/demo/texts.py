"""Job texts for the SYNTHETIC demo mine, in the style of a workshop."""

from random import Random

from data.demo.running import Job

# Bars part the texts. {side} is left or right.
FAULTS = {
    "Hydraulics": """Hyd hose blown|HYD HOSE BURST {side} SIDE|R&I {side} hoist hose - leaking|Hyd oil leak at pump|
        HYDRUALIC LEAK {side} REAR|Hoist valve sticking|Repair hyd oil cooler leak|hyd pump noisy|Hyd oil overheating|
        Replace blown o-ring hyd tank|HYD PUMP HOSE U/S|Hydraulic filter blocked|Pilot hose rubbed thru, leaking""",
    "Engine": """Engine overheating|ENG DERATE - LOW POWER|Coolant leak {side} side|RADIATER LEAKING|Injector fault|
        Fuel filters blocked|Eng oil leak at rocker cover|Water pump leaking|FAN BELT SNAPPED|Low eng oil pressure|
        Repair exhaust leak {side} bank|Air filters blocked, low power|Turbo hose split|Coolant hose U/S""",
    "Drivetrain": """Trans oil leak|TRANSMISION FAULT - WONT SHIFT|Diff oil leak|Repair drive shaft uni joint|
        Torque converter overheating|{side} final drive breather leaking|Trans filter blocked|Tailshaft bolts loose""",
    "Electrical": """{side} headlight not working|BATTERIES FLAT|Alternator fault - not charging|Wont crank, starter U/S|
        Repair wiring harness|Beacon U/S|Reverse alarm not workng|Isolator faulty|R&I {side} work light, broken|
        Blown fuse|Horn U/S""",
    "Brakes": """Park brake wont release|{side} front brake leaking|Low brake pressure alarm|BRAKES OVERHEATING|
        Retarder fault|Brake accumulator U/S|Repair {side} rear brake line""",
    "Bucket": """Bucket tooth missing|Replace broken tooth adaptor|Repair cracked bucket lip|BUCKET TEETH WORN|
        {side} wing shroud missing|Weld cracks in bucket""",
}
DIGGER_HYDRAULICS = """Hyd hose blown|BOOM HOSE BURST {side} SIDE|R&I stick cyl hose - leaking|Hyd oil overheating|
    HYDRUALIC LEAK AT CONTROL VALVE|Repair hyd oil cooler leak|Pilot hose rubbed thru, leaking|Hydraulic filter blocked"""
DEFECTS = """Repair cracked handrail|Weld crack in {side} deck|Seat belt frayed|Replace {side} mirror|Ladder step bent|
    Re-clamp chafed hyd hose|Door seal torn|Replace worn wiper blades|Exhaust clamp loose|Battery terminals corroded"""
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
        text = one_of(texts, rng).format(side=one_of(_SIDES[rng.choice(list(_SIDES))], rng))
    return text.upper() if rng.random() < 0.4 else text[0].upper() + text[1:]


def _unit(job: Job, rng: Random) -> str:
    name = one_of(NAMES[job.what], rng)
    if job.position in _SIDES:
        return f"{one_of(_SIDES[job.position], rng)} {name}"
    if job.position:
        forms = "POS {1} {0}|{0} pos {1}|{0} POS{1}" if job.what == "tyre" else "No {1} {0}|{0} #{1}"
        return one_of(forms, rng).format(name, job.position)
    return name
