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
# # Lesson 7: When the plot bends, and when the assumptions fail
#
# **The points turn a corner. Is there a second way for the part to fail?** Gray saw two slopes in the plot of the
# chamber coolant valve actuators (CCVA), and read them as a possible sign of two *failure modes*: two physical causes,
# each with a life distribution of its own. If that is right, there are two things to fix.

# %%
import numpy as np
import pandas as pd

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, percent, say, show, table

plots.use_style()


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_line_up():
    actuators = course.actuators("CCVA")
    one_mode = ru.Life("weibull", beta=1, eta=30_000)
    shown = [
        ru.draw_sample(one_mode, ru.FailureCensoring(10), units=43, seed=seed)
        for seed in range(5)
    ]
    shown.insert(4, actuators)

    panels = plots.panels(3, 2, height=4.2, sharex=True, sharey=True)
    for ax, data, name in zip(panels, shown, "ABCDEF", strict=True):
        ranks = ru.median_ranks(data)
        plots.weibull_paper(ax)
        ax.plot(ranks.time, 100 * ranks.fraction, "o", markersize=4)
        ax.set(title=name, xlabel="Age (s)", xlim=(30, 30_000), ylim=(1, 35))
        ax.label_outer()
    show(
        panels[0],
        "One panel is Gray's actuators. The other five are simulated from a single Weibull. Can you pick the real one?",
        alt="Six small Weibull plots of ten points each. Nearly all of them seem to bend somewhere.",
    )


show_line_up()

# %% [markdown]
# After this lesson you will be able to
#
# - tell apart the usual causes of a bend, chance among them;
# - weigh the evidence for a second mode without splitting the data;
# - recognise dependent units, and censoring that is related to failure.

# %% [markdown]
# ## Why not draw two lines?
#
# The habit is to split the points at the corner, and fit a line to each part. Let us do that to samples in which we
# *know* there is one mode. Each has 10 failures among 43 units, like the actuators. We split where the two slopes
# differ most, as the eye does.


# %%
def sharpest_bend(data):
    """The largest ratio of two slopes, with at least three points on each side."""
    ranks = ru.median_ranks(data)
    x = np.log(ranks.time)
    y = np.log(-np.log(1 - ranks.fraction))
    ratios = []
    for split in range(3, x.size - 2):
        before = np.polyfit(x[:split], y[:split], deg=1)[0]
        after = np.polyfit(x[split:], y[split:], deg=1)[0]
        ratios.append(max(before / after, after / before))
    return max(ratios)


# %%
actuators = course.actuators("CCVA")
real_bend = sharpest_bend(actuators)

one_mode = ru.Life("weibull", beta=1, eta=30_000)
at_tenth = ru.FailureCensoring(10)
samples = [ru.draw_sample(one_mode, at_tenth, units=43, seed=n) for n in range(400)]
chance_bends = np.array([sharpest_bend(sample) for sample in samples])


# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
def describe_bends():
    as_sharp = np.mean(chance_bends >= real_bend)
    doubled = np.mean(chance_bends >= 2)
    say(f"""The real one in the opening picture is E. Its two slopes differ by a factor of {number(real_bend, 2)}, and
    {percent(as_sharp)} of the 400 simulated samples bend at least as much. The method finds two slopes, one at least
    double the other, in {percent(doubled)} of samples that have only one mode. Neighbouring points share most of their
    history, so they wander together, and the eye takes that for a pattern.""")


describe_bends()

