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
# # Lesson 6: No failures at all
#
# **Nothing has failed yet. What has been shown, and how much more testing would be enough?** Stop the clock on Gray's
# 48 main oxidizer valve actuators (MOVA) at 1,500 s, before the first failure. Every redesigned part starts out like
# this.

# %%
import textwrap

import numpy as np
from scipy import stats

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import percent, say, show, table

plots.use_style()


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_designs():
    t = np.linspace(0, 8000, 200)
    ax = plots.axes(
        "Age (s)", "Still working (%)", height=3, xlim=(0, 8000), ylim=(0, 103)
    )
    for shape, eta, style in [(1, 200_000, "-"), (3, 8000, "--"), (8, 3000, "-.")]:
        design = ru.Life("weibull", beta=shape, eta=eta)
        ax.plot(t, 100 * design.reliability(t), style)
    ax.axvspan(0, 1500, color="#eeeeee", zorder=0)
    plots.note(ax, "tested", (750, 50), (0, 0))
    show(
        ax,
        "Three made-up designs. Each would pass this test with no failure more often than not.",
        alt="Three reliability curves that all stay near 100% over the ages tested, and then part widely.",
    )


show_designs()

# %% [markdown]
# After this lesson you will be able to
#
# - explain why such data have no best fit, and yet say something;
# - compute a Weibayes bound, and state its confidence;
# - plan a test that demonstrates a life, and say what a wrong assumption costs.

# %% [markdown]
# ## Is the reliability 100%?
#
# As Gray's ranks do, we take all 48 actuators to have reached that age. Counting gives 48 successes in 48, and the
# fit gives nothing.

# %%
mova = course.actuators("MOVA")
units = mova.units
age = 1500
unfailed = ru.LifeData(lower=age, upper=np.inf, count=units)

try:
    ru.fit(unfailed)
except ru.NoEstimateError as error:
    print(textwrap.fill(str(error), 88))

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
say(f"""The likelihood is the chance that all survive, and a longer life always raises it. It has no peak. Yet "100%
reliable" would be foolish. If 2% of such actuators failed by {age:,} s, all {units} would still survive
{percent(0.98**units)} of the time. The first failure in fact came at {mova.lower[0]:,.0f} s.""")

# %% [markdown]
# ## Which lives can be ruled out?
#
# Turn the question round. A very short life would have produced failures, so it can be rejected. To say how short, we
# must *assume* the shape, from experience with similar parts. A Weibull analysis with an assumed shape is called
# *Weibayes*. Despite the name, it needs no Bayesian statistics.
#
# For units of ages $t_1, \ldots, t_n$, write $S = t_1^\beta + \cdots + t_n^\beta$. The chance that they all survive is
#
# $$P = \exp(-S/\eta^\beta).$$
#
# For confidence $C$, reject every $\eta$ that makes $P$ smaller than $1 - C$. What is left starts at
#
# $$\eta_{\text{low}} = \left(\frac{S}{-\ln(1 - C)}\right)^{1/\beta}.$$

# %%
beta = 1.5
confidence = 0.9
eta_low = (units * age**beta / -np.log(1 - confidence)) ** (1 / beta)

print(f"by hand: {eta_low:,.0f} s")
ru.weibayes(unfailed, beta, level=confidence)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_likelihood():
    def percent_unfailed(eta):
        return 100 * np.exp(-units * (age / eta) ** beta)

    etas = np.geomspace(3000, 200_000, 200)
    eta_if_one_fails = ru.weibayes(unfailed, beta).params["eta"]
    ax = plots.axes("True η (s)", "Chance of no failure (%)", height=3.1, xscale="log")
    ax.plot(etas, percent_unfailed(etas))
    for eta, label in [
        (eta_low, "90% lower bound"),
        (eta_if_one_fails, "one failure assumed"),
    ]:
        plots.mark(
            ax, (eta, percent_unfailed(eta)), label, offset=(10, 0), colour=plots.ORANGE
        )
    show(
        ax,
        "The likelihood of no failures, at an assumed shape of 1.5. It has no peak, but it rules out the left.",
        alt="An S-shaped curve rising towards 100%, with one dot at 10% and another at 37%.",
    )


show_likelihood()

