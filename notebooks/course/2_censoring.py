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
# # Lesson 2: Kinds of censoring, and truncation
#
# **How do you use a logbook in which hardly any life is known exactly?** One part failed on the test stand. Another was
# found broken at an overhaul. A third was bought second-hand and still runs. Each entry says something different.

# %%
import numpy as np
from scipy import optimize

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, say, show, table

plots.use_style()


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_logbook():
    logbook = ru.LifeData(
        [0, 450, 620, 900], [300, 800, 620, np.inf], entry=[0, 0, 0, 500]
    )
    show(
        plots.histories(logbook, unit="h", ax=plots.axes(height=2.4)),
        "A made-up logbook of four parts. Only one of the four lives is known exactly.",
        alt="Four horizontal lines. Two end in a thick stretch, one in a cross, and one starts late "
        "and ends in an arrow.",
    )


show_logbook()

# %% [markdown]
# After this lesson you will be able to
#
# - name the kind of each entry, and write its term in the likelihood;
# - build and maximise that likelihood in a few lines;
# - tell truncation from censoring, and correct for it.

# %% [markdown]
# ## What can an entry say?
#
# Every entry says that a life ended between two ages, `lower` and `upper`.
#
# | kind | what is known | lower | upper |
# | --- | --- | --- | --- |
# | *exact* | it failed at $t$ | $t$ | $t$ |
# | *right-censored* | it was still running at $t$ | $t$ | $\infty$ |
# | *left-censored* | it had already failed by $t$ | 0 | $t$ |
# | *interval-censored* | it was sound at $a$ and had failed by $b$ | $a$ | $b$ |
#
# The side in the name is the side of the known age on which the failure lies. Patil's controllers have the first two
# kinds. Rheinfurth's turbine blades, whose cracks were found at inspections, have the last three.
#
# Two planned kinds of right censoring have names. In *Type I* censoring a test stops at a fixed age, so the number of
# failures is left to chance. In *Type II* censoring it stops at a fixed number of failures, so its length is left to
# chance. In service, each survivor simply has its own age. The likelihood is the same in all three cases.

# %%
controllers = course.controllers()
blades = course.blades()
blades

# %% [markdown]
# ## Why not just pick a number for each life?
#
# It is tempting to force every entry into one column of lives, by taking the last age written down. The result is a
# tidy list, and any program will fit it.

# %%
is_cracked = blades.upper < np.inf
last_written = np.where(is_cracked, blades.upper, blades.lower)
forced = ru.fit(ru.LifeData(last_written, last_written, count=blades.count))
expected_cracks = np.sum(blades.count * (1 - forced.reliability(last_written)))

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
say(f"""That fit puts the B1 life at {number(forced.b_life(1))} s. It predicts that {number(expected_cracks)} of these
{blades.units:,} blades should have cracked by the end of their runs, and {blades.failures} did. It describes how long
the *tests* lasted, and has almost nothing to do with cracks.""")

