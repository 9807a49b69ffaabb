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
# # Lesson 1: Why survivors matter
#
# **How long does an engine controller last?** By 1986 the controllers of the Space Shuttle main engine had failed 26
# times, and almost as many were still running. Patil's paper of that year lists the ages. If you had to order spares,
# the obvious thing would be to average the failure times. This lesson shows why not, and
# [lesson 9](9_decision.ipynb) shows how to order spares.

# %%
import numpy as np

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, percent, say, show, table

plots.use_style()

# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
show(
    plots.histories(course.controllers(), unit="h"),
    "Patil's controllers. Each line is one life, and ends in a failure or is still running. "
    "A repaired controller starts a new line.",
    alt="Fifty horizontal lines sorted by length. About half end in a cross for a failure, and the rest in an arrow.",
)

# %% [markdown]
# After this lesson you will be able to
#
# - explain why that average is wrong, and in which direction;
# - fit a Weibull distribution to failures and survivors together;
# - say what its two parameters mean, and why neither is a safe life.
#
# In JupyterLab, run each cell in turn. Code that only draws or reports is folded, and a click opens it. In the code,
# `ru` is this package and `np` is NumPy. The page of [notation and terms](notation.ipynb) is there for look-up.

# %% [markdown]
# ## What is in the records?
#
# A *survivor* is a unit that was still working when the records were closed. Its life is not missing. We know
# something definite about it: it is longer than the unit's age. A life known only in part is called *censored*.
# Handbooks and other programs call a survivor a *suspension*, and fatigue laboratories call it a *run-out*.

# %%
controllers = course.controllers()
controllers

# %% [markdown]
# Look at the longest line in the picture above. It belongs to a survivor, and so it would play no part in an average of
# the failures.
#
# ## What goes wrong without the survivors?
#
# There are two tempting shortcuts: leave the survivors out, or count their ages as lives. In the data, `lower` and
# `upper` are the ages between which each life ends, so a survivor's `upper` is infinite.

# %%
ages = controllers.lower
failure_ages = ages[controllers.upper < np.inf]

print(f"mean of the failures alone: {failure_ages.mean():.0f} h")
print(f"mean of all the ages:       {ages.mean():.0f} h")

# %% [markdown]
# The two nearly agree, which looks reassuring. To find out whether they are right, we need a case where the truth is
# known. So we simulate 2,000 units whose mean life is 1,000 h, and close the records at various times.
#
# We try a third estimate too: all the running time, the survivors' included, divided by the number of *failures*.

# %%
lives = ru.Life("exponential", eta=1000).sample(2000, seed=1)


def estimates(closed_at):
    has_failed = lives <= closed_at
    seen = np.minimum(lives, closed_at)
    return {
        "failures alone": seen[has_failed].mean(),
        "survivors counted as failures": seen.mean(),
        "total time ÷ failures": seen.sum() / has_failed.sum(),
    }


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_shortcuts():
    closings = np.linspace(200, 4000, 39)
    found = [estimates(closed_at) for closed_at in closings]
    styles = {
        "failures alone": "--",
        "survivors counted as failures": "-.",
        "total time ÷ failures": "-",
    }

    ax = plots.axes(
        "Records closed at (h)", "Estimated mean life (h)", height=3.4, ylim=(0, 1200)
    )
    for label, style in styles.items():
        ax.plot(closings, [each[label] for each in found], style, label=label)
    plots.reference_line(ax, y=1000, label="the truth")
    ax.legend(loc="lower right")
    show(
        ax,
        "Simulated. The shortcuts mostly measure how long we waited.",
        alt="Two curves climb slowly towards the true 1,000 hours. The third stays near it from the start.",
    )


show_shortcuts()

# %% [markdown]
# The units that have failed so far are not a fair sample. They are the short-lived ones. And a survivor's age
# always falls short of its life. So both shortcuts come out too low, and more data of the same kind would not help. An
# error that persists in this way is called a *bias*.
#
# Total time divided by failures has no such fault, as long as old units fail at the same rate as new ones.

# %%
print(f"total time / failures: {ages.sum() / controllers.failures:.0f} h")

