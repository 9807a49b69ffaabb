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
# # Gray 1985: can a line on a graph tell why valve actuators fail?
#
# Lou Allen Bell Gray, *Application of Weibull Analysis to SSME Hardware*, NASA/ASEE Summer Faculty Research
# Fellowship Program, N86-24526, 1985.
#
# Actuators work the valves of the Space Shuttle's main engine. The paper plots the share that have failed against age,
# and diagnoses the cause from the *shape*, which is the slope of that plot. A shape below 1 means *early failure*,
# which calls for better manufacture; above 1 means *wear-out*, which calls for replacing parts on time.

# %% jupyter={"source_hidden": true} tags=["parameters"]
rank_method = "paper"
direction = "x_on_y"
drop_outliers = True
survivor_ages = "last_failure"
assumed_beta = 0.75
level = 0.9
seed = 1985

# %% jupyter={"source_hidden": true}
from reliab_utils import plots
from reliab_utils.report import Report, attempt, listed, number, percent, rate, say, show, table

report = Report("gray_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper gives the running time at each actuator's first failure, in six tables. Four hold one kind each, which we
# name by its valve. The other two are *pools* of several kinds: the two main valves, and what we call the three lesser
# valves. In the code, `report.read` loads a table of the paper. Names that no cell defines, such as `level` and
# `direction`, are [this run's parameters](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import optimize, stats

import reliab_utils as ru

groups = {  # the kinds in Tables 1 to 6
    "three lesser valves": ["OPOVA", "CCVA", "FPOVA"],
    "coolant valve": ["CCVA"],
    "fuel preburner valve": ["FPOVA"],
    "two main valves": ["MFVA", "MOVA"],
    "main fuel valve": ["MFVA"],
    "main oxidizer valve": ["MOVA"],
}
tables = {group: report.read(f"table{k}.csv") for k, group in enumerate(groups, start=1)}

# %% tags=["open"]
failures = pd.concat([tables["three lesser valves"], tables["two main valves"]])
failures["time"] = failures.time.replace(3553, 8553)  # misprinted in Table 1, and right in Table 2

units = report.read("samples.csv", index_col="actuators").units.to_dict()
units["OPOVA"] = units["FPOVA + OPOVA + CCVA"] - units["FPOVA"] - units["CCVA"]


def failure_ages(kinds):
    return failures.time[failures.actuator.isin(kinds)].to_numpy()


# %% jupyter={"source_hidden": true} tags=["figure"]
valves = {
    "OPOVA": "oxidizer preburner valve",
    "CCVA": "coolant valve",
    "FPOVA": "fuel preburner valve",
    "MFVA": "main fuel valve",
    "MOVA": "main oxidizer valve",
}
ax = plots.axes("Running time at first failure (s)", xscale="log", height=2.9, ylim=(4.6, -0.6))
for kind, valve in valves.items():
    ages = failure_ages([kind])
    label = f"{valve} ({kind})\n{len(ages)} of {units[kind]} failed"
    ax.plot(ages, [label] * len(ages), "x", mew=1.5, color=plots.COLOURS[1])
show(
    ax,
    "Every failure in the paper. The top three rows are the lesser valves. Two failures came within seconds, at 1.5 s "
    "and 20 s, and the paper leaves those off its graphs.",
    alt="Five rows of crosses on a logarithmic time axis. Two crosses lie far to the left of all the others.",
)

# %% [markdown]
# Most actuators had not failed. They are *survivors*, and **the paper doesn't print their ages.** Its arithmetic is
# right only if every survivor was at least as old as the last failure in its pool. In a working fleet, many would be
# younger. So we start from the paper's assumption, and try five other guesses. The parameter `survivor_ages` picks one,
# and a survivor has the same age in every table.


# %% tags=["open"]
def survivors(kind, guess):
    pool = "two main valves" if kind in groups["two main valves"] else "three lesser valves"
    last = failure_ages(groups[pool]).max()
    own_failures = failure_ages([kind])
    count = units[kind] - len(own_failures)
    evenly = (np.arange(count) + 0.5) / count  # from 0 to 1
    ages = {
        "last_failure": np.full(count, last),  # the youngest that give the paper's ranks
        "twice": np.full(count, 2 * last),
        "own_last": np.full(count, own_failures.max()),
        "spread_twice": evenly * 2 * last,
        "spread": evenly * last,
        "spread_half": evenly * last / 2,
    }
    return ages[guess]


def records(kinds, guess=survivor_ages):
    running = np.concatenate([survivors(kind, guess) for kind in kinds])
    return ru.LifeData.from_times(failure_ages(kinds), running)


# %% [markdown]
# ## How does the handbook's method work?
#
# The paper follows the Air Force's Weibull handbook. In the *Weibull* model, the share $F$ of units that have failed by
# age $t$ is
#
# $$F(t) = 1 - e^{-(t/\eta)^\beta}, \qquad \text{so} \qquad \ln(-\ln(1 - F)) = \beta \ln t - \beta \ln \eta.$$
#
# A *Weibull plot* has $\ln(-\ln(1 - F))$ as its height, against $\ln t$. The model is then a straight line, whose slope
# is the shape $\beta$. The *characteristic life* $\eta$ sets the scale of time.
#
# To plot the $i$th failure among $n$ units we need an estimate of $F$ at its age. The handbook uses the *median rank*,
# which is close to *Benard's formula*, $(i - 0.3)/(n + 0.4)$. The author seems to have drawn the lines by eye. We use
# least squares, which is called *rank regression*. Here is the paper's Table 1.


# %% tags=["open"]
def height(fraction_failed):
    return np.log(-np.log(1 - fraction_failed))


ages = failure_ages(groups["three lesser valves"])
i = np.arange(1, len(ages) + 1)
n = units["FPOVA + OPOVA + CCVA"]
median_rank = (i - 0.3) / (n + 0.4)

x = np.log(ages[1:])  # the paper leaves the first point off its graph
y = height(median_rank[1:])
log_age_per_height, _ = np.polyfit(y, x, 1)  # the ages are what is random, so we fit x to y
shape_by_hand = 1 / log_age_per_height

by_package = ru.fit_ranks(records(groups["three lesser valves"], "last_failure"), omit=ages[:1])
assert np.isclose(shape_by_hand, by_package.params["beta"])

# %% jupyter={"source_hidden": true}
say(f"""That gives a shape of {number(shape_by_hand, 2)}, and the package agrees. The paper reads
{report.published("pooled.beta")} off its graph.""")

# %% [markdown]
# No survivor's age appears in that cell, and that is where the assumption hides. Counting $i = 1, 2, 3, \dots$ takes
# every survivor to have outlasted every failure. One that is younger might yet fail before the later failures' ages, so
# it should push their ranks up, which steepens the line. The package makes that adjustment. We use it for all six
# plots, and `drop_outliers` leaves the two earliest points off their lines.

# %% tags=["open"]
outliers = [1.5, 20] if drop_outliers else []


def ranks_used(data):
    if rank_method == "paper":  # its four small tables have exact median ranks
        return "exact" if data.units <= 50 else "benard"
    return rank_method


def line(kinds, guess=survivor_ages, fixed=None):
    data = records(kinds, guess)
    left_off = np.intersect1d(failure_ages(kinds), outliers)  # these keep their ranks
    return ru.fit_ranks(data, direction, fixed, method=ranks_used(data), omit=left_off)


lines = {group: line(kinds) for group, kinds in groups.items()}
line_shape = {group: fit.params["beta"] for group, fit in lines.items()}

# %% jupyter={"source_hidden": true} tags=["figure"]
panels = plots.panels(3, 2, height=4.8)
for ax, (group, fit) in zip(panels, lines.items(), strict=True):
    failed = 100 * fit.ranks.fraction
    ends = np.array([failed[fit.on_line].min() / 1.3, min(1.25 * failed.max(), 99)])
    plots.weibull_paper(ax, unit="s")
    ax.plot(fit.b_life(ends), ends, color=plots.COLOURS[0])
    ax.plot(fit.ranks.time, failed, "o", ms=4, color=plots.COLOURS[0], mfc="white")
    ax.plot(fit.ranks.time[fit.on_line], failed[fit.on_line], "o", ms=4, color=plots.COLOURS[0])
    ax.set(ylim=(failed.min() / 1.5, min(1.6 * failed.max(), 99.5)))
    ax.set_title(f"{group}\nshape {number(line_shape[group], 2)}", size=9.5)
show(
    panels[0],
    "The six plots, redrawn because our copy of the paper has none. Any hollow point is left off its line.",
    alt="Six Weibull plots. The points wander about their lines.",
)

# %% [markdown]
# ## Do the actuators fail early?
#
# The paper diagnoses early failure in the three lesser valves taken together, and in the main oxidizer valve. It also
# recommends *confidence intervals*, the range of shapes that the data allow, but prints none. Ours come from the
# *likelihood*, which is the probability of the records under each candidate line. Unlike a rank, it uses how long each
# survivor ran beyond the last failure, so its shapes differ from those above. We accept a diagnosis if the whole
# interval lies on one side of 1.
#
# The paper ignores the age of an outlier but keeps its rank. So of such a failure we use only that it came before the
# next one. That is an assumption too, and `drop_outliers = False` keeps its age.


# %% tags=["open"]
def likelihood_fit(kinds, guess=survivor_ages):
    data = records(kinds, guess)
    left_off = np.isin(data.upper, outliers)
    second_failure = failure_ages(kinds)[1]
    lower = np.where(left_off, 0, data.lower)
    upper = np.where(left_off, second_failure, data.upper)
    return ru.fit(ru.LifeData(lower, upper))


def fails_early(fit):
    low, high = fit.interval("beta", level)
    if high < 1:
        return True
    if low > 1:
        return False
    return None  # the interval contains 1, so the data can't tell


fits = {group: likelihood_fit(kinds) for group, kinds in groups.items()}
early = {group: fails_early(fit) for group, fit in fits.items()}
oxidizer_if_older = fails_early(likelihood_fit(["MOVA"], "twice"))

# %% [markdown]
# That takes the survivors' ages as known. So we repeat it under every guess at them.

# %% tags=["open", "figure"]
guesses = ["twice", "last_failure", "own_last", "spread_twice", "spread", "spread_half"]
fits_if = {}
for guess in guesses:
    fits_if[guess] = {group: likelihood_fit(kinds, guess) for group, kinds in groups.items()}

young_with_every_age = ru.fit(records(groups["three lesser valves"], "spread_half"))

# %% jupyter={"source_hidden": true}
diagnosis = {True: "early failure", False: "wear-out", None: "can't tell"}
guess_words = {
    "twice": "twice as old as the last failure",
    "last_failure": "as old as the last failure",
    "own_last": "as old as their own kind's last failure",
    "spread_twice": "new to twice that old",
    "spread": "new to that old",
    "spread_half": "new to half that old",
}


def shape_text(fit):
    low, high = fit.interval("beta", level)
    return f"{fit.params['beta']:.2f} ({low:.2f} to {high:.2f})"


# %% jupyter={"source_hidden": true} tags=["figure"]
pooled_if = {guess: fits_if[guess]["three lesser valves"] for guess in guesses}
estimates = {}
for guess, fit in pooled_if.items():
    estimates[guess_words[guess]] = (fit.params["beta"], *fit.interval("beta", level))
ax = plots.intervals(estimates, "Shape (early failure below 1, wear-out above)", reference=1)
ax.set_ylabel("If the survivors were…")
show(
    ax,
    f"The three lesser valves: the most likely shape, with its {percent(level)} interval. The last failure was at "
    f"{failure_ages(groups['three lesser valves']).max():,.0f} s, and the paper's ranks need one of the top two rows.",
    alt="Six intervals for the shape. They move to the right, across 1, as the survivors are assumed to be younger.",
)

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for guess in guesses:
    rows[guess_words[guess]] = {group: diagnosis[fails_early(fit)] for group, fit in fits_if[guess].items()}
table(rows, f"What each {percent(level)} interval says, if the survivors' ages are as in the first column.")
times_early = pd.DataFrame(rows).eq("early failure").sum(axis=1)
firmest = [f"the {group}" for group in times_early.index[times_early == times_early.max()]]
say(f"""The evidence of early failure is firmest for {listed(firmest)}, where it shows under {times_early.max()} of the
{len(guesses)} guesses. Even there, no single actuator need improve with age: a fleet that mixes weak units with sound
ones gives a shape below 1 too.""")

# %% jupyter={"source_hidden": true}
shown = {True: "early failure", False: "wear-out", None: "nothing clear"}
pooled_early = early["three lesser valves"]
oxidizer_early = early["main oxidizer valve"]
if survivor_ages == "last_failure":
    premise = "If the unfailed units were all old, as the paper assumes"
else:
    premise = "With this run's ages for the unfailed units"
finding = f"{premise}, the three kinds show {shown[pooled_early]}. The oxidizer valve shows {shown[oxidizer_early]}"
if survivor_ages == "last_failure" and oxidizer_early is None and oxidizer_if_older:
    finding += ", unless its unfailed units were much older still"
report.conclude(
    "early",
    [pooled_early, oxidizer_early],
    f"{finding}.",
    key=f"shape {shape_text(fits['three lesser valves'])}",
)

# %% jupyter={"source_hidden": true} tags=["figure"]
last = failure_ages(groups["three lesser valves"]).max()
pictured = {
    "last_failure": f"all at {last:,.0f} s, as the paper assumes",
    "spread_half": f"from new to {last / 2:,.0f} s",
}
pictured.setdefault(survivor_ages, guess_words[survivor_ages])
ax = plots.weibull_paper(plots.axes(height=4.7), unit="s")
for guess, colour, marker in zip(pictured, plots.COLOURS, "os^", strict=False):
    fit = pooled_if[guess]
    plotted = line(groups["three lesser valves"], guess)
    ages = plotted.ranks.time[plotted.on_line]
    ends = np.array([ages[0] / 1.2, ages[-1] * 1.2])
    label = f"{pictured[guess]}:\nshape {shape_text(fit)}, {diagnosis[fails_early(fit)]}"
    ax.plot(ages, 100 * plotted.ranks.fraction[plotted.on_line], marker, color=colour, label=label)
    ax.plot(ends, 100 * (1 - fit.reliability(ends)), color=colour)
ax.set(xlim=(ends[0] / 1.1, ends[1] * 1.1), ylim=(0.3, 90))
ax.legend(title="If the unfailed units were…", loc="upper left", alignment="left", fontsize=10)
pooled = pooled_if["last_failure"].data
old_shape = pooled_if["last_failure"].params["beta"]
young_shape = pooled_if["spread_half"].params["beta"]
ax.set_title(
    f"The same failures give a shape of {old_shape:.2f} or {young_shape:.2f},\n"
    "depending on ages that the paper doesn't give"
)
caption = (
    f"Three kinds of actuator together, of which {pooled.survivors} in {pooled.units} had not failed. "
    f"Each line is the most likely one; brackets give {percent(level)} confidence intervals."
)
if drop_outliers:
    caption += (
        f" As in the paper, the age of a failure at 1.5 s is set aside. With it, the second shape is "
        f"{shape_text(young_with_every_age)}."
    )
report.lead(
    ax,
    caption,
    alt="The same failure ages on one Weibull plot. With old survivors the line is shallow; with young ones, steep.",
)

# %% [markdown]
# ## Does a bend show a second way of failing?
#
# The paper reads a bent plot as two *failure modes*, that is, two causes with different shapes. But neighbouring points
# of a ranked sample stray together, so chance makes smooth bends and not scatter. To see how often, we simulate samples
# that have one mode, with as many units running before each failure as the real table has.
#
# With a shape of 1, the wait for the next failure among $m$ running units is exponential with mean $1/m$. Any other
# shape only stretches the logarithms of those ages, which leaves a bend as it was.

# %% tags=["open"]
rng = np.random.default_rng(seed)
repeats = 20_000


def simulated_log_ages(running):
    """One row for each simulated sample, and one column for each failure."""
    waits = rng.exponential(size=(repeats, len(running))) / running
    return np.log(waits.cumsum(axis=1))


simulated = {}
for group in ["coolant valve", "two main valves", "main fuel valve"]:  # where the paper sees two modes
    ages = failure_ages(groups[group])
    data = lines[group].data
    survivor_age = data.lower[data.is_running]
    yet_to_fail = np.arange(len(ages), 0, -1)
    survivors_left = [np.sum(survivor_age >= age) for age in ages]  # at each failure
    simulated[group] = simulated_log_ages(yet_to_fail + survivors_left)

# %% jupyter={"source_hidden": true} tags=["figure"]
coolant = lines["coolant valve"]
failed = 100 * coolant.ranks.fraction
panels = plots.panels(3, 2, height=3.8, sharex=True, sharey=True)
for ax in panels:
    plots.weibull_paper(ax, unit="s")
    ax.set(title="simulated", ylim=(1, min(1.6 * failed[-1], 99.5)))
    ax.label_outer()
panels[0].plot(coolant.ranks.time, failed, "o-", ms=3.5, lw=0.8, color=plots.COLOURS[1])
panels[0].set_title("real")
for ax, log_ages in zip(panels[1:], simulated["coolant valve"], strict=False):
    ages = coolant.params["eta"] * np.exp(log_ages / coolant.params["beta"])
    ax.plot(ages, failed, "o-", ms=3.5, lw=0.8)
show(
    panels[0],
    "The coolant valve's actuator, and the first five samples simulated from its own straight line.",
    alt="Six small Weibull plots. The simulated ones have kinks and bends too.",
)

# %% [markdown]
# We measure a plot's *bend* as the shape of its upper half over that of its lower half. A second mode that takes over
# with age gives a bend above 1, and a weak batch gives one below 1. Either is a second way of failing, so a ratio and
# its inverse count as equally bent. We judge each plot as it is drawn, with or without its first point.


# %% tags=["open"]
def shape_of(x, y):
    """Rank regression of the log ages x and the heights y. Each row of x is a sample."""
    x = x - x.mean(axis=-1, keepdims=True)
    y = y - y.mean()
    if direction == "x_on_y":
        return (y @ y) / (x @ y)
    return (x @ y) / (x * x).sum(axis=-1)


def bend(x, y):
    half = len(y) // 2
    return shape_of(x[..., -half:], y[-half:]) / shape_of(x[..., :half], y[:half])


# %% tags=["open"]
def bend_test(group, drawn):
    """The bend of the points that are drawn, and the count of simulated plots that bend as much."""
    y = height(lines[group].ranks.fraction[drawn])
    real = bend(np.log(lines[group].ranks.time[drawn]), y)
    by_chance = bend(simulated[group][:, drawn], y)
    return real, np.sum(abs(np.log(by_chance)) >= abs(np.log(real)))


chance_of_bend = {}
two_modes = {}
for group in simulated:
    _, as_bent = bend_test(group, drawn=lines[group].on_line)
    chance_of_bend[group] = as_bent / repeats
    # A bend that chance explains doesn't exclude a second mode, so the answer is never False.
    two_modes[group] = True if chance_of_bend[group] < 1 - level else None

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for group in simulated:
    ages = failure_ages(groups[group])
    readings = {f"{group}, every point": ages > 0}
    if ages[0] == 20:
        readings[f"{group}, without 20 s, as the paper draws it"] = ages > 20
    for label, drawn in readings.items():
        real, as_bent = bend_test(group, drawn)
        rows[label] = {"bend": real, "simulated plots as bent": rate(as_bent, repeats, level)}
table(rows, "The plots in which the paper sees two modes, against simulated plots of one mode.", digits=2)
coolant_bend, _ = bend_test("coolant valve", coolant.on_line)
if coolant_bend < 1:
    say("""By our measure the coolant valve's plot flattens, whereas the paper's second mode there is a steep one. It
    doesn't say which points it meant, so it may have seen some other feature.""")

# %% [markdown]
# The paper marks the main fuel valve's failure at 20 s as a possible outlier. But on a logarithmic axis the first
# failure often stands far to the left. We compare the gap after it with the span of the other points.


# %% tags=["open"]
def first_gap(x):
    return (x[..., 1] - x[..., 0]) / (x[..., -1] - x[..., 1])


fuel_ages = failure_ages(["MFVA"])
as_far_apart = np.sum(first_gap(simulated["main fuel valve"]) >= first_gap(np.log(fuel_ages)))
is_outlier = True if as_far_apart / repeats < 1 - level else None

bend_without, as_bent_without = bend_test("main fuel valve", drawn=fuel_ages > 20)
_, as_bent_with = bend_test("main fuel valve", drawn=fuel_ages > 0)

# %% jupyter={"source_hidden": true}
sentences = [f"The first point stands as far apart in {rate(as_far_apart, repeats, level)} of the simulated samples."]
if is_outlier:
    sentences.append("So there is some reason to leave it out.")
else:
    sentences.append("So the data give no clear reason to leave it out.")
rare_without = as_bent_without / repeats < 1 - level
rare_with = as_bent_with / repeats < 1 - level
if rare_without != rare_with:
    sentences.append("Whether that plot bends more than chance explains turns on this one point.")
if rare_without and bend_without < 1:
    sentences.append("""Without it the plot flattens with age. A weak batch would do that, but so would survivors
    younger than we have assumed.""")
say(" ".join(sentences))

# %% jupyter={"source_hidden": true}
verdict_words = {True: "more than chance explains", None: "no more than chance often does"}
fuel_bends = verdict_words[two_modes["main fuel valve"]]
coolant_bends = verdict_words[two_modes["coolant valve"]]
if drop_outliers:
    finding = f"Without its first failure, as the paper draws it, the fuel valve's plot bends {fuel_bends}."
    if two_modes["main fuel valve"] and not rare_with:
        finding += " With that failure, it doesn't."
else:
    finding = f"With every failure kept, the fuel valve's plot bends {fuel_bends}."
report.conclude(
    "bend",
    [two_modes["coolant valve"], two_modes["main fuel valve"]],
    f"{finding} The coolant valve's bends {coolant_bends}.",
    key=f"{chance_of_bend['coolant valve']:.0%} and {chance_of_bend['main fuel valve']:.0%} by chance",
)

# %% [markdown]
# ## Does subtracting a failure-free period help?
#
# If no failure can happen before some age $t_0$, the plot curves downwards at its left end, and a plot against
# $t - t_0$ is straight. The handbook finds $t_0$ from three ages on the curve that are evenly spaced in height:
#
# $$t_0 = t_2 - \frac{(t_3 - t_2)(t_2 - t_1)}{(t_3 - t_2) - (t_2 - t_1)}.$$
#
# The paper does this for two actuators. It takes the first and last failures, and measures $t_2$ on its graph. It says
# that the first plot gets straighter, and that the second keeps its shape. As with any value read off a graph, we allow
# that shape 10%.

# %% tags=["open"]
corrected = {"fuel preburner valve": "fpova", "main oxidizer valve": "mova"}
t0 = {}
shifted = {}
for group, claim in corrected.items():
    ages = failure_ages(groups[group])
    t0[group] = ru.three_point_t0(ages[0], report.published(f"{claim}.t2"), ages[-1])
    shifted[group] = line(groups[group], fixed={"t0": round(t0[group])})

straighter = shifted["fuel preburner valve"].r_squared > lines["fuel preburner valve"].r_squared
shape_before = line_shape["main oxidizer valve"]
shape_after = shifted["main oxidizer valve"].params["beta"]
unchanged = abs(shape_after / shape_before - 1) < 0.1

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for group, fit in shifted.items():
    rows[group] = {
        "t0 (s)": round(t0[group]),
        "shape before": line_shape[group],
        "shape after": fit.params["beta"],
        "straightness before": lines[group].r_squared,
        "straightness after": fit.r_squared,
    }
table(rows, "The two corrections. Straightness is the squared correlation of the points: 1 for a perfect line.")

# %% [markdown]
# A straighter plot is weak evidence, because a third parameter can nearly always buy one. The correction also declares
# that no fuel preburner's actuator can fail in its first ten minutes, though its sister on the oxidizer side failed
# within two seconds.

# %% jupyter={"source_hidden": true}
first_plot = "does get straighter" if straighter else "gets no straighter"
second_shape = "barely moves" if unchanged else "does change"
finding = f"""The fuel preburner's plot {first_plot}. The oxidizer valve's shape {second_shape}, from
{shape_before:.2f} to {shape_after:.2f}"""
if not unchanged and max(shape_before, shape_after) < 1:
    finding += ", though both mean early failure"
report.conclude(
    "clock",
    [straighter, unchanged],
    f"{finding}.",
    key=f"shape {shape_before:.2f}, then {shape_after:.2f}",
)

# %% [markdown]
# ## Are three failures enough?
#
# The paper quotes an engine maker's rule that three failures give a good approximation of the failure mode. We simulate
# fleets the size of the fuel preburner's, each stopped at a set number of failures. The ratio of the fitted shape to
# the true one behaves the same whatever the true shape is.
#
# The rule doesn't say what "good" means, so we can't mark it wrong. As an illustration, we count how often the fitted
# shape falls on the right side of 1 for the paper's own two diagnoses: wear-out at 3.5, and early failure at 0.75.


# %% tags=["open"]
def shape_ratios(failure_count):
    i = np.arange(1, failure_count + 1)
    running = units["FPOVA"] + 1 - i
    exact_median_rank = stats.beta.median(i, running)
    return shape_of(simulated_log_ages(running), height(exact_median_rank))


ratios = {count: shape_ratios(count) for count in (3, 5, 10, 20)}
sees_wear_out = np.mean(3.5 * ratios[3] > 1)
sees_early_failure = np.mean(0.75 * ratios[3] < 1)

# %% jupyter={"source_hidden": true} tags=["figure"]
ranges = {}
for count, ratio in ratios.items():
    ranges[f"{count} failures"] = np.quantile(ratio, [0.5, (1 - level) / 2, (1 + level) / 2])
_, low, high = ranges["3 failures"]
show(
    plots.intervals(ranges, "Fitted shape / true shape", log=True, reference=1),
    f"The median and the central {percent(level)} of {repeats:,} simulated shapes. From three failures they run from "
    f"{number(low, 2)} to {number(high, 2)} times the truth.",
    alt="Four intervals about a ratio of 1, narrowing as the failures increase.",
)

# %% jupyter={"source_hidden": true}
report.conclude(
    "three",
    None,
    f"""The rule doesn't say how roughly. Three failures point to strong wear-out in {sees_wear_out:.0%} of simulated
    fleets that have it, and to early failure in {sees_early_failure:.0%}.""",
    key=f"{sees_wear_out:.0%} and {sees_early_failure:.0%} right",
)

# %% [markdown]
# ## Is the Weibull the best choice?
#
# The paper's summary says so, on the ground that the curve is flexible. Its data can be asked too. We fit the
# *lognormal*, the usual rival, to each kind of actuator with every failure kept. By a common rule of thumb, a gap of
# under 2 in the logarithm of the likelihood is too small to choose by.

# %% tags=["open"]
weibull_lead = {}
weibull_wins = []
for kind in ["CCVA", "FPOVA", "MFVA", "MOVA"]:
    data = records([kind])
    gap = ru.fit(data).loglik - ru.fit(data, "lognormal").loglik
    weibull_lead[kind] = gap
    weibull_wins.append(None if abs(gap) < 2 else bool(gap > 0))

# %% jupyter={"source_hidden": true}
say(f"""The Weibull's lead runs from {min(weibull_lead.values()):.1f} to {max(weibull_lead.values()):.1f}, where a
negative lead favours the lognormal.""")
comparisons = []
for outcome, words in {None: "about as well", False: "better", True: "worse"}.items():
    if outcome in weibull_wins:
        comparisons.append(f"{words} for {weibull_wins.count(outcome)}")
report.conclude(
    "best",
    weibull_wins,
    f"Its usual rival, the lognormal curve, fits {listed(comparisons)} of the {len(weibull_wins)} kinds.",
    key=f"a tie for {weibull_wins.count(None)} of {len(weibull_wins)}",
)

# %% [markdown]
# ## Does a redesign keep the shape?
#
# For a new part with few failures or none, the paper recommends *Weibayes*: borrow the shape from the old part, and
# estimate only the life. Its ground is an engine maker's finding that a modification leaves the shape much the same.
# Those records aren't printed. But the paper also quotes one redesign, [Rheinfurth's turbine
# blades](rheinfurth_1985.ipynb), and we can test that. The blades come 78 to a disk, and were found cracked at
# inspections.

# %% tags=["open"]
old_runs = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
cracked_runs = report.read("rheinfurth_1985/table2a.csv").query("blended")
clean_runs = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
new_runs = pd.concat([cracked_runs, clean_runs])
blades_per_disk = 78


def disk(run):
    sound = ru.LifeData([run.test_time], [np.inf], count=[blades_per_disk - run.cracks])
    if run.cracks == 0:
        return sound
    return sound + ru.LifeData([run.inspection_time], [run.test_time], count=[run.cracks])


old_disks = [disk(run) for run in old_runs.itertuples()]
new_disks = [disk(run) for run in new_runs.itertuples()]

# %% [markdown]
# We fit the two designs with a shape each, and then with one shape for both. The loss of likelihood gives a *p-value*:
# the chance of so large a loss if the shapes are really equal. We do it twice, because cracks bunch on some disks.
# Rheinfurth assumes that blades crack independently, and a *frailty* model lets each disk have its own level of risk.


# %% tags=["open"]
def as_independent(disks, fixed=None):
    return ru.fit_frailty(disks, fixed).independent


def p_of_one_shape(fit, first, second):
    apart = fit(first).loglik + fit(second).loglik

    def loss(beta):
        return apart - fit(first, fixed={"beta": beta}).loglik - fit(second, fixed={"beta": beta}).loglik

    least_loss = optimize.minimize_scalar(loss, bounds=(0.1, 6), options={"xatol": 0.01}).fun
    return stats.chi2.sf(2 * least_loss, df=1)


old_blade = as_independent(old_disks)
new_blade = as_independent(new_disks)
p_independent = p_of_one_shape(as_independent, old_disks, new_disks)
p_disks_differ = p_of_one_shape(ru.fit_frailty, old_disks, new_disks)
keeps_shape = False if p_disks_differ < 1 - level else None

# %% jupyter={"source_hidden": true}
if keeps_shape is None:
    redesign = "So this one redesign gives the rule no support, but is too weak to refute it."
else:
    redesign = "So this redesign changed the shape."
redesign_test = f"""Taken as independent, the blades' shape went from {old_blade.params["beta"]:.2f} to
{new_blade.params["beta"]:.2f} (p = {number(p_independent, 2)}). Once disks may differ, the p-value is
{number(p_disks_differ, 2)}. {redesign}"""
say(f"{redesign_test} Try a range of shapes before trusting a borrowed one, as the paper also advises.")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## May different kinds be pooled?
#
# Pooling gives more points, but it assumes that the kinds fail alike, and the paper doesn't test that. The *log-rank
# test* does: at each failure it asks which kind the failure was likely to come from, given the units still running.

# %% tags=["open"]
from statsmodels.duration.survfunc import survdiff


def log_rank_p(kinds):
    rows = []
    for kind in kinds:
        data = records([kind])
        rows.append(pd.DataFrame({"age": data.lower, "failed": data.is_exact, "kind": kind}))
    pool = pd.concat(rows)
    _, p_value = survdiff(pool.age, pool.failed, pool.kind)
    return p_value


pooling_p = {pool: log_rank_p(groups[pool]) for pool in ["three lesser valves", "two main valves"]}

# %% jupyter={"source_hidden": true}
unlike = [f"the {pool}" for pool, p in pooling_p.items() if p < 1 - level]
if unlike:
    meaning = f"So the kinds may differ within {listed(unlike)}, and a pooled shape need not describe any one."
else:
    meaning = "At this level, neither pool is ruled out."
say(f"""The p-value is {number(pooling_p["three lesser valves"], 2)} for the three lesser valves, and
{number(pooling_p["two main valves"], 2)} for the two main valves. {meaning}""")

# %% [markdown]
# The paper suggests confidence bands as a way to see whether two shapes could come from one failure mode. Here are the
# bands for the two main valves, with a test of one shape for both.

# %% tags=["open"]
main_valves_p = p_of_one_shape(ru.fit, fits["main fuel valve"].data, fits["main oxidizer valve"].data)

# %% jupyter={"source_hidden": true}
ax = plots.axes(height=3.6)
for group in ["main fuel valve", "main oxidizer valve"]:
    plots.probability(fits[group].data, fits[group], level=level, label=group, unit="s", ax=ax)
shapes_are = "differ" if main_valves_p < 1 - level else "could be equal"
show(
    ax,
    f"The likelihood fits with {percent(level)} bands. The two shapes {shapes_are} (p = {number(main_valves_p, 2)}), "
    "which is a separate question from whether the two lives are.",
    alt="Two lines with wide bands on Weibull paper. The main fuel valve's lies above the main oxidizer valve's.",
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does Weibayes give, and what does a wrong shape cost?
#
# With $r$ failures among $n$ units, whose running times are $t_i$ whether they failed or not, the Weibayes estimate is
#
# $$\eta = \left(\frac{1}{r} \sum_{i=1}^{n} t_i^\beta\right)^{1/\beta}.$$
#
# The paper prints it with another outer exponent, and with a sum over the unfailed units. We try each on the fuel
# preburner's actuator, against the peak of the likelihood.

# %% tags=["open"]
preburner = records(["FPOVA"])
beta = report.published("fpova.beta")
all_ages = preburner.lower
unfailed_ages = all_ages[preburner.is_running]
r = preburner.failures

eta_at_peak = ru.fit(preburner, fixed={"beta": beta}).params["eta"]
eta_with_printed_exponent = (np.sum(all_ages**beta) / r) ** beta
eta_with_printed_sum = (np.sum(unfailed_ages**beta) / r) ** (1 / beta)

# %% [markdown]
# With no failures the handbook sets $r = 1$, as though the first were about to happen. That overstates the life only if
# the true $\eta$ is smaller and yet every unit survives, a chance that we can compute for each true $\eta$. The paper
# also says that Weibayes can't reveal a new failure mode, so we let first the youngest and then the oldest units fail.

# %% tags=["open"]
eta_without_failures = np.sum(unfailed_ages**beta) ** (1 / beta)
eta_by_package = ru.weibayes(ru.LifeData.from_times([], unfailed_ages), beta).params["eta"]

chances_of_overstating = []
for share in (0.1, 0.5, 1):
    truth = ru.Life("weibull", beta=beta, eta=share * eta_without_failures)
    chances_of_overstating.append(truth.reliability(unfailed_ages).prod())

in_order = np.sort(all_ages)
youngest_fail = ru.weibayes(ru.LifeData.from_times(in_order[:r], in_order[r:]), beta)
oldest_fail = ru.weibayes(ru.LifeData.from_times(in_order[-r:], in_order[:-r]), beta)

# %% jupyter={"source_hidden": true}
slip = "It is a misprint, or a misreading in the scan."
report.check(
    {
        "weibayes.exponent": np.isclose(eta_with_printed_exponent, eta_at_peak),
        "weibayes.sum": np.isclose(eta_with_printed_sum, eta_at_peak),
    },
    notes={
        "weibayes.exponent": f"That gives {number(eta_with_printed_exponent)} s for {number(eta_at_peak)} s. The "
        f"paper's next formula has 1/β. {slip}",
        "weibayes.sum": f"That gives {number(eta_with_printed_sum)} s. The failed units' running time counts too.",
    },
)
least_level = percent(1 - max(chances_of_overstating), 3)
answers = {
    "weibayes.no_failures": np.isclose(eta_without_failures, eta_by_package),
    "weibayes.blind": np.isclose(youngest_fail.params["eta"], oldest_fail.params["eta"]),
    "weibayes.level": np.ptp(chances_of_overstating) > 0.01,
    "slope.lasts": keeps_shape,
}
notes = {
    "weibayes.blind": "The answer is the same whether the youngest or the oldest units are the ones that failed.",
    "weibayes.level": f"It depends on the true life. But if the shape is right, it is at least {least_level}.",
    "slope.lasts": " ".join(f"The engine maker's records aren't printed. {redesign_test}".split()),
}
report.check(answers, notes)

# %% [markdown]
# The figure shows why the paper advises a range of shapes. The *B1 life* is the age by which 1% have failed, and the
# *B50 life* is that for half. A *lower bound* is a value that the truth exceeds with the stated confidence.

# %% tags=["open"]
betas = np.geomspace(0.3, 6, 30)
weibayes_estimates = [ru.weibayes(preburner, beta) for beta in betas]
weibayes_bounds = [ru.weibayes(preburner, beta, level) for beta in betas]
b1_if = {factor: ru.weibayes(preburner, factor * assumed_beta).b_life(1) for factor in (0.5, 1, 2)}

# %% jupyter={"source_hidden": true}
panels = plots.panels(2, height=3, xscale="log", yscale="log", xlabel="Assumed shape β")
for ax, failed in zip(panels, (1, 50), strict=True):
    ax.plot(betas, [life.b_life(failed) for life in weibayes_estimates], label="estimate")
    ax.plot(betas, [life.b_life(failed) for life in weibayes_bounds], "--", label=f"{percent(level)} lower bound")
    ax.axvline(assumed_beta, color="black", ls=":", lw=1)
    ax.set(ylabel=f"B{failed} life (s)")
    ax.set_xticks([0.3, 1, 3], ["0.3", "1", "3"])
panels[0].legend(loc="lower right")
show(
    panels[0],
    f"Weibayes for the fuel preburner's actuator. At the dotted shape the B1 life is {number(b1_if[1])} s. Half that "
    f"shape gives {number(b1_if[0.5])} s, and twice gives {number(b1_if[2])} s. A larger shape shortens the B50 life, "
    "so neither way is always cautious.",
    alt="Two panels. Against the assumed shape the B1 life rises steeply and the B50 life falls steeply.",
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the tables and ranks hold, digit by digit?
#
# Most failures are printed twice, once in a pool and once with their own kind, so each copy checks the other.
# Three actuators of different kinds failed at exactly 622 s, which suggests that failures were logged at the end of a
# shared test. The paper itself recommends recording the actual point of failure. Like the paper, we take the times as
# exact and independent.


# %% tags=["open"]
def both_copies(pool, own_tables, matched_by):
    own = pd.concat([tables[group] for group in own_tables])
    return tables[pool].merge(own, "outer", ["actuator", matched_by], suffixes=("", "_own"))


lesser = both_copies("three lesser valves", ["coolant valve", "fuel preburner valve"], "serial")
lesser = lesser[lesser.actuator != "OPOVA"].set_index("rank")
main = both_copies("two main valves", ["main fuel valve", "main oxidizer valve"], "time")
renamed = main[main.serial != main.serial_own]

# %% jupyter={"source_hidden": true}
answers = {
    "tables.time17": lesser.time_own[17],
    "tables.pooled": (lesser.time == lesser.time_own).drop(17).all(),
    "tables.main_times": main.notna().all(axis=None),
    "tables.main_serials": renamed.empty,
}
answers["tables.main_units"] = units["MFVA"] + units["MOVA"]
for k, rows in enumerate(tables.values(), start=1):
    answers[f"table{k}.failures"] = len(rows)
renamings = listed(f"{row.serial} becomes {row.serial_own}" for row in renamed.itertuples())
notes = {
    "tables.time17": f"Its rank puts it after {lesser.time[16]:,g} s, so we use Table 2's value. {slip}",
    "tables.main_serials": f"{renamings}. {slip} No result depends on it.",
}
report.check(answers, notes)

# %% [markdown]
# The two pooled tables follow Benard's formula. The four small ones follow the exact median ranks with the later digits
# dropped, as if copied from a printed table. The setting `rank_method = "paper"` does the same.

# %% jupyter={"source_hidden": true}
answers = {}
for k, fit in enumerate(lines.values(), start=1):
    for i, fraction in enumerate(fit.ranks.fraction, start=1):
        answers[f"table{k}.rank{i}"] = 100 * fraction
notes = {}
if rank_method == "paper" and survivor_ages in ("last_failure", "twice"):
    notes = dict.fromkeys(["table1.rank4", "table4.rank4", "table5.rank11"], f"Its neighbours match. {slip}")
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the shapes and corrections hold, digit by digit?
#
# The paper doesn't say how its lines were drawn. An eye trusts the crowded upper points more than a lone low one, and
# so does a *weighted* line, which counts each point by the precision of its height. We judge every shape that was read
# off a graph by that line. The notes also give the ordinary line, and a *robust* one that discounts stray points.

# %% tags=["open"]
from statsmodels.regression.linear_model import WLS
from statsmodels.robust.robust_linear_model import RLM


def three_shapes(fit):
    failed = fit.ranks.fraction[fit.on_line]
    x = np.log(fit.ranks.time[fit.on_line] - fit.params.get("t0", 0))
    y = height(failed)
    precision = (1 - failed) * np.log(1 - failed) ** 2 / failed
    if direction == "x_on_y":
        weighted = 1 / WLS(x, np.vander(y, 2), precision).fit().params[0]
        robust = 1 / RLM(x, np.vander(y, 2)).fit().params[0]
    else:
        weighted = WLS(y, np.vander(x, 2), precision).fit().params[0]
        robust = RLM(y, np.vander(x, 2)).fit().params[0]
    return {"ordinary": fit.params["beta"], "weighted": weighted, "robust": robust}


read_off = {
    "pooled.beta": three_shapes(lines["three lesser valves"]),
    "ccva.beta": three_shapes(lines["coolant valve"]),
    "fpova.beta": three_shapes(lines["fuel preburner valve"]),
    "fpova.shifted_beta": three_shapes(shifted["fuel preburner valve"]),
}

x = np.log(lines["coolant valve"].ranks.time)
y = height(lines["coolant valve"].ranks.fraction)
steepest_three = max(shape_of(x[i : i + 3], y[i : i + 3]) for i in range(len(x) - 2))

# %% jupyter={"source_hidden": true}
answers = {}
notes = {}
for claim, shapes in read_off.items():
    answers[claim] = shapes["weighted"]
    ours = listed(f"{number(shape)} ({name})" for name, shape in shapes.items())
    notes[claim] = f"Our lines through all its points give {ours}."
answers["ccva.wear_beta"] = None
notes["ccva.wear_beta"] = f"The steepest three points in a row give {number(steepest_three, 2)}."
for claim, group in {"pooled.infant": "three lesser valves", "mova.infant": "main oxidizer valve"}.items():
    answers[claim] = line_shape[group] < 1
    notes[claim] = f"Judged as the paper judges it, by the line alone, whose shape is {number(line_shape[group])}."
for claim, group in zip(["ccva.two_modes", "main.two_modes", "mfva.two_modes"], simulated, strict=True):
    answers[claim] = two_modes[group]
    notes[claim] = f"One mode bends as much in {chance_of_bend[group]:.0%} of {repeats:,} simulated plots."
notes["mfva.two_modes"] += f" It is {as_bent_with / repeats:.0%} with the point at 20 s."
answers["mfva.outlier"] = is_outlier
notes["mfva.outlier"] = f"One mode leaves its first point as far apart in {as_far_apart:,} of {repeats:,} samples."
answers["three_failures"] = None
within_twofold = np.mean((ratios[3] > 0.5) & (ratios[3] < 2))
notes["three_failures"] = (
    f"The rule doesn't say how well. The shape is within a factor of 2 of the truth in {within_twofold:.0%} of "
    f"{repeats:,} simulated samples."
)
report.check(answers, notes)

# %% [markdown]
# The author measured $t_2$ on a curve drawn through the points. Our copy lacks it, but we can try straight segments and
# a parabola. The likelihood can estimate $t_0$ too, if it has a peak before the first failure.

# %% tags=["open"]
t2_by_curve = {}
for group in corrected:
    x = np.log(lines[group].ranks.time)
    y = height(lines[group].ranks.fraction)
    midway = (y[0] + y[-1]) / 2
    by_segments = np.interp(midway, y, x)
    by_parabola = np.polyval(np.polyfit(y, x, 2), midway)
    t2_by_curve[group] = np.exp([by_segments, by_parabola])

t0_fits = [attempt(ru.fit, records(kinds), "weibull3")[0] for kinds in groups.values()]
peaks = sum(fit is not None for fit in t0_fits)

# %% jupyter={"source_hidden": true}
say(f"The likelihood has such a peak in {peaks} of the six tables.")
answers = {"fpova.straighter": straighter, "mova.unchanged": unchanged}
notes = {
    "mova.t3": "The printed value is t3 − t2, a step of the working. The table's last time gives the printed t0.",
    "mova.shifted1": f"The other five match. {slip}",
    "mova.unchanged": f"The shape goes from {number(shape_before)} to {number(shape_after)}. Subtracting a time widens "
    "every gap in log age, so the shape must fall. The author may have meant only that the diagnosis stays the same.",
}
for group, claim in corrected.items():
    ages = failure_ages(groups[group])
    answers[f"{claim}.t0"] = t0[group]
    answers[f"{claim}.t1"] = ages[0]
    answers[f"{claim}.t2"] = None
    answers[f"{claim}.t3"] = ages[-1]
    for i, age in enumerate(ages, start=1):
        answers[f"{claim}.shifted{i}"] = age - round(t0[group])
    notes[f"{claim}.t2"] = f"Our curves give {listed(map(number, t2_by_curve[group]))} s."
assert report.published("mova.t3") == answers["mova.t3"] - report.published("mova.t2")
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Are the formulas right?
#
# The *reliability* $R = 1 - F$ is the chance of surviving. The *density* $f$ is the rate at which it falls, and the
# *hazard* $f/R$ is the failure rate among units still running. We try the paper's formulas at three shapes.

# %% tags=["open"]
t = np.linspace(0.1, 3, 50)
eta = 2
step = 1e-6
hazard_right = []
density_right = []
trend = {}
for beta in (0.75, 1, 3.5):
    life = ru.Life("weibull", beta=beta, eta=eta)
    printed_hazard = beta * t ** (beta - 1) / eta**beta
    printed_density = printed_hazard * np.exp(-((t / eta) ** beta))
    rate_of_fall = (life.reliability(t - step) - life.reliability(t + step)) / (2 * step)
    hazard_right.append(np.allclose(printed_hazard, life.hazard(t)))
    density_right.append(np.allclose(printed_density, rate_of_fall))
    trend[beta] = set(np.sign(np.diff(printed_hazard)))

failed_at_eta = 1 - life.reliability(eta)
lognormal_skewness = float(stats.lognorm(1).stats("s"))

# %% jupyter={"source_hidden": true}
answers = {
    "eta.percent_failed": 100 * failed_at_eta,
    "density.formula": all(density_right),
    "hazard.formula": all(hazard_right),
    "lognormal.skew": lognormal_skewness == 0,
}
answers["hazard.both_ways"] = trend[0.75] == {-1} and trend[3.5] == {1}
answers["ccva.meaning"] = trend[1] == {0} and trend[3.5] == {1}
skew_note = (
    f"Every lognormal is skewed to the right; with σ = 1 the skewness is {number(lognormal_skewness)}. What it can't "
    "do, and a Weibull can, is skew to the left."
)
report.check(answers, {"lognormal.skew": skew_note})

# %% [markdown]
# The paper gives the likelihood a factor for each type of record: failures at known times $t_i$, survivors at ages
# $z_j$, and $d_k$ failures found between two inspections.
#
# $$L_1 = \prod_i f(t_i), \qquad L_2 = \prod_j R(z_j), \qquad L_3 = \prod_k \left[R(w_{k-1}) - R(w_k)\right]^{d_k}.$$
#
# To have all three in one sample, we pretend that the coolant valve's last five failures were found at inspections
# 1,000 s apart.

# %% tags=["open"]
coolant_fit = ru.fit(records(["CCVA"]))
known = failure_ages(["CCVA"])[:5]
last_passed = 1000 * np.floor(failure_ages(["CCVA"])[5:] / 1000)
running = survivors("CCVA", survivor_ages)

weibull = stats.weibull_min(coolant_fit.params["beta"], scale=coolant_fit.params["eta"])
l1 = weibull.pdf(known).prod()
l2 = weibull.sf(running).prod()
l3 = (weibull.sf(last_passed) - weibull.sf(last_passed + 1000)).prod()

mixed = ru.LifeData.from_times(known, running) + ru.LifeData(last_passed, last_passed + 1000)
product_right = np.isclose(np.log(l1 * l2 * l3), coolant_fit.log_likelihood(mixed))

# %% [markdown]
# It quotes Rheinfurth's blades as a use of $L_2 L_3$, so the same likelihood should give his numbers.


# %% tags=["open"]
def cracks_term(life, runs):
    chance = life.reliability(runs.inspection_time) - life.reliability(runs.test_time)
    return np.sum(runs.cracks * np.log(chance))


def survivors_term(life, runs):
    return -np.sum((blades_per_disk - runs.cracks) * life.cumulative_hazard(runs.test_time))


both_terms = cracks_term(old_blade, old_runs) + survivors_term(old_blade, old_runs)
clean_loglik = sum(new_blade.log_likelihood(disk(run)) for run in clean_runs.itertuples())
old_life_new_shape = ru.Life("weibull", beta=new_blade.params["beta"], eta=old_blade.params["eta"])

# %% jupyter={"source_hidden": true}
old_b1 = old_blade.b_life(1)
new_b1 = new_blade.b_life(1)
swapped_b1 = old_life_new_shape.b_life(1)
answers = {
    "likelihood.product": product_right,
    "likelihood.runs": np.isclose(both_terms, old_blade.loglik),
    "likelihood.no_failures": np.isclose(survivors_term(new_blade, clean_runs), clean_loglik),
}
answers |= {
    "unchamfered.eta": old_blade.params["eta"],
    "unchamfered.b1": old_b1,
    "chamfered.eta": new_blade.params["eta"],
    "chamfered.b1": new_b1,
    "blades.slope": old_b1 < new_b1 < swapped_b1,
}
swap_note = f"With the chamfered shape, the unchamfered η would give a B1 life of {number(swapped_b1)} s."
report.check(answers, {"blades.slope": swap_note})

# %% [markdown]
# The paper warns that *Newton-Raphson*, which follows the tangent of an equation to its zero, may not find the
# likelihood's peak. It advises starting from the plotted shape. We try that start, and one ten times as large.


# %% tags=["open"]
def newton_raphson(data, beta):
    logs = np.log(data.lower / data.lower.max())
    for _ in range(30):
        weights = np.exp(beta * logs)
        mean = np.average(logs, weights=weights)
        variance = np.average((logs - mean) ** 2, weights=weights)
        gradient = 1 / beta + logs[data.is_exact].mean() - mean
        beta += gradient / (1 / beta**2 + variance)
        if beta <= 0:  # no Weibull has such a shape
            break
    return beta


from_plot = newton_raphson(coolant_fit.data, line_shape["coolant valve"])
from_afar = newton_raphson(coolant_fit.data, 10 * line_shape["coolant valve"])
may_fail = None if np.isclose(from_afar, coolant_fit.params["beta"]) else True

# %% jupyter={"source_hidden": true}
newton_note = (
    f"The peak is at {number(coolant_fit.params['beta'])}. From the plotted shape the method ends at "
    f"{number(from_plot)}, and from the large start at {number(from_afar)}."
)
report.check({"newton.may_fail": may_fail}, {"newton.may_fail": newton_note})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
pooled_diagnoses = {fails_early(fit) for fit in pooled_if.values()}
if len(pooled_diagnoses) > 1:
    headline = """Not from these data. The paper's diagnosis of early failure depends on the ages of the units that had
    not failed, and it doesn't give them."""
else:
    headline = f"Under every guess at the ages of the unfailed units, the three kinds show {shown[pooled_early]}."
if two_modes["coolant valve"] is None and not rare_with:
    headline += " With every failure plotted, its signs of a second cause could be chance."

findings = ["We measure how far chance and the missing ages could move each line.", redesign_test]
if unlike:
    p_values = listed(number(p, 2) for p in pooling_p.values())
    findings.append(f"Pooled kinds may fail at different rates: p = {p_values} for the two pools, with these ages.")
report.finish(
    findings,
    headline=headline,
    advice=f"""Record the age of every unfailed unit: here a guess moves the shape from {old_shape:.2f} to
    {young_shape:.2f}. Run `reliab fit FILE` on each kind separately. If the shape's whole confidence interval is on one
    side of 1, confirm that cause on the failed parts.""",
    related={
        "rheinfurth_1985": f"""Gray's general likelihood gives the blade lives that it quotes from Rheinfurth, which are
        {number(old_b1)} s and {number(new_b1)} s."""
    },
)