# %% [markdown]
# ## What is the chance of each entry?
#
# Don't repair the data. Ask instead how probable each entry is, just as it stands. With the reliability $R(t)$ of
# [lesson 1](1_survivors.ipynb), a life ends between $a$ and $b$ with probability $R(a) - R(b)$. Since $R(0) = 1$ and
# $R(\infty) = 0$, that one formula covers three of the kinds.
#
# An exact failure is a very short interval. Its probability is the width of the interval times the *density* $f(t)$,
# the rate at which $R$ falls. The width doesn't depend on the parameters, so we leave it out.
#
# | kind | term |
# | --- | --- |
# | exact | $f(t) = \frac{\beta}{t}\,(t/\eta)^\beta\, R(t)$ |
# | right-censored | $R(t)$ |
# | left-censored | $1 - R(t)$ |
# | interval-censored | $R(a) - R(b)$ |


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_terms():
    t = np.linspace(0, 2600, 261)
    density = ru.Life("weibull", beta=2, eta=1000).density(t)
    kinds = {
        "exact": (690, 710),
        "right": (1000, 2600),
        "left": (0, 500),
        "interval": (600, 1100),
    }

    panels = plots.panels(
        4,
        height=2.1,
        sharey=True,
        xlabel="Age (h)",
        ylabel="Density",
        yticks=[],
        ylim=(0, 0.001),
    )
    for ax, kind in zip(panels, kinds, strict=True):
        lower, upper = kinds[kind]
        ax.plot(t, density)
        ax.fill_between(
            t,
            density,
            where=(lower <= t) & (t <= upper),
            color=plots.ORANGE,
            alpha=0.7,
            linewidth=0,
        )
        ax.set_title(kind)
    show(
        panels[0],
        "Each term is an area under the density: the lives that agree with what was seen.",
        alt="Four copies of one density, shaded in a sliver, on the right, on the left and in the middle.",
    )


show_terms()

# %% [markdown]
# ## How are the terms put together?
#
# If units fail independently, the chance of the whole logbook is the product of the terms. Taken as a function of
# $\beta$ and $\eta$, that product is the *likelihood*. We work with its logarithm, a sum, because a product of
# thousands of small numbers would round to zero. A row that stands for several units counts that many times.
#
# The best estimate is where the likelihood is greatest. SciPy minimises, so we hand it the negative. It searches over
# the logarithms of $\beta$ and $\eta$, which keeps both positive.


# %%
def log_likelihood(beta, eta, data):
    def reliability(t):
        return np.exp(-((t / eta) ** beta))

    terms = reliability(data.lower) - reliability(data.upper)
    is_exact = data.lower == data.upper
    t = data.lower[is_exact]
    terms[is_exact] = beta / t * (t / eta) ** beta * reliability(t)
    return np.sum(data.count * np.log(terms))


# %%
def fit_by_hand(data):
    def negative(logs):
        beta, eta = np.exp(logs)
        return -log_likelihood(beta, eta, data)

    start = np.log([1, data.lower.max()])
    peak = optimize.minimize(negative, start, method="Nelder-Mead")
    return np.exp(peak.x)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def compare_with_package():
    rows = {}
    for name, data in {"controllers (h)": controllers, "blades (s)": blades}.items():
        beta, eta = fit_by_hand(data)
        package = ru.fit(data).params
        assert np.allclose([beta, eta], [package["beta"], package["eta"]], rtol=1e-3)
        rows[name] = {
            "β by hand": beta,
            "β by ru.fit": package["beta"],
            "η by hand": eta,
            "η by ru.fit": package["eta"],
        }
    table(rows, "The same few lines serve both sets of data.", digits=4)
    say(f"""The blades' estimated B1 life is now {number(ru.fit(blades).b_life(1))} s. What `ru.fit` adds to these lines
    is care: it needs no starting point, keeps its digits far out in the tails, and says so when there is no peak.""")


compare_with_package()

# %% [markdown]
# ## How is truncation different?
#
# A censored unit is on the list, with a life known in part. *Truncation* is when some units never reach the list, and
# we don't even know how many. The usual case is a database that starts late. It holds the units that were in service
# on its first day, and none that had already failed. This is *left truncation*, and a unit's age on that first day is
# its *age at entry*.
#
# None of the papers has such data, so we simulate a fleet.

# %%
truth = ru.Life("weibull", beta=1.5, eta=1000)
rng = np.random.default_rng(2)
lives = truth.sample(5000, rng)
seniority = rng.random(5000)  # 0 for the newest unit, and 1 for the oldest


def fleet(oldest_entry):
    entry = oldest_entry * seniority
    is_listed = lives > entry  # the others are never heard of
    closed_at = entry + 700  # the database has now run for 700 h
    lower = np.minimum(lives, closed_at)
    upper = np.where(lives <= closed_at, lives, np.inf)
    return ru.LifeData(lower[is_listed], upper[is_listed], entry=entry[is_listed])


