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
# The generators of some Coast Guard jets seemed to fail from two causes. The paper fits a *mixture*, in which some
# units are open to one cause and the rest to the other, and says that this reveals a second cause only if there is one.
# It gives no exact rule, so we test our own. **Our rule** compares the mixture with three life curves for a single
# cause, and reports two causes if the mixture is over 90% probable. Two causes that threaten every unit aren't covered.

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
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import special, stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, attempt, percent, show, span, table

report = Report("powell_2011", globals())
report.opening()

# The true modes are those of Table 1, but for any that a parameter changes.
truth = report.read("table1.csv", index_col="parameter").value.to_dict()
truth |= {name: report.parameters[name] for name in truth if name in report.changed}
if len(truth) != 4 or not truth.get("beta_a", np.inf) < truth.get("beta_b", 0):
    raise ru.DataError("table1.csv needs four parameters, with beta_a below beta_b.")

# %% [markdown]
# ## What is a mixture?
#
# A unit with a *Weibull* life survives beyond age $t$ with probability $R(t) = e^{-(t/\eta)^\beta}$. The
# *characteristic life* $\eta$ sets the scale of time. A *shape* $\beta$ below 1 means *early failure*, whose risk falls
# with age, and one above 1 means *wear-out*.
#
# A *failure mode* is a cause. In a mixture each unit is open to just one of two modes, a or b, as with a weak batch
# among sound units. The share in mode a is its *weight*, $\gamma$. **Two causes that compete in every unit are a
# different model**, `ru.fit(data, "competing")`, and no rate on this page applies to it.
#
# In the paper's simulated tests, mode a fails early and mode b wears out. A test stops at a *cut-off* age, leaving
# *survivors*.


# %% tags=["open"]
def mixture(weight):
    return ru.Life("mixture", weight=weight, **truth)


def stream(*purpose):
    return np.random.default_rng([seed, *repr(purpose).encode()])


def stopped(lives, stop=cutoff):
    failed = lives < stop
    return ru.LifeData.from_times(lives[failed], np.full(np.sum(~failed), stop))


samples = {w: stopped(mixture(w).sample(units, stream("sample", w))) for w in weights}

# %% jupyter={"source_hidden": true}
middle = min(weights, key=lambda weight: abs(weight - 0.5))
if mixture(middle).reliability(cutoff) > 0.9:
    raise ru.DataError("Under a tenth of these units would fail. Raise cutoff.")

# %% jupyter={"source_hidden": true} tags=["story"]
panels = plots.panels(len(weights), height=2.3, xlabel="Age", yticks=[])
histograms = {}
for ax, (weight, sample) in zip(panels, samples.items(), strict=True):
    ages = sample.lower[sample.is_exact]
    histograms[weight], _, _ = ax.hist(ages, bins=18, range=(0, cutoff))
    ax.set_title(f"γ = {weight:g}")
caption = f"Simulated ages at failure among {units:,} units, as in the paper's Figures 4 to 8."
show(ax, caption, alt="A histogram for each weight. Mode a fills its left-hand end.")

# %% [markdown]
# ## What is our rule?
#
# The *likelihood* $L$ is the probability of what was observed. A failure enters it through the *density* $f$, the rate
# at which $R$ falls. Each unit could be of either mode, so no survivor has to be assigned to one:
#
# $$L = \prod_{\text{failures}} \left[\gamma f_a + (1-\gamma) f_b\right]
# \prod_{\text{survivors}} \left[\gamma R_a + (1-\gamma) R_b\right].$$
#
# The paper multiplies this by a *prior*, the belief before the data, to get the *posterior*, the belief after. Its
# prior is endless, which [leaves no posterior to compute](#What-is-wrong-with-the-printed-equations?), so we give it
# limits. Wider ones make a second mode harder to find.
#
# The author explored the posterior with a random walk, and took one that settled as the sign of two modes. He doesn't
# define settling, so **every rate here is our rule's, and not his.** `count_modes` gives even odds to four candidates:
# the mixture, and one Weibull, lognormal or gamma life. `several` is the mixture's probability after the data.


