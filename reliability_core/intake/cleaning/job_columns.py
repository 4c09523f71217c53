"""Each order's component, position, action and failure mode; and what becomes of them when orders are merged."""

import json

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools, run_starts, with_columns
from reliability_core.events import JOB_COLUMNS, ORDER_FIELDS, ORDERS
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.job_text.jobs import read_jobs
from reliability_core.intake.job_text.site_names import SiteName, site_name, site_position
from reliability_core.intake.reading.numbers import each_distinct
from reliability_core.intake.reading.text import words_of
from reliability_core.intake.recipe import Recipe

MOST_PHRASES = 500
_PHRASE_COLUMNS = ["phrase", "orders", "cost", "example", "component", "subsystem"]


def read_orders(rows: pd.DataFrame, plant: Bools, recipe: Recipe) -> pd.DataFrame:
    """The rows with `JOB_COLUMNS`: from the site's own columns, else the user's phrases, else the text.

    They also gain `phrase`, `head` and `also` as in `Job`, `read_subsystem`, and the user's `corrected_subsystem`.
    """
    texts = rows["description"].where(~rows["kind"].isin(["start", "end"]), "")
    parts = [read_jobs(texts[plant == kind], kind) for kind in np.unique(plant).tolist() or [False]]
    jobs = pd.concat(parts).reindex(rows.index) if len(parts) > 1 else parts[0]
    phrases = {" ".join(words_of(phrase)): meaning for phrase, meaning in recipe.phrases.items() if words_of(phrase)}
    names = jobs["phrase"].map({phrase: " ".join(one.component.lower().split()) for phrase, one in phrases.items()})
    jobs["component"] = jobs["component"].where(names.isna(), names)
    corrected = jobs["phrase"].map({phrase: one.subsystem.strip() for phrase, one in phrases.items()})
    jobs = _with_site_columns(jobs, rows)
    if "action" in rows:
        written = rows["action"].notna()
        for name in JOB_COLUMNS:
            jobs[name] = jobs[name].mask(written, rows[name].astype(object))
        jobs["phrase"], jobs["also"] = jobs["phrase"].mask(written, ""), jobs["also"].mask(written)
    return with_columns(
        rows,
        **{name: jobs[name] for name in (*JOB_COLUMNS, "phrase", "head", "also")},
        read_subsystem=jobs["subsystem"],
        corrected_subsystem=corrected.astype(object).where(corrected.notna(), ""),
    )


def _with_site_columns(jobs: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The site's name for a component also stands where only the text names it."""
    if (rows["component"] != "").any():
        codes, cells = pd.factorize(rows["component"])
        distinct = pd.DataFrame([site_name(cell) for cell in cells], columns=SiteName._fields)
        site = distinct.take(codes).set_axis(rows.index)
        stated = site["component"] != ""
        # The action is the component's: to replace an engine's filter is to repair the engine.
        other_part = (jobs["head"] != "") & (jobs["head"] != site["head"]) & (jobs["component"] != site["component"])
        same_noun = jobs["component"].str.rpartition(" ")[2] == site["listed_as"].str.rpartition(" ")[2]
        lesser = stated & other_part & ~same_noun & ((site["head"] != "") | jobs["kind"].isin(["small", "fluids"]))
        known = distinct[distinct["listed_as"] != ""].drop_duplicates(["listed_as", "component"])
        renamed = known.drop_duplicates("listed_as", keep=False).set_index("listed_as")["component"]
        jobs = jobs.assign(
            component=site["component"].where(stated, jobs["component"].map(renamed).fillna(jobs["component"])),
            position=site["position"].where(site["position"] != "", jobs["position"]),
            action=jobs["action"].mask(lesser & (jobs["action"] == "replace"), "repair"),
            phrase=jobs["phrase"].mask(stated, ""),
            also=jobs["also"].mask(stated),
        )
    position = each_distinct(rows["position"], site_position)
    return with_columns(jobs, position=np.where(position != "", position, jobs["position"]))


def with_orders(events: pd.DataFrame, orders: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The events with the text and `JOB_COLUMNS` of their chief order, and with all their orders listed in `ORDERS`.

    The chief is the dearest of those in the event's subsystem, so that an engine is not filed under the hose that was
    changed on the same day. `orders` are the rows of `read_orders`.
    """
    final = ledger.final_rows()[orders.index]
    # Most events are one order, of one unit.
    intricate = (np.bincount(final + 1)[final + 1] > 1) | orders["also"].to_numpy(dtype=bool, na_value=False)
    own = orders.loc[intricate, [*ORDER_FIELDS, "subsystem", "also"]].assign(event=final[intricate])
    own = own[own["event"].isin(events.index)]
    elsewhere = own["subsystem"].to_numpy() != events["subsystem"].reindex(own["event"]).to_numpy()
    keys = (own.index != own["event"], own["component"] == "", -own["cost"].fillna(0), elsewhere, own["event"])
    own = own.take(np.lexsort(keys))
    first = run_starts(own["event"].to_numpy())
    chief = orders.index.get_indexer(events.index)
    chief[events.index.get_indexer(own["event"][first])] = orders.index.get_indexer(own.index[first])
    several = own[~first | np.r_[~first[1:], False] | (own["also"].map(len, na_action="ignore") > 0)]
    lists: dict[int, list[tuple[object, ...]]] = {}
    for event, also, text, cost, *job in zip(
        *(several[n].tolist() for n in ("event", "also", *ORDER_FIELDS)), strict=True
    ):
        # An order's cost cannot be shared out among its units, so the first takes it all.
        further = [(text, None, *unit, *job[2:]) for unit in (also if isinstance(also, tuple) else ())]
        lists.setdefault(event, []).extend([(text, None if np.isnan(cost) else cost, *job), *further])
    written = pd.Series(
        {event: json.dumps(entries, ensure_ascii=False) for event, entries in lists.items()}, dtype=object
    )
    kept = events[ORDERS].fillna("") if ORDERS in events else ""
    merged = written.reindex(events.index)
    described = {name: orders[name].array.take(chief) for name in ("description", *JOB_COLUMNS)}
    return with_columns(events, **described, **{ORDERS: merged.where(merged.notna(), kept)})


def commonest_phrases(orders: pd.DataFrame, recipe: Recipe) -> pd.DataFrame:
    """The phrases that components were read from, or that were not understood: the costliest, then the commonest.

    Each has its `orders`, their `cost`, the dearest as `example`, and its `component` and `subsystem`.
    The user's own are always among them.
    """
    rows = orders.loc[orders["phrase"] != "", ["phrase", "cost", "description", "component", "subsystem"]]
    groups = rows.groupby("phrase", sort=False)["cost"]
    dearest = rows.loc[rows["cost"].fillna(0).groupby(rows["phrase"], sort=False).idxmax()].set_index("phrase")
    table = dearest.assign(orders=groups.size(), cost=groups.sum(min_count=1), example=dearest["description"])
    table = table.reset_index().sort_values(["cost", "orders", "phrase"], ascending=[False, False, True])
    shown = (np.arange(len(table)) < MOST_PHRASES) | table["phrase"].isin(recipe.phrases).to_numpy()
    return table.loc[shown, _PHRASE_COLUMNS].reset_index(drop=True)
