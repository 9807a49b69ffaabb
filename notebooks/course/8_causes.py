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
# # Lesson 8: Two causes, or the wrong model?
#
# **The workshop has written down why each pump failed. Which part should be redesigned?** Lesson 7 had to guess at
# causes from the ages alone. A label on each failure settles that, but it invites a mistake of its own. And where there
# are no labels, a plot can bend for a reason that has nothing to do with causes.
#
# All the pumps and springs in this lesson are **simulated**, so that we can compare each answer with the truth.

# %%
import numpy as np

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check, explore
from reliab_utils.report import number, percent, say, show, table

plots.use_style()

# %%
truth = {
    "seal": ru.Life("weibull", beta=1, eta=4000),
    "bearing": ru.Life("weibull", beta=4, eta=1800),
}
rng = np.random.default_rng(0)
seal_lives = truth["seal"].sample(300, rng)
bearing_lives = truth["bearing"].sample(300, rng)

age = np.minimum(seal_lives, bearing_lives).clip(max=2000)
ended_by = [age == seal_lives, age == bearing_lives]
cause = np.select(ended_by, ["seal", "bearing"], default="running")


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_pumps():
    ax = plots.axes("Age at failure (h)", "Pumps", height=2.8)
    ax.hist(
        [age[cause == name] for name in truth],
        bins=np.linspace(0, 2000, 11),
        label=list(truth),
    )
    ax.legend(loc="upper left")
    show(
        ax,
        "Simulated: 300 pumps, each run until it failed or reached 2,000 h. Seals fail at every "
        "age, and bearings late.",
        alt="Paired bars by age. The seals' bars shrink slowly, and the bearings' bars grow from "
        "nothing to a late peak.",
    )


show_pumps()

# %% [markdown]
# After this lesson you will be able to
#
# - fit each cause of failure without bias, and say what designing one out would gain;
# - test whether a distribution fits, and recognise a lognormal that looks like two modes;
# - say how much of a very early B-life comes from the data, and how much from the choice of model.

# %% [markdown]
# ## How long does a seal last?
#
# Each pump has an `age`, and a `cause` that is `"seal"`, `"bearing"` or `"running"`. The bearings' failures seem to
# have nothing to do with seals, so it is natural to filter them out. We keep the running pumps, as lesson 1 taught.
# Before you run the cell, guess whether the answer will be right.

# %%
seals_alone = ru.LifeData.from_times(
    failures=age[cause == "seal"],
    survivors=age[cause == "running"],
)
filtered = ru.fit(seals_alone)
print(f"β = {filtered.params['beta']:.2f}, η = {filtered.params['eta']:,.0f} h")

# %% [markdown]
# The seals were simulated with $\beta = 1$ and $\eta = 4000$ h, so η is far out. Think of a pump whose bearing
# failed at 1,500 h. Its seal had run for 1,500 h and was still sound. That is exactly what a survivor is, and we threw
# it away. **One cause's failure is the other cause's survivor.**

# %%
causes = {}
for name in ("seal", "bearing"):
    is_this = cause == name
    causes[name] = ru.LifeData.from_times(age[is_this], survivors=age[~is_this])
seal = ru.fit(causes["seal"])


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
def show_filtering():
    fits = {"bearing failures dropped": filtered, "bearing failures as survivors": seal}
    b10 = {name: (fit.b_life(10), *fit.interval("B10")) for name, fit in fits.items()}
    show(
        plots.intervals(
            b10, "The seal's B10 life (h)", reference=truth["seal"].b_life(10)
        ),
        "Simulated. The dotted line is the truth, and the bars are 90% intervals.",
        alt="Two bars. The one that drops the bearings' failures lies well to the left of the truth.",
    )

    lost = 1 - filtered.b_life(10) / seal.b_life(10)
    say(f"""The filter threw away {causes["bearing"].failures} sound seals, and so took {percent(lost)} off the seal's
    B10 life. More pumps would only narrow the interval around the wrong answer.""")


show_filtering()

# %% [markdown]
# ## Which cause should be designed out?
#
# `ru.fit_causes` fits all the causes. A pump works only while both parts do, so its reliability is the product of
# theirs. From a file with a column of causes, `ru.read_records(file).causes` gives the same data as we built by hand.
#
# Here every age at failure is known, so each cause comes out as it would alone. If failures are found at inspections,
# nobody knows how long the *other* part had run when the pump stopped. The causes must then be fitted together, which
# `ru.fit_causes` does.

# %%
pump = ru.fit_causes(causes)
pump