# %% [markdown]
# ## What else makes a bend?
#
# Five real causes are common. Write $R_a$ and $R_b$ for two Weibull reliabilities.
#
# | model | story | reliability |
# | --- | --- | --- |
# | mixture | A share $w$ of the units are of kind $a$, and the rest of kind $b$. | $w R_a + (1 - w) R_b$ |
# | competing | Every unit can fail in both ways. The first to come ends its life. | $R_a R_b$ |
# | limited | Only a share $w$ of the units has a flaw, and the rest never fail. | $w R_a + 1 - w$ |
# | weibull3 | Nothing can fail before an age $t_0$. | $R_a(t - t_0)$ |
# | lognormal | There is one mode, but its lives are not Weibull. [Lesson 8](8_causes.ipynb) takes this up. | |


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_signatures():
    examples = [
        ru.Life("mixture", weight=0.1, beta_a=2, eta_a=100, beta_b=3, eta_b=2000),
        ru.Life("competing", beta_a=0.6, eta_a=30_000, beta_b=4, eta_b=1500),
        ru.Life("limited", fraction=0.2, beta=1.5, eta=200),
        ru.Life("weibull3", beta=1.3, eta=1000, t0=80),
        ru.Life("lognormal", mu=6, sigma=1.2),
    ]
    t = np.geomspace(10, 4000, 400)
    panels = plots.panels(5, height=2.4, sharey=True)
    for ax, life in zip(panels, examples, strict=True):
        plots.weibull_paper(ax, unit="h")
        plots.life_line(ax, life, t)
        ax.set(title=life.model, ylim=(0.5, 99), xlim=(10, 4000))
        ax.label_outer()
    show(
        panels[0],
        "Each cause has a signature: a shelf, an upward corner, a ceiling, a steep start, and a gentle arch.",
        alt="Five curves on Weibull paper: a shelf, a bend up, a levelling off, a steep start, and an arch.",
    )


show_signatures()

# %% [markdown]
# ## How should the causes be weighed?
#
# Fit each model to *all* the data, survivors included. A model with more parameters can always fit at least as well,
# so it must pay for them. *AICc* is a score that does this: twice the negative log-likelihood, plus a little over 2
# for each parameter. Lower is better, and a gap under 2 means little. A model has no estimate when the data can't pin
# its extra parameters down.

# %%
models = ["weibull", "lognormal", "weibull3", "limited", "competing", "mixture"]
ru.rank_models(actuators, models)

# %% [markdown]
# The two plain models score best, and the data can't choose between them. Look at the mixture, too: its second mode is
# a spike that sits on a few failures of nearly the same age. A flexible model will always find such a cluster, in
# chance as readily as in physics.
#
# `ru.count_modes` asks more directly. It starts from even odds on one mode or a mixture of two, and averages each
# model's likelihood over a broad range of parameters, called the *prior*. The result is the probability of each, given
# the data and that prior.

# %%
modes = ru.count_modes(actuators, max_modes=2)

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
say(f"""Two modes get a probability of {modes.probability[2]:.0%}, having started at 50%. Ten failures have hardly
moved it. That is no proof of one mode: these data can't tell. The broken parts could, so look at them.

How much data would it take? Below, the units are a mixture, in which one in ten is of a weak kind.""")


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
def mixed(units=100, weak_share=0.1):
    truth = ru.Life(
        "mixture", weight=weak_share, beta_a=2, eta_a=250, beta_b=3, eta_b=2000
    )
    data = ru.draw_sample(truth, ru.TimeCensoring(1500), units=units)
    ax = plots.probability(
        ru.fit(data), level=None, label="one Weibull, fitted", unit="h"
    )
    plots.life_line(
        ax,
        truth,
        np.geomspace(10, 4000, 400),
        colour=plots.ORANGE,
        style="--",
        label="true mixture",
    )
    ax.set(
        xlim=(20, 2000), ylim=(0.1, 70), title=f"Simulated: {data.failures} failures"
    )
    ax.legend(loc="upper left")
    return ax


explore(
    mixed,
    "The shelf is real at every size, but it takes many failures to tell it from a wiggle.",
    alt="Points on Weibull paper that settle onto a curve with a shelf as the number of units grows.",
    units=[25, 100, 1000],
    weak_share=[0.02, 0.05, 0.1, 0.2, 0.4],
)

