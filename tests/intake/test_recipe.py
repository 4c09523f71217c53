"""A recipe as a file."""

import pytest

from reliability_core.errors import InputError
from reliability_core.intake.recipe import Correction, Recipe


def test_a_recipe_reads_back_and_a_bad_one_is_named():
    recipe = Recipe(kinds={"Z": "pm"}, corrections=[Correction(row={"a": "1"}, exclude=True)], rules_off=["tasks"])
    assert Recipe.from_json(recipe.to_json()) == recipe
    for old, new, message in (
        ('"version": 2', '"version": 3', "newer MineRel"),
        ('"kinds"', '"kind"', "unknown key, kind"),
        ('"pm"', '"pmm"', "kinds.Z"),
        ("{", "", "damaged"),
    ):
        with pytest.raises(InputError, match=message):
            Recipe.from_json(recipe.to_json().replace(old, new, 1))
