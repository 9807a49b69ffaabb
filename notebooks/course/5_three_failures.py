# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lesson 5: How sure, with three failures?
#
# **The third actuator has just failed. What life can you promise?** Gray's paper quotes a rule that three failures
# give a good idea of how a part fails. Its table of 48 main oxidizer valve actuators (MOVA) lets us stop the clock at
# that moment.

# %%
import numpy as np
from scipy import stats

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, say, show, table

plots.use_style()


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_then_and_later():
    mova = course.actuators("MOVA")
    ax = plots.axes(height=3.4)
    for known in (3, 6):
        failures = mova.lower[:known]
        then = ru.LifeData.from_times(
            failures, survivors=[failures[-1]] * (mova.units - known)
        )
        label = f"after {known} failures"
        plots.probability(
            ru.fit(then), method="lr", points=known == 6, label=label, unit="s", ax=ax
        )
    show(
        ax,
        "The same actuators, fitted at the third failure and again at the sixth. The bands are the usual 90% "
        "likelihood-ratio bounds. They look wide, but this lesson shows that they are too narrow.",
        alt="Six points on Weibull paper with two lines of different slope, each inside a wide band.",
    )


show_then_and_later()

# %% [markdown]
# After this lesson you will be able to
#
# - say what a confidence bound promises, and on which side;
# - compute Wald, likelihood-ratio and calibrated bounds;
# - test any such method by counting how often it misses;
# - say how a test ended, and why a bound depends on that.

# %% [markdown]
# ## What does the fit say?
#
# As Gray's ranks do, we take the other 45 actuators to have reached the age of the third failure.

# %%
first_three = course.actuators("MOVA").lower[:3]
early = ru.LifeData.from_times(first_three, survivors=[first_three[-1]] * 45)
fit = ru.fit(early)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
def describe_fit():
    later = ru.fit(course.actuators("MOVA"))
    say(f"""The estimated shape is {number(fit.params["beta"])} and the B1 life is {number(fit.b_life(1))} s. Taken at
    face value, that is wear-out. After three more failures the same fit gives a shape of {number(later.params["beta"])}
    and a B1 life of {number(later.b_life(1))} s. Nothing went wrong with the first fit. The mistake would be to quote
    it with no measure of its doubt.""")


describe_fit()

# %% [markdown]
# ## What does a bound promise?
#
# A 95% *lower confidence bound* comes from a method that, over many samples, lands below the true value 95% of the
# time. The other 5% are its *misses*. A 95% lower and a 95% upper bound together make a two-sided 90% *confidence
# interval*.
#
# The side matters. If a lower bound on life misses, parts fail sooner than you promised. If an upper bound misses,
# you are pleasantly surprised.
#
# ## Where do bounds come from?
#
# Hold $\beta$ at a trial value, and let $\eta$ do the best it can. The log-likelihood that results is the *profile*.
# The further it lies below the peak, the worse that $\beta$ explains the data.

# %%
shapes = np.geomspace(0.3, 6, 300)
profile = np.array([ru.fit(early, fixed={"beta": beta}).loglik for beta in shapes])
drop = fit.loglik - profile

# %% [markdown]
# With plenty of failures, twice the drop at the true value behaves like the square of a standard normal variable. So
# a drop of $1.645^2/2 = 1.35$ marks a 95% bound on each side. There are three ways to use this.
#
# - The *Wald* bound replaces the profile by the parabola that fits it at the peak. That gives the familiar estimate ±
#   1.645 standard errors, here on a logarithmic scale.
# - The *likelihood-ratio* bound follows the profile itself down to that drop.
# - The *calibrated* bound doesn't trust the figure 1.645. It simulates tests like this one to find the drop that
#   keeps the misses down to 5% on each side.
#
# With few failures, `fit.interval` gives the calibrated bound. To see why, we ask for the two plainer ones by name, as
# `method="wald"` and `method="lr"`.

