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
# Actuators open and close the valves of the Space Shuttle's main engine. The paper plots the share that have failed
# against age, draws a line through the points, and diagnoses the cause from its *slope*. Below 1 means *early failure*,
# which calls for better manufacture. Above 1 means *wear-out*, which calls for replacing parts on time.

# %% tags=["parameters"]
rank_method = "paper"
direction = "x_on_y"
drop_outliers = True
survivor_ages = "last_failure"
assumed_beta = 0.75
level = 0.9
seed = 1985

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, attempt, listed, number, percent, rate, say, show, span, table

report = Report("gray_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper gives the running time at each actuator's first failure, in six tables. Four hold one kind each. The other
# two pool several kinds: the *two main valves*, and what we call the *three lesser valves*. We name each actuator by
# its valve.

# %%
samples = report.read("samples.csv", index_col="table")
printed = {k: report.read(f"table{k}.csv") for k in samples.index}
names = {1: "three lesser valves", 2: "coolant valve", 3: "fuel preburner valve"}
names |= {4: "two main valves", 5: "main fuel valve", 6: "main oxidizer valve"}
times = {k: rows.time.to_numpy(float, copy=True) for k, rows in printed.items()}
times[1][17 - 1] = times[2][-1]  # misprinted in Table 1, and right in Table 2

# %% tags=["figure"]
kinds = {f"{names[k]} ({samples.actuators[k]})": (times[k], samples.units[k]) for k in (2, 3, 5, 6)}
unlisted = printed[1].query("actuator == 'OPOVA'").time, samples.units[1] - samples.units[2] - samples.units[3]
kinds = {"oxidizer preburner valve (OPOVA)": unlisted} | kinds
ax = plots.axes("Running time at first failure (s)", xscale="log", height=2.9, ylim=(4.6, -0.6))
for kind, (ages, units) in kinds.items():
    ax.plot(ages, [f"{kind}\n{len(ages)} of {units} failed"] * len(ages), "x", mew=1.5, color=plots.COLOURS[1])
show(
    ax,
    "Every failure in the paper, with its abbreviation for each kind. The top three rows are the lesser valves. Two "
    "failures came within seconds, and the paper leaves those off its graphs.",
    alt="Five rows of crosses on a logarithmic time axis. Two crosses lie far to the left of all the others.",
)

# %% [markdown]
# Most actuators had not failed. They are *survivors*, and **the paper doesn't print their ages.** Its arithmetic is
# right only if every survivor had outlasted the last failure in its table. In a working fleet, many would be younger
# than that. So we start from the paper's assumption, and try others.

# %% tags=["open"]
reaches = {"last_failure": 1, "twice": 2, "spread_twice": 2, "spread": 1, "spread_half": 0.5}


def survivors(count, last, guess):
    evenly = (np.arange(count) + 0.5) / count
    return last * reaches[guess] * (evenly if "spread" in guess else np.ones(count))


def actuators(k, guess=survivor_ages):
    return ru.LifeData.from_times(times[k], survivors(samples.units[k] - len(times[k]), times[k].max(), guess))


# %%
data = {k: actuators(k) for k in times}
guesses = {
    "last_failure": "all as old as the last failure",
    "twice": "all twice as old",
    "spread_twice": "spread from new to twice as old",
    "spread": "spread from new to the last failure",
    "spread_half": "spread from new to half as old",
}

# %% [markdown]
# ## How does the handbook's method work?
#
# The paper follows the Air Force's Weibull handbook. In the *Weibull* model, the share of units that have failed by
# age $t$ is
#
# $$F(t) = 1 - e^{-(t/\eta)^\beta},$$
#
# where $\eta$ (eta) sets the scale of time. On *Weibull paper*, which plots $\ln(-\ln(1 - F))$ against $\ln t$, that is
# a straight line of slope $\beta$ (beta). Below 1, the risk of failing falls with age, and above 1 it rises.
#
# To plot a failure we need an estimate of $F$ at its age. For the $i$th failure among $n$ units, the handbook uses the
# *median rank*, which is close to $(i - 0.3)/(n + 0.4)$. A survivor that drops out early might have failed before the
# later failures, so it pushes their ranks up. That is how the survivors' ages get into the slope.
#
# The author seems to have drawn the lines by eye. We fit them by least squares, which is called *rank regression*.

# %%
methods = {k: "benard" if units > 50 else "exact" for k, units in samples.units.items()}
if rank_method != "paper":
    methods = dict.fromkeys(methods, rank_method)


# %% tags=["open"]
def line(k, guess=survivor_ages, drop=drop_outliers, t0=None):
    omit = times[k][times[k] < 60] if drop else ()  # these keep their ranks
    fixed = None if t0 is None else {"t0": t0}
    return ru.fit_ranks(actuators(k, guess), direction, fixed, method=methods[k], omit=omit)


lines = {k: line(k) for k in data}
slope = {k: fit.params["beta"] for k, fit in lines.items()}


# %% tags=["figure"]
def draw(ax, fit, colour=plots.COLOURS[0]):
    t0, on = fit.params.get("t0", 0), fit.on_line
    age, failed = fit.ranks.time - t0, 100 * fit.ranks.fraction
    plots.weibull_paper(ax, unit="s")
    ends = np.array([failed[on].min() / 1.3, min(1.25 * failed.max(), 99)])
    ax.plot(fit.b_life(ends) - t0, ends, color=colour)
    ax.plot(age[on], failed[on], "o", ms=4, color=colour)
    ax.plot(age[~on], failed[~on], "o", ms=5, color=colour, mfc="white")
    ax.set(ylim=(failed.min() / 1.5, min(1.6 * failed.max(), 99.5)))


# %% tags=["figure"]
panels = plots.panels(3, 2, height=4.8)
for ax, (k, fit) in zip(panels, lines.items(), strict=True):
    draw(ax, fit)
    ax.set_title(f"{names[k]}\nslope {number(slope[k], 2)}", size=9.5)
show(
    panels[0],
    f"The six plots, redrawn because our copy has none.{' A hollow point is left off its line.' * drop_outliers}",
    alt="Six Weibull plots. The points wander about their lines.",
)

# %% [markdown]
# ## Do the actuators fail early?
#
# The paper diagnoses early failure in the three lesser valves taken together, and in the main oxidizer valve. It also
# recommends *confidence intervals*, the range of slopes that the data allow, but prints none. Ours come from the
# *likelihood*, which is the probability of the records under each candidate line. Of a point that the paper leaves off,
# we use only that it failed before the next one.


# %% tags=["open"]
def likelihood_fit(k, guess=survivor_ages):
    sample = actuators(k, guess)
    vague = (sample.upper < 60) & drop_outliers
    return ru.fit(ru.LifeData(np.where(vague, 0, sample.lower), np.where(vague, times[k][1], sample.upper)))


def fails_early(fit):
    """True or False if the whole interval is on one side of 1, and otherwise None."""
    low, high = fit.interval("beta", level)
    return True if high < 1 else False if low > 1 else None


fits = {k: likelihood_fit(k) for k in data}

# %% tags=["figure"]
estimates = {names[k]: (fit.params["beta"], *fit.interval("beta", level)) for k, fit in fits.items()}
ax = plots.intervals(estimates, "Slope (early failure below 1, wear-out above)", reference=1)
ax.plot(list(slope.values()), np.arange(len(slope)) - 0.25, "v", color=plots.COLOURS[1])
show(
    ax,
    f"The slopes by likelihood, with {percent(level)} intervals. Triangles mark rank regression. An interval that "
    "crosses the dotted line gives no diagnosis.",
    alt="Six intervals for the slope beside a dotted line at 1. Those of the small tables are the widest.",
)

# %% [markdown]
# All of that takes the survivors' ages as known. Here is the diagnosis under five guesses at them.

# %% tags=["figure"]
words = {True: "early failure", False: "wear-out", None: "can't tell"}
diagnoses = {guess: {k: fails_early(likelihood_fit(k, guess)) for k in data} for guess in guesses}
table(
    {guesses[guess]: {names[k]: words[found] for k, found in row.items()} for guess, row in diagnoses.items()},
    f"What the {percent(level)} interval for the slope says, if the survivors' ages are as in the first column.",
)
mostly = [names[k] for k in data if sum(row[k] is True for row in diagnoses.values()) >= 4]
say(f"""Early failure shows under at least four of the five guesses for {listed([f"the {name}" for name in mostly])}.
Even there, no single actuator need improve with age: a fleet that mixes weak units with sound ones gives a slope below
1 too.""")

# %%
by_guess = {guess: likelihood_fit(1, guess) for guess in guesses}
shown_by = sum(fails_early(fit) is True for fit in by_guess.values())
confirmed = [fails_early(fits[k]) for k in (1, 6)]
evidence = {True: "does show early failure", False: "shows wear-out", None: "is too weak for a diagnosis"}
report.conclude(
    "early",
    [slope[1] < 1, slope[6] < 1, *confirmed],
    f"""For the pooled group the evidence {evidence[confirmed[0]]}, but that hangs on the ages of the units that had not
    failed, which the paper doesn't print. For the main oxidizer valve it {evidence[confirmed[1]]}.""",
    key=f"slopes {number(slope[1], 2)} and {number(slope[6], 2)}",
)

# %% tags=["figure"]
labels = ["old, as the\npaper assumes", "very old", "new to very old", "new to old", "all fairly new"]
rows = dict(zip(labels, by_guess.values(), strict=True))
estimates = {label: (fit.params["beta"], *fit.interval("beta", level)) for label, fit in rows.items()}
ax, paper = plots.axes(height=4.6), report.published("pooled.beta")
plots.intervals(estimates, "Slope", reference=1, ax=ax).set(ylim=(4.5, -1.2))
ax.axvspan(*ax.set_xlim(min(0.05, ax.get_xlim()[0]), max(1.5, ax.get_xlim()[1]))[:1], 1, color="#fdf7e0", zorder=0)
ax.plot(paper, -0.3, "x", ms=9, mew=2.2, color=plots.COLOURS[1])
plots.note(ax, f"the paper's line: {paper}", (paper, -0.3), (-7, 0), plots.COLOURS[1])
ax.text(-0.02, 0.99, "If the unfailed\nunits were…", ha="right", va="top", weight="bold", transform=ax.transAxes)
plots.note(ax, "← early failure", (1, -0.9), (-6, 0))
plots.note(ax, "wear-out →", (1, -0.9), (6, 0))
ax.figure.suptitle(f"Early failure is clear under {shown_by} of {len(guesses)} guesses at the missing ages")
report.lead(
    ax,
    "The pooled group. Each dot is the most likely slope, and its bar is the range that the data allow with "
    f"{percent(level)} confidence. A bar that crosses 1 gives no diagnosis. The paper's line was fitted another way, "
    f'and "old" means the age of the last failure, {times[1].max():,.0f} s.',
    alt="Five intervals for the slope. They move to the right, across 1, as the survivors are assumed to be younger.",
)

# %% [markdown]
# ## Does a bend show a second way of failing?
#
# The paper reads a bent plot as two *failure modes*, that is, two causes with different slopes. But neighbouring points
# of a ranked sample stray together, so chance makes smooth bends and not scatter. To see how often, we simulate
# samples that have one mode, with as many units running before each failure as the real table has.

# %% tags=["open"]
rng, repeats = np.random.default_rng(seed), 20_000


def simulated_log_ages(running, repeats=repeats):
    """The wait for the next failure among m units is exponential with mean 1/m. Other slopes only stretch these."""
    waits = rng.exponential(size=(repeats, len(running))) / running
    return np.log(waits.cumsum(axis=1))


# %%
def at_risk(k):
    ages = data[k].lower[np.isinf(data[k].upper)]
    return np.arange(len(times[k]), 0, -1) + (ages >= times[k][:, None]).sum(axis=1)


def height_of(fraction):
    return np.log(-np.log1p(-fraction))


simulated = {k: simulated_log_ages(at_risk(k)) for k in data}
heights = {k: height_of(fit.ranks.fraction) for k, fit in lines.items()}

# %% tags=["figure"]
panels = plots.panels(3, 2, height=3.8, sharex=True, sharey=True)
for i, ax in enumerate(panels):
    ages = times[2] if i == 0 else lines[2].params["eta"] * np.exp(simulated[2][i] / slope[2])
    plots.weibull_paper(ax, unit="s")
    ax.plot(ages, 100 * lines[2].ranks.fraction, "o-", ms=3.5, lw=0.8, color=plots.COLOURS[i == 0])
    ax.set(title="real" if i == 0 else "simulated", ylim=(1, min(160 * lines[2].ranks.fraction[-1], 99.5)))
    ax.label_outer()
show(
    panels[0],
    "The coolant valve's actuator, and the first five samples simulated from its own straight line.",
    alt="Six small Weibull plots. The simulated ones have kinks and bends too.",
)

# %% [markdown]
# We measure a plot's *bend* as the slope of its upper half over that of its lower half. A second mode that takes over
# with age gives a bend above 1. A bend below 1 suggests a weak batch, or survivors younger than assumed. Either could
# be a second way of failing, so we count a ratio and its inverse as equally bent.


# %% tags=["open"]
def slopes(x, y):
    """Rank regression for many samples at once, one in each row of x."""
    x, y = x - x.mean(-1, keepdims=True), y - y.mean()
    return (y @ y) / (x @ y) if direction == "x_on_y" else (x @ y) / (x * x).sum(-1)


def bend(x, y):
    half = len(y) // 2
    return slopes(x[..., -half:], y[-half:]) / slopes(x[..., :half], y[:half])


# %%
def bend_test(k, skip=0):
    """The real plot's bend without its first `skip` points, and how many simulated plots bend as much."""
    real, chance = (bend(x[..., skip:], heights[k][skip:]) for x in (np.log(times[k]), simulated[k]))
    return real, int((abs(np.log(chance)) >= abs(np.log(real))).sum())


bends = {(k, skip): bend_test(k, skip) for k, skip in [(2, 0), (4, 0), (4, 1), (5, 0), (5, 1)]}
as_bent = {key: count / repeats for key, (_, count) in bends.items()}

# %% tags=["figure"]
table(
    {
        names[k] + ", without the failure at 20 s" * skip: {"bend": real, "as bent": rate(count, repeats, level)}
        for (k, skip), (real, count) in bends.items()
    },
    "The plots in which the paper sees two modes, and how many simulated plots of one mode bend as much.",
    digits=2,
)

# %% [markdown]
# So it matters whether the failure at 20 s may be left out. The paper marks it as a possible outlier, but on a
# logarithmic axis the first failure often stands far to the left. We compare the gap after it with the span of the
# other points.


# %%
def as_far_apart(k):
    real, chance = ((x[..., 1] - x[..., 0]) / (x[..., -1] - x[..., 1]) for x in (np.log(times[k]), simulated[k]))
    return int((chance >= real).sum())


way = "flattens, which would suggest a weak batch and not a later mode" if bends[5, 1][0] < 1 else "steepens"
outlier = as_far_apart(5) / repeats < 1 - level
say(f"""The first point stands as far apart in {rate(as_far_apart(5), repeats, level)} of the simulated samples. So
{"there is some reason" if outlier else "the data give no reason"} to leave it out. Without it, the main fuel
valve's plot {way}.""")

# %%
bent = {k: as_bent[k, int(k != 2 and outlier and drop_outliers)] < 1 - level or None for k in (2, 4, 5)}
clear = [names[k] for k in (2, 5) if bent[k]]
finding = f"As the paper plots the {listed(clear)}, it bends more than chance explains." if clear else ""
report.conclude(
    "bend",
    [bent[2], bent[5]],
    f"""{finding or "The data can't tell, because chance often bends a plot."} Parts that fail in only one way
    give bends
    as large in {as_bent[2, 0]:.0%} and {as_bent[5, 0]:.0%} of samples.""",
    key=f"{as_bent[2, 0]:.0%} and {as_bent[5, 0]:.0%} by chance",
)

# %% [markdown]
# ## Does starting the clock later help?
#
# If no failure can happen before some age $t_0$, the plot curves downwards at its left end, and a plot against
# $t - t_0$ is straight. The handbook finds $t_0$ from three ages on the curve that are evenly spaced in height:
#
# $$t_0 = t_2 - \frac{(t_3 - t_2)(t_2 - t_1)}{(t_3 - t_2) - (t_2 - t_1)}.$$
#
# The paper does this for two actuators. It takes the first and last failures, and measures $t_2$ on its graph.

# %% tags=["open"]
corrected = {3: "fpova", 6: "mova"}
t0 = {k: ru.three_point_t0(times[k][0], report.published(f"{key}.t2"), times[k][-1]) for k, key in corrected.items()}
shifted = {k: line(k, t0=round(t0[k])) for k in corrected}

# %% tags=["figure"]
table(
    {
        names[k]: {
            "t0 (s)": round(t0[k]),
            "slope before": slope[k],
            "slope after": fit.params["beta"],
            "straightness before": lines[k].r_squared,
            "straightness after": fit.r_squared,
        }
        for k, fit in shifted.items()
    },
    "The two corrections. Straightness is the squared correlation of the points, which is 1 for a perfect line.",
)

# %% [markdown]
# A straighter plot is weak evidence, because a third parameter can nearly always buy one. The correction also declares
# that no fuel preburner's actuator can fail in its first ten minutes, though its sister on the oxidizer side failed
# within two seconds.

# %%
straighter, new_slope = shifted[3].r_squared > lines[3].r_squared, shifted[6].params["beta"]
unchanged = abs(new_slope / slope[6] - 1) < 0.1  # as for any value read off a graph
report.conclude(
    "clock",
    [straighter, unchanged],
    f"""The first plot {"does get" if straighter else "gets no"} straighter. The second slope
    {"barely moves" if unchanged else "does change"}, from {number(slope[6], 2)} to {number(new_slope, 2)}.""",
    key=f"slope {number(slope[6], 2)}, then {number(new_slope, 2)}",
)

# %% [markdown]
# ## Are three failures enough?
#
# The paper quotes an engine maker's rule that three failures give a good approximation of the failure mode. We simulate
# fleets the size of the fuel preburner's, each stopped at a set number of failures. The ratio of the fitted slope to
# the true one behaves the same whatever the true slope is.

# %% tags=["open"]
fleet, many = int(samples.units[3]), 400_000


def slope_ratios(failures):
    ranks = stats.beta.median(np.arange(1, failures + 1), fleet - np.arange(failures))
    return slopes(simulated_log_ages(fleet - np.arange(failures), many), height_of(ranks))


from_three = slope_ratios(3)

# %% tags=["figure"]
tails = [0.5, (1 - level) / 2, (1 + level) / 2]
ranges = {f"{r} failures": np.quantile(from_three if r == 3 else slope_ratios(r), tails) for r in (3, 5, 10, 20)}
show(
    plots.intervals(ranges, "Fitted slope / true slope", log=True, reference=1),
    f"The median and the central {percent(level)} of {many:,} simulated slopes. From three failures they run from "
    f"{span(ranges['3 failures'][1:], lambda ratio: number(ratio, 2))} times the truth.",
    alt="Four intervals about a ratio of 1, narrowing as the failures increase.",
)

# %% [markdown]
# The rule doesn't say what "good" means, so we can't mark it wrong. As an illustration, we count how often the slope
# falls on the right side of 1 for the paper's own two diagnoses, wear-out at 3.5 and early failure at 0.75.

# %%
sees_wear, sees_early = (3.5 * from_three > 1).mean(), (0.75 * from_three < 1).mean()
report.conclude(
    "three",
    None,
    f"""The rule doesn't say how roughly. In simulations, a line through three failures detects strong wear-out
    {sees_wear:.0%} of the time, and early failure only {sees_early:.0%} of the time.""",
    key=f"{sees_wear:.0%} and {sees_early:.0%} right",
)

# %% [markdown]
# ## Is the Weibull the best choice?
#
# The paper's summary says so, on the ground that the curve is flexible. Its data can be asked too. We fit the
# *lognormal*, the usual rival, to each kind of actuator with every failure kept. A gap of under about 2 in the
# logarithm of the likelihood is too small to choose by.

# %% tags=["open"]
weibull_lead = {k: ru.fit(data[k]).loglik - ru.fit(data[k], "lognormal").loglik for k in (2, 3, 5, 6)}

# %%
choices = [None if abs(gap) < 2 else gap > 0 for gap in weibull_lead.values()]
say(f"""The Weibull's lead runs from {span(weibull_lead.values(), lambda gap: number(gap, 2))}, where a negative lead
favours the lognormal.""")
report.conclude(
    "best",
    choices,
    f"Its usual rival, the lognormal curve, fits about as well for {choices.count(None)} of {len(choices)} kinds.",
    key=f"a tie for {choices.count(None)} of {len(choices)}",
)

# %% [markdown]
# ## May different kinds be pooled?
#
# Pooling gives more points, but it assumes that the kinds fail alike, and the paper doesn't test that. The *log-rank
# test* does: at each failure it asks which kind the failure was likely to come from, given the units still running. Its
# *p-value* is the chance of so uneven a split if the kinds are alike.

# %%
from statsmodels.duration.survfunc import survdiff


def log_rank_p(pooled, sizes):
    """Each kind's survivors get the ages that the pooled table assumes."""
    rows = []
    for kind, size in sizes.items():
        failed = times[pooled][printed[pooled].actuator == kind]
        rows += [(age, 1, kind) for age in failed]
        rows += [(age, 0, kind) for age in survivors(size - failed.size, times[pooled].max(), survivor_ages)]
    return survdiff(*map(np.array, zip(*rows, strict=True)))[1]


# %%
units = dict(zip(samples.actuators, samples.units, strict=True))
units["OPOVA"] = samples.units[1] - samples.units[2] - samples.units[3]
pooling_p = {k: log_rank_p(k, {kind: units[kind] for kind in printed[k].actuator}) for k in (1, 4)}
unlike = [f"the {names[k]}" for k, p in pooling_p.items() if p < 1 - level]
meaning = f"So the kinds differ within {listed(unlike)}." if unlike else "At this level, neither pool is ruled out."
say(f"""The p-value is {number(pooling_p[1], 2)} for the three lesser valves, and {number(pooling_p[4], 2)} for the main
valves. {meaning} {"A pooled slope need not describe any one kind." * bool(unlike)}""")

# %% [markdown]
# The paper suggests confidence bands as a way to see whether two slopes could come from one failure mode. Here are the
# bands for the two main valves, with a test of one slope for both.

# %%
ax = plots.axes(height=3.6)
for k in (5, 6):
    plots.probability(fits[k].data, fits[k], level=level, label=names[k], unit="s", ax=ax)
one_slope = optimize.minimize_scalar(
    lambda beta: -sum(ru.fit(fits[k].data, fixed={"beta": beta}).loglik for k in (5, 6)), bounds=(0.1, 6)
)
slope_p = stats.chi2.sf(2 * (fits[5].loglik + fits[6].loglik + one_slope.fun), 1)
show(
    ax,
    f"The likelihood fits with {percent(level)} bands. The two slopes "
    f"{'differ' if slope_p < 1 - level else 'could be equal'}"
    f" (p = {number(slope_p, 2)}), which is a separate question from whether the two lives are.",
    alt="Two lines with wide bands on Weibull paper. The main fuel valve's lies above the main oxidizer valve's.",
)

# %% [markdown] tags=["fold"]
# ## Do the tables and ranks hold, digit by digit?
#
# Most failures are printed twice, once in a pooled table and once with their own kind, so each copy checks the other.
# Three actuators of different kinds failed at exactly 622 s, which suggests that failures were logged at the end of a
# shared test. The paper itself recommends recording the actual point of failure. Like the paper, we take the times as
# exact and independent.

# %%
pooled = printed[1].merge(pd.concat([printed[2], printed[3]]), "outer", ["actuator", "serial"], suffixes=("", "_own"))
pooled = pooled[pooled.actuator != "OPOVA"].set_index("rank")
main = printed[4].merge(pd.concat([printed[5], printed[6]]), "outer", ["actuator", "time"], suffixes=("", "_own"))
renamed = main[main.serial != main.serial_own]
slip = "It is a misprint, or a misreading in the scan."

# %%
report.check(
    {
        "tables.time17": pooled.time_own[17],
        "tables.pooled": (pooled.time == pooled.time_own).drop(17).all(),
        "tables.main_times": main.notna().all(axis=None),
        "tables.main_serials": renamed.empty,
        "tables.main_units": samples.units[5] + samples.units[6],
    }
    | {f"table{k}.failures": len(rows) for k, rows in printed.items()},
    notes={
        "tables.time17": f"Its rank puts it after {pooled.time[16]:,g} s, so we use Table 2's value. {slip}",
        "tables.main_serials": " ".join(f"{row.serial} becomes {row.serial_own}." for row in renamed.itertuples())
        + f" {slip} No result depends on it.",
    },
)

# %% [markdown]
# The two pooled tables follow the approximation above, which is *Benard's formula*. The four small ones follow the
# exact median ranks with the later digits dropped, as if copied from a printed table. The setting
# `rank_method = "paper"` does the same.

# %%
ranks = {f"table{k}.rank{i}": 100 * share for k in lines for i, share in enumerate(lines[k].ranks.fraction, 1)}
slips = dict.fromkeys(["table1.rank4", "table4.rank4", "table5.rank11"], f"Its neighbours match. {slip}")
report.check(ranks, notes=slips if rank_method == "paper" and "spread" not in survivor_ages else None)

# %% [markdown] tags=["fold"]
# ## Do the slopes and corrections hold, digit by digit?
#
# The paper doesn't say how its lines were drawn. An eye trusts the crowded upper points more than a lone low one, and
# so does a *weighted* line, which counts each point by the precision of its height. We judge every slope that was read
# off a graph by that line. The notes also give the ordinary line, and a *robust* one that discounts stray points.

# %%
from statsmodels.regression.linear_model import WLS
from statsmodels.robust.robust_linear_model import RLM


def three_slopes(fit):
    failed = fit.ranks.fraction[fit.on_line]
    x, y = np.log(fit.ranks.time[fit.on_line] - fit.params.get("t0", 0)), height_of(failed)
    (response, predictor), power = ((x, y), -1) if direction == "x_on_y" else ((y, x), 1)
    design, precision = np.vander(predictor, 2), (1 - failed) * np.log1p(-failed) ** 2 / failed
    others = {"weighted": WLS(response, design, precision), "robust": RLM(response, design)}
    return {"ordinary": fit.params["beta"]} | {name: each.fit().params[0] ** power for name, each in others.items()}


# %%
read_off = {"pooled.beta": lines[1], "ccva.beta": lines[2], "fpova.beta": lines[3], "fpova.shifted_beta": shifted[3]}
candidates = {claim: three_slopes(fit) for claim, fit in read_off.items()}
report.check(
    {claim: each["weighted"] for claim, each in candidates.items()} | {"ccva.beta": None},
    notes={
        claim: f"Our lines through all its points give {listed(f'{number(b)} ({name})' for name, b in each.items())}."
        for claim, each in candidates.items()
    },
)

# %%
x, y = np.log(times[2]), heights[2]
steepest = max(slopes(x[start : start + 3], y[start : start + 3]) for start in range(len(x) - 2))
chance = "One mode bends as much in {:.0%} of simulated samples, with every point kept."
report.check(
    {
        "pooled.infant": slope[1] < 1,
        "mova.infant": slope[6] < 1,
        "ccva.wear_beta": None,
        "ccva.two_modes": bent[2],
        "main.two_modes": bent[4],
        "mfva.two_modes": bent[5],
        "mfva.outlier": outlier or None,
        "three_failures": None,
    },
    notes={
        "pooled.infant": f"Judged as the paper judges it, by the slope alone, which is {number(slope[1])}.",
        "mova.infant": f"Judged likewise. The slope is {number(slope[6])}.",
        "ccva.wear_beta": f"The steepest three points in a row give {number(steepest, 2)}.",
        "ccva.two_modes": chance.format(as_bent[2, 0]),
        "main.two_modes": chance.format(as_bent[4, 0]),
        "mfva.two_modes": chance.format(as_bent[5, 0]),
        "mfva.outlier": f"One mode leaves its first point as far apart in {percent(as_far_apart(5) / repeats)} "
        "of samples.",
        "three_failures": f"The rule doesn't say how well. The slope is within a factor of 2 of the truth in "
        f"{percent((abs(np.log2(from_three)) < 1).mean())} of {many:,} simulated samples.",
    },
)

# %% [markdown]
# The author measured $t_2$ on a curve drawn through the points. Our copy lacks it, but we can try straight
# segments, a parabola, and the Weibull curve whose $t_0$ fits best.

# %%
answers, notes = {}, {}
for k, key in corrected.items():
    x, y, midway = np.log(times[k]), heights[k], (heights[k][0] + heights[k][-1]) / 2
    t2 = [*np.exp([np.interp(midway, y, x), np.polyval(np.polyfit(y, x, 2), midway)])]
    best_t0, _ = attempt(ru.straightest_t0, data[k], method=methods[k])
    t2 += [line(k, t0=best_t0).b_life(-100 * np.expm1(-np.exp(midway)))] if best_t0 else []
    answers |= {f"{key}.t1": times[k][0], f"{key}.t2": None, f"{key}.t3": times[k][-1]}
    answers |= {f"{key}.t0": t0[k]} | {f"{key}.shifted{i}": age - round(t0[k]) for i, age in enumerate(times[k], 1)}
    notes[f"{key}.t2"] = f"Our curves give {listed(map(number, t2))} s."
assert report.published("mova.t3") == times[6][-1] - report.published("mova.t2")

# %%
report.check(
    answers | {"fpova.straighter": straighter, "mova.unchanged": unchanged},
    notes
    | {
        "mova.t3": "The printed value is t3 − t2, a step of the working. The table's last time gives the printed t0.",
        "mova.shifted1": f"The other five match. {slip}",
        "mova.unchanged": f"The slope goes from {number(slope[6])} to {number(new_slope)}. Subtracting a time widens "
        "every gap in log age, so the slope must fall. He may have meant only that the diagnosis stays the same.",
    },
)

# %%
peaks = [names[k] for k in data if attempt(ru.fit, data[k], "weibull3")[0]]
say(f"""The likelihood can estimate t0 too, if it has a peak before the first failure. It has one in
{len(peaks) or "none"} of the six tables.""")

# %% [markdown] tags=["fold"]
# ## Are the formulas right?
#
# The *reliability* $R = 1 - F$ is the chance of surviving. The *density* $f$ is the rate at which it falls, and the
# *hazard* $f/R$ is the failure rate among units still running.

# %%
ages = np.linspace(0.1, 3, 50)
shapes = {beta: ru.Life("weibull", beta=beta, eta=2) for beta in (0.75, 1, 3.5)}
trend = {beta: set(np.sign(np.diff(life.hazard(ages)).round(12))) for beta, life in shapes.items()}
hazards = np.array([beta * ages ** (beta - 1) / 2**beta for beta in shapes])
densities = hazards * [np.exp(-((ages / 2) ** beta)) for beta in shapes]
falls = [(life.reliability(ages - 1e-6) - life.reliability(ages + 1e-6)) / 2e-6 for life in shapes.values()]
skew = float(stats.lognorm(1).stats("s"))

# %%
report.check(
    {
        "eta.percent_failed": 100 * (1 - shapes[3.5].reliability(2)),
        "density.formula": np.allclose(densities, falls),
        "hazard.formula": np.allclose(hazards, [life.hazard(ages) for life in shapes.values()]),
        "hazard.both_ways": trend[0.75] == {-1} and trend[3.5] == {1},
        "ccva.meaning": trend[1] == {0} and trend[3.5] == {1},
        "lognormal.skew": skew == 0,
    },
    notes={
        "lognormal.skew": f"Every lognormal is skewed to the right; with σ = 1 the skewness is {number(skew)}. "
        "What it can't do, and a Weibull can, is skew to the left."
    },
)

# %% [markdown]
# The paper gives the likelihood a factor for each type of record: failures at known times $t_i$, survivors at ages
# $z_j$, and $d_k$ failures found between two inspections.
#
# $$L_1 = \prod_i f(t_i), \qquad L_2 = \prod_j R(z_j), \qquad L_3 = \prod_k \left[R(w_{k-1}) - R(w_k)\right]^{d_k}.$$
#
# To have all three in one sample, we pretend that the coolant valve's last five failures were found at inspections
# 1,000 s apart.

# %%
life, running = ru.fit(data[2]), data[2].lower[np.isinf(data[2].upper)]
known, found = times[2][:5], 1000 * np.floor(times[2][5:] / 1000)
weibull = stats.weibull_min(life.params["beta"], scale=life.params["eta"])
factors = [*weibull.pdf(known), *weibull.sf(running), *(weibull.cdf(found + 1000) - weibull.cdf(found))]
mixed = ru.LifeData.from_times(known, running) + ru.LifeData(found, found + 1000)

# %% [markdown]
# It quotes [Rheinfurth's turbine blades](rheinfurth_1985.ipynb) as a use of $L_2 L_3$, and with them the *B1 life*,
# the age by which 1% have failed. The same likelihood should give his numbers.

# %%
cracked = report.read("rheinfurth_1985/table2a.csv").query("blended")
clean = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
old_runs = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)