# %% [markdown]
# To design a cause out is to remove its factor from the product, which `pump.without("seal")` does. Which part is worth
# the effort depends on the age that matters to you. Move the slider, and watch the answer change.


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure with sliders
def redesign(percent_failed=10):
    designs = [
        ("as it is", pump, plots.BLUE, "-"),
        ("perfect seal", pump.without("seal"), plots.ORANGE, "--"),
        ("perfect bearing", pump.without("bearing"), plots.GREEN, "-."),
    ]
    ax = plots.axes("Age (h)", "Failed (%)", height=3.2, xlim=(0, 3000), ylim=(0, 100))
    for name, life, colour, style in designs:
        label = f"{name}: B{percent_failed} = {number(life.b_life(percent_failed))} h"
        plots.life_line(
            ax, life, np.linspace(0, 3000, 150), colour=colour, style=style, label=label
        )
    plots.reference_line(ax, y=percent_failed)
    ax.legend(loc="upper left")
    return ax


explore(
    redesign,
    "Simulated. Each estimated B-life is where a curve crosses the dotted line. Beyond 2,000 h the curves rest on "
    "the model.",
    alt="Three rising curves. A perfect seal helps at early ages, and a perfect bearing at late ones.",
    percent_failed=[1, 10, 50],
)

# %%
gain_from_seal = pump.without("seal").b_life(10) / pump.b_life(10)
gain_from_bearing = pump.without("bearing").b_life(10) / pump.b_life(10)

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
say(f"""The bearing causes more failures, {causes["bearing"].failures} against the seal's {causes["seal"].failures}. Yet
a perfect bearing adds only {percent(gain_from_bearing - 1, 1)} to the pump's estimated B10 life, while a perfect seal
makes it {number(gain_from_seal, 2)} times as long. Counting failures would have picked the wrong part.""")

# %% [markdown]
# All this assumes that the causes act *independently*. If a leaking seal lets the bearing run dry, they don't, and the
# ages and labels alone can never reveal it. That question is for someone who knows the pump.
#
# ## Can one cause look like two?
#
# Now take 300 springs that all fail by fatigue, and have no labels. Their lives are *lognormal*: the logarithm of life
# follows the normal bell curve. That is common where damage grows in proportion to the damage already done.

# %%
spring = ru.Life("lognormal", mu=7, sigma=0.9)  # the mean and spread of ln(life)
springs = ru.LifeData.from_times(spring.sample(300, seed=0))
models = {name: ru.fit(springs, name) for name in ("weibull", "lognormal")}


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_springs():
    ax = plots.probability(
        springs,
        models["weibull"],
        level=None,
        label="one Weibull",
        unit="h",
        ax=plots.axes(height=3.6),
    )
    plots.probability(
        springs,
        models["lognormal"],
        level=None,
        points=False,
        label="one lognormal",
        ax=ax,
    )
    show(
        ax,
        "Simulated: 300 springs with a single cause of failure. On Weibull paper their lives bend.",
        alt="Points that rise steeply and then more gently. A straight line misses both ends, and a "
        "curve follows them.",
    )


show_springs()

# %% [markdown]
# It is easy to see a steep early mode here, and a shallow late one. Before believing in them, ask whether the Weibull
# was the right model at all.
#
# A *test of fit* asks whether the data stray from a model by more than chance would allow. Ours lets the failure rate
# step up or down between bands of age, and measures how much that raises the likelihood. The *p-value* is how often a
# true model would show as large a gain. One below 0.05 is usually taken to reject the model.

# %%
p_values = {name: ru.goodness_of_fit(fit).p_value for name, fit in models.items()}
ru.rank_models(springs, ["weibull", "lognormal", "mixture"])

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
assert p_values["weibull"] < 0.05 < p_values["lognormal"]
say(f"""The test rejects one Weibull, with a p-value of {number(p_values["weibull"], 1)}. It finds no fault with the
lognormal, whose p-value is {number(p_values["lognormal"], 2)}. In the table, a mixture of two Weibulls scores far
better than one Weibull. Had we tried only those two, we would have reported a second mode that doesn't exist.
**Evidence against one Weibull is not evidence for two.**""")

# %% [markdown]
# ## If two models fit, does the choice matter?
#
# Few laboratories can break 300 springs. Suppose that we test 40, and stop at the 20th failure.

