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
# # Powell 2011: can ages at failure show that a part fails in two ways?
#
# Mark A. Powell, [*Method for Detection and Confirmation of Multiple Failure Modes with Numerous Survivor
# Data*](https://ntrs.nasa.gov/search?q=Multiple%20Failure%20Modes%20with%20Numerous%20Survivor%20Data),
# IEEE Aerospace Conference paper 1497, 2011.
#
# The generators of some Coast Guard jets seemed to fail from two causes, each needing its own cure. The paper fits a
# *mixture*, in which some units are open to one cause and the rest to the other. (Two causes that threaten every unit
# aren't covered here.) The paper gives no exact rule for believing the mixture. **Our rule** weighs it against three
# common life curves for a single cause, and reports a second cause if the mixture is over 90% probable.

# %% tags=["parameters"]
# The assumptions. Change any of them, and then run all the cells.
units = 10000  # The units in each simulated test.
cutoff = 1800.0  # The age at which a test stops.
level = 0.9  # The probability that our rule asks for, and that of every band.
weights = [0.01, 0.25, 0.5, 0.75, 0.99]  # The shares of the units in mode a.
eta_a = 800.0  # The true characteristic life of mode a,
beta_a = 0.7  # and its shape.
eta_b = 1500.0  # The true characteristic life of mode b,
beta_b = 3.7  # and its shape.
beta_limits = [0.1, 30.0]  # The least and greatest shape that the prior allows.
eta_widening = 1.0  # A factor that widens the prior's limits for each life.
data_file = ""  # Your own records, for the last section.
zero_time = None  # Failures at age zero: "omit" them, or give an age they came before.
repeats = 40  # The simulated tests behind each rate.
seed = 2011  # For every simulation.

# %% jupyter={"source_hidden": true}
from functools import cache

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import special, stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import (
    Report,
    attempt,
    listed,
    number,
    percent,
    say,
    show,
    table,
)

report = Report("powell_2011", globals())
report.opening()

# The true modes are those of the paper's Table 1, but for any that a parameter changes.
truth = report.read("table1.csv", index_col="parameter").value.to_dict()
truth |= {
    name: report.parameters[name]
    for name in ("eta_a", "beta_a", "eta_b", "beta_b")
    if name in report.changed
}
if len(truth) != 4 or not truth.get("beta_a", np.inf) < truth.get("beta_b", 0):
    raise ru.DataError(
        "table1.csv must give eta_a, beta_a, eta_b and beta_b, with beta_a below beta_b."
    )


def chance(p):
    if p > 0.99:
        return "over 99%"
    if p < 0.01:
        return "under 1%"
    return f"{p:.0%}"


# %% [markdown]
# ## What is a mixture?
#
# A unit with a *Weibull* life survives beyond age $t$ with probability $R(t) = e^{-(t/\eta)^\beta}$, its *reliability*.
# The *characteristic life* $\eta$ sets the scale of time. The *shape* $\beta$ says how the risk changes with age. Below
# 1 the risk falls, which is *early failure*. Above 1 it rises, which is *wear-out*.
#
# A *failure mode* is a cause of failure. In a mixture each unit is open to just one of two modes, a or b, as with a
# weak batch among sound units, and nobody knows which. The share in mode a is its *weight*, $\gamma$.
#
# **Two causes that compete in every unit are a different model**, and a common one: any unit can suffer either, and the
# first to strike ends its life. For that, use `ru.fit(data, "competing")`. No rate on this page applies to it.
#
# The paper first tries its method on simulated tests, where the truth is known. A test stops at a *cut-off* age, and
# the units still running then are its *survivors*.


# %% tags=["open"]
def mixture(weight):
    return ru.Life("mixture", weight=weight, **truth)


def stream(*purpose):
    """Random numbers of its own for each step, so that no other step moves them."""
    return np.random.default_rng([seed, *repr(purpose).encode()])


def stopped(lives, stop=cutoff):
    failed = lives < stop
    return ru.LifeData.from_times(lives[failed], np.full(np.sum(~failed), stop))


mode_a = ru.Life(beta=truth["beta_a"], eta=truth["eta_a"])
mode_b = ru.Life(beta=truth["beta_b"], eta=truth["eta_b"])
samples = {}
for weight in weights:
    samples[weight] = stopped(mixture(weight).sample(units, stream("sample", weight)))
middle = min(weights, key=lambda weight: abs(weight - 0.5))

# %% jupyter={"source_hidden": true}
if 100 * (1 - mixture(middle).reliability(cutoff)) < 10:
    raise ru.DataError(
        "With these settings under a tenth of the units would fail. Raise cutoff."
    )

# %% jupyter={"source_hidden": true} tags=["story"]
BARS = 18
example = samples[middle]
ages = np.linspace(0, 1.35 * cutoff, 400)[1:]
ax = plots.axes("Age", "Failures in each bar", height=3.1, xlim=(0, ages[-1]))
heights, _, _ = ax.hist(
    example.upper[example.is_exact],
    BARS,
    range=(0, cutoff),
    color="#cfcfcf",
    edgecolor="white",
)
top = 1.15 * heights.max()
for name, share, life in [("a", middle, mode_a), ("b", 1 - middle, mode_b)]:
    expected = share * units * life.density(ages) * cutoff / BARS
    ax.plot(ages, expected, lw=2, label=f"mode {name}, shape {life.params['beta']:g}")