def blades(runs):
    end = runs.test_time
    rows = np.hstack([[runs.inspection_time, end, runs.cracks], [end, end + np.inf, 78 - runs.cracks]])
    return ru.LifeData(*rows[:, rows[2] > 0])


def run_terms(fit, runs):
    chance = fit.reliability(runs.inspection_time) - fit.reliability(runs.test_time)
    return (runs.cracks * np.log(chance)).sum(), -((78 - runs.cracks) * fit.cumulative_hazard(runs.test_time)).sum()


old, new = ru.fit(blades(old_runs)), ru.fit(blades(pd.concat([cracked, clean])))
swapped = ru.Life("weibull", beta=new.params["beta"], eta=old.params["eta"]).b_life(1)

# %%
report.check(
    {
        "likelihood.product": np.isclose(np.log(factors).sum(), life.log_likelihood(mixed)),
        "likelihood.runs": np.isclose(sum(run_terms(old, old_runs)), old.loglik),
        "likelihood.no_failures": np.isclose(run_terms(new, clean)[1], new.log_likelihood(blades(clean))),
        "unchamfered.eta": old.params["eta"],
        "unchamfered.b1": old.b_life(1),
        "chamfered.eta": new.params["eta"],
        "chamfered.b1": new.b_life(1),
        "blades.slope": old.b_life(1) < new.b_life(1) < swapped,
    },
    notes={"blades.slope": f"With the chamfered slope, the unchamfered η would give a B1 life of {number(swapped)} s."},
)