# %% [markdown]
# A listed unit could not have failed before its entry, or it would not be listed. So its survival to that age is no
# evidence of anything. We remove the credit by dividing its term by $R(\text{entry})$, which makes the term a
# probability *given* that the unit reached entry.
#
# The slider sets how old the oldest units were when the database began.


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
def truncation(oldest_entry_hours=1000):
    data = fleet(oldest_entry_hours)
    curves = [
        ("entry allowed for", ru.fit(data), plots.BLUE, "-"),
        (
            "entry ignored",
            ru.fit(ru.LifeData(data.lower, data.upper)),
            plots.ORANGE,
            "--",
        ),
        ("truth", truth, "black", ":"),
    ]
    ax = plots.axes("Age (h)", "Failed (%)", height=3.2, xlim=(0, 1500), ylim=(0, 90))
    for name, life, colour, style in curves:
        label = f"{name}: B10 = {life.b_life(10):.0f} h"
        plots.life_line(
            ax, life, np.linspace(0, 1500, 100), colour=colour, style=style, label=label
        )
    ax.set_title(
        f"Simulated: {data.units:,} of {lives.size:,} units reach the database"
    )
    ax.legend(loc="upper left")
    return ax


explore(
    truncation,
    "Ignoring the age at entry hides the early failures, and so overestimates the B10 life.",
    alt="Three curves of the percentage failed. The one that ignores entry sinks below the truth as entry gets later.",
    oldest_entry_hours=[0, 500, 1000, 2000],
)

# %% [markdown]
# Dropping survivors makes a part look worse than it is. Ignoring truncation makes it look *better*, which is the
# dangerous direction.
#
# The likelihood rests on two assumptions: that units are independent, and that the reason for censoring a unit has
# nothing to do with how soon it would fail. [Lesson 7](7_bends.ipynb) breaks both.
# Rheinfurth's report uses this likelihood to
# [estimate lives that nobody saw end](../rheinfurth_1985.ipynb#How-can-a-life-be-estimated-that-nobody-saw-end?).
#
# ## Exercises

# %% [markdown]
# **Exercise 2.1.** A seal is found leaking at its first inspection, at 500 h. What kind of entry is that? Answer
# `"right"`, `"left"`, `"interval"` or `"truncated"`.

# %%
check("2.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The failure lies somewhere to the left of 500 h, and the seal was never seen sound.
check("2.1", "left")

# %% [markdown]
# **Exercise 2.2.** Take $\beta = 2$ and $\eta = 1000$ h. A unit watched from new was sound at 400 h and had failed by
# 700 h. What is its term in the likelihood?

# %%
check("2.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Those that pass 400 h, less those that also pass 700 h.
check("2.2", np.exp(-(0.4**2)) - np.exp(-(0.7**2)))

# %% [markdown]
# **Exercise 2.3.** With the same parameters, a unit was bought second-hand at an age of 600 h, and is running at 900
# h. What is its term?

# %%
check("2.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# It is right-censored at 900 h and truncated at 600 h, so its term is R(900) / R(600).
check("2.3", np.exp(-(0.9**2)) / np.exp(-(0.6**2)))

# %% [markdown]
# **Exercise 2.4.** Of 20 bearings, 2 had failed by an inspection at 300 h, and 3 more by one at 600 h. One seized at
# 550 h, and 14 are running at 800 h. Write these as `ru.LifeData(lower, upper, count)`. What is the fitted $\beta$?
#
# *This one needs Python.*

# %%
check("2.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# One row of each kind: left, interval, exact and right.
bearings = ru.LifeData(
    lower=[0, 300, 550, 800],
    upper=[300, 600, 550, np.inf],
    count=[2, 3, 1, 14],
)
check("2.4", ru.fit(bearings).params["beta"])
