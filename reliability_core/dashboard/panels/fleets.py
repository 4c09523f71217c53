"""The Upload page's fleets: how they were found, and corrections to them."""

import pandas as pd
import streamlit as st

from reliability_core.analysis.loading import reading_of
from reliability_core.analysis.sites import fleet_totals
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.meaning.fleets import EQUIPMENT, SOURCES
from reliability_core.study.files import Study


def fleets(session: Session, study: Study) -> None:
    """Tables to rename fleets, and to move machines between them."""
    intake, recipe = reading_of(session.cache, study.sources, study.recipe).outcome, study.recipe
    if not isinstance(intake, Intake):
        raise InputError("Fleets can be set once the file can be read.")
    log, found = intake.log, {meaning.place: meaning.value for meaning in intake.meanings}
    labels = {name: text.capitalize() for name, text in SOURCES.items()}
    controls.choice(
        "A machine's fleet is", ("recipe", "fleets_from"), found.get(("fleets_from",), "none"), labels, width=360
    )

    def assign(wanted: dict[str, str]) -> None:
        changes = {
            asset: (name or "").strip() for asset, name in wanted.items() if (name or "") != log.fleets.get(asset, "")
        }
        session.put(("recipe", "fleets"), recipe.fleets | changes)

    totals = fleet_totals(log)
    kinds = [EQUIPMENT[found.get(("equipment", name), "mobile")] for name in totals.index]
    table = totals.rename(columns=str.capitalize).round().rename_axis("Fleet").reset_index().assign(Kind=kinds)

    def write_fleets(edited: pd.DataFrame) -> None:
        renamed = dict(zip(table["Fleet"], edited["Fleet"], strict=True))
        assign({asset: renamed[name] for asset, name in log.fleets.items()})
        for name, old, new in zip(edited["Fleet"], kinds, edited["Kind"], strict=True):
            if name and new != old:
                session.put(("recipe", "equipment", name), next(key for key, text in EQUIPMENT.items() if text == new))

    left, right = st.columns([5, 2])
    with left:
        display.note("Give two fleets the same name to join them. A fleet's kind decides its built-in subsystems.")
        kind = st.column_config.SelectboxColumn(options=list(EQUIPMENT.values()), required=True)
        controls.editor(
            "fleet names",
            table,
            write_fleets,
            disabled=list(table.columns[1:-1]),
            column_config=display.column_formats(table) | {"Kind": kind},
        )
    with right:
        display.note("Move a machine by typing its fleet.")
        machines = pd.DataFrame({"Machine": log.assets, "Fleet": [log.fleets.get(asset, "") for asset in log.assets]})
        controls.editor(
            "machine fleets", machines, lambda edited: assign(dict(edited.to_numpy())), disabled=["Machine"]
        )
