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
# # Lesson 3: Weibull paper
#
# **Do the valve actuators wear out?** They open and close the valves of the Space Shuttle main engine. If they wear
# out, replacing old ones will help. If they don't, it is money wasted. In 1985 Gray answered such questions as most
# engineers still do, with a straight line on special graph paper.

# %%
import numpy as np

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, percent, say, show, table

plots.use_style()


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_actuators():
    ccva = course.actuators("CCVA")
    show(
        plots.probability(
            ccva, ru.fit_ranks(ccva), level=None, unit="s", ax=plots.axes(height=3.2)
        ),
        "Ten failures among 43 of Gray's actuators, on Weibull paper. A slope above 1 would mean wear-out.",
        alt="Ten points that rise from left to right, scattered about a straight line.",
    )


show_actuators()

# %% [markdown]
# After this lesson you will be able to
#
# - place failures on Weibull paper, with survivors among them;
# - fit the line in either direction, and say why the two differ;
# - compute the Kaplan-Meier estimate, and compare it with the ranks.

# %% [markdown]
# ## Why does a Weibull plot straight?
#
# Write $F = 1 - R$ for the fraction failed. Taking logarithms twice turns the Weibull formula into
#
# $$\ln[-\ln(1 - F)] = \beta \ln t - \beta \ln \eta.$$
#
# That is a straight line in $x = \ln t$ and $y = \ln[-\ln(1 - F)]$. Its slope is $\beta$, and it crosses 63.2% at
# $\eta$. *Weibull paper* has those scales built into its axes.
#
# We have $t$ for each failure, and need its $F$. If $n$ units all run to failure, the $i$-th failure has *rank* $i$.
# The true $F$ at its age varies from sample to sample, and we plot the middle value, called the *median rank*.
# Benard's formula is close to it:
#
# $$F_i \approx \frac{i - 0.3}{n + 0.4}.$$
#
# ## What is n?
#
# Of 43 chamber coolant valve actuators (CCVA), 10 had failed. A common mistake is to rank the ten among themselves.
# Survivors that outlast them would have taken ranks 11 to 43, so $n$ counts those too.

# %%
actuators = course.actuators("CCVA")
times = actuators.lower[actuators.upper < np.inf]
rank = np.arange(1, times.size + 1)

wrong = (rank - 0.3) / (actuators.failures + 0.4)
right = (rank - 0.3) / (actuators.units + 0.4)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
def show_both_rankings():
    alone = ru.fit_ranks(ru.LifeData.from_times(times))
    line = ru.fit_ranks(actuators)
    ends = [400, 12_000]

    ax = plots.weibull_paper(unit="s")
    ax.plot(times, 100 * right, "o", color=plots.BLUE)
    plots.life_line(
        ax, line, ends, label=f"n = 43 units: slope {line.params['beta']:.2f}"
    )
    ax.plot(times, 100 * wrong, "s", color=plots.ORANGE)
    label = f"n = 10 failures: slope {alone.params['beta']:.2f}"
    plots.life_line(ax, alone, ends, colour=plots.ORANGE, style="--", label=label)
    ax.set_ylim(0.8, 99)
    ax.legend(loc="upper left")
    show(
        ax,
        "The same ten failures, ranked in two ways. Both sets of points look straight.",
        alt="Two rows of points on Weibull paper. The wrongly ranked row lies far higher and is steeper.",
    )

    counted = actuators.failures / actuators.units
    say(f"""The wrong plot says that {percent(wrong[-1])} had failed by the last failure, when a plain count gives
    {percent(counted)}. Its slope of {number(alone.params["beta"])} suggests wear-out. The right slope is
    {number(line.params["beta"])}, about what a level hazard gives. Nothing in the look of a plot warns of this
    mistake.""")


show_both_rankings()