# %% [markdown]
# ## What if units are not independent?
#
# Every likelihood so far has multiplied its terms, which assumes that one unit's fate says nothing about another's.
# But the 78 blades on a turbine disk share their manufacture and their every second of running. If disks differ,
# cracks will come in clusters.
#
# A *shared frailty* model multiplies the hazard of all the blades on a disk by one unknown factor, which varies from
# disk to disk. The data can seldom say what distribution those factors follow. So although `ru.fit_frailty` estimates
# with the *gamma* distribution, its bounds are the widest over that and two others, the *lognormal* and the *inverse
# Gaussian*. All three are skewed curves for a positive number.

# %%
disks = course.disks("unchamfered")
independent = ru.fit(course.blades("unchamfered"))
shared = ru.fit_frailty(disks)

run_lengths = np.array([disk.lower.max() for disk in disks])
clean_if_independent = independent.reliability(run_lengths) ** 78
clean_if_shared = shared.group_reliability(run_lengths, units=78, needed=78)


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table
def show_disks():
    models = {
        "independent blades": (independent, clean_if_independent),
        "shared frailty": (shared, clean_if_shared),
    }
    rows = {}
    for name, (fit, chance_clean) in models.items():
        low, high = fit.interval("beta")
        interval = f"{low:.2f} to {high:.2f}"
        rows[name] = {
            "β": fit.params["beta"],
            "90% interval": interval,
            "clean disks expected": chance_clean.sum(),
        }
    clean = sum(disk.failures == 0 for disk in disks)
    table(
        rows,
        f"Rheinfurth's {len(disks)} unchamfered disks, of which {clean} had no crack.",
        digits=2,
    )


show_disks()

# %% [markdown]
# Independent blades can't account for so many clean disks. Once disks may differ, the low shape that suggested early
# failures is no longer needed, and the interval widens. There were never as many separate pieces of evidence as there
# were blades.
#
# Units that may fail together, such as the blades of a disk or the parts of one lot, are called a *batch*. In your own
# file, keep a column that names each unit's batch, and tell the reader which it is. Here is such a table for the disks.

# %%
log = pd.DataFrame(
    {
        "disk": range(1, len(disks) + 1),
        "seconds": run_lengths,
        "inspected": 78,
        "failed": [disk.failures for disk in disks],
    }
)
records = ru.read_records(log, batch="disk")
by_batch = ru.fit_frailty(records.batches)

low_if_independent, _ = independent.interval("R(3000)", level=0.9, side="lower")
low_by_batch, _ = by_batch.interval("R(3000)", level=0.9, side="lower")


# %% jupyter={"source_hidden": true} tags=["fold"]
# Table and sentences
def show_promises():
    table(log.head(3), "The first three rows of the table.")
    assert low_by_batch < low_if_independent
    most_if_independent = np.ceil(
        100 * (1 - low_if_independent)
    )  # a promise is rounded to the safe side
    most_by_batch = np.ceil(100 * (1 - low_by_batch))
    say(f"""If these old blades were independent, we could promise with 90% confidence that at most
    {most_if_independent:.0f}% crack by 3,000 s. Allowing for the disks, we can promise only {most_by_batch:.0f}%.
    Ignoring batches errs on the dangerous side. [The life that we would sign](../blades.ipynb) for the new blade allows
    for its disks in this way.""")


show_promises()

# %% [markdown]
# From a terminal, `--batch` names that column. The bounds and the verdict then allow for the batches.
#
# ```sh
# reliab fit disks.csv --batch disk --require "R(3000)=0.96"
# ```
#
# ## What if the censoring knows something?
#
# The term $R(t)$ for a survivor assumes that it was like any other unit of its age. Suppose instead that mechanics
# hear a bearing getting noisy, and pull it shortly before it would have failed. The log says "removed, not failed".
# This is *informative censoring*.

# %%
truth = ru.Life("weibull", beta=2, eta=1000)
rng = np.random.default_rng(7)
lives = truth.sample(1000, rng)
is_heard = rng.random(1000) < 0.6  # these are removed at 95% of their life