# %% tags=["open"]
def prior_for(data):
    single, _ = attempt(ru.fit, data)  # or None
    first_failure = data.upper.min()
    scale = single.params["eta"] if single else first_failure
    low = min(first_failure / 10, scale / 100) / eta_widening
    high = 100 * max(data.lower.max(), scale) * eta_widening
    return ru.ModePrior(beta=sorted(beta_limits), eta=(low, high))


def count(data, most=2):
    for draws in (1000, 4000, 16_000, 64_000):
        found = ru.count_modes(data, most, seed, draws=draws, prior=prior_for(data))
        if found.converged:
            return found
    raise ru.NoEstimateError("A count of modes did not converge. Try another seed.")


def reports_two(data):
    return data.failures > 0 and count(data).several > level


# %% [markdown]
# ## Does the method find two modes that are there?
#
# The paper says that weights from 25% to 75% are reliably detected, which we read as nine times in ten. It had only 86
# generators, so we also try 100 units. The folded `study` counts the tests in which our rule reports two modes.


# %% jupyter={"source_hidden": true}
@cache
def bin_edges(stop, bins):
    failed_by_stop = 100 * (1 - mixture(0.5).reliability(stop))
    steps = np.linspace(0, 1, bins + 1)[1:-1] ** 1.5  # narrow where early failures show
    return np.array([0, *mixture(0.5).b_life(failed_by_stop * steps), stop, np.inf])


def binned(tally, edges):
    used = tally > 0
    return ru.LifeData(edges[:-1][used], edges[1:][used], count=tally[used])


def tallied(lives, stop=cutoff):
    """For speed, a large test's failures are counted in 15 bins of age."""
    if len(lives) < 1000:
        return stopped(lives, stop)
    edges = bin_edges(stop, bins=15)
    return binned(np.histogram(lives, edges)[0], edges)


def study(name, draw_lives, size, stop=cutoff):
    rng = stream("study", name, size)
    tests = [tallied(draw_lives(size, rng), stop) for _ in range(repeats)]
    return sum(Parallel(2)(delayed(reports_two)(data) for data in tests))


# %% tags=["open"]
vouched_for = [weight for weight in weights if 0.25 <= weight <= 0.75]
found = {size: {} for size in (100, units)}
for size, weight in product(found, vouched_for or [middle]):
    found[size][weight] = study(weight, mixture(weight).sample, size)
reliable = min(found[units].values()) >= 0.9 * repeats if vouched_for else None

# %% jupyter={"source_hidden": true}
hits = f"{sum(found[units].values())} of {repeats * len(found[units])}"
these_tests = f"with {units:,} units"
if "cutoff" in report.changed:
    these_tests += f", to age {cutoff:,g}"
if vouched_for:
    finding = f"Our rule finds it in {hits} simulated tests."
    condition = f"by our rule, {these_tests}"
    report.conclude("detects", reliable, finding, key=hits, condition=condition)
else:
    report.not_applicable("detects", "This run tries no share that he vouches for.")

# %% [markdown]
# ## Does it find modes that are not there?
#
# A *false alarm* is a report of two modes where there is one, and we allow one in ten. The paper tried only Weibull
# lives, so we judge it on those. But real lives need not follow any curve on the rule's list. So we also try the
# *log-logistic*, which has one hump and a longer tail.

# %% tags=["open"]
surviving = np.clip(mixture(0.5).reliability(cutoff), 0.01, 0.99)
one_weibull = ru.Life(beta=1.5, eta=cutoff / (-np.log(surviving)) ** (1 / 1.5))


def log_logistic(size, rng):
    median = cutoff * np.sqrt(surviving / (1 - surviving))
    return median * np.exp(rng.logistic(size=size) / 2)


single = {"Weibull": one_weibull.sample, "log-logistic": log_logistic}
alarms = {name: study(name, lives, units) for name, lives in single.items()}
is_rare = alarms["Weibull"] <= 0.1 * repeats

