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
# # Lesson 4: Inspection data
#
# **When do the turbine blades crack?** Nobody has seen it happen. An engine runs for thousands of seconds, the
# turbine is opened, and some of a disk's 78 blades are found cracked. Most Weibull programs want an age for each
# failure.

# %%
import numpy as np
import pandas as pd

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, say, show, table

plots.use_style()

# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
show(
    plots.histories(course.blades("blended"), unit="s"),
    "Rheinfurth's blended blades, without the one bad disk of lesson 1. Each line stands for one or more blades, "
    "and a thick stretch is where a crack appeared.",
    alt="Horizontal lines for some forty rows. Seven have a long thick stretch, and the others end as survivors.",
)

# %% [markdown]
# After this lesson you will be able to
#
# - turn an inspection record into life data, and read a table of repeated inspections;
# - say what pretending to know the failure times costs;
# - read Turnbull's estimate, and judge how often to inspect.

# %% [markdown]
# ## What does an inspection tell us?
#
# One of Rheinfurth's disks was clean at 4,000 s, and had three cracked blades at 5,996 s. That makes two rows: three
# lives that ended in between, and 75 that are longer.

# %%
disk = ru.LifeData(lower=[4000, 5996], upper=[5996, np.inf], count=[3, 75])
blades = course.blades("blended")  # all the disks, that one included

# %% [markdown]
# ## What if the same units are inspected again and again?
#
# A test laboratory usually keeps a line for each inspection, and not for each unit. Here is a made-up test of 120
# brackets. Each line gives the cracks that are new since the line before, and the brackets found still sound.

# %%
log = pd.DataFrame(
    {
        "hours": [500, 1000, 1500, 2000],
        "new cracks": [2, 5, 9, 12],
        "still sound": [118, 113, 84, 72],
    }
)

# %% [markdown]
# The last column doesn't count survivors, for the same bracket is in it up to four times. Go down the table period by
# period. Five lives ended between 500 h and 1,000 h, which left 113 brackets. The next period found 9 cracks and 84
# sound, so 20 brackets are missing. They were taken away at 1,000 h, and are survivors of that age. The last 72 are
# survivors at 2,000 h.
#
# `ru.read_records` does these sums, once it is told what each column holds.

# %%
records = ru.read_records(
    log,
    upper="hours",  # the age at which each period ends
    failures="new cracks",
    remaining="still sound",
)
brackets = records.data


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_brackets():
    rows = {
        "sound at (h)": brackets.lower,
        "cracked by (h)": brackets.upper,
        "brackets": brackets.count,
    }
    rows = pd.DataFrame(rows).sort_values(["sound at (h)", "cracked by (h)"])
    table(
        rows,
        "The same test as life data. Each bracket is now in just one row, and a survivor has no upper end.",
    )

    sound_as_survivors = ru.LifeData(
        log["hours"], np.full(4, np.inf), count=log["still sound"]
    )
    miscounted = brackets.select(brackets.upper < np.inf) + sound_as_survivors
    say(f"""The rows add up to {brackets.units} brackets, which is the check to make. Had we taken the last column for
    survivors, there would seem to be {miscounted.units}, and the estimated B10 life would be
    {number(ru.fit(miscounted).b_life(10))} h in place of {number(ru.fit(brackets).b_life(10))} h.""")


show_brackets()

# %% [markdown]
# Some tables count the units *at risk*, those working at the start of each period. Name that column as `at_risk`, in
# place of `remaining`. From a terminal, the options are `--at-risk` and `--remaining`:
#
# ```sh
# reliab fit brackets.csv --upper hours --failures "new cracks" --remaining "still sound"
# ```

# %% [markdown]
# ## What if we pretend to know the times?
#
# Back to the blades. The maintenance database will hold the date on which each crack was *found*, the right end of its
# interval. A more careful engineer might take the middle, and another the left end, which sounds safest. Let us try
# them all, beside the likelihood of [lesson 2](2_censoring.ipynb), which takes the intervals as they are. A crack found
# at a first inspection has no left end but zero, so that choice leaves it as an interval.

# %%
fits = {}
for where in ("left", "middle", "right"):
    fits[where] = ru.fit(ru.place_failures(blades, where))
