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
# Actuators work the valves of the Space Shuttle's main engine, and we name each kind by its valve. Most units are
# *survivors*, which had not failed. The paper plots the share failed against age, and reads the cause from the line's
# slope, its *shape*. Below 1 means *early failure*, whose risk falls with age. Above 1 means *wear-out*.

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
from scipy import stats
from statsmodels.regression.linear_model import WLS

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, listed, number, percent, show, span, table

report = Report("gray_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper prints nearly every failure twice: in its own kind's table, and in a *pool* of kinds. **We analyse Tables 2,
# 3, 5 and 6**, and the fifth kind's rows in Table 1. The rest only [check the paper](#Do-the-tables-and-shapes-hold?).

# %% tags=["open"]
tables = {k: report.read(f"table{k}.csv") for k in range(1, 7)}
fifth_kind = tables[1].query("actuator == 'OPOVA'")  # the oxidizer preburner valve
failures = pd.concat([fifth_kind, tables[2], tables[3], tables[5], tables[6]])

units = report.read("samples.csv", index_col="actuators").units.to_dict()
units["OPOVA"] = units["FPOVA + OPOVA + CCVA"] - units["FPOVA"] - units["CCVA"]

groups = {  # the kinds in the paper's six plots
    "pool of three": ["OPOVA", "CCVA", "FPOVA"],
    "coolant valve": ["CCVA"],
    "fuel preburner valve": ["FPOVA"],
    "two main valves": ["MFVA", "MOVA"],
    "main fuel valve": ["MFVA"],
    "main oxidizer valve": ["MOVA"],
}


def failure_ages(kinds):
    return np.sort(failures.time[failures.actuator.isin(kinds)])


# %% [markdown]
# The paper names two limits of these records. Age is in seconds of firing, though an actuator may wear by the cycle;
# no cycles are printed, and their shape could differ. And only first failures are used. That is right, since a repaired
# unit is not new, but it says nothing of repeated failures.
#
# A third limit goes unmentioned: **the survivors' ages are not printed.** The paper's arithmetic needs each to be at
# least as old as the last failure in its pool. In a working fleet many would be younger, so we try five other guesses.


# %% jupyter={"source_hidden": true}
def read_ages(given):
    """The ages for each kind of actuator, from one number or a file."""
    kinds = [kind for kind in units if "+" not in kind]
    if not isinstance(given, str):
        return dict.fromkeys(kinds, given)
    layout = f"Each row of survivor_ages must be an age in seconds, alone or after its kind: {', '.join(kinds)}."
    try:
        rows = pd.read_csv(given, header=None, dtype=str, skipinitialspace=True)
    except ValueError:
        raise ru.DataError(f"Can't read that file as CSV. {layout}") from None
    ages = pd.to_numeric(rows.iloc[:, -1], errors="coerce")
    if np.isnan(ages[0]):  # a header
        rows, ages = rows[1:], ages[1:]
    has_kinds = rows.shape[1] == 2 and set(rows[0]) == set(kinds)
    are_ages = ages.size and ages.between(0, np.inf, "left").all()
    if not are_ages or not (has_kinds or rows.shape[1] == 1):
        raise ru.DataError(f"{layout} With kinds, every one must appear.")
    saved = report.save("survivors", rows.to_csv(header=False, index=False))
    report.rerun_with(survivor_ages=saved)
    return {kind: ages[rows[0] == kind] if has_kinds else ages for kind in kinds}


for group, kinds in groups.items():
    if np.unique(failure_ages(kinds)).size < 4:
        raise ru.DataError(f"The {group} must have failures at four different ages.")
for kind, count in failures.actuator.value_counts().items():
    if units.get(kind, 0) <= count:
        raise ru.DataError(f"samples.csv must give {kind} more units than failures.")

guesses = {
    "twice": "very old",
    "last_failure": "old",
    "own_last": "fairly old",
    "spread_twice": "new to very old",
    "spread": "of all ages",
    "spread_half": "very young",
}
if survivor_ages not in guesses:
    given_ages = read_ages(survivor_ages)
    guesses[survivor_ages] = "of the ages given"


# %% tags=["open"]
def survivors(kind, guess):
    pool = "two main valves" if kind in ("MFVA", "MOVA") else "pool of three"
    last = failure_ages(groups[pool]).max()
    own_last = max(failure_ages([kind]), default=last)
    count = units[kind] - len(failure_ages([kind]))
    evenly = (np.arange(count) + 0.5) / count  # from 0 to 1
    by_name = {
        "twice": np.full(count, 2 * last),  # very old
        "last_failure": np.full(count, last),  # old, as the paper assumes
        "own_last": np.full(count, own_last),  # fairly old
        "spread_twice": evenly * 2 * last,  # new to very old
        "spread": evenly * last,  # of all ages
        "spread_half": evenly * last / 2,  # very young
    }
    if guess in by_name:
        return by_name[guess]
    return np.quantile(given_ages[kind], evenly, method="inverted_cdf")


def records(kinds, guess=survivor_ages):
    running = np.concatenate([survivors(kind, guess) for kind in kinds])
    return ru.LifeData.from_times(failure_ages(kinds), running)


# %% [markdown]
# ## How does the handbook's method work?
#
# The paper follows the Air Force's handbook. In the *Weibull* model, the share that has failed by age $t$ is
#
# $$F(t) = 1 - e^{-(t/\eta)^\beta}.$$
#
# A *Weibull plot* has $\ln(-\ln(1 - F))$ as its height, against $\ln t$. The model is then a straight line, whose slope
# is the shape $\beta$. The *characteristic life* $\eta$ sets the scale of time.
#
# The $i$th failure among $n$ units is plotted at its *median rank*, an estimate of $F$ that is close to *Benard's
# formula*, $(i - 0.3)/(n + 0.4)$. The assumption hides there: counting $i = 1, 2, 3, \dots$ takes every survivor to
# have outlasted every failure. A younger one should push the later ranks up, which steepens the line. `fit_ranks`
# allows for that, and fits by least squares.

# %% tags=["open"]
outliers = failures[failures.serial.isin(["086-524", "068-453"])]  # 1.5 s and 20 s


def left_off(kinds):
    ages = outliers.time[outliers.actuator.isin(kinds)]
    return [age for age in ages if drop_outliers and age < failure_ages(kinds)[1]]


def line(kinds, fixed=None):
    method = rank_method
    if method == "paper":  # its four small tables have exact median ranks
        method = "exact" if len(kinds) == 1 else "benard"
    omit = left_off(kinds)
    return ru.fit_ranks(records(kinds), direction, fixed, method=method, omit=omit)


lines = {group: line(kinds) for group, kinds in groups.items()}
slopes = {group: fit.params["beta"] for group, fit in lines.items()}

# %% jupyter={"source_hidden": true} tags=["story"]
panels = plots.panels(3, 2, height=4.8)
for ax, (group, fit) in zip(panels, lines.items(), strict=True):
    plots.probability(fit, unit="s", ax=ax)
    failed = f"{fit.data.failures} of {fit.data.units} failed"
    ax.set_title(f"{group}\n{failed}, shape {slopes[group]:.2f}", size=9.5)
caption = (
    "The paper's six plots. A hollow point keeps its rank, but is left off its line."
)
show(ax, caption, alt="Six Weibull plots. The points wander about their lines.")

# %% [markdown]
# ## Do the actuators fail early?
#
# The paper says so of two groups, and we judge that as it does, by the line. But chance moves a line through a few
# points a long way. So we add a *confidence interval*, the range of shapes that the data allow,
# [calibrated](abernethy_1985.ipynb#When-does-a-lower-bound-need-more-care?) for few failures. It comes from the
# *likelihood*, the probability of the records under each line. That keeps every failure, and uses how long
# survivors ran beyond the last, so its shapes differ from the lines'.


# %% tags=["open"]
def shape(kinds, guess=survivor_ages):
    """The most likely shape, and the two ends of its interval."""
    fit = ru.fit(records(kinds, guess))
    return fit.params["beta"], *fit.interval("beta", level, seed=seed)


def diagnosis(estimate):
    _, low, high = estimate
    if low <= 1 <= high:
        return "nothing clear"
    return "early failure" if high < 1 else "wear-out"


diagnosed = ["pool of three", "main oxidizer valve"]
early = [slopes[group] < 1 for group in diagnosed]

# %% jupyter={"source_hidden": true} tags=["story", "rule-survivors"]
MARKS = {"early failure": "early", "wear-out": "wear-out", "nothing clear": ""}
rows = {words: {} for words in guesses.values()}
for guess, words in guesses.items():
    for group, kinds in groups.items():
        estimate = shape(kinds, guess)
        rows[words][group] = f"{estimate[0]:.2f} {MARKS[diagnosis(estimate)]}"
table(
    rows,
    """The shapes, with any clear diagnosis. Old survivors are at the pool's last failure, very old ones at twice that,
    and fairly old ones at their own kind's last. The rest are spread from zero to twice, once or half the old age.""",
)

# %% jupyter={"source_hidden": true}
premise = f"if survivors were {guesses[survivor_ages]}"
unlike_paper = "" if survivor_ages in ("last_failure", "twice") else premise
pooled = f"{slopes['pool of three']:.2f}"
side = "below" if early[1] else "above"
DOUBT = {"nothing clear": ", but that could be chance"}
doubts = [DOUBT.get(diagnosis(shape(groups[group])), "") for group in diagnosed]
finding = f"""Our line gives the three together a shape of {pooled}{doubts[0]}. The main oxidizer valve's is {side}
1{doubts[1]}."""
report.conclude("early", early, finding, key=f"shape {pooled}", condition=premise)

# %% jupyter={"source_hidden": true}
pictured = {"twice", "last_failure", "spread", "spread_half", survivor_ages}
coolant_if = {guess: shape(["CCVA"], guess) for guess in guesses if guess in pictured}
shows = {guess: diagnosis(estimate) for guess, estimate in coolant_if.items()}
COLOURS = {"early failure": plots.BLUE, "wear-out": plots.ORANGE}
colours = [COLOURS.get(words, plots.GREY) for words in shows.values()]
bars = {}
for guess, estimate in coolant_if.items():
    bars[f"{guesses[guess]}:\n{span(survivors('CCVA', guess))} s"] = estimate
ax = plots.axes(ylabel="If the survivors were…", height=4)
plots.intervals(bars, "Shape", log=True, reference=1, colours=colours, ax=ax)
for row, (beta, _, _) in enumerate(coolant_if.values()):
    plots.note(ax, f"{beta:.2f}", (beta, row), (0, 6), colours[row])
ax.set_ylim(top=-1.1)
plots.note(ax, "← early failure", (1, -0.85), (-6, 0), plots.BLUE)
plots.note(ax, "wear-out →", (1, -0.85), (6, 0), plots.ORANGE)
ax.set_title("The coolant valve alone, under different guesses")
coolant = records(["CCVA"])
report.lead(
    ax,
    f"Of its {coolant.units} units, {coolant.failures} failed. Ages are seconds of firing. "
    f"A dot is the most likely shape, and its bar the {percent(level)} confidence interval. "
    "The paper assumes old survivors. Very old and very young are extreme guesses.",
    alt="An interval for the shape under each guess. Younger survivors move it to the right.",
)

# %% [markdown]
# Even a clear shape below 1 need not mean that an actuator improves with age. A mix of weak and sound units gives one
# too, and so can a pool of unlike kinds.
#
# ## Does a bend show a second way of failing?
#
# The paper reads a bent plot as two *failure modes*, or causes. But neighbouring ranked points stray together, so
# chance makes smooth bends too. We measure a *bend* by the ratio of the slopes of a plot's two halves. Then we simulate
# plots of one mode, with as many units running before each failure as the real one has.


# %% jupyter={"source_hidden": true}
def height(fraction_failed):
    return np.log(-np.log(1 - fraction_failed))


def slope(x, y):
    """Least squares through log ages x and heights y, for every row of x at once."""
    x = x - x.mean(axis=-1, keepdims=True)
    y = y - y.mean()
    if direction == "x_on_y":
        return (y @ y) / (x @ y)
    return (x @ y) / (x * x).sum(axis=-1)


# %% tags=["open"]
rng = np.random.default_rng(seed)
repeats = 20_000


def simulated_log_ages(running):
    """A row for each sample. Its shape is 1; another would only stretch the plot."""
    waits = rng.exponential(size=(repeats, len(running))) / running
    return np.log(waits.cumsum(axis=1))


def bend(x, y):
    half = len(y) // 2
    ratio = slope(x[..., -half:], y[-half:]) / slope(x[..., :half], y[:half])
    return abs(np.log(ratio))


simulated = {}
as_bent = pd.DataFrame()
for group in ["coolant valve", "two main valves", "main fuel valve"]:
    fit = lines[group]
    x = np.log(fit.ranks.time)
    y = height(fit.ranks.fraction)
    unfailed = fit.data.lower[fit.data.is_running]
    survivors_left = [np.sum(unfailed >= age) for age in fit.ranks.time]
    simulated[group] = simulated_log_ages(np.arange(len(x), 0, -1) + survivors_left)
    for points, used in {"as drawn": fit.on_line, "all points": slice(None)}.items():
        by_chance = bend(simulated[group][:, used], y[used])
        as_bent.loc[group, points] = np.mean(by_chance >= bend(x[used], y[used]))

is_clear = as_bent < 1 - level
# None: a bend that chance explains doesn't exclude a second mode.
two_modes = {group: clear or None for group, clear in is_clear["as drawn"].items()}

# %% jupyter={"source_hidden": true}
table(as_bent.map(percent), f"Simulated plots that bend as much, of {repeats:,}.")

BEND = {True: "is clear", None: "could well be chance"}
judged = [two_modes["coolant valve"], two_modes["main fuel valve"]]
by_chance = as_bent["as drawn"].map("{:.0%}".format)
finding = f"""The coolant valve's bend {BEND[judged[0]]}: {by_chance["coolant valve"]} of {repeats:,} simulated
plots with one cause bend as much. The fuel valve's bend {BEND[judged[1]]}."""
condition = unlike_paper
if judged[1] and not is_clear.loc["main fuel valve", "all points"]:
    finding = finding.removesuffix(".") + " only if its first failure is left out."
    condition = unlike_paper or "with an outlier left off"
key = f"{by_chance['coolant valve']} and {by_chance['main fuel valve']}"
report.conclude("bend", judged, finding, key=key, condition=condition)

# %% [markdown]
# ## Does subtracting a failure-free period help?
#
# If nothing can fail before some age $t_0$, the plot curves downwards at its left end, and one against $t - t_0$ is
# straight. The handbook finds $t_0$ from three ages on the curve that are evenly spaced in height:
#
# $$t_0 = t_2 - \frac{(t_3 - t_2)(t_2 - t_1)}{(t_3 - t_2) - (t_2 - t_1)}.$$
#
# The paper does this for two actuators. It says that the first plot gets straighter, and that the second keeps its
# shape, which we allow to move 10%. Its lines seem drawn by eye, which trusts the crowded upper points most. So does a
# *weighted* line, which we use here and to check the printed shapes.


# %% tags=["open"]
def weighted_shape(fit):
    x = np.log(fit.ranks.time[fit.on_line] - fit.params.get("t0", 0))
    failed = fit.ranks.fraction[fit.on_line]
    precision = (1 - failed) * np.log(1 - failed) ** 2 / failed
    if direction == "x_on_y":
        return 1 / WLS(x, np.vander(height(failed), 2), precision).fit().params[0]
    return WLS(height(failed), np.vander(x, 2), precision).fit().params[0]


t0 = {}
shifted = {}
for kind in ("FPOVA", "MOVA"):
    ages = failure_ages([kind])
    t2 = report.published(f"{kind.lower()}.t2")
    if ages[0] + 1 < t2 < (ages[0] + ages[-1]) / 2:  # or no t0 straightens the curve
        t0[kind] = ru.three_point_t0(ages[0], t2, ages[-1])
        shifted[kind] = line([kind], fixed={"t0": round(t0[kind])})

straighter = unchanged = None
if len(shifted) == 2:
    straighter = shifted["FPOVA"].r_squared > lines["fuel preburner valve"].r_squared
    before = weighted_shape(lines["main oxidizer valve"])
    change = weighted_shape(shifted["MOVA"]) / before - 1
    unchanged = abs(change) < 0.1

# %% jupyter={"source_hidden": true}
if straighter is None:
    report.not_applicable("clock", "Its measured ages aren't on these tables' curves.")
else:
    gets = "does get" if straighter else "gets no"
    moves = f"falls {-change:.0%}" if change < 0 else f"rises {change:.0%}"
    stays = ", but stays below 1" if change < 0 and before < 1 else ""
    finding = f"""We get {t0["FPOVA"]:,.0f} s, and that plot {gets} straighter. The oxidizer valve's shape
    {moves}{stays}."""
    parts = [straighter, unchanged]
    report.conclude("clock", parts, finding, key=moves, condition=unlike_paper)

# %% [markdown]
# A third parameter can nearly always buy a straighter plot. And that nothing fails before $t_0$ is unsafe to learn from
# a handful of points.
#
# ## Are three failures enough?
#
# The paper quotes an engine maker's rule that they are. It sets no standard, so we only illustrate, on simulated fleets
# stopped at their third failure.

# %% tags=["open"]
i = np.arange(1, 4)
running = units["FPOVA"] + 1 - i
median_rank = stats.beta.median(i, running)
fitted_over_true = slope(simulated_log_ages(running), height(median_rank))
sees_early_failure = np.mean(0.75 * fitted_over_true < 1)

# %% jupyter={"source_hidden": true}
finding = f"""It doesn't say how roughly. If the true shape is the paper's 0.75, three failures give the right
diagnosis in {sees_early_failure:.0%} of {repeats:,} simulated fleets."""
report.conclude("three", None, finding, key=f"{sees_early_failure:.0%} right")

# %% [markdown]
# ## Is the Weibull the best choice?
#
# The paper says so, because the curve is flexible. We fit its usual rival, the *lognormal*, to each kind with every
# failure kept. A gap of under 2 in the logarithm of the likelihood is too small to choose by.

# %% tags=["open"]
wins = []
for kind in ["CCVA", "FPOVA", "MFVA", "MOVA"]:
    gap = ru.fit(records([kind])).loglik - ru.fit(records([kind]), "lognormal").loglik
    wins.append(None if abs(gap) < 2 else gap > 0)

# %% jupyter={"source_hidden": true}
FITS = {None: "about as well", False: "better", True: "worse"}
tally = listed(f"{FITS[each]} for {wins.count(each)}" for each in FITS if each in wins)
finding = f"Its usual rival, the lognormal curve, fits {tally} of the 4 kinds."
report.conclude("best", wins, finding, key=f"{wins.count(None)} ties")

# %% jupyter={"source_hidden": true}
answer = "Not without the survivors' ages, which the paper leaves out."
verdict = "Its diagnosis of early failure rests on ages that the paper doesn't give."
if shows["twice"] == shows["spread_half"] != "nothing clear":
    answer = "Yes, for the coolant valve."
    verdict = f"The coolant valve shows {shows['twice']}, however old its survivors."
report.summarise(
    f"""{answer} The paper assumes that the survivors were old, and reports early failure. But the coolant valve's
    failures show {shows["twice"]} if its survivors were very old, and {shows["spread_half"]} if they were very
    young.""",
    """Record every survivor's age, and analyse each kind of part by itself. Believe a diagnosis only if the shape's
    whole confidence interval lies on one side of 1. Then confirm it on the failed parts.""",
    verdict=verdict,
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Put in your own ages, or read them with `ru.read_life_data`; these are made up. For a failure-free period, give
# `fit_ranks` the argument `fixed={"t0": 600}`, and the plot is drawn against age minus that.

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
# For a new part, the paper recommends *Weibayes*: borrow the old part's shape, and estimate only the life. With $r$
# failures, or 1 if there are none, and the running times $t_i$ of all units,
#
# $$\eta = \left(\frac{1}{r} \sum t_i^\beta\right)^{1/\beta}.$$
#
# It prints that with another outer exponent, and with a sum over the unfailed units. We try each on the fuel
# preburner valve. The table shows why it advises trying several shapes. The *B1 life* is the age by which 1% fail.

# %% tags=["open"]
preburner = records(["FPOVA"])
beta = report.published("fpova.beta")
ages = np.sort(preburner.lower[preburner.lower > 0])
r = preburner.failures


def weibayes_eta(failed, unfailed):
    return ru.weibayes(ru.LifeData.from_times(failed, unfailed), beta).params["eta"]


eta = ru.fit(preburner, fixed={"beta": beta}).params["eta"]
with_printed_exponent = (np.sum(ages**beta) / r) ** beta
unfailed = preburner.lower[preburner.is_running]
with_printed_sum = (np.sum(unfailed**beta) / r) ** (1 / beta)
with_no_failures = np.sum(ages**beta) ** (1 / beta)
if_youngest_fail = weibayes_eta(ages[:r], ages[r:])
if_oldest_fail = weibayes_eta(ages[-r:], ages[:-r])

# With no failures, it overstates a shorter true life if every unit survives.
truths = [ru.Life(beta=beta, eta=share * with_no_failures) for share in (0.1, 1)]
overstates = [truth.reliability(ages).prod() for truth in truths]

# %% jupyter={"source_hidden": true}
rows = {}
for assumed in assumed_beta * np.array([0.5, 1, 2]):
    rows[f"β = {assumed:g}"] = {
        "estimate": ru.weibayes(preburner, assumed).b_life(1),
        "lower bound": ru.weibayes(preburner, assumed, level).b_life(1),
    }
table(
    rows,
    f"That valve's B1 life in seconds, with a bound at {percent(level)} confidence.",
)
answers = {
    "weibayes.exponent": np.isclose(with_printed_exponent, eta),
    "weibayes.sum": np.isclose(with_printed_sum, eta),
    "weibayes.no_failures": np.isclose(with_no_failures, weibayes_eta([], ages)),
    "weibayes.blind": np.isclose(if_youngest_fail, if_oldest_fail),
    "weibayes.level": np.ptp(overstates) > 0.01,
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the tables and shapes hold?
#
# Each pool is checked against the tables of its kinds, and each rank, corrected time and shape against ours. Three
# actuators fail at exactly 622 s, perhaps at the end of a shared test. Like the paper, we take the times as exact.


# %% jupyter={"source_hidden": true}
def both_copies(pool, own_tables, matched_by):
    own = pd.concat([tables[k] for k in own_tables])
    keys = ["actuator", matched_by]
    return tables[pool].merge(own, "outer", keys, suffixes=("", "_own"))


other = both_copies(1, [2, 3], "serial").query("actuator != 'OPOVA'")
at_rank_17 = other["rank"] == 17
main = both_copies(4, [5, 6], "time")
answers = {
    "tables.time17": next(iter(other.time_own[at_rank_17].dropna()), None),
    "tables.pooled": (other.time == other.time_own)[~at_rank_17].all(),
}
answers |= {
    "tables.main_times": main.notna().all(axis=None),
    "tables.main_serials": (main.serial == main.serial_own).all(),
    "tables.main_units": units["MFVA"] + units["MOVA"],
}
for k, fit in enumerate(lines.values(), start=1):
    answers[f"table{k}.failures"] = fit.data.failures
    ours = dict(enumerate(100 * fit.ranks.fraction, start=1))
    for i in range(1, int(report.published(f"table{k}.failures")) + 1):
        answers[f"table{k}.rank{i}"] = ours.get(i)
for kind in ("FPOVA", "MOVA"):
    ages = failure_ages([kind])
    ours = {"t0": t0.get(kind), "t1": ages[0], "t3": ages[-1]}
    less_t0 = dict(enumerate(ages - round(t0[kind]), start=1)) if kind in t0 else {}
    ours |= {f"shifted{i}": less_t0.get(i) for i in range(1, 7)}
    answers |= {f"{kind.lower()}.{name}": value for name, value in ours.items()}
report.check(answers)

# %% [markdown]
# The paper marks the main fuel valve's first failure as a possible outlier, so we ask how often chance leaves as wide a
# gap after it. It also says that a rise in the slope can indicate a bad lot. We try a fleet that fails at random, but
# for a tenth that wears out early. Its plot steepens while the lot is failing, and flattens once that is used up.


# %% tags=["open"]
def first_gap(x):
    return (x[..., 1] - x[..., 0]) / (x[..., -1] - x[..., 1])


real_gap = first_gap(np.log(failure_ages(["MFVA"])))
as_far_apart = np.mean(first_gap(simulated["main fuel valve"]) >= real_gap)

bad_lot = ru.Life("mixture", weight=0.9, beta_a=1, eta_a=1e5, beta_b=4, eta_b=2000)
t = np.geomspace(10, 10_000, 100)
lot_slopes = t * bad_lot.hazard(t) / bad_lot.cumulative_hazard(t)

# %% jupyter={"source_hidden": true}
answers = {
    "pooled.infant": early[0],
    "mova.infant": early[1],
    "ccva.two_modes": two_modes["coolant valve"],
    "main.two_modes": two_modes["two main valves"],
    "mfva.two_modes": two_modes["main fuel valve"],
    "fpova.straighter": straighter,
    "mova.unchanged": unchanged,
    "three_failures": None,
    "mfva.outlier": True if as_far_apart < 1 - level else None,
    "slope.lot": lot_slopes.max() > 2 * lot_slopes[0],
}
notes = {"mfva.outlier": f"{as_far_apart:.0%} of {repeats:,} plots have such a gap."}
read_off = {
    "pooled.beta": lines["pool of three"],
    "fpova.beta": lines["fuel preburner valve"],
    "fpova.shifted_beta": shifted.get("FPOVA"),
}
for claim, fit in read_off.items():
    answers[claim] = weighted_shape(fit) if fit else None
    notes[claim] = f"Unweighted, it is {number(fit.params['beta'])}." if fit else ""
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Are the formulas right?
#
# The *reliability* $R = 1 - F$ is the chance of surviving. The *density* $f$ is the rate at which it falls, and the
# *hazard* $f/R$ is the failure rate among units still running. We try the paper's formulas at three shapes.

# %% tags=["open"]
t = np.linspace(0.1, 3, 50)
beta = np.array([[0.75], [1], [3.5]])  # a row for each shape
eta = 2
printed_hazard = beta * t ** (beta - 1) / eta**beta
printed_density = printed_hazard * np.exp(-((t / eta) ** beta))
weibull = stats.weibull_min(beta, scale=eta)
early_trend, random_trend, wear_trend = np.diff(printed_hazard)

# %% jupyter={"source_hidden": true}
answers = {
    "eta.percent_failed": 100 * weibull.cdf(eta).mean(),
    "density.formula": np.allclose(printed_density, weibull.pdf(t)),
    "hazard.formula": np.allclose(printed_hazard, weibull.pdf(t) / weibull.sf(t)),
}
answers["lognormal.skew"] = stats.lognorm(1).stats("s") == 0
answers["hazard.both_ways"] = all(early_trend < 0) and all(wear_trend > 0)
answers["ccva.meaning"] = all(random_trend == 0) and all(wear_trend > 0)
report.check(answers)

# %% [markdown]
# The paper's likelihood has a factor for each type of record: $L_1 = \prod f(t)$ for failures at known ages,
# $L_2 = \prod R(t)$ for survivors, and $L_3 = \prod [R(a) - R(b)]$ for failures between inspections at $a$ and $b$. It
# quotes [Rheinfurth's turbine blades](rheinfurth_1985.ipynb), 78 to a disk, as a use of $L_2 L_3$, so that should give
# his numbers. To try all three factors together, we add the coolant valve's records to his.


# %% tags=["open"]
def printed_log_l(life, data):
    found = ~data.is_exact & ~data.is_running
    l1 = life.density(data.lower[data.is_exact]) ** data.count[data.is_exact]
    l2 = life.reliability(data.lower[data.is_running]) ** data.count[data.is_running]
    between = life.reliability(data.lower[found]) - life.reliability(data.upper[found])
    return np.log([*l1, *l2, *between ** data.count[found]]).sum()


def agrees(life, data):
    return np.isclose(printed_log_l(life, data), life.log_likelihood(data))


def blades(runs):
    lower = np.append(runs.test_time, runs.inspection_time)
    upper = np.append(np.full(len(runs), np.inf), runs.test_time)
    count = np.append(78 - runs.cracks, runs.cracks)
    return ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])


old = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
cracked = report.read("rheinfurth_1985/table2a.csv").query("blended")
clean = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
old_blade = ru.fit(blades(old))
new_blade = ru.fit(blades(pd.concat([cracked, clean])))
swapped = ru.Life(beta=new_blade.params["beta"], eta=old_blade.params["eta"])
old_b1 = old_blade.b_life(1)
new_b1 = new_blade.b_life(1)

# %% [markdown]
# It also warns that *Newton-Raphson*, which follows an equation's tangent to its zero, may not find the likelihood's
# peak. We start the coolant valve from ten times its plotted shape.

# %% tags=["open"]
data = coolant.select(coolant.lower > 0)
logs = np.log(data.lower / data.lower.max())
beta = 10 * slopes["coolant valve"]
for _ in range(30):
    mean = np.average(logs, weights=np.exp(beta * logs))
    variance = np.average((logs - mean) ** 2, weights=np.exp(beta * logs))
    gradient = 1 / beta + logs[data.is_exact].mean() - mean
    beta += gradient / (1 / beta**2 + variance)
    if beta <= 0:  # no Weibull has such a shape
        break
may_fail = None if np.isclose(beta, ru.fit(coolant).params["beta"]) else True

# %% jupyter={"source_hidden": true}
answers = {
    "likelihood.product": agrees(old_blade, blades(old) + coolant),
    "likelihood.runs": agrees(old_blade, blades(old)),
    "likelihood.no_failures": agrees(new_blade, blades(clean)),
    "newton.may_fail": may_fail,
}
for name, fit in {"unchamfered": old_blade, "chamfered": new_blade}.items():
    answers |= {f"{name}.eta": fit.params["eta"], f"{name}.b1": fit.b_life(1)}
answers["blades.slope"] = old_b1 < new_b1 < swapped.b_life(1)
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
quoted = f"Gray's likelihood gives the blade lives quoted from Rheinfurth, {number(old_b1)} s and {number(new_b1)} s."
report.finish(
    ["We measure how far chance, and the unprinted ages, could move each line."],
    related={"rheinfurth_1985": quoted},
)
