"""Another model that fits as well, or better."""

from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt
from reliability_core.models.fitting import Fit
from reliability_core.models.model import MINIMAL, PERFECT, Form
from reliability_core.models.problem import REPAIR


@dataclass(frozen=True)
class ContestedRepair(Doubt):
    """A close rival puts the repair's θ outside its interval."""


def contested_repair(assessment: Assessment) -> ContestedRepair | None:
    fit, (low, high) = assessment.fit, assessment.intervals.get(REPAIR, (0, 1))
    # ARI is chosen only with a margin to spare, so its rivals lie further behind.
    limit = fit.aic + criteria.CLOSE_AIC * (2 if fit.form.repair.family == "ari" else 1)
    thetas = (r.estimates[REPAIR] for r in assessment.selection.candidates if REPAIR in r.parameters and r.aic < limit)
    return ContestedRepair() if assessment.wears and not all(low <= theta <= high for theta in thetas) else None


@dataclass(frozen=True)
class OpenShape(Doubt):
    """Other shapes of wear-out fit about as well."""


def open_shape(assessment: Assessment) -> OpenShape | None:
    return OpenShape() if assessment.wears and assessment.rivals else None


@dataclass(frozen=True)
class BetterModel(Doubt):
    """The automatic model has an AIC this much lower than the one that the user set."""

    form: Form
    gap: float


def better_model(chosen: Fit, automatic: Fit) -> BetterModel | None:
    """The doubt, if the user's fit is far behind the automatic one."""
    gap = chosen.aic - automatic.aic
    return BetterModel(automatic.form, gap) if gap > criteria.FAR_WORSE_AIC else None


@dataclass(frozen=True)
class NoRenewal(Doubt):
    """Times between failures are not the lives of one component: repairs or services act on its age."""

    subject: str


def no_renewal(assessment: Assessment) -> NoRenewal | None:
    """The doubt, unless failures renew the part and services do nothing to it."""
    form = assessment.fit.form
    renews = form.baseline == "constant" or (form.repair, form.pm) == (PERFECT, MINIMAL)
    return None if renews else NoRenewal(assessment.subject)


@dataclass(frozen=True)
class DearWear(Doubt):
    """The dear failures, with this share of the cost, wear between services and the cheap ones do not."""

    share: float


def dear_wear(assessment: Assessment) -> DearWear | None:
    return DearWear(round(assessment.bands.dear_share, 2)) if assessment.bands else None