# %% [markdown]
# The paper warns that *Newton-Raphson*, which follows the tangent of an equation to its zero, may not find the
# likelihood's peak. It advises starting from the plotted slope. We try that start, and one ten times as steep.


# %%
def newton(beta):
    logs = np.log(data[2].lower / times[2].max())
    for _ in range(30):
        weights = np.exp(beta * logs)
        mean = np.average(logs, weights=weights)
        gradient = 1 / beta + logs[: len(times[2])].mean() - mean
        beta += gradient / (1 / beta**2 + np.average((logs - mean) ** 2, weights=weights))
        if beta <= 0:  # no Weibull has such a slope
            break
    return beta


report.check(
    {"newton.may_fail": not np.isclose(newton(10 * slope[2]), life.params["beta"]) or None},
    notes={
        "newton.may_fail": f"The peak is at {number(life.params['beta'])}. From the plotted slope the method ends "
        f"at {number(newton(slope[2]))}, and from the steep start at {number(newton(10 * slope[2]))}."
    },
)

# %% [markdown] tags=["fold"]
# ## What does Weibayes give, and what does a wrong slope cost?
#
# *Weibayes* is the handbook's method for parts with few failures or none. It takes the slope as known from experience.
# With $r$ failures among $n$ units, whose running times are $t_i$ whether they failed or not, the estimate is then
#
# $$\eta = \left(\frac{1}{r} \sum_{i=1}^{n} t_i^\beta\right)^{1/\beta}.$$
#
# With no failures the handbook sets $r = 1$, as though the first were about to happen. That overstates the life only if
# the true $\eta$ is smaller and yet every unit survives, a chance that we can compute for each true $\eta$.