ax.axvline(cutoff, color="black", ls=":")
plots.note(ax, f"cut-off, with\n{example.survivors:,} survivors", (cutoff, 0.9 * top))
ax.set_ylim(0, top)
ax.legend(loc="upper center")
show(
    ax,
    f"A simulated test of {units:,} units, {percent(middle)} of them in mode a. The bars are what an engineer would "
    "see, and the curves are the two modes behind them. The paper gives no unit of time.",
    alt="A histogram of failure times up to a cut-off, with a curve for each of two overlapping modes.",
)

# %% [markdown]
# ## What is our rule?
#
# The *likelihood* $L$ is the probability of what was observed, for given values of the five parameters. A failure at
# age $t$ enters it through the *density* $f(t)$, which is a curve in the picture above, and a survivor through $R(t)$.
# Each unit could be of either mode, so each brings a sum of two terms, and no survivor has to be assigned to one:
#
# $$L = \prod_{\text{failures}} \left[\gamma f_a + (1-\gamma) f_b\right]
# \prod_{\text{survivors}} \left[\gamma R_a + (1-\gamma) R_b\right].$$
#
# The paper multiplies this by a *prior*, which says what was believed before the data, to get the *posterior*, which
# says what to believe after. Its prior gives every factor of ten in $\beta$ or $\eta$ the same weight, without end. For
# a mixture that [leaves no posterior to compute](#What-is-wrong-with-the-printed-equations?), so we give it limits. A
# wider prior makes a second mode harder to find.
#
# The author explored the posterior with a random walk, and took a walk that settled down as the sign of two modes. He
# doesn't say what counts as settled, so **every rate here is our rule's, and not his.** `count_modes` averages the
# likelihood over the prior for four candidates: the mixture, and one population with a Weibull, a lognormal or a gamma
# life. From even odds, that gives the probability of each. The rule reports a second mode when the mixture's, which is
# named `several`, is over `level`. The default is 90%.


# %% tags=["open"]
def prior_for(data):
    single, _ = attempt(ru.fit, data)  # None if one Weibull has no estimate
    first_failure = data.upper.min()
    scale = single.params["eta"] if single else first_failure
    low = min(first_failure / 10, scale / 100) / eta_widening
    high = 100 * max(data.lower.max(), scale) * eta_widening
    return ru.ModePrior(beta=sorted(beta_limits), eta=(low, high))


def count(data, most=2):
    for draws in (1000, 4000, 16_000, 64_000):  # until the answer is steady
        found = ru.count_modes(data, most, seed, draws=draws, prior=prior_for(data))
        if found.converged:
            return found
    raise ru.NoEstimateError("A count of modes did not converge. Try another seed.")


def reports_two(data):
    return data.failures > 0 and count(data).several > level


# %% [markdown]
# ## Does the method find two modes that are there?
#
# The paper ran one simulated test at each weight, and says that weights from 25% to 75% are reliably detected. One test
# can be lucky, so we run many, and read "reliably" as nine in ten at each weight. Few engineers have thousands of
# units, and the paper's generators were 86, so we also try tests of 100. The folded function `tallied` saves time, by
# counting the failures of a large test in 15 bins of age.


# %% jupyter={"source_hidden": true}
@cache
def bin_edges(stop, bins):
    failed_by_stop = 100 * (1 - mixture(0.5).reliability(stop))
    steps = (
        np.linspace(0, 1, bins + 1)[1:-1] ** 1.5
    )  # narrow at first, where early failures show
    return np.array([0, *mixture(0.5).b_life(failed_by_stop * steps), stop, np.inf])


def binned(tally, edges):
    used = tally > 0
    return ru.LifeData(edges[:-1][used], edges[1:][used], count=tally[used])


def tallied(lives, stop=cutoff):
    if len(lives) < 1000:
        return stopped(lives, stop)
    edges = bin_edges(stop, bins=15)
    return binned(np.histogram(lives, edges)[0], edges)


# %% tags=["open"]
def times_reported(tests):
    return sum(Parallel(2)(delayed(reports_two)(data) for data in tests))


def study(name, draw_lives, size, stop=cutoff):
    """In how many fresh tests our rule reports a second mode."""
    rng = stream("study", name, size)
    return times_reported(tallied(draw_lives(size, rng), stop) for _ in range(repeats))


sizes = sorted({100, units})
vouched_for = [weight for weight in weights if 0.25 <= weight <= 0.75]
found = {size: {} for size in sizes}
for size in sizes:
    for weight in vouched_for or [middle]:
        found[size][weight] = study(weight, mixture(weight).sample, size)

reliable = min(found[units].values()) >= 0.9 * repeats if vouched_for else None

# %% jupyter={"source_hidden": true}
hits = {size: sum(found[size].values()) for size in sizes}
tried = repeats * len(found[units])
finding = f"Our rule finds it in {hits[units]} of {tried} simulated tests."
these_tests = f"with {units:,} units"
if "cutoff" in report.changed:
    these_tests += f", stopped at an age of {cutoff:,g}"
if reliable is None:
    report.not_applicable(
        "detects", "This run tries none of the shares that the paper vouches for."
    )
else:
    report.conclude(
        "detects",
        reliable,
        finding,
        key=f"found in {hits[units]} of {tried}",
        condition=f"by our rule, {these_tests}",
    )

# %% [markdown]
# ## Does it find modes that are not there?
#
# The paper says that it detects several modes only if they exist. A *false alarm* is a report of two in units that all
# come from one population, and we allow one in ten. The paper tried only Weibull lives, so we judge it on those.
#
# But real lives need not follow any curve on the rule's list. So we also try the *log-logistic*, which has one hump and
# a longer tail. Each population leaves as many survivors as the even mixture.

