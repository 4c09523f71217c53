"""Service tiers, named by their interval or by the meter."""

import pytest
from intake.samples import jobs
from plain import read

from reliability_core.intake.job_text.tiers import pm_tier


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("500 HR SERVICE", 500),
        ("PM1000", 1000),
        ("Servicio 1.000 horas", 1000),
        ("HT12 250hr svc", 250),
        ("2K HR SERVICE", 2000),
        ("RH120 hose at 1337 hrs", None),
    ],
)
def test_pm_tiers(text, hours):
    assert pm_tier(text) == (f"{hours} h service" if hours else "")


@pytest.mark.parametrize(
    ("readings", "tiers"),
    [
        ("7500 7750 8000 8250 9000", "500 250 2000 250 1000"),
        ("6300 6600 6900 7200", "300 600 300 2400"),
        ("250 500 250 1000 250 500 250 3000", "250 500 250 1000 250 500 250 3000"),
    ],
)
def test_services_named_by_the_meter_become_tiers(readings, tiers):
    rows = "".join(f"A,2024-01-{13 + i},PM,Pauta {reading} horas\n" for i, reading in enumerate(readings.split()))
    assert [
        name.split()[0] for (name,) in jobs(read("Asset,Date,Type,Description\n" + rows), "pm_type")
    ] == tiers.split()