# %%
beta, ages, failed = report.published("fpova.beta"), data[3].lower, np.isfinite(data[3].upper)
peak = ru.fit(data[3], fixed={"beta": beta}).params["eta"]
wrong_exponent = (np.sum(ages**beta) / failed.sum()) ** beta
unfailed_only = (np.sum(ages[~failed] ** beta) / failed.sum()) ** (1 / beta)
bound = ru.weibayes(ru.LifeData.from_times([], ages[~failed]), beta).params["eta"]
misled = [ru.Life("weibull", beta=beta, eta=f * bound).reliability(ages[~failed]).prod() for f in (0.1, 0.5, 1)]
youngest, oldest = (ru.LifeData.from_times(*np.split(np.sort(ages)[::way], [failed.sum()])) for way in (1, -1))

# %%
report.check(
    {
        "weibayes.exponent": np.isclose(wrong_exponent, peak),
        "weibayes.sum": np.isclose(unfailed_only, peak),
        "weibayes.no_failures": np.isclose(np.sum(ages[~failed] ** beta) ** (1 / beta), bound),
        "weibayes.blind": np.isclose(*(ru.weibayes(sample, beta).params["eta"] for sample in (youngest, oldest))),
        "weibayes.level": np.ptp(misled) > 0.01,
        "slope.lasts": None,
    },
    notes={
        "weibayes.exponent": f"That gives {number(wrong_exponent)} s for {number(peak)} s. The paper's next "
        "formula has "
        f"1/β. {slip}",
        "weibayes.sum": f"That gives {number(unfailed_only)} s. The failed units' running time counts too.",
        "weibayes.blind": "The answer is the same whether the youngest or the oldest units are the ones that failed.",
        "weibayes.level": "It does depend on the true life, which is unknown. But if the slope is right, it is at "
        f"least {percent(1 - max(misled), 3)}.",
    },
)

