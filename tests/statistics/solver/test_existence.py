import numpy as np

from reliab_utils._statistics.solver.existence import has_maximum
from reliab_utils._statistics.solver.lines import Rows


def test_each_sample_of_a_stack_is_judged_by_itself():
    # Inspected once: failures older on average, younger on average, after every survivor, and none at all.
    failed = Rows("failed", np.array([[1.0, 1, 1, 0]] * 2), np.array([[2.0, 1, 3, 0], [4, 3, 4, 0]]))
    survived = Rows("survived", np.ones((2, 4)), np.array([[1.0, 2, 1, 1], [3, 4, 2, 2]]))
    assert has_maximum([failed, survived]).tolist() == [True, False, False, False]
