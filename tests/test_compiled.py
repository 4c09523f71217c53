"""Compiling our kernels must not change how numba treats a program that imports us."""

import os

import numba
import numpy as np

from reliability_core import compiled
from reliability_core.resources import PACKAGE_FOLDER


def test_other_peoples_loops_are_compiled_with_their_own_setting():
    seen = []

    def probe(values):
        raise NotImplementedError

    @numba.extending.overload(probe)
    def _(values):
        seen.append(numba.config.LOOP_VECTORIZE)
        return lambda values: values

    before = numba.config.LOOP_VECTORIZE
    for module, values in ((compiled.__name__, np.ones(1)), (__name__, np.ones(1, dtype=int))):

        def kernel(values):
            return probe(values)

        kernel.__module__ = module
        numba.njit(kernel)(values)
    assert (seen[0], seen[-1], numba.config.LOOP_VECTORIZE) == (0, before, before)


def test_the_cache_key_follows_all_that_a_kernel_imports_and_nothing_else(tmp_path):
    texts = {
        "kernel": "from mine.first import A\nfrom mine import (\n    other,\n    second,\n)\n@compiled\ndef f(): ...",
        "first": "import mine.deep\nA = mine.deep.B",
        "second": "C = 1",
        "deep": "B = 1",
        "page": "from mine.kernel import f",
    }
    (package := tmp_path / "mine").mkdir()
    for name, text in texts.items():
        (package / f"{name}.py").write_text(text)
    changed = []
    for name, text in texts.items():
        before = compiled.cache_key(package)
        (package / f"{name}.py").write_text(f"{text}\nD = 2")
        changed += [name] * (compiled.cache_key(package) != before)
    assert changed == ["kernel", "first", "second", "deep"]


def test_the_cache_key_has_the_files_whose_constants_are_compiled_in():
    names = {name.removeprefix("reliability_core.") for name in compiled.kernel_sources(PACKAGE_FOLDER)}
    assert {"fleet.layout", "histories", "models.model"} <= names and "wording.policies" not in names


def test_only_the_latest_releases_keep_their_compiled_code(tmp_path):
    releases = [digit * 16 for digit in "0a1b2"]
    for moment, name in enumerate(["notes", *releases]):
        (tmp_path / name / "fleet").mkdir(parents=True)
        os.utime(tmp_path / name, (1e9 + moment, 1e9 + moment))
    compiled.prune(tmp_path / releases[0])
    assert {one.name for one in tmp_path.iterdir()} == {"notes", releases[0], *releases[-2:]}
