"""The virtual age of an asset whose records begin mid-life."""

from dataclasses import replace

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.histories import Histories
from reliability_core.models.model import ARA_INF, MINIMAL, PERFECT, Form


def can_be_fitted(histories: Histories) -> bool:
    """With neither a meter nor regular services, the age at entry cannot be told apart from β."""
    return bool(histories.entry.any()) or _is_unknown(histories)


def _is_unknown(histories: Histories) -> bool:
    return histories.serviced_age > 0 and not histories.entry_known


def completed(histories: Histories, form: Form) -> Form:
    """A serviced asset of unknown age is not new, even where the data cannot prove it. Assuming so would lower β."""
    return replace(form, fitted_entry=True) if form.pm != MINIMAL and _is_unknown(histories) else form


def is_common(histories: Histories, form: Form) -> bool:
    """Whether used assets enter at one fitted age. Services that act on all age leave nothing of the meter reading."""
    settled = form.pm in (ARA_INF, PERFECT) and 0 < histories.serviced_age < histories.entry.max()
    return form.fitted_entry and (settled or _is_unknown(histories))


def opening_ages(histories: Histories, form: Form) -> Floats:
    """The ages of which a model's entry share is a share."""
    if not is_common(histories, form):
        return histories.entry
    return np.minimum(
        histories.entry if histories.entry_known else np.inf, np.full(len(histories.entry), histories.serviced_age)
    )
