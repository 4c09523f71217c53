"""Compiling our kernels must not change how numba treats a program that imports us."""

import numba
import numpy as np

from reliability_core import compiled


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