# %% tags=["open"]
surviving = np.clip(mixture(0.5).reliability(cutoff), 0.01, 0.99)
one_weibull = ru.Life(beta=1.5, eta=cutoff / (-np.log(surviving)) ** (1 / 1.5))


def log_logistic(size, rng):
    median = cutoff * np.sqrt(surviving / (1 - surviving))
    return median * np.exp(rng.logistic(size=size) / 2)


alarms = {
    "Weibull": study("Weibull", one_weibull.sample, units),
    "log-logistic": study("log-logistic", log_logistic, units),
}
is_rare = {name: n <= 0.1 * repeats for name, n in alarms.items()}

# %% jupyter={"source_hidden": true}
finding = (
    f"Our rule gives a false alarm in {alarms['Weibull']} of {repeats} simulated tests."
)
if not is_rare["log-logistic"]:
    finding += f""" With a less usual life curve, which he didn't try, it does so in
    {alarms["log-logistic"]} of {repeats}."""
report.conclude(
    "no_phantoms",
    is_rare["Weibull"],
    finding,
    key=f"false in {alarms['Weibull']} of {repeats}",
    condition="by our rule, if lives follow a Weibull curve",
)

# %% jupyter={"source_hidden": true}
real = {
    f"{percent(1 - weight)} wear out,\nthe rest fail early": weight
    for weight in found[units]
}
if not truth["beta_a"] < 1 < truth["beta_b"]:
    real = {
        f"{percent(1 - weight)} in the\nsecond mode": weight for weight in found[units]
    }
false = {
    "Weibull lives": "Weibull",
    "a less usual curve\n(log-logistic)": "log-logistic",
}
upper, lower = plots.panels(1, 2, height=4.6, sharex=True, xlim=(0, 1.1 * repeats))
upper.get_gridspec().set_height_ratios([len(real), 0.8 * len(false)])
thickness = 0.76 / len(sizes)
for ax, cases, counts in [(upper, real, found), (lower, false, {units: alarms})]:
    for place, size in enumerate(counts):
        rows = np.arange(len(cases)) + (place - (len(counts) - 1) / 2) * thickness
        colour = plots.ORANGE if size == 100 else plots.BLUE
        reported = [counts[size][case] for case in cases.values()]
        bars = ax.barh(
            rows,
            reported,
            0.92 * thickness,
            color=colour,
            label=f"tests of {size:,} units",
        )
        ax.bar_label(bars, padding=3, color=colour)
    ax.set_yticks(range(len(cases)), list(cases))
    ax.invert_yaxis()
    ax.grid(False, axis="y")
upper.set_title("Two causes: longer is better", loc="left")
lower.set_title(
    f"One cause (tried at {units:,} units): any bar is a false alarm", loc="left"
)
lower.set_xlabel(f"Tests in which our rule reports a second cause, of {repeats}")
upper.figure.legend(
    *upper.get_legend_handles_labels(), loc="outside upper center", ncols=2, fontsize=10
)
report.lead(
    upper,
    f"Each bar counts {repeats} simulated tests, in which about {1 - surviving:.0%} of the units fail. The rule asks "
    f"for a probability of over {percent(level)}. The Weibull is the usual life curve, but yours may differ.",
    alt="Bars for how often our rule reports a second cause, in small and large tests, when there is one and when not.",
)

# %% jupyter={"source_hidden": true} tags=["story", "rule-modes"]
rows = {}
for weight in found[units]:
    rows[f"two modes, γ = {weight:g}"] = {
        f"{size:,} units": found[size][weight] for size in sizes
    }
rows |= {f"one {name}": {f"{units:,} units": n} for name, n in alarms.items()}
table(rows, f"In how many of {repeats} simulated tests our rule reports a second mode.")

# %% [markdown]
# Two Weibull curves can imitate a single curve that isn't a Weibull, and with enough units the method notices. So a
# report of two modes means only "none of the three curves on the list". Only the failed parts can show two causes.
#
# ## What about younger fleets, two kinds of wear-out, or three modes?
#
# The paper ends by asking these. We try the first two with 1,000 units. A mode can't be seen until it has caused enough
# failures, nor told from another that is much like it. So even in a large fleet, finding none doesn't rule one out.

# %% tags=["open"]
young = mixture(0.75)
in_young_fleet = study("young", young.sample, 1000, stop=young.b_life(50))

# %% tags=["open", "story"]
alike = {"beta_a": 2, "eta_a": 0.55 * cutoff, "beta_b": 3.7, "eta_b": 0.8 * cutoff}
both_wear_out = ru.Life("mixture", weight=0.5, **alike)
in_two_wear_outs = study("alike", both_wear_out.sample, 1000)

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {
    "γ = 0.75, stopped when half have failed": in_young_fleet,
    f"two wear-out modes, of shapes 2 and 3.7, and η of {alike['eta_a']:,g} and {alike['eta_b']:,g}": in_two_wear_outs,
}
rows = {case: {"second mode found": f"{n} of {repeats}"} for case, n in rows.items()}
table(rows, "Simulated tests of 1,000 units.")

# %% [markdown]
# Like the author, we give the remaining cases one test each, which illustrates but gives no rate. His walks did not
# settle when either mode had only 1% of the units. The lognormal shows why our rule doesn't compare the mixture with a
# Weibull alone. The third mode is a tenth of the units, which wear out sharply at a third of the cut-off.