# %%
z = stats.norm.ppf(0.95)
plausible = shapes[drop < z**2 / 2]
low, high = fit.interval("beta", level=0.9, method="lr")

print(f"from the grid:    {plausible.min():.2f} to {plausible.max():.2f}")
print(f"from the package: {low:.2f} to {high:.2f}")

# %%
methods = {"Wald": "wald", "likelihood ratio": "lr", "calibrated": "calibrated"}

b1_bounds = {}
for name, method in methods.items():
    b1_bounds[name] = fit.interval("B1", level=0.9, method=method)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
def show_bounds():
    beta = fit.params["beta"]
    error_of_log = np.sqrt(fit.covariance[0, 0]) / beta  # the standard error of ln β
    parabola = (np.log(shapes / beta) / error_of_log) ** 2 / 2

    ax = plots.axes(
        "Shape β",
        "Log-likelihood, from its peak",
        height=3.2,
        xscale="log",
        ylim=(-4, 0.3),
    )
    ax.plot(shapes, -drop, label="profile")
    ax.plot(shapes, -parabola, "--", label="Wald's parabola")
    plots.reference_line(ax, y=-(z**2) / 2)
    ax.legend(loc="lower center")
    show(
        ax,
        "The bounds are where each curve crosses the dotted line. With three failures the profile is lopsided.",
        alt="A lopsided hill and a parabola with the same top. The hill falls more slowly on the side of low shapes.",
    )

    bars = {name: (fit.b_life(1), *ends) for name, ends in b1_bounds.items()}
    show(
        plots.intervals(bars, "B1 life (s)", log=True),
        "Three 90% intervals for the B1 life, from the same three failures.",
        alt="Three bars about the same dot, on a logarithmic scale. The calibrated bar reaches much the furthest left.",
    )

    by_wald = b1_bounds["Wald"][0]
    calibrated = b1_bounds["calibrated"][0]
    say(f"""Even the plain interval for β includes 1, so wear-out is not shown. The figure that you would promise is the
    95% lower bound on B1, at the left end of a bar. By Wald it is {number(by_wald)} s. Calibrated it is about
    {number(calibrated, 1)} s, which is to say that nothing can be promised yet. Which should you believe?""")


show_bounds()

# %% [markdown]
# ## Which method keeps its promise?
#
# We can watch them miss. Each simulated test below has 50 units, taken off test at random ages, and a true shape of
# 2. The slider sets how many failures to expect, and tests with fewer than two are set aside, since one failure gives
# no bound unless the shape is assumed. Of 100 lower bounds on B1 at 95% confidence, about 5 should lie above the truth.

# %%
truth = ru.Life("weibull", beta=2, eta=1000)


def hundred_fits(expected_failures):
    censoring = ru.UniformCensoring.for_share(truth, expected_failures / 50)
    rng = np.random.default_rng(0)
    fits = []
    while len(fits) < 100:
        data = ru.draw_sample(truth, censoring, units=50, seed=rng)
        if data.failures >= 2:
            fits.append(ru.fit(data))
    return fits


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
def misses(expected_failures=3):
    fits = hundred_fits(expected_failures)
    test = np.arange(len(fits))
    panels = plots.panels(
        2, height=3, sharey=True, xlabel="Simulated test", ylabel="95% bound on B1 (h)"
    )
    for ax, name in zip(panels, ("Wald", "likelihood ratio"), strict=True):
        lower = np.array(
            [each.interval("B1", 0.95, methods[name], side="lower")[0] for each in fits]
        )
        missed = lower > truth.b_life(1)
        ax.plot(test[~missed], lower[~missed], ".")
        ax.plot(
            test[missed], lower[missed].clip(max=255), "x", markeredgewidth=1.5
        )  # none is lost off the top
        ax.axhline(truth.b_life(1), color="black", linewidth=0.8)
        ax.set(title=f"{name}: {missed.sum()} of 100 miss", ylim=(0, 260))
    return panels[0]


