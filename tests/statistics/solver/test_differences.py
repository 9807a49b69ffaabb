import numpy as np
import pytest
from pytest import approx

from reliab_utils._statistics.solver.differences import slopes, slopes_and_curvatures


def wave(points):
    return np.sin(points[..., 0]) * np.exp(2 * points[..., 1])


@pytest.mark.parametrize("refined", [False, True])
def test_a_stack_of_points_gets_the_derivatives_of_the_closed_form(refined):
    x, step = np.array([[0.3, 0.1], [1.0, -0.5], [2.0, 0.4]]), 1e-4
    moves = step * np.eye(2)[:, None]
    value, gradient, hessian = slopes_and_curvatures(wave, x, moves, refined)
    cosine = np.cos(x[:, 0]) * np.exp(2 * x[:, 1])
    assert gradient / step == approx(np.array([cosine, 2 * value]), rel=1e-6)
    assert hessian / step**2 == approx(np.array([[-value, 2 * cosine], [2 * cosine, 4 * value]]), rel=1e-5)
    assert slopes(wave, x, moves)[1] == approx(gradient, rel=1e-6)