# The records close at 800 h.
last_age = np.where(is_heard, 0.95 * lives, lives).clip(max=800)
has_left = last_age < 800
has_failed = has_left & ~is_heard

as_logged = ru.fit(ru.LifeData.from_times(last_age[has_failed], last_age[~has_failed]))
worst_case = ru.fit(ru.LifeData.from_times(last_age[has_left], last_age[~has_left]))


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
def show_removals():
    fits = {"removals as survivors": as_logged, "removals as failures": worst_case}
    b10 = {name: (fit.b_life(10), *fit.interval("B10")) for name, fit in fits.items()}
    show(
        plots.intervals(b10, "B10 life (h)", reference=truth.b_life(10)),
        "Simulated. The dotted line is the truth, and the bars are 90% intervals.",
        alt="Two short bars. The one that treats removals as survivors lies far to the right of the truth.",
    )

    excess = as_logged.b_life(10) / truth.b_life(10) - 1
    say(f"""The log as written overstates B10 by {percent(excess)}, with a narrow interval, and no test on the ages
    alone can reveal it. Ask *why* each unit was removed. If the reason may be related to failure, fit the removals both
    ways. Report both answers, and promise no more than the lower one's bound.""")


show_removals()

# %% [markdown]
# Gray's report asks
# [whether the bend is a second mode](../gray_1985.ipynb#Does-a-bend-show-a-second-way-of-failing?),
# and Rheinfurth's
# [tests the blades for independence](../rheinfurth_1985.ipynb#Do-the-blades-on-a-disk-crack-independently?).
# Powell's
# [tries a count of modes on simulated tests](../powell_2011.ipynb#Does-the-method-find-two-modes-that-are-there?).
#
# ## Exercises

# %% [markdown]
# **Exercise 7.1.** One unit in ten is weak, with $\beta = 2$ and $\eta = 300$ h. The rest have $\beta = 2$ and
# $\eta = 2000$ h. What is the reliability at 500 h of a unit picked at random, as a fraction?

# %%
check("7.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# A unit is of one kind or the other, so the reliabilities are averaged.
weak = np.exp(-((500 / 300) ** 2))
sound = np.exp(-((500 / 2000) ** 2))
check("7.1", 0.1 * weak + 0.9 * sound)

# %% [markdown]
# **Exercise 7.2.** Every pump can fail from debris ($\beta = 1$, $\eta = 2000$ h) and, independently, from wear
# ($\beta = 3$, $\eta = 1000$ h). What is its reliability at 500 h, as a fraction?

# %%
check("7.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# A pump must survive both, so the reliabilities are multiplied.
check("7.2", np.exp(-500 / 2000) * np.exp(-((500 / 1000) ** 3)))

# %% [markdown]
# **Exercise 7.3.** A part has $\beta = 2$, $\eta = 1000$ h and $t_0 = 200$ h. What is its B10 life in hours?

# %%
check("7.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Solve R = 0.9 for the time since t0, and add t0 back.
check("7.3", 200 + 1000 * (-np.log(0.9)) ** (1 / 2))

# %% [markdown]
# **Exercise 7.4.** Allowing for differences between disks, estimate the chance, as a fraction, that a new unchamfered
# disk has no crack at 2,000 s. See `shared.group_reliability`.
#
# *This one needs Python.*

# %%
check("7.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# All 78 of the 78 blades are needed.
# Cracks gather on bad disks, which leaves more disks clean.
check("7.4", shared.group_reliability(2000, units=78, needed=78))

# %% [markdown]
# **Exercise 7.5.** A depot replaces gearboxes whose oil shows metal, and logs them as unfailed. Is the fitted life
# `"too long"`, `"too short"` or `"unbiased"`?

# %%
check("7.5", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Metal in the oil warns of failure, so this is the case of the noisy bearings.
check("7.5", "too long")