# %% [markdown]
# ## What if a survivor is younger than a failure?
#
# Gray's tables don't give the survivors' ages. Their ranks treat every survivor as outlasting the last failure, and
# `course.actuators` gives every survivor the age of that failure.
#
# Suppose instead that a unit is removed early. Had it run on, it might have failed before any of the later failures,
# so their ranks are uncertain. *Johnson's adjusted rank* averages over all the places that it could have taken. At
# each failure the rank rises by
#
# $$\frac{n + 1 - \text{previous rank}}{1 + \text{units at risk}},$$
#
# where the units *at risk* are those still running just before this failure, the failing one included. With no early
# survivor the step is 1. Here is a made-up test of five units.

# %%
history = {30: "failed", 45: "removed", 60: "failed", 80: "failed", 90: "removed"}

n = len(history)
at_risk = n
adjusted_rank = 0
for age, event in history.items():
    if event == "failed":
        adjusted_rank += (n + 1 - adjusted_rank) / (1 + at_risk)
        print(f"the failure at {age} h has rank {adjusted_rank:.3f}")
    at_risk -= 1

# %%
five = ru.LifeData.from_times(failures=[30, 60, 80], survivors=[45, 90])
ru.median_ranks(five)

# %% [markdown]
# The last two columns show how little a single point says. When no survivor leaves early, the true fraction failed
# lies between them nine times in ten. Here it is less sure still.
#
# ## Which way should the line be fitted?
#
# *Least squares* makes the squared gaps between the points and the line as small as possible. The gaps can be
# measured up the page (*y on x*) or across it (*x on y*). Fitting a line to ranks in either way is *rank regression*.

# %%
x = np.log(times)
y = np.log(-np.log(1 - right))

y_on_x = np.polyfit(x, y, deg=1)[0]
x_on_y = 1 / np.polyfit(y, x, deg=1)[0]

likelihood = ru.fit(actuators)
low, high = likelihood.interval("beta")


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_slopes():
    assert np.isclose(x_on_y, ru.fit_ranks(actuators, "x_on_y").params["beta"])
    assert np.isclose(y_on_x, ru.fit_ranks(actuators, "y_on_x").params["beta"])
    r_squared = ru.fit_ranks(actuators).r_squared
    slopes = {
        "x on y": x_on_y,
        "y on x": y_on_x,
        "maximum likelihood": likelihood.params["beta"],
    }
    table(
        {name: {"β": slope} for name, slope in slopes.items()},
        "Three slopes from the same actuators.",
    )
    say(f"""The ratio of the two regression slopes is $r^2$, the squared correlation of the points, here
    {number(r_squared)}. So x on y is always the steeper. It is the usual choice, and the default of
    `ru.fit_ranks`, because the ages are what chance scatters; the ranks are fixed by their order.

    The choice matters less than it seems. The 90% confidence interval for β runs from {number(low, 2)} to
    {number(high, 2)}, far wider than the gaps between methods. **These data can't tell whether the actuators wear
    out.** A high $r^2$ is no comfort: sorted points always rise together, so it is nearly always high.""")


show_slopes()

# %% [markdown]
# ## Can it be done without ranks?
#
# The *Kaplan-Meier estimate* assumes no distribution at all. To last beyond an age, a unit must get past each earlier
# failure time. So at each failure, multiply the reliability by the share of the units at risk that got past it.
#
# In the test of five units, 4 of 5 get past 30 h, 2 of 3 get past 60 h, and 1 of 2 gets past 80 h. The unit removed
# at 45 h counts in the first factor, and then drops out. The table's *cumulative hazard* is $-\ln R$.

# %%
print(np.cumprod([4 / 5, 2 / 3, 1 / 2]))
ru.kaplan_meier(five)

# %% [markdown]
# The staircase is only an estimate, and a rough one. Its bounds need no distribution either. While no unit has been
# removed they are those of a simple count, such as 1 failure in 5. After a removal, they allow for the smaller number
# still at risk.

# %%
low, high = ru.kaplan_meier(five).interval(70, level=0.9)
print(f"With 90% confidence, R(70 h) lies between {low:.2f} and {high:.2f}.")