# %%
test = ru.draw_sample(spring, ru.FailureCensoring(20), units=40, seed=0)
weibull = ru.fit(test, "weibull")
lognormal = ru.fit(test, "lognormal")


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure, table and sentences
def show_tails():
    t = np.geomspace(5, 2000, 100)
    ax = plots.probability(test, unit="h", ax=plots.axes(height=3.6))
    plots.life_line(ax, weibull, t, colour=plots.ORANGE, label="Weibull")
    plots.life_line(ax, lognormal, t, colour=plots.GREEN, style="--", label="lognormal")
    plots.reference_line(ax, y=0.1)
    ax.set(xlim=(5, 2000), ylim=(0.03, 80))
    ax.legend(loc="upper left")
    show(
        ax,
        "Simulated. Both models pass through the points, and they part below them. The dotted line is 0.1% failed.",
        alt="A straight line and a curve that agree among twenty points, and are far apart at the bottom of the paper.",
    )

    rows = {}
    for name, fit in {"Weibull": weibull, "lognormal": lognormal}.items():
        rows[name] = {
            "p-value": ru.goodness_of_fit(fit).p_value,
            "B30 (h)": fit.b_life(30),
            "B10 (h)": fit.b_life(10),
            "B0.1 (h)": fit.b_life(0.1),
            "90% interval for B0.1": fit.interval("B0.1"),
        }
    table(rows, "Two fits to the same 40 springs. The B-lives are estimates.", digits=2)

    ratio = lognormal.b_life(0.1) / weibull.b_life(0.1)
    say(f"""Neither model is rejected, and among the failures they nearly agree. At B0.1, the age by which one spring in
    a thousand has failed, the lognormal's life is {number(ratio, 2)} times the Weibull's. Forty springs can't show what
    happens to one in a thousand, so that figure comes from the model. Each interval assumes that its own model is true,
    and allows nothing for the other.""")


show_tails()

# %% [markdown]
# Passing a test of fit doesn't make a model right. When you must promise a life far below the data, fit both models
# and take the lesser of their lower bounds. That is nearly always the Weibull's.
#
# Patil's report asks
# [whether another curve fits the controllers better](../patil_1986.ipynb#Would-another-curve-fit-better?).
# Powell's shows how often
# [one mode that is not a Weibull is taken for two](../powell_2011.ipynb#Does-it-find-modes-that-are-not-there?).
#
# ## Exercises

# %% [markdown]
# **Exercise 8.1.** Of six motors, two failed of the winding, at 500 h and 700 h, and two of the brushes, at 900 h and
# 1,200 h. Two are running at 2,000 h. If its hazard is level, what is the winding's mean life in hours?

# %%
check("8.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Every motor adds its hours, and only the winding's two failures count.
check("8.1", (500 + 700 + 900 + 1200 + 2 * 2000) / 2)

# %% [markdown]
# **Exercise 8.2.** Of 20 gearboxes, the seal failed in three, at 150 h, 420 h and 980 h. A gear failed in four, at
# 1,100 h, 1,350 h, 1,600 h and 1,750 h. The rest are running at 1,800 h. What is the seal's fitted B10 life in hours?
#
# *This one needs Python.*

# %%
check("8.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The gears' failures join the survivors.
seal_failures = [150, 420, 980]
gear_failures = [1100, 1350, 1600, 1750]
running = [1800] * 13
seals = ru.LifeData.from_times(seal_failures, survivors=gear_failures + running)
check("8.2", ru.fit(seals).b_life(10))

# %% [markdown]
# **Exercise 8.3.** If the seal were designed out of those gearboxes, their B10 life would be how many times as long?
#
# *This one needs Python.*

# %%
check("8.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Each cause gets all twenty gearboxes.
seal_failures = [150, 420, 980]
gear_failures = [1100, 1350, 1600, 1750]
running = [1800] * 13
seals = ru.LifeData.from_times(seal_failures, survivors=gear_failures + running)
gears = ru.LifeData.from_times(gear_failures, survivors=seal_failures + running)
gearbox = ru.fit_causes({"seal": seals, "gear": gears})
check("8.3", gearbox.without("seal").b_life(10) / gearbox.b_life(10))

# %% [markdown]
# **Exercise 8.4.** Now for real data. Fit both models to `course.controllers()`. The lognormal's estimate of B0.1 is
# how many times the Weibull's?
#
# *This one needs Python.*

# %%
check("8.4", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# With 26 failures, both models fit, and the data can't choose between their tails.
by_lognormal = ru.fit(course.controllers(), "lognormal").b_life(0.1)
by_weibull = ru.fit(course.controllers(), "weibull").b_life(0.1)
check("8.4", by_lognormal / by_weibull)

# %% [markdown]
# **Exercise 8.5.** A lognormal fitted to 25 failures passes the test of fit with a p-value of 0.8. Does that confirm
# its B0.1 life? Answer `"yes"` or `"no"`.

# %%
check("8.5", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The test looks only where there are failures.
# A Weibull may pass as well, with a far shorter B0.1.
check("8.5", "no")