# %% [markdown]
# ## What if age matters?
#
# The *reliability* $R(t)$ is the chance that a new unit lasts beyond age $t$. The *hazard* is the failure rate among
# the units that have reached that age. The *Weibull distribution* lets the hazard fall, stay level or rise:
#
# $$R(t) = e^{-(t/\eta)^\beta}.$$
#
# - The *characteristic life* $\eta$ (eta) sets the scale of time. At $t = \eta$, $R = e^{-1}$, so 63.2% have failed,
#   whatever $\beta$ is.
# - The *shape* $\beta$ (beta) says what age does. Below 1 the hazard falls: weak units fail early. At 1 it is level,
#   and the distribution is called *exponential*. Above 1 it rises: units wear out.
#
# The *B1 life* is the age by which 1% have failed; B10 is the same for 10%. Before you move the slider, guess what a
# lower shape does to B1.


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
def weibull(shape=2):
    life = ru.Life("weibull", beta=shape, eta=1000)
    t = np.linspace(5, 2000, 300)
    left, right = plots.panels(2, height=2.8, xlabel="Age (h)", xlim=(0, 2000))
    left.plot(t, 100 * life.reliability(t))
    left.plot(1000, 100 / np.e, "o", color="black")
    left.set(
        ylabel="Still working (%)",
        ylim=(0, 102),
        title=f"B1 = {number(life.b_life(1))} h",
    )
    right.plot(t, 1000 * life.hazard(t), color=plots.ORANGE)
    right.set(ylabel="Failures per 1,000 h", ylim=(0, 5), title="Hazard")
    return left


explore(
    weibull,
    "Every curve has η = 1,000 h, and so passes through the dot.",
    alt="A reliability curve that pivots about one point as the shape changes, beside its hazard curve.",
    shape=[0.5, 1, 2, 3, 5],
)

# %% [markdown]
# `ru.fit` finds the $\beta$ and $\eta$ that make the whole record most probable: each failure happening when it did,
# and each survivor lasting as long as it has. This is *maximum likelihood*, and [lesson 2](2_censoring.ipynb) builds
# it by hand.

# %%
fit = ru.fit(controllers)
shortcut = ru.fit(ru.LifeData.from_times(failure_ages))


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_fits():
    rows = {}
    for name, each in {"with the survivors": fit, "failures alone": shortcut}.items():
        beta, eta = each.params["beta"], each.params["eta"]
        rows[name] = {
            "β": beta,
            "η (h)": eta,
            "mean (h)": each.mean,
            "B1 (h)": each.b_life(1),
        }
    table(rows, "Estimates from two Weibull fits to the controllers.", digits=4)

    lost = 1 - shortcut.mean / fit.mean
    low, high = fit.interval("beta")
    say(f"""Leaving the survivors out takes {percent(lost)} off the mean life. The proper fit's shape is
    {number(fit.params["beta"])}, but the data are consistent with anything from {number(low, 2)} to {number(high, 2)}.
    That range is a 90% *confidence interval*, the subject of [lesson 5](5_three_failures.ipynb). It includes 1, so
    these records don't show that controllers wear out.""")


show_fits()

# %% [markdown]
# ## Is a large η good news?
#
# In 1985 Rheinfurth compared two designs of the engine's turbine blade, an old *unchamfered* one and a new *blended*
# one. A cracked blade counts as failed. The blades sit 78 to a *disk*. Like him, we leave out one bad disk of the new
# design. Its blades had not been blended, that is, smoothed, and many of them cracked.

# %%
old = ru.fit(course.blades("unchamfered"))
new = ru.fit(course.blades("blended"))


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_designs():
    rows = {}
    for name, each in {"old (unchamfered)": old, "new (blended)": new}.items():
        rows[name] = {
            "β": each.params["beta"],
            "η (s)": each.params["eta"],
            "B1 (s)": each.b_life(1),
        }
    table(
        rows, "Estimates for Rheinfurth's two designs, if blades crack independently."
    )

    eta_ratio = old.params["eta"] / new.params["eta"]
    b1_ratio = new.b_life(1) / old.b_life(1)
    say(f"""The old blade's η is {number(eta_ratio, 2)} times the new one's, yet the new blade's estimated B1 life is
    {number(b1_ratio, 2)} times the old one's. Nobody runs blades until 63% have cracked: the longest run of the old
    design was {number(old.data.lower.max())} s. That far beyond the data, η only places the curve. Compare designs at
    the ages at which you will use them.""")


