"""Whether an order was done, from its status and its dates."""

import pytest
from intake.samples import jobs, reasons, table
from plain import read


@pytest.mark.parametrize(
    ("heading", "done", "not_done"),
    [("Cancelled", "", "Yes"), ("Done?", "Y", "N"), ("Status", "Закрыт", "Отменен"), ("Sys Status", "TECO", "REL PRC")],
)
def test_a_status_in_another_shape(heading, done, not_done):
    assert read(table(f"Unit,Date,Type,{heading}", f"CM,{done}", f"CM,{not_done}", f"CM,{done}")).log.failures == 2


@pytest.mark.slow
def test_an_unknown_status_counts_as_done_and_says_so():
    text = table("Unit,Date,Type,Status", "CM,Closed", "CM,Parked")
    assert read(text).warnings == [
        'The status "Parked" was taken to be work that was done. It is no status that is known here.'
    ]
    assert (read(text).log.failures, read(text, statuses={"Parked": "not_done"}).log.failures) == (2, 1)


def test_a_status_that_never_has_an_actual_date_is_not_done_in_any_language():
    intake = read(
        "Asset,Type,Status,Basic start,Act. start date\nA,CM,Valmis,2024-01-13,2024-01-14\nA,CM,Avoin,2024-01-20,\n"
        "A,CM,Valmis,2024-01-22,\nA,CM,REL,2024-01-24,2024-01-25\n"
    )
    assert reasons(intake) == {3: "Order open, with no work confirmed"}
    assert [stamp.day for _, stamp in jobs(intake, "asset", "timestamp")] == [14, 22, 25]


def test_orders_planned_past_the_day_of_export_are_left_out():
    rows = "".join(f"A,CM,2024-01-{13 + i},2024-{month}-14\n" for i, month in enumerate(["01", "02", "06", "09"]))
    text = "Asset,Type,Created on,Basic start\n" + rows
    assert reasons(read(text)) == {4: "Dated after the export", 5: "Dated after the export"}
    assert read(text, after_export="done").log.failures == 4