# %% tags=["open", "story"]
rng = stream("single tests")
lognormal = ru.Life("lognormal", mu=np.log(cutoff) - stats.norm.isf(surviving), sigma=1)
third_mode = ru.Life(beta=8, eta=cutoff / 3).sample(units, rng)
in_third = rng.random(units) < 0.1
three_modes = np.where(in_third, third_mode, mixture(0.5).sample(units, rng))

one_test = {}
for weight in weights:
    if weight not in found[units]:
        one_test[weight] = count(tallied(mixture(weight).sample(units, rng)))
one_lognormal = count(tallied(lognormal.sample(units, rng)))
up_to_three = count(tallied(three_modes), most=3)

# %% jupyter={"source_hidden": true} tags=["story"]
cases = {f"two modes, γ = {weight:g}": each for weight, each in one_test.items()} | {
    "one lognormal": one_lognormal
}
rows = {}
for case, each in cases.items():
    rows[case] = {
        "by our rule": chance(each.several),
        "against a Weibull alone": chance(each.probability[2]),
    }
table(
    rows,
    f"The probability of two modes, in one simulated test of {units:,} units each.",
)
say(
    f"In the test with three modes, three have a probability of {chance(up_to_three.probability[3])}."
)

# %% [markdown]
# ## Does it recover the true values?
#
# The paper prints its estimates for weights of 0.25, 0.5 and 0.75. The first two are near the truth. For the third it
# gets half the true life for mode a, and blames the cut-off for hiding late failures. It calls an error of 20% "less
# than ideal", so we count the truth as recovered if the typical estimate of every parameter is nearer than that.
#
# The folded function `repeated` gives the posterior's mean and standard deviation (sd) in each of 1,000 tests. If the
# cut-off caused the poor result, others should sometimes come out as badly. The paper's [uncertainties fit a tenth of
# its stated units](#Do-the-digits-of-Table-3-hold?), so we try that size too.

# %% jupyter={"source_hidden": true}
# Sampling 1,000 posteriors would be slow, so we sample one. It belongs to a pilot: an average test of an eighth the
# size, whose posterior is wide enough to cover the rest. Two posteriors with one prior differ only by the ratio of
# their likelihoods, so weighting the pilot's draws by that ratio gives each repeat's posterior.


def log_bin_chances(draws, edges):
    """A row for each bin of age, and a column for each draw of the five parameters."""
    with np.errstate(over="ignore"):
        a = np.exp(
            -((edges[:, None] / draws.eta_a.to_numpy()) ** draws.beta_a.to_numpy())
        )
        b = np.exp(
            -((edges[:, None] / draws.eta_b.to_numpy()) ** draws.beta_b.to_numpy())
        )
    weight = draws.weight.to_numpy()
    chances = -np.diff(weight * a + (1 - weight) * b, axis=0)
    return np.log(np.maximum(chances, 1e-300))


def reweighted(draws, pilot, tallies, edges):
    """The posterior mean and sd for each tally, and how many equal draws its weighted ones are worth."""
    shares = special.softmax((tallies - pilot) @ log_bin_chances(draws, edges), axis=1)
    mean = shares @ draws
    variance = shares @ draws**2 - mean**2
    return {
        "mean": mean,
        "sd": np.sqrt(variance.clip(0)),
        "worth": 1 / np.sum(shares**2, axis=1),
    }


def repeated(weight, size):
    """The results of 1,000 tests, or None if the pilot's draws can't stand for them."""
    if size < 500 or weight not in weights:  # so small a pilot has too many empty bins
        return None
    life = mixture(weight)
    edges = bin_edges(cutoff, bins=30)
    chances = -np.diff(life.reliability(edges[:-1]), append=0)
    tallies = stream("repeats", dict(life.params), size).multinomial(
        size, chances, 1000
    )
    pilot = np.round(chances * size / 8)
    prior = prior_for(binned(tallies[0], edges))
    runs = []
    for run in range(8):  # until there are draws enough
        posterior = ru.sample_mixture(
            binned(pilot, edges), seed=seed + run, prior=prior, max_steps=64
        )
        if posterior.converged:
            runs.append(pd.DataFrame(dict(posterior.draws)))
            results = reweighted(pd.concat(runs), pilot, tallies, edges)
            if np.median(results["worth"]) >= 100:
                return results
    return None


# %% tags=["open"]
spread = {}
typical_errors = []
for weight in (0.25, 0.5, 0.75):
    if results := repeated(weight, units):
        spread[weight] = results
        errors = results["mean"] / pd.Series(dict(mixture(weight).params)) - 1
        typical_errors.append(errors.abs().median().max())
recovers = max(typical_errors) < 0.2 if spread else None

