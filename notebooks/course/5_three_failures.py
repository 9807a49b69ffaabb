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

# %% jupyter={"source_hidden": true} tags=["fold"]
# Set-up
import numpy as np
from scipy import stats

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, say, show, table

plots.use_style()

# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
mova = course.actuators("MOVA")
ax = plots.axes(height=3.4)
for known in (3, 6):
    failures = mova.lower[:known]
    then = ru.LifeData.from_times(failures, survivors=[failures[-1]] * (mova.units - known))
    label = f"after {known} failures"
    plots.probability(ru.fit(then), method="lr", points=known == 6, label=label, unit="s", ax=ax)
show(
    ax,
    "The same actuators, fitted at the third failure and again at the sixth. The bands show the doubt, by a "
    "method that this lesson will put to the test.",
    alt="Six points on Weibull paper with two lines of different slope, each inside a wide band.",
)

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
later = ru.fit(course.actuators("MOVA"))
say(f"""The shape is {number(fit.params["beta"])} and the B1 life is {number(fit.b_life(1))} s. Taken at face value,
that is wear-out. After three more failures the same fit gives a shape of {number(later.params["beta"])} and a B1 life
of {number(later.b_life(1))} s. Nothing went wrong with the first fit. The mistake would be to quote it with no measure
of its doubt.""")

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

# %%
z = stats.norm.ppf(0.95)
plausible = shapes[drop < z**2 / 2]
low, high = fit.interval("beta", level=0.9, method="lr")

print(f"from the grid:    {plausible.min():.2f} to {plausible.max():.2f}")
print(f"from the package: {low:.2f} to {high:.2f}")

# %%
b1_bounds = {method: fit.interval("B1", method=method) for method in ("wald", "lr", "calibrated")}

# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
beta = fit.params["beta"]
error_of_log = np.sqrt(fit.covariance[0, 0]) / beta  # the standard error of ln β
parabola = (np.log(shapes / beta) / error_of_log) ** 2 / 2

ax = plots.axes("Shape β", "Log-likelihood, from its peak", height=3.2, xscale="log", ylim=(-4, 0.3))
ax.plot(shapes, -drop, label="profile")
ax.plot(shapes, -parabola, "--", label="Wald's parabola")
plots.reference_line(ax, y=-(z**2) / 2)
ax.legend(loc="lower center")
show(
    ax,
    "The bounds are where each curve crosses the dotted line. With three failures the profile is lopsided.",
    alt="A lopsided hill and a parabola with the same top. The hill falls more slowly on the side of low shapes.",
)

names = {"wald": "Wald", "lr": "likelihood ratio", "calibrated": "calibrated"}
bars = {names[method]: (fit.b_life(1), *ends) for method, ends in b1_bounds.items()}
show(
    plots.intervals(bars, "B1 life (s)", log=True),
    "Three 90% intervals for the B1 life, from the same three failures.",
    alt="Three bars about the same dot, on a logarithmic scale. The calibrated bar reaches much the furthest left.",
)

by_wald = b1_bounds["wald"][0]
calibrated = b1_bounds["calibrated"][0]
say(f"""The interval for β includes 1, so wear-out is not shown. The figure that you would promise is the lower bound on
B1. By Wald it is {number(by_wald)} s, and calibrated it is about {number(calibrated, 1)} s. They can't both be 95%
bounds.""")

# %% [markdown]
# ## Which method keeps its promise?
#
# We can watch them miss. Each simulated test below has 50 units, taken off test at random ages, and a true shape of
# 2. The slider sets how many failures to expect, and tests with fewer than two are set aside. Of 100 lower bounds on
# B1, about 5 should lie above the truth.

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
    panels = plots.panels(2, height=3, sharey=True, xlabel="Simulated test", ylabel="Lower bound on B1 (h)")
    for ax, method in zip(panels, ("wald", "lr"), strict=True):
        lower = np.array([each.interval("B1", 0.95, method, side="lower")[0] for each in fits])
        missed = lower > truth.b_life(1)
        ax.plot(test[~missed], lower[~missed], ".")
        ax.plot(test[missed], lower[missed].clip(max=255), "x", markeredgewidth=1.5)  # none is lost off the top
        ax.axhline(truth.b_life(1), color="black", linewidth=0.8)
        ax.set(title=f"{names[method]}: {missed.sum()} of 100 miss", ylim=(0, 260))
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
samples = {"wald": 5000, "lr": 5000, "calibrated": 400}  # each calibrated bound is a simulation itself

results = {}
for method in samples:
    results[method] = ru.simulate(
        truth, censoring, units=50, min_failures=2, quantities=["beta", "B1"], method=method, samples=samples[method]
    )


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def with_error(rate, error):
    return f"{rate:.1%} ± {100 * error:.1f}"


