"""What changed when another export was added to a study?"""

from dataclasses import replace

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of, intake_of
from reliability_core.analysis.sites import has_unlike_fleets
from reliability_core.errors import InputError
from reliability_core.study.files import Study
from reliability_core.study.settings import Selection


def before_and_after(before: Study, after: Study, cache: ResultCache) -> tuple[Analysis, Analysis]:
    """Both sides take today's choices and the whole log, so that only the export counts. Unlike fleets stay apart."""
    apart = has_unlike_fleets(intake_of(cache, after.sources, after.recipe).log)
    selection = Selection(fleet=after.settings.selection.fleet if apart else None)
    whole = replace(after, settings=after.settings.changed(selection=selection))
    try:
        old = analysis_of(replace(whole, sources=before.sources), cache)
    except InputError:
        old = analysis_of(replace(before, settings=whole.settings.changed(selection=Selection())), cache)
    return old, analysis_of(whole, cache)
