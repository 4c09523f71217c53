"""The forecast and the due list."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from plain import Plain, read, simulated_log

from reliability_core.analysis import outlook
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.plan import work_plan
from reliability_core.policies.costs import CostSettings, TypedPrice
from reliability_core.study.settings import ModelSetting, NamedForm, PolicySetting, Settings

TODAY = dt.date(2040, 1, 1)
PRICES = CostSettings(prices={"failure:": TypedPrice(cost=4), "overhaul:": TypedPrice(cost=1)})


def test_the_forecast_of_a_constant_rate_has_its_closed_form():
    log = simulated_log(lambda: Plain(1, 500), 10, 20_000, 1)
    analysis, rate = (
        Analysis(log, Settings(costs=CostSettings(yearly_use=3652.5)), ResultCache()),
        log.failures / 200_000,
    )
    assert outlook.risks(analysis, None)["week"].tolist() == pytest.approx([1 - np.exp(-70 * rate)] * 10)
    quarter = outlook.quarter(analysis, None)
    assert quarter.table.loc["failures", "mean"] == pytest.approx(9130 * rate, rel=0.03)
    assert quarter.absent == ("downtime", "cost")


@pytest.mark.slow
def test_the_due_list_puts_overdue_first_and_dates_the_rest(one_fleet):
    due = work_plan(one_fleet, TODAY).next_jobs
    row, frame = due.iloc[-1], one_fleet.log.frame
    assert row["due_at"] == frame.query("asset == @row.asset and event == 'pm'")["age"].max() + 250
    days = pd.Timedelta(days=row["remaining"] / one_fleet.log.daily_use[row["asset"]])
    assert row["date"] == (one_fleet.log.windows.at[row["asset"], "last"] + days).normalize()
    assert row["risk"] == pytest.approx(1 - outlook.next_services(one_fleet, None)[row["asset"]].chance)
    assert due["overdue"].tolist() == (due["remaining"] < 0).tolist() == sorted(due["overdue"], reverse=True)
    assert due["risk"].notna().all()


@pytest.mark.slow
def test_under_the_dynamic_policy_a_new_failure_moves_the_date():
    base = simulated_log(lambda: Plain(2.5, 1000, "ara-1", thetas={"repair": 0.4}), 80, 2000, 1).to_csv()
    settings = Settings(
        costs=PRICES,
        draws=50,
        models={"": ModelSetting(form=NamedForm(repair="ara-1"))},
        policies={"": PolicySetting(chosen="dynamic")},
    )
    analysis = Analysis(read(base + "calm,300,end\nfailed,300,failure\nfailed,300,end\n").log, settings, ResultCache())
    due, threshold = (
        work_plan(analysis, TODAY).jobs.set_index("asset")["due_at"],
        analysis.chosen_policy(None).round_setting,
    )
    assert due[["calm", "failed"]].tolist() == pytest.approx(
        [threshold, threshold + 300 * (1 - analysis.assessment(None).fit.model.theta_repair)]
    )