rows = {}
for method, result in results.items():
    row = {}
    for quantity, symbol in {"beta": "β", "B1": "B1"}.items():
        found = result[quantity]
        row[f"{symbol}: lower bound"] = with_error(found.lower_misses, found.lower_misses_error)
        row[f"{symbol}: upper bound"] = with_error(found.upper_misses, found.upper_misses_error)
    rows[names[method]] = row
table(
    rows,
    "Simulated misses at three expected failures, in the tests with two or more, ± the Monte Carlo error. Each "
    "should be 5%.",
)

wald = results["wald"]["B1"]
dangerous_share = wald.lower_misses / (1 - wald.coverage)
say(f"""Wald's two-sided interval for B1 contains the true value {wald.coverage:.0%} of the time, which sounds close to
90%. But {dangerous_share:.0%} of its misses are on the dangerous side. The likelihood ratio is much better, though its
lower bound on β still misses {results["lr"]["beta"].lower_misses:.1%} of the time, and so claims wear-out too
readily.""")

# %% [markdown]
# ## Does it matter how the test ended?
#
# Our actuators were not taken off at random. We stopped the clock *at* the third failure, which is Type II
# censoring, and the way that a test ends changes how often a bound misses.

# %%
stopped = ru.simulate(truth, ru.FailureCensoring(3), units=48, method="lr", quantities=["B1"], samples=5000)

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
say(f"""In such tests the likelihood-ratio lower bound on B1 misses **{stopped["B1"].lower_misses:.0%}** of the time,
not 5%. That is why the actuators' calibrated bound lies so far below it. Use the likelihood ratio when failures are
many, and calibrate when they are few.""")

# %% [markdown]
# A calibrated bound simulates tests like ours, so it must know how ours ended. The rows don't always show that. Suppose
# that the log has the 45 survivors at 7,000 s, a little after the third failure. Perhaps the test was always meant to
# stop then. Or perhaps it was stopped because of that failure, and the stand took a while to shut down. The rows are
# the same either way, so `LifeData` lets you say which it was. This time we ask for a 90% lower bound.

# %%
promised = {}
for ending in ("on-time", "at-failure", None):
    logged = ru.LifeData.from_times(first_three, survivors=[7000] * 45, stopped=ending)
    low, high = ru.fit(logged).interval("B1", level=0.9, method="calibrated", side="lower")
    promised[ending] = low

# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
endings = {"on-time": "at a time set in advance", "at-failure": "at the third failure", None: "not said"}
rows = {endings[ending]: {"90% lower bound on B1 (s)": low} for ending, low in promised.items()}
table(rows, "The same rows, and three accounts of how the test ended.", digits=2)

assert promised[None] < promised["on-time"]
factor = promised["on-time"] / promised["at-failure"]
say(f"""The test that ran to a set time supports a life about {number(factor, 2)} times as long. A test that is stopped
by a failure ends, by design, just when failures have come. That makes the line look steeper than it is, and the B1 life
longer, so the bound must allow for it.""")

# %% [markdown]
# If you don't say, the package judges from the rows. Here they look as if the test may have stopped at a failure, so it
# takes that, the cautious reading. A fleet of many different ages is taken as stopped on time. So if you are analysing
# a fleet *because* a unit has just failed, say so. From a terminal, that is:
#
# ```sh
# reliab fit actuators.csv --stopped at-failure
# ```

# %% [markdown]
# ## What if the failures were found at inspections?
#
# The same repair works. The simulated tests are then inspected as the real units were, and each is fitted with the
# interval likelihood of [lesson 4](4_inspections.ipynb). Rheinfurth's blended blades have 11 cracks among them.

# %%
blades = ru.fit(course.blades("blended"))
shape_bounds = {method: blades.interval("beta", method=method) for method in ("wald", "lr", "calibrated")}

# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
rows = {names[method]: {"90% interval for β": ends} for method, ends in shape_bounds.items()}
table(rows, "The blended blades.", digits=2)

lowest_shape = shape_bounds["calibrated"][0]
verdict = "show it" if lowest_shape > 1 else "don't show it"
say(f"""Wear-out is shown if the lower bound on β is above 1. The calibrated bound is {number(lowest_shape, 2)}, so
these inspections {verdict}, if the blades crack independently. The methods differ less here than they did with three
failures, and they agree more closely the more failures there are.""")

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
# `fit.interval` takes `level` and `side`, and returns both ends.

# %%
check("5.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# This is the same number as the lower end of the two-sided 90% interval.
low, high = fit.interval("B1", level=0.95, method="lr", side="lower")
check("5.1", low)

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

# %%
check("5.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The bound is far below 1, so the data are also consistent with early failures.
low, high = fit.interval("beta", level=0.95, method="calibrated", side="lower")
check("5.4", low)