show_designs()

# %% [markdown]
# None of these figures is a limit for service. An estimate is too high about half the time, and these also take no
# account of some disks being worse than others, which makes the new design's gain look larger. The life that
# we would sign for the new blade is far shorter than its estimate, and is in
# [the report on the blades](../blades.ipynb).

# %% [markdown]
# ## How much does stopping early cost?
#
# Survivors carry less information than failures, and a fit that rests on very few failures can be far out. The next
# figure simulates a test with a true $\eta$ of 1,000 h, and it returns in lesson 4.
#
# Move the stopping time down. Watch the region of plausible values stretch towards large $\eta$, and the fit stray
# from the truth beyond the end of the test. The *seed* picks another random sample, and an inspection interval of 0
# means that failures are seen as they happen.

# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
explore(
    course.experiment,
    "Left: each unit's history. Middle: the values that the data support at about 50%, 90% and 99% confidence, with "
    "the truth as a star and the fit as a plus. Right: the fit, with the ages never observed in grey.",
    alt="Three panels: simulated unit histories, a likelihood region that stretches as the test shortens, and the fit.",
    stop_at_hours=[200, 400, 800, 2000],
    shape=[0.5, 0.75, 1, 1.5, 2, 3, 5],
    units=[10, 20, 40, 80, 160, 320],
    inspect_every_hours=[0, 50, 100, 200, 400],
    seed=range(20),
)

# %% [markdown]
# Patil's report shows
# [what ignoring the survivors does](../patil_1986.ipynb#What-happens-if-the-survivors-are-ignored?)
# to the controllers, and Rheinfurth's asks
# [whether the new blade lasts longer](../rheinfurth_1985.ipynb#Does-the-new-blade-last-longer?).
#
# ## Exercises
#
# On a web page, type your answer in the box. In JupyterLab, put a number or an expression in place of the dots, and run
# the cell. Three digits are enough. The check names the usual mistakes, so a wrong answer is worth trying. In every
# lesson a calculator will do, unless the exercise says that it needs Python.

# %% [markdown]
# **Exercise 1.1.** Of five pumps, two failed, at 400 h and 900 h. The others are running at 1,000 h, 1,200 h and
# 1,500 h. If the hazard is level, what is the estimated mean life in hours?

# %%
check("1.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Every pump adds its hours, but only two add a failure.
hours = 400 + 900 + 1000 + 1200 + 1500
check("1.1", hours / 2)

# %% [markdown]
# **Exercise 1.2.** What is the controllers' estimated B10 life in hours? Work from the $\beta$ and $\eta$ in the table
# of their two fits, or use the method `fit.b_life`.

# %%
check("1.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Use the fit that includes the survivors, and solve R(t) = 0.9 for t.
# In Python, fit.b_life(10) does the same.
check("1.2", 1505 * (-np.log(0.9)) ** (1 / 1.108))

# %% [markdown]
# **Exercise 1.3.** A seal has $\beta = 3$ and $\eta = 1000$ h. What percentage of such seals have failed by 500 h?
# Work from the formula.

# %%
check("1.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# R(500) is the share still working. The rest have failed.
working = np.exp(-((500 / 1000) ** 3))
check("1.3", 100 * (1 - working))

# %% [markdown]
# **Exercise 1.4.** Supplier A's valve has $\beta = 0.6$ and $\eta = 50{,}000$ h. Supplier B's has $\beta = 3$ and
# $\eta = 2000$ h. Which is safer on a mission of 100 h? Answer `"A"` or `"B"`.

# %%
check("1.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# A's low shape puts many failures early: 2.4% by 100 h, against about 0.01% for B.
a_survives = np.exp(-((100 / 50_000) ** 0.6))
b_survives = np.exp(-((100 / 2000) ** 3))
check("1.4", "A" if a_survives > b_survives else "B")
