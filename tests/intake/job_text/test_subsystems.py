"""Subsystems read from job text."""

import pandas as pd
from intake.samples import jobs
from plain import read

from reliability_core.intake.job_text.subsystems import classify, commonest_words


def test_job_text_with_shorthand_and_typos():
    expected = {
        "HYD LEAK L/H BOOM CYL": "Hydraulics",
        "hydralic hoses": "Hydraulics",
        "ALTERNATER U/S": "Electrical",
        "a/c not cold": "Electrical",
        "R/H ENG WATER PUMP": "Engine",
        "park brake valve": "Brakes",
        "refit bkt teeth": "Attachment",
        "cracked handrails": "Body and frame",
        "track idler": "Undercarriage",
        "TRANSMISION slip": "Drivetrain",
        "POS 3 TIRE": "Tyres",
        "truck broken, stuck": "Other",
        "": "Other",
    }
    assert dict(zip(expected, classify(pd.Series(list(expected)), {}), strict=True)) == expected
    texts = pd.Series(["grease line on boom", "Replace grease pump", "no grease"])
    assert next(iter(commonest_words(texts).items())) == ("grease", 3)
    assert set(classify(texts, {"grease": "Lube"})) == {"Lube"}
    assert classify(texts, {"boom": ""})[0] == "Other"


def test_fixed_plant_gets_subsystems_of_its_own():
    rows = ["PU1,Coupling tyre split", "PU2,Impeller worn", "HT1,Tyre flat", "HT2,Fan belt", "CV1,Flat belt torn"]
    rows += ["PU3,Replace wet end", "PU4,Pump changeout"]
    text = "Date,Type,Asset,Description\n" + "".join(f"2024-01-13,CM,{row}\n" for row in rows)
    assert dict(jobs(read(text), "asset", "subsystem")) == {
        "PU1": "Drive",
        "PU2": "Wear parts",
        "PU3": "Wear parts",
        "PU4": "Other",
        "HT1": "Tyres",
        "HT2": "Engine",
        "CV1": "Belt and rollers",
    }
    assert dict(jobs(read(text, equipment={"CV": "mobile"}), "asset", "subsystem"))["CV1"] != "Belt and rollers"