explore(
    misses,
    "Simulated. The line is the true B1 life. A cross above it promises a life that the part doesn't have.",
    alt="Two scatters of lower bounds under a line for the truth. More of the Wald bounds stray above the line.",
    expected_failures=[3, 10, 40],
)

# %% [markdown]
# A hundred tests give only a rough count. A miss rate $p$ measured on $N$ samples has a standard error of
# $\sqrt{p(1 - p)/N}$, called its *Monte Carlo error*. `ru.simulate` runs many more, and keeps the two sides apart.

# %%
censoring = ru.UniformCensoring.for_share(truth, 3 / 50)

results = {}
for name, method in methods.items():
    results[name] = ru.simulate(
        truth,
        censoring,
        units=50,
        min_failures=2,
        quantities=["beta", "B1"],
        method=method,
        samples=400 if method == "calibrated" else 5000,  # each is a simulation too
    )


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_misses():
    rows = {}
    for name, result in results.items():
        row = {}
        for quantity, symbol in {"beta": "β", "B1": "B1"}.items():
            found = result[quantity]
            row[f"{symbol}: lower bound"] = (
                f"{found.lower_misses:.1%} ± {100 * found.lower_misses_error:.1f}"
            )
            row[f"{symbol}: upper bound"] = (
                f"{found.upper_misses:.1%} ± {100 * found.upper_misses_error:.1f}"
            )
        rows[name] = row
    table(
        rows,
        "Simulated misses at three expected failures, in the tests with two or more, ± the Monte Carlo error. "
        "None should be above 5%.",
    )

    wald = results["Wald"]["B1"]
    dangerous_share = wald.lower_misses / (1 - wald.coverage)
    say(f"""Wald's two-sided interval for B1 contains the true value {wald.coverage:.0%} of the time, which sounds close
    to 90%. But {dangerous_share:.0%} of its misses are on the dangerous side. The likelihood ratio is much better,
    though its lower bound on β still misses {results["likelihood ratio"]["beta"].lower_misses:.1%} of the time, and so
    claims wear-out too readily. The calibrated bounds err on the safe side, for they also allow for the risk that the
    next section describes.""")


show_misses()

# %% [markdown]
# ## Does it matter how the test ended?
#
# Our actuators were not taken off at random. We stopped the clock *at* the third failure, which is Type II
# censoring, and the way that a test ends changes how often a bound misses.

# %%
stopped = ru.simulate(
    truth,
    ru.FailureCensoring(3),
    units=48,
    quantities=["B1"],
    method="lr",
    samples=5000,
)

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
say(f"""In such tests the likelihood ratio's 95% lower bound on B1 misses **{stopped["B1"].lower_misses:.0%}** of the
time, not 5%. That is why the actuators' calibrated bound lies so far below it. Leave `method` out, and you get the
calibrated bound while failures are few, and the likelihood ratio once they are many.""")

# %% [markdown]
# A calibrated bound simulates tests like ours, so it must know how ours ended. The rows don't always show that. Suppose
# that the log has the 45 survivors at 7,000 s, a little after the third failure. Perhaps the test was always meant to
# stop then. Or perhaps it was stopped because of that failure, and the stand took a while to shut down. The rows are
# the same either way, so `LifeData` lets you say which it was. This time we ask for a 90% lower bound.

# %%
promised = {}
for ending in ("on-time", "at-failure", None):
    logged = ru.LifeData.from_times(first_three, [7000] * 45, stopped=ending)
    low, high = ru.fit(logged).interval("B1", level=0.9, side="lower")
    promised[ending] = low


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_endings():
    endings = {
        "on-time": "at a time set in advance",
        "at-failure": "at the third failure",
        None: "not said",
    }
    rows = {
        endings[ending]: {"90% lower bound on B1 (s)": low}
        for ending, low in promised.items()
    }
    table(rows, "The same rows, and three accounts of how the test ended.", digits=2)

    assert promised[None] < promised["on-time"]
    factor = promised["on-time"] / promised["at-failure"]
    say(f"""The test that ran to a set time supports a life about {number(factor, 2)} times as long. A test that is
    stopped by a failure ends, by design, just when failures have come. That makes the line look steeper than it is, and
    the B1 life longer, so the bound must allow for it.""")


