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
# Lou Allen Bell Gray, [*Application of Weibull Analysis to SSME Hardware*](https://ntrs.nasa.gov/search?q=N86-24526),
# NASA report N86-24526, 1985.
#
# Actuators work the valves of the Space Shuttle's main engine, and we name each kind by its valve. The paper plots the
# share that have failed against age, and reads the cause from the line's slope, its *shape*. Below 1 means *early
# failure*, which calls for better manufacture. Above 1 means *wear-out*, which calls for replacing parts at a set age.

# %% tags=["parameters"]
# The assumptions. Change any of them, and then run all the cells.
survivor_ages = "last_failure"  # A guess by name, an age in seconds, or a CSV file.
drop_outliers = True  # Leave the two earliest failures off the lines, as in the paper.
level = 0.9  # The confidence of every interval.
rank_method = "paper"  # Median ranks: "benard", "exact", or as in the "paper".
direction = "x_on_y"  # Fit lines by their errors in age, or in height: "y_on_x".
assumed_beta = 0.75  # The shape that Weibayes takes as known.
seed = 1985  # For every simulation.

# %% jupyter={"source_hidden": true}
import numpy as np
import pandas as pd

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, listed, number, percent, show, table

report = Report("gray_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper prints nearly every failure twice: in a table of its own kind of actuator, and in a *pool* of several kinds.
# **We analyse the tables of single kinds, Tables 2, 3, 5 and 6**, and the fifth kind's rows in Table 1, which appear
# nowhere else. The other rows of the pools serve only to [check the paper](#Do-the-tables-and-ranks-hold?).

# %% tags=["open"]
tables = {k: report.read(f"table{k}.csv") for k in range(1, 7)}
fifth_kind = tables[1].query("actuator == 'OPOVA'")
failures = pd.concat([fifth_kind, tables[2], tables[3], tables[5], tables[6]])

units = report.read("samples.csv", index_col="actuators").units.to_dict()
units["OPOVA"] = units["FPOVA + OPOVA + CCVA"] - units["FPOVA"] - units["CCVA"]

groups = {  # the kinds in the paper's six plots
    "three other valves": ["OPOVA", "CCVA", "FPOVA"],
    "coolant valve": ["CCVA"],
    "fuel preburner valve": ["FPOVA"],
    "two main valves": ["MFVA", "MOVA"],
    "main fuel valve": ["MFVA"],
    "main oxidizer valve": ["MOVA"],
}


def failure_ages(kinds):
    return np.sort(failures.time[failures.actuator.isin(kinds)])


# %% jupyter={"source_hidden": true}
for group, kinds in groups.items():
    if np.unique(failure_ages(kinds)).size < 4:
        raise ru.DataError(
            f"The {group} must have failures at four different ages, or its plot can't show a bend."
        )
for kind in failures.actuator.unique():
    if units.get(kind, 0) <= len(failure_ages([kind])):
        raise ru.DataError(
            f"samples.csv must give the {kind} more units than it has failures in the tables."
        )

# %% jupyter={"source_hidden": true} tags=["story"]
valves = {"OPOVA": "oxidizer preburner valve"} | {
    kinds[0]: group for group, kinds in groups.items() if len(kinds) == 1
}
ax = plots.axes(
    "Running time at first failure (s)", xscale="log", height=2.9, ylim=(4.6, -0.6)
)
for row, kind in enumerate(valves):
    ages = failure_ages([kind])
    ax.plot(ages, np.full(len(ages), row), "x", mew=1.5, color=plots.ORANGE)
labels = [
    f"{valve} ({kind})\n{len(failure_ages([kind]))} of {units[kind]} failed"
    for kind, valve in valves.items()
]
ax.set_yticks(range(len(valves)), labels)
earliest = listed(f"{age:,g} s" for age in np.sort(failures.time)[:2])
show(
    ax,
    f"Every failure analysed. The earliest are at {earliest}.",
    alt="Five rows of crosses on a logarithmic time axis, one row for each kind of actuator.",
)

# %% [markdown]
# The paper names two limits of these records. Age is counted in seconds of firing, though an actuator may wear by the
# cycle. If cycles do the damage, a unit that has had many short runs is older than its seconds say, and the shape in
# seconds need not be the shape in cycles. No cycles are printed, so we can't try that. And only each unit's first
# failure is used. That is right for these methods, since a repaired unit is not a new one; but the results then say
# nothing of how often it fails again.
#
# A third limit goes unmentioned. Most actuators had not failed. They are *survivors*, and **the paper doesn't print
# their ages.** Its arithmetic is right only if every survivor was at least as old as the last failure in its pool. In
# a working fleet many would be younger. So we start from the paper's assumption, and try five other guesses.
#
# `survivor_ages` picks a guess by name, or gives one age for all. It may also name a CSV file with an age in each row,
# after the actuator's kind if that is known. Each kind's survivors then get the same spread of ages as the file.


# %% jupyter={"source_hidden": true}
def read_ages(file):
    """The ages in a file, for each kind of actuator."""
    kinds = [kind for kind in units if "+" not in kind]
    layout = f"Each row of survivor_ages must be an age in seconds, alone or after its kind: {', '.join(kinds)}."
    try:
        rows = pd.read_csv(file, header=None, dtype=str, skipinitialspace=True)
    except ValueError:
        raise ru.DataError(f"Can't read that file as CSV. {layout}") from None
    ages = pd.to_numeric(rows.iloc[:, -1], errors="coerce")
    if np.isnan(ages[0]):  # a header
        rows, ages = rows[1:], ages[1:]
    has_kinds = rows.shape[1] == 2 and set(rows[0]) == set(kinds)
    if (
        ages.empty
        or not ages.between(0, np.inf, "left").all()
        or not (has_kinds or rows.shape[1] == 1)
    ):
        raise ru.DataError(f"{layout} With kinds, every one must appear.")
    report.rerun_with(
        survivor_ages=report.save("survivors", rows.to_csv(header=False, index=False))
    )
    return {kind: ages[rows[0] == kind] if has_kinds else ages for kind in kinds}


guesses = {
    "twice": "very old",
    "last_failure": "old",
    "own_last": "fairly old",
    "spread_twice": "new to very old",
    "spread": "of all ages",
    "spread_half": "very young",
}
guesses_by_name = list(guesses)
ages_on_file = None
if not isinstance(survivor_ages, str):
    guesses[survivor_ages] = "of the age that you gave"
elif survivor_ages not in guesses:
    guesses[survivor_ages] = "as in your file"
    ages_on_file = read_ages(survivor_ages)


# %% tags=["open"]
def survivors(kind, guess):
    pool = "two main valves" if kind in ("MFVA", "MOVA") else "three other valves"
    last = failure_ages(groups[pool]).max()
    own_failures = failure_ages([kind])
    count = units[kind] - len(own_failures)
    evenly = (np.arange(count) + 0.5) / count  # from 0 to 1
    by_name = {
        "twice": np.full(count, 2 * last),  # very old
        "last_failure": np.full(count, last),  # old: the least that gives its ranks
        "own_last": np.full(count, max(own_failures, default=last)),  # fairly old
        "spread_twice": evenly * 2 * last,  # new to very old
        "spread": evenly * last,  # of all ages
        "spread_half": evenly * last / 2,  # very young
    }
    if guess in by_name:
        return by_name[guess]
    given = ages_on_file[kind] if ages_on_file else guess
    return np.quantile(given, evenly, method="inverted_cdf")


def records(kinds, guess=survivor_ages):
    running = np.concatenate([survivors(kind, guess) for kind in kinds])
    return ru.LifeData.from_times(failure_ages(kinds), running)


# %% [markdown]
# ## How does the handbook's method work?
#
# The paper follows the Air Force's Weibull handbook. In the *Weibull* model, the share $F$ that has failed by age $t$
# is
#
# $$F(t) = 1 - e^{-(t/\eta)^\beta}.$$
#
# A *Weibull plot* has $\ln(-\ln(1 - F))$ as its height, against $\ln t$. The model is then a straight line, whose slope
# is the shape $\beta$. The *characteristic life* $\eta$ sets the scale of time.
#
# The $i$th failure among $n$ units is plotted at its *median rank*, an estimate of $F$ that is close to *Benard's
# formula*, $(i - 0.3)/(n + 0.4)$. The author seems to have drawn the lines by eye, and we use least squares. This is
# the paper's first plot, from which it reads a shape of 0.75.


# %% tags=["open"]
def height(fraction_failed):
    return np.log(-np.log(1 - fraction_failed))


ages = failure_ages(groups["three other valves"])
i = np.arange(1, len(ages) + 1)
n = units["FPOVA + OPOVA + CCVA"]
median_rank = (i - 0.3) / (n + 0.4)

x = np.log(ages[1:])  # the paper leaves the first point off its graph
y = height(median_rank[1:])
log_age_per_height, _ = np.polyfit(y, x, 1)  # the ages are what is random
print(f"The shape is {1 / log_age_per_height:.2f}.")

# %% [markdown]
# No survivor's age appears in that cell, and that is where the assumption hides. Counting $i = 1, 2, 3, \dots$ takes
# every survivor to have outlasted every failure. A younger one might yet fail before the later failures' ages, so it
# should push their ranks up, which steepens the line. `fit_ranks` makes that adjustment.

# %% tags=["open"]
outliers = failures[failures.serial.isin(["086-524", "068-453"])]  # the paper's two


def left_off(kinds):
    """The age of an outlier, if it comes before every other failure of these kinds."""
    ages = outliers.time[outliers.actuator.isin(kinds)]
    return [age for age in ages if drop_outliers and age < failure_ages(kinds)[1]]


def line(kinds, fixed=None):
    data = records(kinds)
    method = rank_method
    if method == "paper":  # its four small tables have exact median ranks
        method = "exact" if len(kinds) == 1 else "benard"
    return ru.fit_ranks(data, direction, fixed, method=method, omit=left_off(kinds))


lines = {group: line(kinds) for group, kinds in groups.items()}

# %% jupyter={"source_hidden": true} tags=["story"]
panels = plots.panels(3, 2, height=4.8)
for ax, (group, fit) in zip(panels, lines.items(), strict=True):
    plots.probability(fit, unit="s", ax=ax)
    ax.set_title(f"{group}\nshape {number(fit.params['beta'], 2)}", size=9.5)
show(
    panels[0],
    "The paper's six plots, redrawn. A hollow point keeps its rank, but is left off its line.",
    alt="Six Weibull plots. The points wander about their lines.",
)

# %% [markdown]
# ## Do the actuators fail early?
#
# The paper diagnoses early failure in the main oxidizer valve, and in the three other valves together. We judge that as
# it does, by whether the line's shape is below 1.
#
# But chance moves a line through a few points a long way. So we add *confidence intervals*, the range of shapes that
# the data allow. They come from the *likelihood*, the probability of the records under each candidate line, and are
# [calibrated](abernethy_1985.ipynb#When-does-a-lower-bound-need-more-care?) for few failures. Unlike a rank, the
# likelihood uses how long each survivor ran beyond the last failure, so its shapes differ from the lines'. We call a
# diagnosis *clear* if the whole interval lies on one side of 1. Of a failure that is left off its line, the likelihood
# uses only that it came before the next one.


# %% tags=["open"]
def shape(kinds, guess=survivor_ages):
    """The most likely shape, and the two ends of its interval."""
    data = records(kinds, guess)
    set_aside = np.isin(data.upper, left_off(kinds))
    lower = np.where(set_aside, 0, data.lower)
    upper = np.where(set_aside, failure_ages(kinds)[1], data.upper)
    fit = ru.fit(ru.LifeData(lower, upper))
    return fit.params["beta"], *fit.interval("beta", level, seed=seed)


def fails_early(estimate):
    _, low, high = estimate
    if low <= 1 <= high:
        return None  # the data can't tell
    return high < 1


diagnosed = ["three other valves", "main oxidizer valve"]
line_says_early = [lines[group].params["beta"] < 1 for group in diagnosed]
unclear = [group for group in diagnosed if fails_early(shape(groups[group])) is None]
fuel_if = {guess: shape(["MFVA"], guess) for guess in guesses}
coolant_if = {guess: shape(["CCVA"], guess) for guess in guesses}

# %% jupyter={"source_hidden": true}
SHOWS = {True: "early failure", False: "wear-out", None: "nothing clear"}
premise = f"if the unfailed units were {guesses[survivor_ages]}"
is_papers_plot = survivor_ages in (
    "last_failure",
    "twice",
)  # other ages change the ranks
pooled_line = lines["three other valves"].params["beta"]
side = "below" if line_says_early[1] else "above"
finding = f"""Our line for the three kinds together has a shape of {pooled_line:.2f}. The
oxidizer valve's shape is {side} 1."""
if len(unclear) == 2:
    finding += " Both could be chance."
elif unclear == diagnosed[:1]:
    finding += " The first could be chance."
elif unclear:
    finding = finding.removesuffix(".") + ", but that could be chance."
report.conclude(
    "early", line_says_early, finding, key=f"shape {pooled_line:.2f}", condition=premise
)

# %% jupyter={"source_hidden": true}
DIAGNOSIS_COLOURS = {True: plots.BLUE, False: plots.ORANGE, None: plots.GREY}
estimates = {}
for guess, estimate in coolant_if.items():
    if guess in ("own_last", "spread_twice") and guess != survivor_ages:
        continue
    ages = survivors("CCVA", guess)
    spread = (
        f"all {number(ages[0])} s"
        if np.ptp(ages) == 0
        else f"{ages.min():,.0f} to {ages.max():,.0f} s"
    )
    this_run = " (this run)" if guess == survivor_ages else ""
    estimates[f"{guesses[guess]}{this_run}:\n{spread}"] = estimate
colours = [DIAGNOSIS_COLOURS[fails_early(estimate)] for estimate in estimates.values()]
ax = plots.intervals(
    estimates, "Shape", log=True, reference=1, colours=colours, ax=plots.axes(height=4)
)
for row, (estimate, colour) in enumerate(zip(estimates.values(), colours, strict=True)):
    plots.note(ax, f"{estimate[0]:.2f}", (estimate[0], row), (0, 6), colour)
ax.set_ylim(top=-1.1)
plots.note(ax, "← early failure", (1, -0.85), (-6, 0), plots.BLUE)
plots.note(ax, "wear-out →", (1, -0.85), (6, 0), plots.ORANGE)
ax.set_ylabel("If the unfailed units were…")
coolant = records(["CCVA"])
ax.figure.suptitle(
    f"The same {coolant.failures} failures, with different guesses at the unfailed units' ages"
)
report.lead(
    ax,
    f"The coolant valve alone: {coolant.units} units, none left out. Ages are seconds of firing. A dot is the most "
    f"likely shape, and its bar the {percent(level)} confidence interval; a grey bar gives no diagnosis. The paper in "
    "effect takes the unfailed units to be old or very old. The top and bottom rows are extreme guesses.",
    alt="An interval for the shape under each guess. They move to the right as the survivors are taken to be younger.",
)

# %% jupyter={"source_hidden": true} tags=["story", "rule-survivors"]
rows = {}
times_early = dict.fromkeys(groups, 0)
for guess, words in guesses.items():
    rows[words] = {}
    for group, kinds in groups.items():
        estimate = shape(kinds, guess)
        diagnosis = {True: "early", False: "wear-out", None: "unclear"}[
            fails_early(estimate)
        ]
        rows[words][group] = f"{estimate[0]:.2f} {diagnosis}"
        times_early[group] += diagnosis == "early"
table(
    rows,
    f"Each shape, and what its {percent(level)} interval says, if the survivors are as in the first column.",
)

# %% [markdown]
# Even a clear shape below 1 need not mean that any one actuator improves with age. A fleet that mixes weak units with
# sound ones gives such a shape too, and so can a pool of unlike kinds.
#
# ## Does a bend show a second way of failing?
#
# The paper reads a bent plot as two *failure modes*, or causes. But neighbouring points of a ranked sample stray
# together, so chance makes smooth bends and not scatter. To see how often, we simulate samples that have one mode, with
# as many units running before each failure as the real table has. With a shape of 1, the wait for the next failure
# among $m$ units is exponential with mean $1/m$. Any other shape only stretches the plot, and leaves a bend as it was.

# %% tags=["open"]
rng = np.random.default_rng(seed)
repeats = 20_000


def simulated_log_ages(running):
    """A row for each simulated sample, and a column for each failure."""
    waits = rng.exponential(size=(repeats, len(running))) / running
    return np.log(waits.cumsum(axis=1))


simulated = {}
for group in ["coolant valve", "two main valves", "main fuel valve"]:
    data = lines[group].data
    ages = failure_ages(groups[group])
    yet_to_fail = np.arange(len(ages), 0, -1)
    survivors_left = [np.sum(data.lower[data.is_running] >= age) for age in ages]
    simulated[group] = simulated_log_ages(yet_to_fail + survivors_left)

# %% jupyter={"source_hidden": true} tags=["story"]
real = lines["coolant valve"]
failed = 100 * real.ranks.fraction
panels = plots.panels(3, 2, height=3.8, sharex=True, sharey=True)
for ax in panels:
    plots.weibull_paper(ax, unit="s")
    ax.set(title="simulated", ylim=(failed[0] / 1.5, min(1.6 * failed[-1], 99.5)))
    ax.label_outer()
panels[0].plot(real.ranks.time, failed, "o-", ms=3.5, lw=0.8, color=plots.ORANGE)
panels[0].set_title("real")
for ax, log_ages in zip(panels[1:], simulated["coolant valve"], strict=False):
    ax.plot(
        real.params["eta"] * np.exp(log_ages / real.params["beta"]),
        failed,
        "o-",
        ms=3.5,
        lw=0.8,
    )
show(
    panels[0],
    "The coolant valve's actuator, and the first five samples simulated from its own straight line.",
    alt="Six small Weibull plots. The simulated ones have kinks and bends too.",
)

# %% [markdown]
# We measure a plot's *bend* as the shape of its upper half over that of its lower half. A cause that takes over with
# age gives a bend above 1. A bad lot can give either kind: the plot steepens while the lot is failing, as the paper
# remarks, and flattens once it is used up. So a ratio and its inverse count as equally bent.


# %% tags=["open"]
def shape_of(x, y):
    """The slope through log ages x and heights y. Each row of x is a sample."""
    x = x - x.mean(axis=-1, keepdims=True)
    y = y - y.mean()
    if direction == "x_on_y":
        return (y @ y) / (x @ y)
    return (x @ y) / (x * x).sum(axis=-1)


def bend(x, y):
    half = len(y) // 2
    return shape_of(x[..., -half:], y[-half:]) / shape_of(x[..., :half], y[:half])


def as_bent(group, drawn):
    """How many simulated plots bend as much as the points that are drawn."""
    ranks = lines[group].ranks
    y = height(ranks.fraction[drawn])
    real = bend(np.log(ranks.time[drawn]), y)
    by_chance = bend(simulated[group][:, drawn], y)
    return np.sum(abs(np.log(by_chance)) >= abs(np.log(real)))


bent_as_drawn = {group: as_bent(group, lines[group].on_line) for group in simulated}
bent_with_all = {group: as_bent(group, slice(None)) for group in simulated}

# A bend that chance explains doesn't exclude a second mode, so none is False.
rare = (1 - level) * repeats
two_modes = {group: True if n < rare else None for group, n in bent_as_drawn.items()}

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {}
for group in simulated:
    counts = {
        "as drawn above": bent_as_drawn[group],
        "with every failure": bent_with_all[group],
    }
    rows[group] = {
        reading: f"{count:,} ({count / repeats:.0%})"
        for reading, count in counts.items()
    }
table(
    rows,
    f"How many of {repeats:,} simulated plots of one mode bend as much as these, where the paper sees two.",
)

# %% jupyter={"source_hidden": true}
by_chance = bent_as_drawn["coolant valve"] / repeats
coolant_bend = "is clear" if two_modes["coolant valve"] else "could well be chance"
finding = f"""The coolant valve's bend {coolant_bend}: {by_chance:.0%} of {repeats:,}
simulated plots with one cause bend as much."""
needs_dropping = (
    two_modes["main fuel valve"] and bent_with_all["main fuel valve"] >= rare
)
if needs_dropping:
    finding += " The fuel valve's bend is clear only without its first failure, a possible outlier."
elif two_modes["main fuel valve"]:
    finding += " The fuel valve's bend is clear."
else:
    finding += " The fuel valve's bend could well be chance."
condition = "with a failure left off, as in the paper" if needs_dropping else ""
if not is_papers_plot:
    condition = premise
report.conclude(
    "bend",
    [two_modes["coolant valve"], two_modes["main fuel valve"]],
    finding,
    key=f"{by_chance:.0%} and {bent_as_drawn['main fuel valve'] / repeats:.0%} by chance",
    condition=condition,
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
# that shape 10%. An eye trusts the crowded upper points more than a lone low one, and so does a *weighted* line, which
# counts each point by the precision of its height. We use it here, and to check the digits that the paper prints.

# %% tags=["open"]
from statsmodels.regression.linear_model import WLS


def points_on(fit):
    ages = fit.ranks.time[fit.on_line] - fit.params.get("t0", 0)
    return np.log(ages), fit.ranks.fraction[fit.on_line]


def weighted_shape(fit):
    x, failed = points_on(fit)
    y = height(failed)
    precision = (1 - failed) * np.log(1 - failed) ** 2 / failed
    if direction == "x_on_y":
        return 1 / WLS(x, np.vander(y, 2), precision).fit().params[0]
    return WLS(y, np.vander(x, 2), precision).fit().params[0]


corrected = {"fuel preburner valve": "fpova", "main oxidizer valve": "mova"}
t0 = {}
shifted = {}
for group, claim in corrected.items():
    ages = failure_ages(groups[group])
    t2 = report.published(f"{claim}.t2")
    if ages[0] + 1 < t2 < (ages[0] + ages[-1]) / 2:  # or no t0 straightens the curve
        t0[group] = ru.three_point_t0(ages[0], t2, ages[-1])
        shifted[group] = line(groups[group], fixed={"t0": round(t0[group])})

# %% jupyter={"source_hidden": true}
straighter = None
unchanged = None
if len(shifted) < len(corrected):
    report.not_applicable(
        "clock",
        "The ages that the paper measured on its graphs don't lie on these tables' curves.",
    )
else:
    straighter = (
        shifted["fuel preburner valve"].r_squared
        > lines["fuel preburner valve"].r_squared
    )
    before = weighted_shape(lines["main oxidizer valve"])
    after = weighted_shape(shifted["main oxidizer valve"])
    change = after / before - 1
    stays = ", though it stays below 1" if max(before, after) < 1 else ""
    unchanged = abs(change) < 0.1
    gets = "does get" if straighter else "gets no"
    moves = "falls" if change < 0 else "rises"
    report.conclude(
        "clock",
        [straighter, unchanged],
        f"The first valve's plot {gets} straighter. The second valve's shape {moves} by {abs(change):.0%}{stays}.",
        key=f"shape moves {abs(change):.0%}",
        condition="" if is_papers_plot else premise,
    )

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {}
for group, fit in shifted.items():
    rows[group] = {
        "t0 (s)": round(t0[group]),
        "shape before": weighted_shape(lines[group]),
        "shape after": weighted_shape(fit),
        "r² before": lines[group].r_squared,
        "r² after": fit.r_squared,
    }
if rows:
    table(
        rows,
        "The weighted line's shapes. The points' squared correlation, r², is 1 if they are in line.",
    )

# %% [markdown]
# A straighter plot is weak evidence, because a third parameter can nearly always buy one. It also declares that no
# unit can fail before $t_0$, which is an unsafe thing to learn from a handful of points.
#
# ## Are three failures enough?
#
# The paper quotes an engine maker's rule that three failures give a good approximation of the failure mode. It doesn't
# say what "good" means, so we can't mark it wrong. As an illustration we simulate fleets the size of the fuel
# preburner's, each stopped at a set number of failures. The fitted shape over the true one behaves the same whatever
# the truth.

# %% tags=["open"]
from scipy import stats


def shape_ratios(failure_count):
    i = np.arange(1, failure_count + 1)
    running = max(units["FPOVA"], failure_count) + 1 - i
    exact_median_rank = stats.beta.median(i, running)
    return shape_of(simulated_log_ages(running), height(exact_median_rank))


ratios = {count: shape_ratios(count) for count in (3, 5, 10, 20)}
sees_early_failure = np.mean(0.75 * ratios[3] < 1)

# %% jupyter={"source_hidden": true} tags=["story"]
ranges = {}
for count, ratio in ratios.items():
    ranges[f"{count} failures"] = np.quantile(
        ratio, [0.5, (1 - level) / 2, (1 + level) / 2]
    )
show(
    plots.intervals(ranges, "Fitted shape ÷ true shape", log=True, reference=1),
    f"The median and the central {percent(level)} of {repeats:,} simulated shapes.",
    alt="Four intervals about a ratio of 1, narrowing as the failures increase.",
)

# %% jupyter={"source_hidden": true}
report.conclude(
    "three",
    None,
    f"""It doesn't say how roughly. If the true shape is the paper's 0.75, a line through three failures gets one
    below 1 in {sees_early_failure:.0%} of {repeats:,} simulated fleets.""",
    key=f"{sees_early_failure:.0%} right",
)

# %% [markdown]
# ## Is the Weibull the best choice?
#
# The paper says so, because the curve is flexible. Its data can be asked too. We fit the usual rival, the *lognormal*,
# to each kind with every failure kept. A gap of under 2 in the logarithm of the likelihood is too small to choose by.

# %% tags=["open"]
weibull_wins = []
for kind in ["CCVA", "FPOVA", "MFVA", "MOVA"]:
    data = records([kind])
    gap = ru.fit(data).loglik - ru.fit(data, "lognormal").loglik
    weibull_wins.append(None if abs(gap) < 2 else gap > 0)

# %% jupyter={"source_hidden": true}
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

# %% jupyter={"source_hidden": true}
guess_between = survivor_ages
if survivor_ages in ("twice", "spread_half"):
    guess_between = "last_failure"
coolant_shows = {guess: SHOWS[fails_early(each)] for guess, each in coolant_if.items()}
if_old = coolant_shows["twice"]
if_young = coolant_shows["spread_half"]
verdict = "Its diagnosis of early failure rests on ages that the paper doesn't give."
if survivor_ages not in guesses_by_name:
    headline = f"""Only given the ages of the units that had not failed, which the paper leaves out. With your ages for
    them, the coolant valve's actuators show {coolant_shows[survivor_ages]}."""
elif if_old == if_young != SHOWS[None]:
    headline = f"""Yes, for the coolant valve. Its actuators show {if_old}, whether those that had not failed were very
    old or very young."""
    verdict = f"The coolant valve shows {if_old}, whatever the unfailed units' ages."
else:
    headline = f"""Not without the ages of the actuators that had not failed, which the paper leaves out. It reports
    early failure in three kinds taken together. We find that one of them alone, the coolant valve, shows {if_old} if
    its unfailed units were very old, {coolant_shows[guess_between]} if {guesses[guess_between]}, and {if_young} if
    very young."""
fuel_is_early = sum(bool(fails_early(each)) for each in fuel_if.values())
if fuel_is_early > len(fuel_if) / 2:
    headline += (
        " A fourth kind, the main fuel valve, shows early failure under most guesses."
    )
report.summarise(
    headline,
    """Record the age of every unit that has not failed, and analyse each kind of part by itself. Believe a diagnosis
    only if the shape's whole confidence interval lies on one side of 1. Then confirm it on the failed parts.""",
    verdict=verdict,
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Put in your own ages, or read them with `ru.read_life_data`; these are made up. For a failure-free period, give
# `fit_ranks` the argument `fixed={"t0": 600}`, and the plot is then drawn against age minus that.

# %% tags=["open", "story"]
mine = ru.LifeData.from_times([640, 810, 1150, 1600, 2900], survivors=[3000] * 15)

my_line = ru.fit_ranks(mine)
low, high = ru.fit(mine).interval("beta", level)
print(f"The line's shape is {my_line.params['beta']:.2f}.")
print(f"The data allow {low:.2f} to {high:.2f}.")
ax = ru.plots.probability(my_line, unit="h")
show(ax, "The median ranks of made-up data.", alt="Five points about a line.")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does Weibayes give, and what does a wrong shape cost?
#
# For a new part with few failures or none, the paper recommends *Weibayes*: borrow the shape from the old part, and
# estimate only the life. With $r$ failures among $n$ units, whose running times are $t_i$ whether they failed or not,
#
# $$\eta = \left(\frac{1}{r} \sum_{i=1}^{n} t_i^\beta\right)^{1/\beta}.$$
#
# The paper prints that with another outer exponent, and with a sum over the unfailed units. We try each on the fuel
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
eta_without_failures = np.sum(all_ages**beta) ** (1 / beta)
eta_by_package = ru.weibayes(ru.LifeData.from_times([], all_ages), beta).params["eta"]

chances_of_overstating = []
for share in (0.1, 0.5, 1):
    truth = ru.Life("weibull", beta=beta, eta=share * eta_without_failures)
    chances_of_overstating.append(truth.reliability(all_ages).prod())

in_order = np.sort(all_ages[all_ages > 0])
youngest_fail = ru.weibayes(ru.LifeData.from_times(in_order[:r], in_order[r:]), beta)
oldest_fail = ru.weibayes(ru.LifeData.from_times(in_order[-r:], in_order[:-r]), beta)

# %% jupyter={"source_hidden": true}
answers = {
    "weibayes.exponent": np.isclose(eta_with_printed_exponent, eta_at_peak),
    "weibayes.sum": np.isclose(eta_with_printed_sum, eta_at_peak),
    "weibayes.no_failures": np.isclose(eta_without_failures, eta_by_package),
    "weibayes.blind": np.isclose(
        youngest_fail.params["eta"], oldest_fail.params["eta"]
    ),
    "weibayes.level": np.ptp(chances_of_overstating) > 0.01,
}
notes = {
    "weibayes.exponent": f"The printed form gives {number(eta_with_printed_exponent)} s for {number(eta_at_peak)} s.",
    "weibayes.sum": f"The printed form gives {number(eta_with_printed_sum)} s.",
    "weibayes.level": f"If the shape is right, it is at least {percent(1 - max(chances_of_overstating), 3)}.",
}
report.check(answers, notes)

# %% [markdown]
# The figure shows why the paper advises trying a range of shapes. The *B1 life* is the age by which 1% have failed, and
# the *B50 life* is that for half. A *lower bound* is a value that the truth exceeds with the stated confidence.

# %% jupyter={"source_hidden": true}
betas = np.geomspace(0.3, 6, 15)
panels = plots.panels(2, height=3, xscale="log", yscale="log", xlabel="Assumed shape β")
for ax, failed in zip(panels, (1, 50), strict=True):
    ax.plot(
        betas,
        [ru.weibayes(preburner, beta).b_life(failed) for beta in betas],
        label="estimate",
    )
    bounds = [ru.weibayes(preburner, beta, level).b_life(failed) for beta in betas]
    ax.plot(betas, bounds, "--", label=f"{percent(level)} lower bound")
    plots.reference_line(ax, x=assumed_beta)
    ax.set(ylabel=f"B{failed} life (s)")
    ax.set_xticks([0.3, 1, 3], ["0.3", "1", "3"])
panels[0].legend(loc="lower right")
b1_if = {
    factor: number(ru.weibayes(preburner, factor * assumed_beta).b_life(1))
    for factor in (0.5, 1, 2)
}
show(
    panels[0],
    f"Weibayes for the fuel preburner's actuator. At the dotted shape the B1 life is estimated at {b1_if[1]} s. Half "
    f"that shape gives {b1_if[0.5]} s, and twice gives {b1_if[2]} s.",
    alt="Two panels: the B1 life and the B50 life against the assumed shape.",
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the tables and ranks hold?
#
# Each pool is checked against the tables of its kinds, and each median rank against ours. The paper's two pools follow
# Benard's formula. Its four small tables follow the exact median ranks with the later digits dropped, as if copied
# from a printed table.
#
# As printed, three actuators of different kinds fail at exactly 622 s, which suggests that failures were logged at the
# end of a shared test. Like the paper, we take the times as exact and independent.


# %% tags=["open"]
def both_copies(pool, own_tables, matched_by):
    own = pd.concat([tables[k] for k in own_tables])
    keys = ["actuator", matched_by]
    return tables[pool].merge(own, "outer", keys, suffixes=("", "_own"))


other = both_copies(1, [2, 3], "serial").query("actuator != 'OPOVA'")
at_rank_17 = other["rank"] == 17
main = both_copies(4, [5, 6], "time")

# %% jupyter={"source_hidden": true}
answers = {
    "tables.time17": next(iter(other.time_own[at_rank_17].dropna()), None),
    "tables.pooled": (other.time == other.time_own)[~at_rank_17].all(),
    "tables.main_times": main.notna().all(axis=None),
    "tables.main_serials": (main.serial == main.serial_own).all(),
    "tables.main_units": units["MFVA"] + units["MOVA"],
}
for k, fit in enumerate(lines.values(), start=1):
    answers[f"table{k}.failures"] = fit.data.failures
    ours = dict(enumerate(100 * fit.ranks.fraction, start=1))
    for i in range(1, int(report.published(f"table{k}.failures")) + 1):
        answers[f"table{k}.rank{i}"] = ours.get(i)
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the shapes and corrections hold?
#
# The paper doesn't say how its lines were drawn, and we judge each printed shape by the weighted line. The notes also
# give the ordinary line, and a *robust* one that discounts stray points.

# %% tags=["open"]
from statsmodels.robust.robust_linear_model import RLM


def three_shapes(fit):
    x, failed = points_on(fit)
    y = height(failed)
    if direction == "x_on_y":
        robust = 1 / RLM(x, np.vander(y, 2)).fit().params[0]
    else:
        robust = RLM(y, np.vander(x, 2)).fit().params[0]
    ordinary = fit.params["beta"]
    return {"ordinary": ordinary, "weighted": weighted_shape(fit), "robust": robust}


read_off = {
    "pooled.beta": lines["three other valves"],
    "ccva.beta": lines["coolant valve"],
    "fpova.beta": lines["fuel preburner valve"],
    "fpova.shifted_beta": shifted.get("fuel preburner valve"),
}

# %% [markdown]
# The paper marks the main fuel valve's first failure as a possible outlier. But on a logarithmic axis the first failure
# often stands far to the left, so we compare the gap after it with the span of the other points. It also remarks that a
# rise in the slope can indicate a bad lot. We try a fleet that fails at random, but for a tenth that wears out early.
# The slope of its plot at an age is $t \, h(t) / H(t)$, where $h$ is the failure rate and $H = -\ln(1 - F)$.


# %% tags=["open"]
def first_gap(x):
    return (x[..., 1] - x[..., 0]) / (x[..., -1] - x[..., 1])


real_gap = first_gap(np.log(failure_ages(["MFVA"])))
as_far_apart = np.sum(first_gap(simulated["main fuel valve"]) >= real_gap)

sound = {"beta_a": 1, "eta_a": 100_000}
with_bad_lot = ru.Life("mixture", weight=0.9, beta_b=4, eta_b=2000, **sound)
t = np.geomspace(10, 10_000, 100)
slopes = t * with_bad_lot.hazard(t) / with_bad_lot.cumulative_hazard(t)

# %% jupyter={"source_hidden": true}
answers = {
    "mfva.outlier": True if as_far_apart < rare else None,
    "slope.lot": slopes.max() > 2 * slopes[0],
}
notes = {
    "mfva.outlier": f"One mode leaves its first point as far apart in {as_far_apart:,} of {repeats:,} samples.",
    "slope.lot": f"The slope rises from {slopes[0]:.1f} to {slopes.max():.1f} while the lot is failing, and then falls "
    f"to {slopes.min():.1f}.",
}
for claim, fit in read_off.items():
    answers[claim] = None
    if fit:
        shapes = three_shapes(fit)
        answers[claim] = shapes["weighted"]
        notes[claim] = (
            f"Our lines give {listed(f'{number(value)} ({name})' for name, value in shapes.items())}."
        )
for claim, group in {
    "pooled.infant": "three other valves",
    "mova.infant": "main oxidizer valve",
}.items():
    answers[claim] = lines[group].params["beta"] < 1
    notes[claim] = f"The line's shape is {number(lines[group].params['beta'])}."
for claim, group in zip(
    ["ccva.two_modes", "main.two_modes", "mfva.two_modes"], simulated, strict=True
):
    answers[claim] = two_modes[group]
    notes[claim] = (
        f"One mode bends as much in {bent_as_drawn[group]:,} of {repeats:,} simulated plots."
    )
within_twofold = np.sum((ratios[3] > 0.5) & (ratios[3] < 2))
answers["three_failures"] = None
notes["three_failures"] = (
    f"The shape is within a factor of 2 in {within_twofold:,} of {repeats:,} simulated samples."
)
report.check(answers, notes)

# %% jupyter={"source_hidden": true}
answers = {"fpova.straighter": straighter, "mova.unchanged": unchanged}
for group, claim in corrected.items():
    ages = failure_ages(groups[group])
    answers |= {
        f"{claim}.t0": t0.get(group),
        f"{claim}.t1": ages[0],
        f"{claim}.t3": ages[-1],
    }
    less_t0 = dict(enumerate(ages - round(t0[group]), start=1)) if group in t0 else {}
    answers |= {f"{claim}.shifted{i}": less_t0.get(i) for i in range(1, 7)}
report.check(answers)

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
    fall = life.reliability(t - step) - life.reliability(t + step)
    hazard_right.append(np.allclose(printed_hazard, life.hazard(t)))
    density_right.append(np.allclose(printed_density, fall / (2 * step)))
    trend[beta] = set(np.sign(np.diff(printed_hazard)))

# %% jupyter={"source_hidden": true}
answers = {
    "eta.percent_failed": 100 * (1 - life.reliability(eta)),
    "density.formula": all(density_right),
    "hazard.formula": all(hazard_right),
    "lognormal.skew": stats.lognorm(1).stats("s") == 0,
    "hazard.both_ways": trend[0.75] == {-1} and trend[3.5] == {1},
    "ccva.meaning": trend[1] == {0} and trend[3.5] == {1},
}
report.check(answers)

# %% [markdown]
# The paper gives the likelihood a factor for each type of record: failures at known times $t_i$, survivors at ages
# $z_j$, and $d_k$ failures found between two inspections.
#
# $$L_1 = \prod_i f(t_i), \qquad L_2 = \prod_j R(z_j),$$
#
# $$L_3 = \prod_k \left[R(w_{k-1}) - R(w_k)\right]^{d_k}.$$
#
# To have all three in one sample, we pretend that the coolant valve's last two failures were found at inspections
# 1,000 s apart.

# %% tags=["open"]
coolant_fit = ru.fit(coolant)
known, inspected = np.split(failure_ages(["CCVA"]), [-2])
last_passed = 1000 * np.floor(inspected / 1000)
found = last_passed + 1000
running = survivors("CCVA", survivor_ages)

weibull = stats.weibull_min(coolant_fit.params["beta"], scale=coolant_fit.params["eta"])
l1 = weibull.pdf(known).prod()
l2 = weibull.sf(running).prod()
l3 = (weibull.sf(last_passed) - weibull.sf(found)).prod()

mixed = ru.LifeData.from_times(known, running) + ru.LifeData(last_passed, found)
product_right = np.isclose(np.log(l1 * l2 * l3), coolant_fit.log_likelihood(mixed))

# %% [markdown]
# It quotes [Rheinfurth's turbine blades](rheinfurth_1985.ipynb) as a use of $L_2 L_3$, so the same likelihood should
# give his numbers. The blades come 78 to a disk.

# %% tags=["open"]
old_runs = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
cracked_runs = report.read("rheinfurth_1985/table2a.csv").query("blended")
clean_runs = report.read("rheinfurth_1985/table2b.csv")
clean_runs = clean_runs.assign(cracks=0, inspection_time=0)


def blades(runs):
    lower = np.append(runs.test_time, runs.inspection_time)
    upper = np.append(np.full(len(runs), np.inf), runs.test_time)
    count = np.append(78 - runs.cracks, runs.cracks)
    return ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])


def cracks_term(life, runs):
    chance = life.reliability(runs.inspection_time) - life.reliability(runs.test_time)
    return np.sum(runs.cracks * np.log(chance))


def survivors_term(life, runs):
    return -np.sum((78 - runs.cracks) * life.cumulative_hazard(runs.test_time))


old_blade = ru.fit(blades(old_runs))
new_blade = ru.fit(blades(pd.concat([cracked_runs, clean_runs])))
both_terms = cracks_term(old_blade, old_runs) + survivors_term(old_blade, old_runs)
clean_loglik = new_blade.log_likelihood(blades(clean_runs))
swapped = ru.Life(beta=new_blade.params["beta"], eta=old_blade.params["eta"])

# %% jupyter={"source_hidden": true}
old_b1 = old_blade.b_life(1)
new_b1 = new_blade.b_life(1)
answers = {
    "likelihood.product": product_right,
    "likelihood.runs": np.isclose(both_terms, old_blade.loglik),
    "likelihood.no_failures": np.isclose(
        survivors_term(new_blade, clean_runs), clean_loglik
    ),
    "unchamfered.eta": old_blade.params["eta"],
    "unchamfered.b1": old_b1,
    "chamfered.eta": new_blade.params["eta"],
    "chamfered.b1": new_b1,
    "blades.slope": old_b1 < new_b1 < swapped.b_life(1),
}
swap_note = f"With the chamfered shape, the unchamfered η would give a B1 life of {number(swapped.b_life(1))} s."
report.check(answers, {"blades.slope": swap_note})

# %% [markdown]
# The paper warns that *Newton-Raphson*, which follows the tangent of an equation to its zero, may not find the
# likelihood's peak. It advises starting from the plotted shape. We try that start, and one ten times as large.


# %% tags=["open"]
def newton_raphson(data, beta):
    data = data.select(data.lower > 0)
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


plotted_shape = lines["coolant valve"].params["beta"]
from_plot = newton_raphson(coolant, plotted_shape)
from_afar = newton_raphson(coolant, 10 * plotted_shape)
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
firmest = max(
    (group for group in groups if len(groups[group]) == 1), key=times_early.get
)
report.finish(
    [
        "We measure how far chance, and the ages that the paper leaves out, could move each line.",
        f"Of the single kinds, the {firmest} shows early failure under the most guesses at those ages: "
        f"{times_early[firmest]} of {len(guesses)}.",
    ],
    related={
        "rheinfurth_1985": f"""Gray's general likelihood gives the two estimates of blade life that it quotes from
        Rheinfurth, {number(old_b1)} s and {number(new_b1)} s."""
    },
)
