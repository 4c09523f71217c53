"""Component, position, action and failure mode, read from one text."""

from collections import defaultdict

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import job_text
from reliability_core.intake.job_text.jobs import ACTIONS, read_job, read_jobs
from reliability_core.intake.job_text.lexicon import ENGLISH, IBERIAN, NOUNS, entries_of, lexicon, vocabulary_file

READINGS = """
C/O L/H F/DRIVE | final drive | left | replace |
R&I RH wheel motor | wheel motor | right | replace |
R/R alternator | alternator | | replace |
Replace R/R strut | strut | right rear | replace |
L/H/F strut U/S | strut | left front | | not working
POS 3 tire blown | tyre | 3 | | blown
Change pos 1 & 2 tyres | tyre | 1 and 2 | replace |
swap both fan pumps | fan pump | both | replace |
CHANGEOUT LH&RH TRACKS | track | left and right | replace |
Renew LH front and rear carry rollers | carrier roller | left front and left rear | replace |
oil leak on boom cylinder hose | boom cylinder hose | | | leak
burst hose on hoist ram | hoist cylinder hose | | | blown
Changeout CYLINDER, BOOM - LEFT | boom cylinder | left | replace |
renew seal final drive | final drive seal | | replace |
Change oil in RH final drive | final drive oil | right | replace |
engine oil leak | engine | | | leak
transmision changout | transmission | | replace |
replce hydraulichose | hydraulic hose | | replace |
Repair rhstick cylnder | stick cylinder | right | repair |
RH200-SWING GEARCASE CHANGEOUT | slew gearbox | | replace |
Engine changeout 25/01/08 | engine | | replace |
Replace 2 idlers | idler | | replace |
Check radiator and replace | radiator | | replace |
Repair engine and replace hose | engine | | repair |
Inspect engine for replacement | engine | | inspect |
Quote to replace transmission | transmission | | other |
Removed engine, installed new engine | engine | | replace |
Engine overheating replace thermostat | engine thermostat | | replace | overheating
Retension head pulley bearing bolts | head pulley bearing bolt | | adjust |
slurry pump impeller worn | impeller | | | worn
Replace rotary head | rotary head | | replace |
Replace bullwheel | bullwheel | | replace |
500 HR SERVICE | | | service |
oil leak | | | | leak
Cambio mando final izq. | final drive | left | replace |
Cambio de motor | engine | | replace |
Fuga en manguera de cilindro de levante derecho | lift cylinder hose | right | | leak
Troca de óleo do motor | engine oil | | replace |
Substituir transmissão | transmission | | replace |
"""
NO_NEW_ENGINE = """Replace engine mounts; Replace engine widget; replace engine bay door latch;
Replace engine start switch;
Replace engine shutdown timer; Replace engine long life filters; Replace bleeder on engine; replace turbo LH engine;
Replace engine and transmission oil; Replace engine to transmission drive shaft; Engine stalls change out XYZQ;
Cambio filtro de aire motor; Prepare for engine changeout; Replace engine adjusting bolt"""


@pytest.mark.parametrize("line", READINGS.strip().splitlines())
def test_what_fitters_type(line):
    text, *expected = (part.strip() for part in line.split("|"))
    assert list(read_job(text)[:4]) == expected


@pytest.mark.parametrize("text", [text.strip() for text in NO_NEW_ENGINE.split(";")])
def test_work_on_an_engines_part_replaces_no_engine(text):
    job = read_job(text)
    assert (job.component, job.action) != ("engine", "replace")


def test_a_list_of_units_and_a_shared_head():
    assert read_job("Replace LH engine and RH final drive").also == (("final drive", "right"),)
    both = read_job("replace boom and stick cylinders LH")
    assert (both.component, both.position, both.also) == ("boom cylinder", "left", (("stick cylinder", "left"),))


def test_the_equipment_and_the_other_texts_settle_what_one_text_cannot():
    assert read_job("Cambio de motor", plant=True).component == "motor"
    assert read_jobs(pd.Series(["Replace pos 4", "tyre flat"]))["component"].tolist() == ["tyre", "tyre"]
    assert read_jobs(pd.Series(["Replace pos 4", "track loose"]))["component"].tolist() == ["", "track"]


@pytest.mark.parametrize("language", [ENGLISH, IBERIAN])
def test_every_listed_part_is_read_as_its_name(language):
    """This finds an entry that another shadows, or that is spelled in a way that shorthand has already changed."""
    verb, wrong = "replace" if language == ENGLISH else "cambiar reemplazar", defaultdict(list)
    for kind in NOUNS:
        for name, *others in (forms for text in vocabulary_file(language)[kind].values() for forms in entries_of(text)):
            for form in [*others, *([name] if language == ENGLISH else [])]:
                if (found := read_job(f"{verb} {form}").component) != name:
                    wrong[name].append((form, found))
    assert dict(wrong) == {}


PARTS = sorted({term.name for term in lexicon().terms.values() if term.kind == "assemblies"})


@given(
    st.sampled_from(PARTS),
    st.sampled_from([("L/H", "left"), ("RHS", "right"), ("right hand", "right"), ("No. 2", "2"), ("", "")]),
    st.sampled_from(["C/O {} {}", "HT104 - Replace {} {}", "{} {} changeout", "REPL {1} {0}"]),
    st.sampled_from([str.upper, str.lower, str.title]),
)
def test_order_case_and_a_machines_id_change_nothing(part, side, pattern, case):
    assert read_job(case(pattern.format(side[0], part)))[:3] == (part, side[1], "replace")


WORDS = st.sampled_from([*sorted(lexicon(IBERIAN).terms)[::7], "r", "l", "3", "&", "-", "/", "#", "and", "to", "²"])


@given(st.lists(st.text(max_size=30) | st.lists(WORDS, max_size=8).map(" ".join), max_size=30))
def test_any_text_is_read_and_many_are_read_as_each_alone(texts):
    jobs = read_jobs(pd.Series(texts, dtype=object))
    assert set(jobs["action"]) <= {"", *ACTIONS}
    assert jobs[["position", "failure_mode"]].to_numpy().tolist() == [
        [job.position, job.failure_mode] for job in map(read_job, texts)
    ]


@pytest.mark.slow
def test_the_accuracy_on_real_texts(reference):
    """On the working texts. The held-back ones are scored by the benchmark alone."""
    folder = reference("job-texts.tsv").parent
    reference("job-texts-labelled.jsonl")
    typed, labelled = job_text.typed_texts(folder, False), job_text.labelled_texts(folder, False)
    scores = {
        name: right.mean() for name, right in (*job_text.typed_scores(typed), *job_text.labelled_scores(labelled))
    }
    aims = {
        "A subsystem, routine services aside": 0.90,
        "Left or right, where a side is named": 0.95,
        "Replace, repair or inspect, as typed": 0.93,
        "Replace, repair or inspect, as labelled": 0.93,
        "The head noun is a labelled object's": 0.80,
    }
    assert {name: scores[name] for name, aim in aims.items() if scores[name] < aim} == {}