his_ratio = report.published("table3.0.75.eta_a.mean") / 800  # to his true life
designs = {units: spread.get(0.75), units // 10: repeated(0.75, units // 10)}
as_poor = {}
for size, results in designs.items():
    if results:
        as_poor[size] = np.sum(results["mean"].eta_a / truth["eta_a"] <= his_ratio)

plausible = 5  # of 1,000: within the central 99%, as for every simulated figure
if "cutoff" in report.changed:
    cutoff_to_blame = None  # his trial can be judged only at his cut-off
elif as_poor.get(units, 0) >= plausible:
    cutoff_to_blame = True
elif as_poor.get(units // 10, plausible) >= plausible:
    cutoff_to_blame = None  # it turns on how many units the author really used
else:
    cutoff_to_blame = False

# %% jupyter={"source_hidden": true} tags=["story"]
if as_poor:
    rows = {
        f"{size:,} units": {"as poor as the paper's": f"{n} of 1,000"}
        for size, n in as_poor.items()
    }
    table(rows, "Simulated tests with a weight of 0.75.")

# %% jupyter={"source_hidden": true}
if spread:
    finding = f"In 1,000 repeats, the least accurate estimate is typically out by {max(typical_errors):.0%}."
    if len(spread) < 3:
        finding += f" That is for {len(spread)} of his 3 tests."
    if "cutoff" in report.changed or units not in as_poor:
        finding += " This run can't judge the poor result."
    elif cutoff_to_blame:
        finding += " Tests stopped in this way do sometimes come out as poorly."
    elif cutoff_to_blame is None and units // 10 in as_poor:
        finding += f""" Stopping early could explain his poor result only if that test had far
        fewer than {units:,} units."""
    else:
        finding += " Stopping early doesn't explain so poor a result at this size."
    report.conclude(
        "recovers",
        [recovers, cutoff_to_blame],
        finding,
        key=f"out by {max(typical_errors):.0%}",
        condition=these_tests,
    )
else:
    report.not_applicable(
        "recovers", "These tests say too little for our way of repeating them."
    )

# %% [markdown]
# ## Do the generators have two modes?
#
# The paper's real data are 45 failures and 41 survivors. It finds early failure in about 41% of the generators, and
# wear-out in the rest. The data appear only as a picture, so we can't check that. To have something to work on, we
# **simulate** a fleet from the paper's estimates, and keep the first that has its counts.

# %% tags=["open"]
estimates = report.read("table4.csv", index_col="parameter")["mean"]
estimated = ru.Life("mixture", **estimates)
oldest = ru.UniformCensoring.for_share(estimated, 45 / 86).limit

rng = stream("generators")
lives = estimated.sample((2000, 86), rng)
lives[lives < 0.5] = 0  # four of the real ones failed on their first start
reached = rng.uniform(1, oldest, lives.shape)
failed = lives < reached
mismatch = abs(failed.sum(axis=1) - 45) + abs(np.sum(lives == 0, axis=1) - 4)
best = mismatch.argmin()
fleet = lives[best, failed[best]], reached[best, ~failed[best]]

# %% jupyter={"source_hidden": true}
report.conclude(
    "generators", None, "It shows the data only as a picture.", key="no data"
)

# %% [markdown]
# ## Why not just split the data at the bend?
#
# Two modes often show as a bend on a *Weibull plot*, on which one mode is a straight line. The custom is to pick an age
# at the bend, and fit one line to the failures before it and another to those after. The paper objects that the
# survivors have to go somewhere, and nothing says where. We try every split of the simulated fleet, with three
# rules for its survivors. As with any value read off a graph, a change of over 10% counts.

# %% tags=["open"]
failures, survivors = fleet
failures = failures[failures > 0]  # the plot has no place for age zero


def split_shapes(age, survivors_age):
    is_early = failures < age
    is_young = survivors < survivors_age
    early = ru.LifeData.from_times(failures[is_early], survivors[is_young])
    late = ru.LifeData.from_times(failures[~is_early], survivors[~is_young])
    return ru.fit_ranks(early).params["beta"], ru.fit_ranks(late).params["beta"]


splits = np.unique(failures)[8:-7]  # at least seven failures on each side
shapes_by_rule = {
    "survivors split by age": [split_shapes(age, age) for age in splits],
    "all with the early failures": [split_shapes(age, np.inf) for age in splits],
    "all with the late failures": [split_shapes(age, 0) for age in splits],
}

shapes = np.array(list(shapes_by_rule.values()))  # by rule, split, and early or late
moved_by_rule = np.max(shapes.max(axis=0) / shapes.min(axis=0))
moved_by_split = np.max(shapes.max(axis=1) / shapes.min(axis=1))
arbitrary = moved_by_split > 1.1 and moved_by_rule > 1.1

# %% jupyter={"source_hidden": true} tags=["story"]
panels = plots.panels(
    2, height=3.2, xscale="log", xlabel="Age of the split", ylabel="Fitted shape β"
)
for side, (title, name) in enumerate(
    {"Early line": "beta_a", "Late line": "beta_b"}.items()
):
    ax = panels[side]
    for rule, style, fitted in zip(
        shapes_by_rule, ("-", "--", "-."), shapes, strict=True
    ):
        ax.plot(splits, fitted[:, side], style, label=rule)
    ax.axhline(estimated.params[name], color="black", ls=":", label="true shape")
    ax.set(title=title, ylim=(0, None))
ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
show(
    ax,
    "The two shapes from splitting the simulated fleet. Every choice leaves at least seven failures on each side.",
    alt="Two panels of fitted shape against the age of the split, with a line for each rule and one for the truth.",
)

# %% jupyter={"source_hidden": true}
report.conclude(
    "no_split",
    arbitrary,
    f"""In one simulated fleet, moving the split changes how fast the risk seems to grow, by a factor of up to
    {moved_by_split:.1f}, counting even unlikely splits.""",
    key=f"up to a factor of {moved_by_split:.1f}",
)

# %% jupyter={"source_hidden": true}
headline = f"""Ages can suggest it, but neither prove it nor rule it out. In simulated
tests of {units:,} units, run until {1 - surviving:.0%} have failed, our rule finds a real
second cause {hits[units]} times in {tried}. A hard mix of causes is found
{min(found[100].values())} times in {repeats} with 100 units, and {in_young_fleet} in
{repeats} with 1,000 of which half have failed."""
if not all(is_rare.values()):
    headline += f""" With {units:,} units, one kind of single cause passes for two
    {max(alarms.values())} times in {repeats}."""
finds = {True: "finds", False: "can miss", None: "may find"}[reliable]
report.summarise(
    headline,
    """Examine the failed parts, whatever their ages say. If our rule reports a second cause, look for one. If it
    doesn't, one may still be there, above all in a small or young fleet. The report ends with the rule's code,
    for your own records.""",
    verdict=f"He says that ages can reveal a second cause of failure. Our test {finds} such a cause in simulations of "
    f"{units:,} units, once {1 - surviving:.0%} have failed. Only the failed parts can confirm it.",
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Set `data_file` to a file of your records. Without one, the cell takes the simulated fleet of generators, so its
# agreement with the paper confirms nothing. Leave out `prior` to get this page's default limits.
# A failure at age zero has no likelihood, so it counts as one before the age `zero_time`, or is omitted.
# `posterior.membership()` gives each unit's chance of being in each mode.

# %% tags=["open", "story"]
mine = ru.LifeData.from_times(*fleet, zero_time=zero_time or 0.5)
if data_file:
    mine = ru.read_life_data(data_file, zero_time=zero_time)

modes = ru.count_modes(mine, 2, seed, prior=prior_for(mine), draws=4000)
posterior = ru.sample_mixture(mine, seed=seed, prior=prior_for(mine))
print(f"The mixture's probability is {modes.several:.0%}.")
ax = ru.plots.probability(posterior, level=level)
show(
    ax,
    "The posterior's median and band, over the data.",
    alt="Points on a Weibull plot, inside a curved band.",
)

# %% jupyter={"source_hidden": true} tags=["story"]
whose = "your data" if data_file else "the simulated fleet"
in_this_fleet = f"In {whose}, the mixture has a probability of {chance(modes.several)}."
if data_file:
    columns = {
        "lower": mine.lower,
        "upper": mine.upper,
        "count": mine.count,
        "entry": mine.entry,
    }
    report.rerun_with(data_file=report.save("records", pd.DataFrame(columns)))
NAMES = {
    "weight": "weight γ",
    "eta_a": "η of a",
    "beta_a": "β of a",
    "eta_b": "η of b",
    "beta_b": "β of b",
}
rows = {}
for name, label in NAMES.items():
    low, median, high = np.quantile(
        posterior.draws[name], [(1 - level) / 2, 0.5, (1 + level) / 2]
    )
    rows[label] = {"median": median, f"{percent(level)} interval": (low, high)}
table(
    rows,
    " ".join(
        [f"The posterior for {whose}.", *dict.fromkeys(modes.notes + posterior.notes)]
    ),
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What is wrong with the printed equations?
#
# The paper's equation 7, as printed, has the sums outside the products:
#
# $$\left[\gamma \prod f_a + (1-\gamma) \prod f_b\right] \left[\gamma \prod R_a + (1-\gamma) \prod R_b\right].$$
#
# This says that *all* the failures come from one mode, and all the survivors from one mode. It is greatest when one
# mode fits the failures and the other lives for ever, which leaves the factor $\gamma(1-\gamma)$. So it would put the
# weight near a half whatever the truth. Equation 7 also has $+1/2$ for the first exponent of the weight's prior, where
# equation 6 has $\gamma^{-1/2}(1-\gamma)^{-1/2}$.


# %% tags=["open"]
def log_bracket(rows, weight):
    all_of_a = np.log(weight) + mode_a.log_likelihood(rows)
    all_of_b = np.log(1 - weight) + mode_b.log_likelihood(rows)
    return np.logaddexp(all_of_a, all_of_b)


sample = samples[middle]
equation_7 = log_bracket(sample.select(sample.is_exact), middle)
if sample.survivors:
    equation_7 += log_bracket(sample.select(sample.is_running), middle)
gap = mixture(middle).log_likelihood(sample) - equation_7

mean_by_equation_6 = stats.beta(1 / 2, 1 / 2).mean()
mean_by_equation_7 = stats.beta(3 / 2, 1 / 2).mean()

# %% [markdown]
# The priors $1/\beta$ and $1/\eta$ are *improper*, which means that their total is infinite. That is harmless if the
# likelihood dies away at the extremes. In a mixture it doesn't, because a mode can move off to any distance and leave
# the other to explain all the data. Below we simulate 100 units of mode b alone, add a second mode of weight 1%, and
# send it away.

# %% tags=["open"]
lone = stopped(mode_b.sample(100, stream("one mode")), stop=mode_b.b_life(85))
lone_fit = ru.fit(lone)
kept_mode = {"beta_b": lone_fit.params["beta"], "eta_b": lone_fit.params["eta"]}

powers = np.linspace(-12, 30, 200)
relative = []
for power in powers:
    spare = {"beta_a": 1, "eta_a": truth["eta_b"] * 10**power}
    with_spare = ru.Life("mixture", weight=0.01, **spare, **kept_mode)
    relative.append(np.exp(with_spare.log_likelihood(lone) - lone_fit.loglik))
levels_off = np.isclose(relative[-1], relative[-40], atol=0)

# %% jupyter={"source_hidden": true}
ax = plots.axes(
    "η of the spare mode ÷ true η, as a power of ten",
    "Likelihood ÷ that of one mode",
    height=2.9,
)
ax.plot(powers, relative)
ax.set_ylim(bottom=0)
show(
    ax,
    "The likelihood levels off above zero on both sides. Under the prior 1/η, the posterior's total is the area "
    "under this curve, which is infinite.",
    alt="A curve that is flat and above zero far to the left and far to the right, with a step between.",
)

# %% [markdown]
# A walk that finds the flat part wanders for ever, which may be why the paper's walks failed to settle when one mode
# dominated. That is a sign of sorts, but it gives no probability, and a slow walk looks the same.
#
# In passing, the paper warns against writing the Weibull as $e^{-t^\alpha/\lambda}$, its equation 2. That is the same
# distribution with $\alpha = \beta$ and $\lambda = \eta^\beta$, so the danger lies only in mistaking $\lambda$ for
# $\eta$.

# %% tags=["open"]
t = mode_b.b_life([10, 50, 90])
beta = truth["beta_b"]
eta = truth["eta_b"]
right_with_power = np.allclose(np.exp(-(t**beta) / eta**beta), mode_b.reliability(t))
right_with_eta = np.allclose(np.exp(-(t**beta) / eta), mode_b.reliability(t))

# %% jupyter={"source_hidden": true}
answers = {
    "equation2.form": right_with_power and not right_with_eta,
    "equation7.model": np.isclose(gap, 0),
    "equation7.prior": np.isclose(mean_by_equation_6, mean_by_equation_7),
    "priors.proper": not levels_off,
}
notes = {
    "equation7.model": f"The printed form moves ln L by {number(abs(gap))}.",
    "equation7.prior": f"The prior mean goes from {mean_by_equation_6:g} to {mean_by_equation_7:g}.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do our simulated tests look like the paper's?
#
# The paper judges each histogram by eye. To put a number on that, we measure the *dip*: how far the lowest point
# between two humps falls below the lesser hump, as a share of the tallest bar. We call two modes plain if the dip is
# over 10%. That line is ours, so a histogram with a dip of 5% to 15% that disagrees with the author gets no verdict.


# %% tags=["open"]
def dip(sample):
    bars, _ = np.histogram(sample.lower[sample.is_exact], BARS, range=(0, cutoff))
    tallest_to_the_left = np.maximum.accumulate(bars)
    tallest_to_the_right = np.maximum.accumulate(bars[::-1])[::-1]
    lesser_hump = np.minimum(tallest_to_the_left, tallest_to_the_right)
    return np.max(lesser_hump - bars) / max(bars.max(), 1)


dips = {weight: dip(sample) for weight, sample in samples.items()}

lives_of_a = mode_a.b_life(np.linspace(0.05, 99.95, 1000))
overlap = np.minimum(1, mode_b.density(lives_of_a) / mode_a.density(lives_of_a)).mean()
a_outlives_b = 1 - mode_b.reliability(lives_of_a).mean()
running_a = mode_a.reliability(cutoff)
running_b = mode_b.reliability(cutoff)

# %% jupyter={"source_hidden": true}
columns = min(len(weights), 3)
panel_rows = int(np.ceil(len(weights) / columns))
panels = plots.panels(columns, panel_rows, height=2.2 * panel_rows, xlabel="Age")
for ax, (weight, sample) in zip(panels, samples.items(), strict=False):
    ax.hist(
        sample.lower[sample.is_exact],
        BARS,
        range=(0, cutoff),
        edgecolor="white",
        lw=0.4,
    )
    ax.set_title(f"γ = {weight:g}, dip {dips[weight]:.0%}")
for ax in panels[::columns]:
    ax.set_ylabel("Failures")
for ax in panels[len(weights) :]:
    ax.remove()
show(
    panels[0],
    f"Simulated failure times, from {units:,} units at each weight, as in the paper's Figures 4 to 8.",
    alt="A histogram of failure times for each weight, titled with the depth of the dip between its humps.",
)

# %% jupyter={"source_hidden": true}
answers = {
    "figure3.overlap": overlap > 0.1 and a_outlives_b > 0.01,
    "cutoff.mode_b": running_b > 0.14,
}
notes = {
    "figure3.overlap": f"They share {overlap:.0%} of their area, and a outlives b {a_outlives_b:.0%} of the time.",
    "cutoff.mode_b": f"The share is {percent(running_b, 4)}.",
}
plain_to_author = {0.01: False, 0.25: True, 0.5: True, 0.75: False, 0.99: False}
for weight, is_plain in plain_to_author.items():
    claim = f"histogram.{weight}"
    answers[claim] = None
    if weight in dips:
        notes[claim] = f"The dip is {dips[weight]:.0%}."
        agrees = (dips[weight] > 0.1) == is_plain
        if agrees or not 0.05 < dips[weight] < 0.15:
            answers[claim] = agrees
report.check(answers, notes)

# %% [markdown]
# The paper's Table 2 counts the failures and survivors of each mode. Those counts came from the author's random
# numbers, so we can't match their digits. We ask whether each lies within the central 99% of what his recipe gives.

# %% tags=["open"]
rng = stream("table 2")
headings = ["failures_a", "survivors_a", "failures_b", "survivors_b"]
recipe_gives = {}
for weight in plain_to_author:
    of_a = [weight * (1 - running_a), weight * running_a]
    of_b = [(1 - weight) * (1 - running_b), (1 - weight) * running_b]
    tallies = rng.multinomial(units, of_a + of_b, 20_000)
    recipe_gives[weight] = pd.DataFrame(tallies, columns=headings)

all_tests = pd.concat(recipe_gives.values())
percent_surviving = 100 * (all_tests.survivors_a + all_tests.survivors_b) / units

# %% jupyter={"source_hidden": true}
answers = {"table2.survivors": percent_surviving.to_numpy()}
for weight, tallies in recipe_gives.items():
    answers |= {
        f"table2.{weight}.{heading}": tallies[heading].to_numpy()
        for heading in headings
    }
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the digits of Table 3 hold?
#
# Table 3 gives the posterior's mean and sd for three weights. We judge each against its spread over our 1,000 repeats,
# and also try tests a tenth the size, whose posteriors are about three times as wide. Where the paper's figures fit
# those, perhaps its walks were run on part of each sample. It doesn't say, so a match is evidence and not proof.
#
# The poor trial holds one more clue. The greatest life of mode a that its walk reached is printed as 800.0, which is
# exactly the true value. That suggests a cap on the walk, or a start at the truth, though the paper says that it
# started elsewhere.

# %% tags=["open"]
TAIL = 0.005  # on each side of the central 99%


def share_beyond(weight, results):
    """For each printed figure, the share of the repeats beyond it on its near side."""
    shares = {}
    for kind in ("mean", "sd"):
        for name, ours in results[kind].items():
            claim = f"table3.{weight}.{name}.{kind}"
            below = np.mean(ours < report.published(claim))
            shares[claim] = min(below, 1 - below)
    return pd.Series(shares)


beyond = {weight: share_beyond(weight, results) for weight, results in spread.items()}
at_a_tenth = {}
for weight in spread:
    results = designs[units // 10] if weight == 0.75 else repeated(weight, units // 10)
    if results:
        at_a_tenth[weight] = share_beyond(weight, results)

# %% jupyter={"source_hidden": true}
rows = {}
fit_a_tenth = []
for weight in spread:
    matched = {f"{units:,} units": int(np.sum(beyond[weight] >= TAIL))}
    if weight in at_a_tenth:
        matched[f"{units // 10:,} units"] = int(np.sum(at_a_tenth[weight] >= TAIL))
        at_full_size, at_less = matched.values()
        if at_less >= 9 and at_full_size <= 5:
            fit_a_tenth.append(weight)
    rows[f"γ = {weight:g}"] = matched
if rows:
    table(
        rows,
        "How many of the ten printed means and sds for each weight lie within the central 99% of the repeats.",
    )

answers = {}
notes = {}
for weight in (0.25, 0.5, 0.75):
    for name in NAMES:
        for kind in ("mean", "sd"):
            claim = f"table3.{weight}.{name}.{kind}"
            answers[claim] = (
                spread[weight][kind][name].to_numpy() if weight in spread else None
            )
for weight, shares in beyond.items():
    for claim, share in shares.items():
        sentences = []
        if 0 < share < 3 * TAIL:
            sentences.append(
                "It lies at the edge of the range, so other random numbers could change this verdict."
            )
        if share < TAIL and weight in at_a_tenth and at_a_tenth[weight][claim] >= TAIL:
            sentences.append(f"It fits a sample of {units // 10:,} units.")
        elif share < TAIL:
            sentences.append("We can show no cause.")
        notes[claim] = " ".join(sentences)
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How are the paper's statements judged?
#
# Figure 9's posterior for the weight is "sharp" if, in most repeats, three sds on each side of its mean stay between
# 0.1 and 0.9. That the author's walks didn't settle at the extreme weights is a fact about his program, which our rule
# can neither confirm nor refute.

# %% jupyter={"source_hidden": true}
is_sharp = None
if 0.75 in spread:
    reach = abs(spread[0.75]["mean"].weight - 0.5) + 3 * spread[0.75]["sd"].weight
    is_sharp = reach.median() < 0.4
stated_survivors = {"section 1": 41, "section 5": 45}
answers = {
    "detect.middle": reliable,
    "detect.no_phantoms": is_rare["Weibull"],
    "cutoff.to_blame": cutoff_to_blame,
    "figure9.sharp": is_sharp,
    "split.arbitrary": arbitrary,
    "hu25.survivors": stated_survivors["section 1"] == stated_survivors["section 5"],
    "detect.0.01": None,
    "detect.0.99": None,
}
notes = {
    "detect.middle": f"Our rule detects them in {hits[units]} of {tried} simulated tests.",
    "detect.no_phantoms": f"Our rule gives {alarms['Weibull']} false alarms in {repeats} simulated tests.",
    "split.arbitrary": f"In the simulated fleet, the split moves a shape by a factor of up to {moved_by_split:.1f}, "
    f"and the survivors by up to {moved_by_rule:.1f}.",
    "cutoff.to_blame": " ".join(
        f"With {size:,} units, {n} of 1,000 are as poor." for size, n in as_poor.items()
    ),
}
for weight in {0.01, 0.99} & set(one_test):
    notes[f"detect.{weight}"] = (
        f"In our one test, two modes have a probability of {chance(one_test[weight].several)}."
    )
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
findings = [
    "We mend a misprint in the paper's main equation, give its method a rule, and measure how often that misleads.",
    f"""Even with 1,000 units, the rule finds a second mode in {in_young_fleet} of {repeats} tests that stop when half
    have failed (at a weight of 75%), and in {in_two_wear_outs} of {repeats} where both modes are wear-out.""",
]
if fit_a_tenth:
    findings.append(f"""The paper's uncertainties for weights of {listed(map(percent, fit_a_tenth))} are as wide as
    {units // 10:,} units would give, though it reports 10,000.""")
if data_file:
    findings.append(in_this_fleet)
report.finish(findings)