# %% jupyter={"source_hidden": true}
report.conclude(
    "no_phantoms",
    is_rare,
    f"""Our rule gives a false alarm in {alarms["Weibull"]} of {repeats} simulated tests. With another curve, which he
    didn't try, it does so in {alarms["log-logistic"]} of {repeats}.""",
    key=f"{alarms['Weibull']} of {repeats}",
    condition="by our rule, if lives follow the usual curve",
)

# %% jupyter={"source_hidden": true}
upper, lower = plots.panels(1, 2, height=4.6, sharex=True, xlim=(0, 1.1 * repeats))
real = pd.DataFrame(found).rename(columns="tests of {:,} units".format)
real.index = [f"{percent(1 - weight)} have the\nsecond cause" for weight in real.index]
colours = [plots.ORANGE if size == 100 else plots.BLUE for size in found]
real.plot.barh(ax=upper, color=colours, width=0.8, legend=False)
names = ["the usual life\ncurve (Weibull)", "a less usual one\n(log-logistic)"]
lower.barh(names, list(alarms.values()), 0.4, color=colours[-1])
for ax in (upper, lower):
    ax.invert_yaxis()
    ax.grid(False, axis="y")
    for bars in ax.containers:
        ax.bar_label(bars, padding=3)
upper.set_title("Two causes: how often the second is found", loc="left")
lower.set_title("One cause: how often a second is wrongly found", loc="left")
lower.set_xlabel(f"Tests in which our rule reports a second cause, of {repeats}")
upper.figure.legend(loc="outside upper center", ncols=2, fontsize=10)
report.lead(
    upper,
    f"Simulated tests, run until about {1 - surviving:.0%} have failed. "
    f"The rule asks for a probability of over {percent(level)}.",
    alt="Bars for how often our rule reports a second cause, when there is one and when not.",
)

# %% [markdown]
# So a report of two modes means only "none of the three curves on the list".
#
# ## What about younger fleets, two kinds of wear-out, or three modes?
#
# The paper ends by asking these. A mode can't be seen until it has caused enough failures, nor told from one much like
# it. So even in a large fleet, finding none doesn't rule one out. Three modes get one test, which gives no rate.

# %% tags=["open", "story"]
young = mixture(0.75)
in_young = study("young", young.sample, 1000, stop=young.b_life(50))

alike = {"beta_a": 2, "eta_a": 0.55 * cutoff, "beta_b": 3.7, "eta_b": 0.8 * cutoff}
in_alike = study("alike", ru.Life("mixture", weight=0.5, **alike).sample, 1000)

rng = stream("single tests")
third_mode = ru.Life(beta=8, eta=cutoff / 3).sample(units, rng)
lives = np.where(rng.random(units) < 0.1, third_mode, mixture(0.5).sample(units, rng))
of_three = count(tallied(lives), most=3).probability[3]

# %% jupyter={"source_hidden": true} tags=["story", "rule-modes"]
rows = {}
for size in found:
    rows[f"two modes, at the hardest weight, {size:,} units"] = min(
        found[size].values()
    )
rows["γ = 0.75, stopped with half failed, 1,000 units"] = in_young
rows["two wear-out modes, 1,000 units"] = in_alike
rows |= {f"one {name} mode, {units:,} units": n for name, n in alarms.items()}
three = "over 99%" if of_three > 0.99 else percent(of_three)
caption = f"Tests in which our rule reports a second mode. In the test with three modes, three are {three} probable."
table(pd.Series(rows).to_frame(f"of {repeats}"), caption)

# %% [markdown]
# ## Does it recover the true values?
#
# The paper's estimates are near the truth for weights of 0.25 and 0.5. For 0.75 it gets half the true life of mode a,
# and blames the cut-off. It calls an error of 20% "less than ideal", so we ask for typical errors below that.
#
# The folded `repeated` gives the posterior's mean and standard deviation (sd) in each of 1,000 tests. If the cut-off
# were to blame, some should come out as poorly. Many of the paper's [sds fit a tenth of its stated
# units](#Do-the-digits-of-Table-3-hold?), so we try that size too.