# %% [markdown]
# Handbooks often say to suppose that one failure is about to happen, which puts 1 in place of $-\ln(1 - C)$. It
# sounds cautious. But $-\ln(1 - C) = 1$ means $C = 63.2\%$: a part that only just has that life passes unfailed more
# than a third of the time.
#
# ## What if the shape is wrong?
#
# The data say nothing about $\beta$, so the bound is only as good as the assumption. Move the assumed shape, and look
# for the one age at which it doesn't matter.


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
def assuming(assumed_shape=1.5):
    t = np.geomspace(100, 20_000, 60)
    ax = plots.weibull_paper(unit="s")
    for shape in (0.5, 1, 2, 3, 4):
        plots.life_line(
            ax, ru.weibayes(unfailed, shape, level=0.9), t, colour="#cccccc"
        )
    bound = ru.weibayes(unfailed, assumed_shape, level=0.9)
    plots.life_line(ax, bound, t)
    plots.reference_line(ax, x=age, label="the age tested")
    title = f"90% lower bounds: B1 {int(bound.b_life(1)):,} s, and B10 {int(bound.b_life(10)):,} s"
    ax.set(xlim=(100, 20_000), ylim=(0.1, 90), title=title)
    return ax


explore(
    assuming,
    "The most that can have failed, at 90% confidence, if the assumed shape is right. Grey lines are other shapes.",
    alt="A fan of straight lines on Weibull paper that all cross at the age tested, 1,500 seconds.",
    assumed_shape=[0.5, 1, 1.5, 4],
)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
def describe_crossing():
    most_failed = 1 - ru.weibayes(unfailed, 1, level=0.9).reliability(age)
    say(f"""All the lines cross at the age tested. There, with 90% confidence, at most {percent(most_failed)} have
    failed, whatever the shape. Every other age rests on the assumption. For a claim about *younger* ages a low shape is
    the cautious one; for a claim about *older* ages, a high one. If you know only a range of shapes,
    `ru.weibayes(unfailed, (1.5, 3))` takes the worst at each age.""")


describe_crossing()

# %% [markdown]
# ## How long must a test be?
#
# A *substantiation test* runs the argument forwards. Choose the life to be shown, and find the test that a part with
# only that life would pass just 10% of the time. Suppose that the goal is a B10 life of 2,000 s, with a shape of 1.5.
# The test then shows it with 90% confidence.

# %%
goal = 2000
plans = {}  # how long each unit must run, by the number of units
for n in (3, 5, 12, 22, 48):
    plans[n] = ru.substantiation_time(n, beta=1.5, life=goal, percent=10, level=0.9)


def confidence_if(shape, n):
    """The chance of rejecting a part of that shape which only just meets the goal."""
    one_survives = 0.9 ** ((plans[n] / goal) ** shape)
    return 1 - one_survives**n


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_plans():
    rows = {}
    for n, time in plans.items():
        row = {"each runs (s)": time}
        for shape in (1, 1.5, 3):
            chance = confidence_if(shape, n)
            row[f"confidence if β = {shape}"] = (
                f"{chance:.0%}" if chance < 0.99 else "over 99%"
            )
        rows[f"{n} units"] = row
    table(
        rows,
        "Five tests that show the same goal if no unit fails, and what each is worth under other true shapes.",
    )
    say(f"""A test much longer or shorter than the goal leans on the assumption. If the true shape is 1, the test of 3
    units gives {confidence_if(1, 3):.0%} confidence, not 90%. If it is 3, the test of 48 gives
    {confidence_if(3, 48):.0%}. The test of 22 units runs for about the goal itself, and so hardly depends on the
    shape.""")


show_plans()

# %% [markdown]
# ## Will a good design pass?
#
# The plan protects the customer from a bad design. It does nothing to protect a good design from bad luck. Allowing a
# failure or two needs a longer test, but tells good from bad more sharply.


# %%
def chance_of_passing(margin, allowed):
    """For 12 units whose true B10 life is `margin` times the goal."""
    time = ru.substantiation_time(12, beta=1.5, life=goal, percent=10, failures=allowed)
    one_survives = 0.9 ** ((time / (margin * goal)) ** 1.5)
    return stats.binom.cdf(allowed, 12, 1 - one_survives)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