fits["intervals"] = ru.fit(blades)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
def show_placements():
    shapes = {
        name: (fit.params["beta"], *fit.interval("beta")) for name, fit in fits.items()
    }
    show(
        plots.intervals(shapes, "Shape β", reference=1),
        "The fitted shape and its 90% confidence interval. Right of the dotted line, the blades wear out.",
        alt="Four dots with bars. The left-end fit lies lowest, the right-end fit highest, and the other two between.",
    )

    beta = {name: number(fit.params["beta"]) for name, fit in fits.items()}
    b10_ratio = fits["left"].b_life(10) / fits["intervals"].b_life(10)
    say(f"""The shape runs from {beta["left"]} to {beta["right"]}, on a choice that has nothing to do with blades.
    Dating each crack when it was found gives every blade a trouble-free youth that nobody observed. Failures then seem
    to start late and bunch together, which looks like steep wear-out. The middle gives {beta["middle"]}, near the
    proper {beta["intervals"]}.

    Nor is the left end safe. Its low shape flattens the line, and gives a B10 life {number(b10_ratio, 2)} times the
    proper one. So is the middle's success luck?""")


show_placements()

# %% [markdown]
# ## Is the middle good enough?
#
# One set of data can't say, because we don't know its true shape. So we simulate many tests with a known shape. Each
# has 200 units, inspected at 300 h, 600 h and 900 h. We count how often the 90% interval for $\beta$ contains the
# true value. That share is the *coverage*, and it should be 90%. These tests have about a hundred failures each, which
# is enough for the quick kind of interval that `method="lr"` asks for.


# %%
def study(shape, placement):
    life = ru.Life("weibull", beta=shape, eta=1000)
    inspections = ru.PeriodicInspection(period=300, end=900)
    results = ru.simulate(
        life,
        inspections,
        units=200,
        placement=placement,
        quantities=["beta"],
        method="lr",
        samples=400,
    )
    return results["beta"]


studies = {}
for shape in (0.7, 2):
    studies["right", shape] = study(shape, placement="right")
    studies["middle", shape] = study(shape, placement="middle")
    studies["intervals", shape] = study(shape, placement=None)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_coverage():
    rows = {"right": {}, "middle": {}, "intervals": {}}
    for (name, shape), found in studies.items():
        rows[name][f"true β {shape}: mean fit"] = found.truth + found.bias
        rows[name][f"true β {shape}: coverage"] = f"{found.coverage:.0%}"
    table(
        rows,
        "Simulated, 400 tests for each shape. A coverage near 90% is uncertain by about 1.5 points.",
    )

    wearing = studies["middle", 2]
    early = studies["middle", 0.7]
    say(f"""The middle does tolerably at a shape of 2, with a coverage of {wearing.coverage:.0%}. At 0.7 it gives a mean
    shape of {number(early.truth + early.bias)}, and its interval contains the true value {early.coverage:.0%} of the
    time. The early failures crowd towards the *start* of the first interval, and the middle hides that. You can't know
    which case you are in without knowing the shape. The interval likelihood needs no such guess, and costs nothing
    extra. With only a few failures the quick interval is too hopeful, and [lesson 5](5_three_failures.ipynb) shows what
    the package uses instead.""")


show_coverage()

# %% [markdown]
# ## How can such data be plotted?
#
# Ranks need an order, and overlapping intervals have none. *Turnbull's estimate* extends Kaplan-Meier to this case.
# Among curves of any shape, it is the one with the greatest likelihood.
#
# It can be found by repeating two steps. First share each unit among the stretches of age in which it could have
# failed, in proportion to the present estimate. Then total the shares to get a new estimate. Here are three made-up
# units: one failed before 2 h, one between 1 h and 3 h, and one between 2 h and 3 h.

# %%
# A row for each unit, and a column for each of the hours 0–1, 1–2 and 2–3.
could_be_in = np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1]])
chance = np.full(3, 1 / 3)

for _ in range(100):
    weights = could_be_in * chance
    shares = weights / weights.sum(axis=1, keepdims=True)  # each row adds up to 1
    chance = shares.mean(axis=0)
chance.round(3)

# %%
ru.turnbull(ru.LifeData(lower=[0, 1, 2], upper=[2, 3, 3]))