# %% [markdown]
# The paper advises trying a range of slopes, and the figure shows why. The *B50 life* is the age by which half have
# failed, and a *lower bound* is a value that the truth exceeds with the stated confidence.

# %%
betas = np.geomspace(0.3, 6, 40)
panels = plots.panels(2, height=3, xscale="log", yscale="log", xlabel="Assumed slope β")
for ax, p in zip(panels, (1, 50), strict=True):
    for label, confidence, style in (("estimate", None, "-"), (f"{percent(level)} lower bound", level, "--")):
        ax.plot(betas, [ru.weibayes(data[3], beta, confidence).b_life(p) for beta in betas], style, label=label)
    ax.axvline(assumed_beta, color="black", ls=":", lw=1)
    ax.set(ylabel=f"B{p} life (s)")
    ax.set_xticks([0.3, 1, 3], ["0.3", "1", "3"])
panels[0].legend(loc="lower right")
b1 = [number(ru.weibayes(data[3], factor * assumed_beta).b_life(1)) for factor in (0.5, 1, 2)]
show(
    panels[0],
    f"Weibayes for the fuel preburner's actuator. At the dotted slope the B1 life is {b1[1]} s. Half that slope gives "
    f"{b1[0]} s, and twice gives {b1[2]} s. A steeper slope shortens the B50 life, so neither way is always cautious.",
    alt="Two panels. Against the assumed slope the B1 life rises steeply and the B50 life falls steeply.",
)

# %% [markdown] tags=["fold"]
# ## What does this run assume?

# %%
report

# %% [markdown] tags=["fold"]
# ## Every claim, with the seed and versions

# %%
report.finish(
    [
        "We measure how far chance and the missing ages could move each line.",
        "A test shows that the pooled kinds fail at different rates, which is one more reason for caution."
        * bool(unlike),
    ],
    headline="A line tells little here. The diagnosis depends on ages that the paper leaves out"
    + ("." if clear else ", and its signs of a second cause could be chance."),
    related={
        "rheinfurth_1985": f"""Gray's general likelihood gives the blade lives that it quotes from Rheinfurth, which are
        {number(old.b_life(1))} s and {number(new.b_life(1))} s."""
    },
)