show_endings()

# %% [markdown]
# If you don't say, the package takes the cautious reading, a stop at a failure, unless the rows show that most units
# ran on for long after the last one. That goes for a fleet of mixed ages too, since people often analyse a fleet
# *because* a unit has just failed. If the end really was set in advance, say so, and you may promise more. From a
# terminal:
#
# ```sh
# reliab fit actuators.csv --stopped on-time
# ```

# %% [markdown]
# ## What if the failures were found at inspections?
#
# The same repair works. The simulated tests are then inspected as the real units were, and each is fitted with the
# interval likelihood of [lesson 4](4_inspections.ipynb). Rheinfurth's blended blades have 11 cracks among them,
# without the one bad disk of [lesson 1](1_survivors.ipynb).

# %%
blades = ru.fit(course.blades("blended"))

shape_bounds = {}
for name, method in methods.items():
    shape_bounds[name] = blades.interval("beta", level=0.9, method=method)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_blades():
    rows = {name: {"90% interval for β": ends} for name, ends in shape_bounds.items()}
    table(rows, "The blended blades.", digits=2)

    lowest_shape = shape_bounds["calibrated"][0]
    assert lowest_shape > 1
    say(f"""The methods differ less here than they did with three failures, and they agree more closely the more
    failures there are. The calibrated 95% lower bound on β is {number(lowest_shape, 2)}. Being above 1, it would show
    wear-out. But a bound allows only for chance. This one still assumes that blades crack independently, which
    [lesson 7](7_bends.ipynb) questions, and that it was right to leave the bad disk out.""")


show_blades()

# %% [markdown]
# No method makes three failures say more than they do. An honest interval is simply wide.
# Gray's report tests
# [the rule of three failures](../gray_1985.ipynb#Are-three-failures-enough?).
# Abernethy's measures at full scale
# [which end of an interval misses](../abernethy_1985.ipynb#Which-end-of-an-interval-misses?).
#
# ## Exercises

# %% [markdown]
# **Exercise 5.1.** For `fit`, what is the one-sided 95% likelihood-ratio lower bound on B1, in seconds?
# `fit.interval` takes `level`, `method` and `side`, and returns both ends.
#
# *This one needs Python.*

# %%
check("5.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# This is the same number as the lower end of the two-sided 90% interval.
# It is too hopeful to promise: see how often it missed when a failure stopped the test.
check("5.1", fit.interval("B1", level=0.95, method="lr", side="lower")[0])

# %% [markdown]
# **Exercise 5.2.** A supplier quotes a two-sided 80% interval for B10, with its misses shared evenly. You use only
# its lower end. Is the confidence of that bound 10, 80, 90 or 95 percent?

# %%
check("5.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The interval misses 20% of the time, and half of those misses are on each side.
check("5.2", 100 - 20 / 2)

# %% [markdown]
# **Exercise 5.3.** Abernethy could afford 100 samples for each case that he studied. What is the Monte Carlo error,
# in percentage points, of a miss rate of 5% measured on 100 samples?

# %%
check("5.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# So 100 samples can hardly tell a 5% miss rate from one of 2% or 9%.
check("5.3", 100 * np.sqrt(0.05 * 0.95 / 100))

# %% [markdown]
# **Exercise 5.4.** A colleague wants to report wear-out from `fit`. What is the calibrated 95% lower bound on
# $\beta$? It is found by simulation, so any seed will do.
#
# *This one needs Python.*

# %%
check("5.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The bound is far below 1, so the data are also consistent with early failures.
check("5.4", fit.interval("beta", level=0.95, side="lower")[0])