# %% [markdown]
# The curve falls by a half in the second hour and a half in the third. It can't say where inside those hours, and it
# does not pretend to. Now the blades.


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_turnbull():
    steps = ru.turnbull(blades)
    t = np.linspace(0, blades.lower.max(), 100)
    levels = 100 * (1 - np.append(1, steps.reliability))
    level_from = np.append(0, steps.time)
    level_to = np.append(steps.start, t[-1])

    ax = plots.axes("Age (s)", "Cracked (%)", height=3.4)
    ax.hlines(levels, level_from, level_to, color="black", label="Turnbull")
    widths = steps.time - steps.start
    ax.bar(
        steps.start,
        np.diff(levels),
        widths,
        bottom=levels[:-1],
        align="edge",
        color="#cccccc",
        edgecolor="#888888",
    )
    plots.life_line(ax, fits["intervals"], t, label="Weibull fit: intervals")
    plots.life_line(
        ax,
        fits["right"],
        t,
        colour=plots.ORANGE,
        style="--",
        label="Weibull fit: right",
    )
    ax.legend(loc="upper left")
    show(
        ax,
        "Turnbull's estimate rises somewhere inside each narrow grey strip. With eleven cracks it is rough.",
        alt="A staircase with three narrow risers, and two smooth rising curves that pass through it.",
    )


show_turnbull()

# %% [markdown]
# ## How often is it worth inspecting?
#
# Intervals can lose surprisingly little. Start from exact times, which the slider shows as 0, and
# lengthen the interval. At a shape of 2, the likelihood's region grows little until only two inspections are left. With
# one, it becomes an endless ridge.

# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
explore(
    course.experiment,
    "Left: each unit's history. Middle: the values that the data support at about 50%, 90% and 99% confidence, with "
    "the truth as a star and the fit as a plus. Right: the fit, with the ages never observed in grey.",
    alt="Three panels: unit histories, a likelihood region that opens into a ridge at one inspection, and the fit.",
    inspect_every_hours=[0, 100, 200, 400, 800],
    shape=[0.5, 0.75, 1, 1.5, 2, 3, 5],
    stop_at_hours=[400, 600, 800, 1200, 2000],
    units=[10, 20, 40, 80, 160, 320],
    seed=range(20),
)

# %% [markdown]
# Rheinfurth's report
# [fits the blades' intervals](../rheinfurth_1985.ipynb#How-can-a-life-be-estimated-that-nobody-saw-end?),
# and Patil's tries
# [placing the failures at random](../patil_1986.ipynb#Can-random-failure-times-stand-in-for-the-inspections?).
# Abernethy's asks
# [whether the placing matters](../abernethy_1985.ipynb#Does-it-matter-where-a-failure-is-placed?).
#
# ## Exercises

# %% [markdown]
# **Exercise 4.1.** No crack in `course.blades("unchamfered")` has an earlier, clean inspection on record. If each is
# dated when it was found, the estimated B1 life comes out how many times as long as the proper one?
#
# *This one needs Python.*

# %%
check("4.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# With no earlier inspection, a crack could have formed in the first second.
# Late dating rules that out.
old = course.blades("unchamfered")
dated_late = ru.fit(ru.place_failures(old, "right"))
proper = ru.fit(old)
check("4.1", dated_late.b_life(1) / proper.b_life(1))

# %% [markdown]
# **Exercise 4.2.** A hundred seals are inspected at 500 h, 1,000 h and 1,500 h. The inspections find 4, 12 and 20 new
# failures. What is the fitted B1 life in hours?
#
# *This one needs Python.*

# %%
check("4.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Three intervals, and a fourth row for the 64 survivors.
seals = ru.LifeData([0, 500, 1000, 1500], [500, 1000, 1500, np.inf], [4, 12, 20, 64])
check("4.2", ru.fit(seals).b_life(1))

# %% [markdown]
# **Exercise 4.3.** For those seals, what is Turnbull's estimate of the reliability at 1,000 h, as a fraction?

# %%
check("4.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# When all units share one schedule, nothing has to be shared out.
# The estimate is the fraction still working.
check("4.3", (100 - 4 - 12) / 100)

# %% [markdown]
# **Exercise 4.4.** Ten thousand units are each inspected once, all at 500 h, and 900 have failed. Can both $\beta$
# and $\eta$ be estimated? Answer `"yes"` or `"no"`.

# %%
check("4.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The data fix R(500) very well, and nothing else: any slope fits one point.
# Inspect at a second age, or assume a shape as in lesson 6.
check("4.4", "no")

# %% [markdown]
# **Exercise 4.5.** Eighty hinges start a test, and an inspection at 200 h finds 4 cracked. Some are then taken away, so
# that 50 are at risk in the next period. At 400 h, 8 of those are found cracked. Assuming no distribution, what is the
# estimated reliability at 400 h, as a fraction?

# %%
check("4.5", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# A hinge must get through both periods. In each, count only those that were at risk.
check("4.5", (80 - 4) / 80 * (50 - 8) / 50)