# %% jupyter={"source_hidden": true}
# For speed we sample one posterior, that of a pilot: an average test of an eighth the size, which is wide enough to
# cover the rest. Weighting its draws by the ratio of two likelihoods gives each repeat's posterior.


def log_bin_chances(draws, edges):
    """A row for each bin of age, and a column for each draw."""
    weight = draws.weight.to_numpy()
    with np.errstate(over="ignore"):
        a = stats.weibull_min.sf(edges[:, None], draws.beta_a, scale=draws.eta_a)
        b = stats.weibull_min.sf(edges[:, None], draws.beta_b, scale=draws.eta_b)
    chances = -np.diff(weight * a + (1 - weight) * b, axis=0)
    return np.log(np.maximum(chances, 1e-300))


@cache
def repeated(weight, size):
    """The results of 1,000 tests, or None if the pilot's draws can't stand for them."""
    if size < 500 or weight not in weights:  # so small a pilot has too many empty bins
        return None
    life = mixture(weight)
    edges = bin_edges(cutoff, bins=30)
    chances = -np.diff(life.reliability(edges[:-1]), append=0)
    rng = stream("repeats", dict(life.params), size)
    tallies = rng.multinomial(size, chances, 1000)
    pilot = np.round(chances * size / 8)
    settings = {"prior": prior_for(binned(tallies[0], edges)), "max_steps": 64}
    runs = []
    for run in range(8):
        posterior = ru.sample_mixture(binned(pilot, edges), seed=seed + run, **settings)
        if not posterior.converged:
            continue
        runs.append(pd.DataFrame(dict(posterior.draws)))
        draws = pd.concat(runs)
        shares = special.softmax((tallies - pilot) @ log_bin_chances(draws, edges), 1)
        if np.median(1 / np.sum(shares**2, axis=1)) >= 100:  # effective draws
            mean = shares @ draws
            variance = shares @ draws**2 - mean**2
            return {"mean": mean, "sd": np.sqrt(variance.clip(0))}
    return None


# %% tags=["open"]
typical_errors = []
for weight in (0.25, 0.5, 0.75):
    if results := repeated(weight, units):
        errors = results["mean"] / pd.Series(dict(mixture(weight).params)) - 1
        typical_errors.append(errors.abs().median().max())

