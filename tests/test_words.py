import math

from reliability_core.words import number, rounded


def test_an_unknown_number_is_never_worded_as_no_limit():
    assert [number(math.nan), rounded(math.nan), number(math.inf)] == ["not known", "not known", "no limit"]