def show_passing():
    margins = np.geomspace(0.7, 12, 80)
    ax = plots.axes(
        "True B10 life ÷ goal",
        "Chance of passing (%)",
        height=3.2,
        xscale="log",
        ylim=(0, 100),
    )
    for allowed, style in [(0, "-"), (1, "--"), (3, "-.")]:
        time = ru.substantiation_time(
            12, beta=1.5, life=goal, percent=10, level=0.9, failures=allowed
        )
        ax.plot(
            margins,
            100 * chance_of_passing(margins, allowed),
            style,
            label=f"{allowed} allowed, {time:,.0f} s each",
        )
    ax.legend(loc="lower right", title="Failures")
    show(
        ax,
        "Three tests of 12 units. A design that only just meets the goal has a 10% chance of passing each.",
        alt="Three rising curves that meet at 10%. The more failures are allowed, the steeper the curve.",
    )
    say(f"""A design with *twice* the required life passes the zero-failure test only {chance_of_passing(2, 0):.0%} of
    the time. With three failures allowed, it passes {chance_of_passing(2, 3):.0%} of the time.""")


show_passing()

# %% [markdown]
# ## How do you plan a real test?
#
# `ru.plan_test` does both sums at once. Give it the requirement, the shape, and either the number of units or the time
# that the stand is free. It finds the other, and the chance that a good design passes.

# %%
plan = ru.plan_test("B10=2000", beta=1.5, units=12, failures=3)
assert np.isclose(plan.pass_chance[2], chance_of_passing(margin=2, allowed=3))
plan

# %% [markdown]
# From a terminal, `reliab plan` gives the same. If you know only a range of shapes, give that, and the test is made
# long enough for every one of them.
#
# ```sh
# reliab plan --require B10=2000 --beta 1.5 --units 12 --failures 3
# reliab plan --require B10=2000 --beta 1:3 --time 3000
# ```
#
# Gray's report
# [tries Weibayes on the actuators](../gray_1985.ipynb#What-does-Weibayes-give,-and-what-does-a-wrong-shape-cost?).
# Abernethy's asks by simulation
# [whether assuming the shape is safer](../abernethy_1985.ipynb#Is-it-safer-to-assume-the-shape?).
#
# ## Exercises

# %% [markdown]
# **Exercise 6.1.** Five units have each run 800 h with no failure. Assume $\beta = 2$. By hand, what is the 90% lower
# bound on $\eta$, in hours?

# %%
check("6.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Add t^β over the units, divide by −ln(1 − C), and undo the power.
check("6.1", (5 * 800**2 / -np.log(1 - 0.9)) ** (1 / 2))

# %% [markdown]
# **Exercise 6.2.** You have eight units, and must show $\eta = 1000$ h with 95% confidence. Assume $\beta = 1.3$. For
# how many hours must each run without failing?

# %%
check("6.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Eight times (t/η)^β must reach −ln(0.05). In Python, the same is
# ru.substantiation_time(8, beta=1.3, life=1000, level=0.95).
check("6.2", 1000 * (-np.log(0.05) / 8) ** (1 / 1.3))

# %% [markdown]
# **Exercise 6.3.** The test stand is free for 2,000 h. How many units must all last that long to show a B10 life of
# 1,000 h with 90% confidence, if $\beta = 2$? Work by hand, or see `ru.substantiation_units`.

# %%
check("6.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# A part that just meets the goal lasts 2,000 h with chance 0.9^4.
# We need (0.9^4)^n ≤ 0.1, so n ≥ 5.46.
check("6.3", np.ceil(np.log(0.1) / np.log(0.9**4)))

# %% [markdown]
# **Exercise 6.4.** In that test you are unsure whether $\beta$ is 1.5 or 3. Which is the cautious one to assume?
# Answer `"lower"` or `"higher"`.

# %%
check("6.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The goal is younger than the test. A low shape gives the extra hours less credit,
# and so asks for more units.
needed_if_low = np.log(0.1) / np.log(0.9 ** (2**1.5))
needed_if_high = np.log(0.1) / np.log(0.9 ** (2**3))
check("6.4", "lower" if needed_if_low > needed_if_high else "higher")
