"""The synthetic demo mine: its exports, and the advice on it against its generator."""

import datetime as dt
from collections import Counter

import pytest

from benchmarks import demo as study
from data import make_demo
from data.demo import truth
from reliability_core import api
from reliability_core.advice.checks.irregular_work import SeveralPositions
from reliability_core.advice.findings import RepeatFailures
from reliability_core.advice.grades import Grade
from reliability_core.analysis.budget import budget
from reliability_core.analysis.findings import findings
from reliability_core.analysis.register import register
from reliability_core.analysis.request import Request
from reliability_core.components.forecast import TOTAL
from reliability_core.intake.job_text.jobs import read_job
from reliability_core.intake.reading.tables import Source
from reliability_core.resources import DATA_FOLDER

DEMO = DATA_FOLDER / "demo-mine.csv"
ADOPTED = truth.Change(dt.date(2026, 2, 1), truth.Schedule(225), ("HT01", "HT02"))


def orders(text):
    return [line for line in text.splitlines() if line[:1].isdigit()]


def test_the_demo_file_is_what_its_script_makes():
    assert make_demo.export() == DEMO.read_text(encoding="utf-8")


@pytest.mark.slow
def test_it_is_read_with_no_question_and_opens_on_the_haul_trucks(demo):
    read = api.read(DEMO)
    assert read["questions"] == []
    assert read["kinds"] == {"PM01": "failure", "PM02": "replacement", "PM03": "pm", "DEFECT": "defect"}
    assert list(demo.log.assets) == [truck.name for truck in study.TRUCKS]


@pytest.mark.slow
def test_a_series_of_exports_has_each_order_once():
    first, second = (orders(make_demo.next_export(3, [ADOPTED], after=after)) for after in (0, 3))
    assert sorted(first + second) == sorted(orders(make_demo.next_export(6, [ADOPTED])))
    before, after = ({line[:12] for line in lines} for lines in (orders(make_demo.export()), first + second))
    assert not before & after and len(before | after) >= int(max(after)) - int(min(before)) - len(truth.MACHINES)


@pytest.mark.slow
def test_the_next_export_follows_the_adopted_schedule_on_its_machines_alone():
    sources = [Source.from_path(DEMO), Source("next.csv", make_demo.next_export(6, [ADOPTED]).encode())]
    visits = Request(sources).analysis().log.frame.query("event == 'pm' and timestamp >= '2026-02-01'")
    gaps = visits.groupby("asset")["age"].agg(lambda ages: ages.diff().median())
    assert gaps.to_dict() == pytest.approx(
        {truck.name: 225 if truck.name in ADOPTED.machines else 400 for truck in study.TRUCKS}, rel=0.08
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [(truth.STRETCH, "would alter"), (truth.Change(truth.END, truth.Schedule(250), ("HT99",)), "no machine HT99")],
)
def test_a_change_in_the_past_or_on_no_machine_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        make_demo.next_export(1, [change])


def test_a_truck_that_wont_crank_has_no_fault_of_its_crankshaft():
    job = read_job("Wont crank, starter U/S")
    assert (job.subsystem, job.failure_mode) == ("Electrical", "no start")


@pytest.mark.slow
def test_the_register_has_every_change_out_and_no_other(demo):
    true = study.change_outs(make_demo.SEED, truth.FIRST_DAY, truth.END)
    found = [(one.name, change_out) for one in register(demo).major for change_out in one.change_outs]
    assert Counter((name, c.asset, *c.positions, c.outcome == "failure") for name, c in found) == Counter(
        (job.what, job.machine.name, job.position, job.kind == "failed") for job in true
    )


@pytest.mark.slow
def test_the_demos_truths_are_found(demo):
    found = {one.subject: one for one in demo.assessments(None)}
    for name, subsystem in truth.HAUL_TRUCKS.subsystems.items():
        assert found[name].ageing == ("wears out" if subsystem.wear else "none shown")
    kept = truth.HAUL_TRUCKS.subsystems["Hydraulics"].wear.keeps
    assert {effect.name: 1 - effect.gives_back for effect in found["Hydraulics"].effects} == pytest.approx(
        kept, abs=0.15
    )
    assert study.worse_assets(demo) == ["HT07"]
    repeats = [one.what for one in findings(demo).changes if isinstance(one.what, RepeatFailures)]
    assert [one.subsystems for one in repeats] == [("Drivetrain",)]


@pytest.mark.slow
def test_one_new_tyre_does_not_make_all_six_as_new(demo):
    tyres = demo.comparison("Tyres")
    assert tyres.verdict.grade == Grade.CANNOT_TELL and isinstance(tyres.verdict.doubt, SeveralPositions)
    assert demo.comparison(None).current.rate == pytest.approx(study.true_rate(truth.STRETCH.schedule), rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [make_demo.SEED, 1, 2, 3])
def test_the_advice_is_right_whatever_the_seed(seed, demo):
    analysis = demo if seed == make_demo.SEED else study.analysis_of_seed(seed)
    for advised in (study.services(analysis), study.tyres(analysis)):
        assert advised.grade == "CHANGE"
        assert advised.true > 0.75 * advised.best > 0.05
        assert advised.interval[0] < advised.true < advised.interval[1]
    assert study.past_changes(analysis) == ["worse"]
    assert "HT07" in study.worse_assets(analysis)
    year = budget(analysis).next_year.loc[TOTAL]
    assert year["cost_low"] < study.spent_next_year(seed) < year["cost_high"]