# %% [markdown]
# Five units say very little. A fitted Weibull would give narrower bounds, but only because it assumes more.
#
# ## What if the survivors' ages were different?
#
# Kaplan-Meier gives a staircase, and the median ranks lie on or close to its risers. The slider below spreads the 33
# survivors evenly from zero up to an age of your choice. These ages are suppositions, since Gray prints none.


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
def supposing(oldest_survivor_seconds=12_000):
    survivors = np.linspace(0, oldest_survivor_seconds, actuators.survivors + 1)[1:]
    data = ru.LifeData.from_times(times, survivors)
    ranks = ru.median_ranks(data)
    ends = [400, 12_000]
    # The paper has no room for 0% or 100%, so the staircase starts and ends just off it.
    failed = np.append(0, 100 * (1 - ru.kaplan_meier(data).reliability))
    failed = np.clip(failed, 0.01, 99.99)

    ax = plots.weibull_paper(unit="s")
    ax.step(
        np.append(times[0], times),
        failed,
        color="#999999",
        where="post",
        label="Kaplan-Meier",
    )
    ax.plot(ranks.time, 100 * ranks.fraction, "o", color="black", label="median ranks")
    by_ranks = ru.fit_ranks(data)
    plots.life_line(
        ax, by_ranks, ends, label=f"rank regression: β = {by_ranks.params['beta']:.2f}"
    )
    by_likelihood = ru.fit(data)
    label = f"likelihood: β = {by_likelihood.params['beta']:.2f}"
    plots.life_line(
        ax, by_likelihood, ends, colour=plots.ORANGE, style="--", label=label
    )
    ax.set(xlim=ends, ylim=(0.8, 95))
    ax.legend(loc="upper left")
    return ax


explore(
    supposing,
    "The failures never change. Only the supposed ages of the survivors do.",
    alt="Points, a staircase and two lines on Weibull paper. The lines part as the survivors are supposed older.",
    oldest_survivor_seconds=[3000, 6000, 12_000, 80_000],
)

# %% [markdown]
# Once most survivors are older than the last failure, the points hardly move. Ranks use only the *order* of events,
# so a survivor at 80,000 s counts for no more than one at 9,000 s. The likelihood keeps moving, because it counts all
# the running time. Young survivors, on the other hand, make both lines steeper: an age left unrecorded can decide the
# diagnosis. Plot the points to see the data, and use the likelihood to estimate.
#
# Gray's report uses these methods to ask
# [whether the actuators fail early](../gray_1985.ipynb#Do-the-actuators-fail-early?).
#
# ## Exercises

# %% [markdown]
# **Exercise 3.1.** What is Benard's median rank, in percent, of the third CCVA failure?

# %%
check("3.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# n counts every unit, failed or not.
check("3.1", 100 * (3 - 0.3) / (43 + 0.4))

# %% [markdown]
# **Exercise 3.2.** Six units are tested. They fail at 100 h, 200 h and 400 h, and are removed unfailed at 150 h, 250
# h and 300 h. By hand, what is the adjusted rank of the failure at 400 h?

# %%
check("3.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# n + 1 is 7. The units at risk at the three failures are 6, 4 and 1.
first = 7 / (1 + 6)
second = first + (7 - first) / (1 + 4)
check("3.2", second + (7 - second) / (1 + 1))

# %% [markdown]
# **Exercise 3.3.** `course.actuators("FPOVA")` holds the actuators of another valve. What slope does rank regression
# give them with `direction="y_on_x"`?
#
# *This one needs Python.*

# %%
check("3.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# With six scattered points the direction matters: x on y gives nearly 1.
fpova = course.actuators("FPOVA")
check("3.3", ru.fit_ranks(fpova, direction="y_on_x").params["beta"])

# %% [markdown]
# **Exercise 3.4.** For the six units of exercise 3.2, what is the Kaplan-Meier reliability just after 200 h, as a
# fraction?

# %%
check("3.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Five of six get past 100 h. One is then removed, so three of four get past 200 h.
check("3.4", 5 / 6 * 3 / 4)