his_ratio = report.published("table3.0.75.eta_a.mean") / 800  # to his true life
as_poor = {}
for size in (units, units // 10):
    if results := repeated(0.75, size):
        as_poor[size] = np.sum(results["mean"].eta_a / truth["eta_a"] <= his_ratio)
        print(f"With {size:,} units, {as_poor[size]} of 1,000 are as poor as his.")

plausible = 5  # within the central 99%
to_blame = None  # unless his cut-off and either size settle it
if "cutoff" not in report.changed:
    if as_poor.get(units, 0) >= plausible:
        to_blame = True
    elif as_poor.get(units // 10, plausible) < plausible:
        to_blame = False

# %% jupyter={"source_hidden": true}
BLAME = {
    True: "Stopping early could explain",
    False: "Stopping early doesn't explain",
    None: "We can't confirm that stopping early explains",
}
if typical_errors:
    worst = max(typical_errors)
    finding = f"""In 1,000 repeats of his tests, typical errors are {worst:.0%} at most.
    {BLAME[to_blame]} his large one."""
    parts = [worst < 0.2, to_blame]
    key = f"out by {worst:.0%}"
    report.conclude("recovers", parts, finding, key=key, condition=these_tests)
else:
    report.not_applicable("recovers", "These tests say too little for us to repeat.")

# %% [markdown]
# ## Do the generators have two modes?
#
# The paper's 45 failures and 41 survivors appear only as a picture, so we can't tell. For the sections below we
# **simulate** fleets from its estimates, and keep the first with its counts.

# %% tags=["open"]
estimates = report.read("table4.csv", index_col="parameter")["mean"]
estimated = ru.Life("mixture", **estimates)
oldest = ru.UniformCensoring.for_share(estimated, 45 / 86).limit

rng = stream("generators")
lives = estimated.sample((2000, 86), rng)
lives[lives < 0.5] = 0  # four real ones failed on their first start
reached = rng.uniform(1, oldest, lives.shape)
failed = lives < reached
mismatch = abs(failed.sum(axis=1) - 45) + abs(np.sum(lives == 0, axis=1) - 4)
best = mismatch.argmin()
failures = lives[best, failed[best]]
survivors = reached[best, ~failed[best]]

# %% jupyter={"source_hidden": true}
report.conclude("generators", None, "It shows the data only as a picture.")

# %% [markdown]
# ## Why not just split the data at the bend?
#
# Two modes often bend a *Weibull plot*, on which one mode is a straight line. The custom is to split the failures at
# the bend, and fit a line to each part. The paper objects that nothing says where the survivors go. We try every split
# of the simulated fleet, with three rules for them. A change of over 10% counts.

# %% tags=["open"]
plotted = failures[failures > 0]


def split_shapes(age, survivors_age):
    is_early = plotted < age
    is_young = survivors < survivors_age
    early = ru.LifeData.from_times(plotted[is_early], survivors[is_young])
    late = ru.LifeData.from_times(plotted[~is_early], survivors[~is_young])
    return ru.fit_ranks(early).params["beta"], ru.fit_ranks(late).params["beta"]


splits = np.unique(plotted)[8:-7]  # at least seven failures on each side
by_rule = {
    "survivors split by age": [split_shapes(age, age) for age in splits],
    "all with the early": [split_shapes(age, np.inf) for age in splits],
    "all with the late": [split_shapes(age, 0) for age in splits],
}
shapes = np.array(list(by_rule.values()))  # by rule, split, and early or late
moved_by_rule = np.max(shapes.max(axis=0) / shapes.min(axis=0))
moved_by_split = np.max(shapes.max(axis=1) / shapes.min(axis=1))
arbitrary = moved_by_split > 1.1 and moved_by_rule > 1.1

# %% jupyter={"source_hidden": true}
rows = {}
for rule, fitted in zip(by_rule, shapes, strict=True):
    rows[rule] = {"early line": span(fitted[:, 0]), "late line": span(fitted[:, 1])}
true_shapes = f"{estimates.beta_a:.2f} and {estimates.beta_b:.2f}"
table(rows, f"The shapes over all splits. The true ones are {true_shapes}.")
finding = f"""In one simulated fleet, moving the split changes how fast the risk seems to grow by a factor of
up to {moved_by_split:.1f}, counting even unlikely splits."""
report.conclude("no_split", arbitrary, finding, key=f"{moved_by_split:.1f} times")

# %% jupyter={"source_hidden": true}
claim = {True: "That holds", False: "That fails", None: "That is untried"}[reliable]
headline = f"""Ages can suggest it, but neither prove it nor rule it out. With {units:,} units, our rule finds a real
second cause in {hits} simulated tests. With 100 units, it does so in as few as
{min(found[100].values())} of {repeats}."""
if max(alarms.values()) > 0.1 * repeats:
    headline += """ It can also raise a false alarm, if lives follow a curve that it doesn't try."""
report.summarise(
    headline,
    """Examine the failed parts, whatever their ages say. If our rule reports a second cause, look for one. If it
    doesn't, one may still be there, above all in a small or young fleet.""",
    verdict=f"""He says that ages can reveal a second cause. {claim} in simulated tests of {units:,} units, of which
    {1 - surviving:.0%} fail. To be sure, examine the failed parts.""",
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Set `data_file` to a file of your records. Without one, the cell takes the simulated generators, whose agreement with
# the paper confirms nothing. A failure at age zero counts as one before `zero_time`, or is omitted.

# %% tags=["open", "story"]
mine = ru.LifeData.from_times(failures, survivors, zero_time=zero_time or 0.5)
if data_file:
    mine = ru.read_life_data(data_file, zero_time=zero_time)

modes = ru.count_modes(mine, 2, seed, prior=prior_for(mine), draws=4000)
print(f"The mixture's probability is {percent(modes.several)}.")
posterior = ru.sample_mixture(mine, seed=seed, prior=prior_for(mine))
ax = ru.plots.probability(posterior, level=level)
show(ax, "The posterior's median and band.", alt="Points inside a curved band.")

# %% jupyter={"source_hidden": true} tags=["story"]
ends = [(1 - level) / 2, 0.5, (1 + level) / 2]
quantiles = pd.DataFrame(dict(posterior.draws)).quantile(ends).rename(index=percent)
cautions = dict.fromkeys(modes.notes + posterior.notes)
table(quantiles, " ".join(["The posterior's quantiles.", *cautions]))
if data_file:
    rows = {name: getattr(mine, name) for name in ("lower", "upper", "count", "entry")}
    report.rerun_with(data_file=report.save("records", pd.DataFrame(rows)))

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What is wrong with the printed equations?
#
# Equation 7 has the sums outside the products, which says that *all* the failures come from one mode:
#
# $$\left[\gamma \prod f_a + (1-\gamma) \prod f_b\right] \left[\gamma \prod R_a + (1-\gamma) \prod R_b\right].$$
#
# It also has $+1/2$ for the first exponent of the weight's prior, where equation 6 has $-1/2$.
#
# The priors $1/\beta$ and $1/\eta$ have infinite totals. That is harmless if the likelihood dies away at the extremes.
# In a mixture it doesn't, since one mode can move off and leave the other to explain the data, as we try below. A walk
# that goes that way never settles, which may be what the author saw when one mode dominated.
#
# The paper warns against its equation 2, $e^{-t^\alpha/\lambda}$. That is the Weibull with $\lambda = \eta^\beta$, so
# the danger lies only in mistaking $\lambda$ for $\eta$.

# %% tags=["open"]
mode_a = ru.Life(beta=truth["beta_a"], eta=truth["eta_a"])
mode_b = ru.Life(beta=truth["beta_b"], eta=truth["eta_b"])

sample = samples[middle]
equation_7 = 0
for chosen in (sample.is_exact, sample.is_running):
    if chosen.any():
        all_of_a = np.log(middle) + mode_a.log_likelihood(sample.select(chosen))
        all_of_b = np.log(1 - middle) + mode_b.log_likelihood(sample.select(chosen))
        equation_7 += np.logaddexp(all_of_a, all_of_b)

lone = stopped(mode_b.sample(100, stream("one mode")), stop=mode_b.b_life(85))
far_off = []
for power in (20, 30):
    moved = truth | {"beta_a": 1, "eta_a": truth["eta_b"] * 10.0**power}
    far_off.append(ru.Life("mixture", weight=0.01, **moved).log_likelihood(lone))

t = mode_b.b_life([10, 50, 90])
beta = truth["beta_b"]
eta = truth["eta_b"]
right_with_power = np.allclose(np.exp(-(t**beta) / eta**beta), mode_b.reliability(t))
right_with_eta = np.allclose(np.exp(-(t**beta) / eta), mode_b.reliability(t))

# %% jupyter={"source_hidden": true}
prior_moves = stats.beta(3 / 2, 1 / 2).mean() != stats.beta(1 / 2, 1 / 2).mean()
answers = {
    "equation2.form": right_with_power and not right_with_eta,
    "equation7.model": np.isclose(equation_7, mixture(middle).log_likelihood(sample)),
    "equation7.prior": not prior_moves,
    "priors.proper": not np.isclose(*far_off),
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do our simulated tests look like the paper's?
#
# The paper judges each histogram by eye. We call two modes plain if the *dip* between two humps is over 10% of the
# tallest bar. That line is ours, so a dip of 5% to 15% that disagrees with the author gets no verdict.
#
# Its Table 2 counts each mode's failures and survivors. We ask whether each count is in the central 99% of what the
# recipe gives.


# %% tags=["open"]
def dip(bars):
    tallest_to_the_left = np.maximum.accumulate(bars)
    tallest_to_the_right = np.maximum.accumulate(bars[::-1])[::-1]
    lesser_hump = np.minimum(tallest_to_the_left, tallest_to_the_right)
    return np.max(lesser_hump - bars) / max(bars.max(), 1)


plain_to_author = {0.01: False, 0.25: True, 0.5: True, 0.75: False, 0.99: False}
answers = {f"histogram.{weight}": None for weight in plain_to_author}
for weight in plain_to_author.keys() & histograms.keys():
    depth = dip(histograms[weight])
    agrees = (depth > 0.1) == plain_to_author[weight]
    if agrees or not 0.05 < depth < 0.15:
        answers[f"histogram.{weight}"] = agrees

lives_of_a = mode_a.b_life(np.linspace(0.05, 99.95, 1000))
overlap = np.minimum(1, mode_b.density(lives_of_a) / mode_a.density(lives_of_a)).mean()
a_outlives_b = 1 - mode_b.reliability(lives_of_a).mean()
answers["figure3.overlap"] = overlap > 0.1 and a_outlives_b > 0.01

running_a = mode_a.reliability(cutoff)
running_b = mode_b.reliability(cutoff)
answers["cutoff.mode_b"] = running_b > 0.14

rng = stream("table 2")
headings = ["failures_a", "survivors_a", "failures_b", "survivors_b"]
left_running = []
for weight in plain_to_author:
    of_a = [weight * (1 - running_a), weight * running_a]
    of_b = [(1 - weight) * (1 - running_b), (1 - weight) * running_b]
    tallies = rng.multinomial(units, of_a + of_b, 20_000).T
    left_running.append(tallies[1] + tallies[3])
    for heading, tally in zip(headings, tallies, strict=True):
        answers[f"table2.{weight}.{heading}"] = tally
answers["table2.survivors"] = 100 * np.concatenate(left_running) / units

# %% jupyter={"source_hidden": true}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the digits of Table 3 hold?
#
# We judge each printed mean and sd by its spread over our 1,000 repeats. Where it fits only a test a tenth the size,
# perhaps the walk was run on part of the sample. The paper doesn't say, so a match is evidence and not proof. In the
# poor trial, the greatest life drawn for mode a is exactly the true 800.0, which suggests a cap on the walk.
#
# Figure 9's posterior for the weight is "sharp" if three sds on each side of its mean usually stay within 0.1 to 0.9.


# %% tags=["open"]
def fits(claim, ours):
    low, high = np.quantile(ours, [0.005, 0.995])
    return low <= report.published(claim) <= high


answers = {}
notes = {}
for weight, kind, name in product((0.25, 0.5, 0.75), ("mean", "sd"), estimates.index):
    claim = f"table3.{weight}.{name}.{kind}"
    results = repeated(weight, units)
    answers[claim] = results[kind][name].to_numpy() if results else None
    if results and not fits(claim, results[kind][name]):
        smaller = repeated(weight, units // 10)
        if smaller and fits(claim, smaller[kind][name]):
            notes[claim] = f"It fits a sample of {units // 10:,} units."

is_sharp = None
if results := repeated(0.75, units):
    reach = abs(results["mean"].weight - 0.5) + 3 * results["sd"].weight
    is_sharp = reach.median() < 0.4

# %% jupyter={"source_hidden": true}
report.check(answers, notes)
stated_survivors = {"section 1": 41, "section 5": 45}
answers = {
    "figure9.sharp": is_sharp,
    "cutoff.to_blame": to_blame,
    "detect.middle": reliable,
    "detect.0.01": None,
    "detect.0.99": None,
    "detect.no_phantoms": is_rare,
    "split.arbitrary": arbitrary,
    "hu25.survivors": stated_survivors["section 1"] == stated_survivors["section 5"],
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
findings = [
    "We mend a misprint in the main equation, give the method a rule, and measure how often that misleads."
]
if notes:
    findings.append(
        f"Of Table 3's 30 means and sds, {len(notes)} fit {units // 10:,} units, and not {units:,}."
    )
if data_file:
    findings.append(f"In your data, the mixture is {percent(modes.several)} probable.")
report.finish(findings)
