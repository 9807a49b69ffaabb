import io
import warnings

import matplotlib.pyplot as plt
import numpy as np
import oracle
import pytest
from numpy import inf
from pytest import approx
from scipy import stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.plots._rendering import rendered

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def draw_and_close():
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def test_a_weibull_is_straight_on_its_paper():
    fit = ru.fit(oracle.mixed_sample(1))
    ax = plots.probability(fit.data, fit, level=0.8, method="lr")
    x, y = ax.transScale.transform(ax.lines[-1].get_xydata()).T
    assert np.diff(y) / np.diff(x * np.log(10)) == approx(fit.params["beta"])


@pytest.mark.parametrize("t0", [0, 600])
def test_a_rank_fit_is_drawn_with_its_median_ranks_against_age_minus_t0(t0):
    ages = np.array([640, 810, 1150])
    line = ru.fit_ranks(ru.LifeData.from_times(ages, [1500] * 34), fixed={"t0": t0} if t0 else None)
    points, drawn = plots.probability(line).lines
    assert points.get_xdata() == approx(ages - t0)
    assert points.get_ydata() == approx(100 * (np.arange(1, 4) - 0.3) / 37.4)
    assert drawn.get_ydata() == approx(100 * (1 - line.reliability(drawn.get_xdata() + t0)))


def test_a_point_that_a_rank_fit_omits_is_hollow():
    line = ru.fit_ranks(ru.LifeData.from_times([2, 640, 810, 1150]), omit=[2])
    _, omitted, _ = plots.probability(line).lines
    assert (list(omitted.get_xdata()), omitted.get_markerfacecolor()) == ([2], "white")


def test_a_posterior_is_drawn_over_its_data_with_its_credible_band():
    posterior = ru.sample_mixture(ru.draw_sample(ru.Life("weibull", beta=2, eta=100), units=30), modes=1)
    ax = plots.probability(posterior, level=0.8)
    assert len(ax.lines[0].get_xdata()) == 30
    age, failed = ax.collections[0].get_paths()[0].vertices[60]
    drawn = 100 * stats.weibull_min.cdf(age, posterior.draws["beta"], scale=posterior.draws["eta"])
    assert failed == approx(np.quantile(drawn, 0.9), rel=0.02)


def test_points_sit_halfway_up_each_step():
    ax = plots.probability(ru.LifeData.from_times([1, 2, 3], [4]))
    assert ax.lines[0].get_ydata() == approx([12.5, 37.5, 62.5])


def test_inspection_points_stand_in_the_middle_of_each_level_stretch():
    """A quarter have failed by 4 and by 9, and half by 16 and by 25."""
    data = ru.LifeData([0, 4, 0, 9, 0, 16, 0, 25], [4, inf, 9, inf, 16, inf, 25, inf], [1, 3, 1, 3, 2, 2, 2, 2])
    assert plots.probability(data).lines[0].get_xydata() == approx(np.array([[6, 25], [20, 50]]), rel=1e-4)


def test_contours_lie_at_the_chi_square_drop():
    fit = ru.fit(oracle.mixed_sample(2))
    for eta, beta in plots.contours(fit, levels=[0.9]).lines[0].get_xydata()[::40]:
        assert fit.loglik - oracle.loglik("weibull", fit.data, beta, eta) == approx(
            stats.chi2.ppf(0.9, 2) / 2, abs=0.01
        )


def test_rare_failures_stay_in_a_thinned_history():
    ax = plots.histories(ru.LifeData.from_times([5, 700], np.arange(1, 5000)), unit="$x^$")
    assert [list(line.get_xdata()) for line in ax.lines if line.get_label() == "failed"] == [[5, 700]]


def test_hazard_charts_draw_the_hazard():
    life = ru.Life("weibull", beta=2, eta=10)
    assert plots.hazard({"a": life}, [5]).lines[0].get_ydata() == approx([0.1])
    assert plots.hazard_plot(ru.LifeData.from_times([1, 2], [3]), life).lines[0].get_ydata() == approx([1 / 3, 5 / 6])


def test_an_endless_interval_runs_to_the_edge():
    ax = plots.intervals({"a": (2, 0, inf), "b": (3, 1, 9)}, "age", log=True)
    assert ax.collections[0].get_segments()[0][:, 0] == approx(ax.get_xlim())


def test_panels_that_share_an_axis_all_become_weibull_paper():
    panels = [ru.plots.weibull_paper(ax) for ax in ru.plots.panels(3, sharey=True)]
    assert [(ax.get_xscale(), ax.get_yscale()) for ax in panels] == [("log", "function")] * 3


def test_a_fit_alone_is_drawn_with_its_data():
    fit = ru.fit(oracle.mixed_sample(1))
    alone = plots.probability(fit, level=None)
    together = plots.probability(fit.data, fit, level=None)
    assert len(alone.lines) == 2
    for ours, theirs in zip(alone.lines, together.lines, strict=True):
        assert ours.get_xydata() == approx(theirs.get_xydata())


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (plots.contours, r"Pass the result of ru\.fit"),
        (plots.probability, "holds no data"),
        (lambda life: plots.probability([1, 2], life), "Make a LifeData"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_remedy(draw, words):
    with pytest.raises(ru.DataError, match=words):
        draw(ru.Life("weibull", beta=2, eta=10))


def test_inspections_are_thick_only_where_failures_appeared():
    ax = plots.inspections(length=[9, 4], start=[6, 0], end=[8, 4], found=[1, 0])
    segments = [lines.get_segments()[0].tolist() for lines in ax.collections]
    assert segments == [[[0, 0], [4, 0]], [[0, 1], [9, 1]], [[6, 1], [8, 1]]]


def test_a_reference_line_is_upright_or_level():
    ax = plots.axes()
    plots.reference_line(ax, x=3, label="goal")
    assert list(ax.lines[0].get_xdata()) == [3, 3] and ax.texts[0].get_text() == "goal"
    with pytest.raises(ru.DataError, match="either x or y"):
        plots.reference_line(ax, x=1, y=1)


def test_a_label_borrows_what_its_font_lacks_from_another():
    """Matplotlib comes with STIX, which has a circled A, and with DejaVu Sans, which has none."""
    ax = plots.axes("Ⓐ", "β")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rendered(ax, "svg", 50)
        ax.figure.savefig(io.BytesIO())  # which warns of any character that it can't draw
    assert len(ax.xaxis.label.get_fontfamily()) == 2 and len(ax.yaxis.label.get_fontfamily()) == 1


@pytest.mark.parametrize("paper", ["weibull", "exponential", "lognormal"])
def test_on_a_hazard_plot_only_the_papers_own_model_is_straight(paper):
    data = ru.LifeData.from_times([20, 90, 100, 130, 150, 160, 210], [250] * 3)

    def bend(model):
        ax = ru.plots.hazard_plot(data, ru.fit(data, model), paper=paper)
        x, y = ax.transData.transform(ax.lines[1].get_xydata()).T
        return 1 - np.corrcoef(x, y)[0, 1]

    assert bend(paper) < 1e-12 < 1e-4 < bend("gamma")
