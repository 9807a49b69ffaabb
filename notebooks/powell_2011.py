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
# # Powell 2011: does a part fail in one way or in two?
#
# Mark A. Powell, *Method for Detection and Confirmation of Multiple Failure Modes with Numerous Survivor Data*,
# IEEE Aerospace Conference paper 1497, 2011.
#
# Records of 86 generators from Coast Guard jets suggested two *failure modes*, or ways of failing, each needing its own
# repair. The paper looks for them by fitting a *mixture* of two Weibull curves, the usual model of a part's life. It
# gives no exact rule for what counts as a second mode, so we supply one, and try it on simulated tests.

# %% jupyter={"source_hidden": true} tags=["parameters"]
weights = [0.01, 0.25, 0.5, 0.75, 0.99]
units = 10000
cutoff = 1800.0
eta_a = 800.0
beta_a = 0.7
eta_b = 1500.0
beta_b = 3.7
beta_limits = [0.1, 30.0]
eta_widening = 1.0
data_file = ""
zero_time = None
repeats = 12
seed = 2011

# %% jupyter={"source_hidden": true}
from pathlib import PureWindowsPath

from reliab_utils import plots
from reliab_utils.report import Report, attempt, listed, number, percent, rate, say, show, span, table, text

report = Report("powell_2011", globals())
report.opening()

# %% [markdown]
# ## What is a mixture?
#
# A unit with a *Weibull* life survives beyond age $t$ with probability $R(t) = e^{-(t/\eta)^\beta}$, its *reliability*.
# The *characteristic life* $\eta$ sets the scale of time. The *shape* $\beta$, which is the slope of a Weibull plot,
# says how the risk changes with age. Below 1 the risk falls, which is *early failure*. Above 1 it rises, which is
# *wear-out*.
#
# In a mixture each unit belongs to one of two modes, a or b, and nobody knows which. The share of units in mode a is
# its *weight*, $\gamma$. The paper tries its method on simulated tests first, where the truth is known. Each unit gets
# a mode at random and a life from that mode. The test stops at a *cut-off* age, and the units still running then are
# its *survivors*. A mixture is two sub-populations, such as a weak batch among sound units. Two causes that compete in
# every unit are another model, `"competing"`, to which none of the rates below applies.
#
# In the code, names that no cell defines, such as `eta_a` and `cutoff`, are [this run's
# parameters](#What-does-this-run-assume?), and `report.read` loads a table of the paper.

# %% tags=["open"]
import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import special, stats

import reliab_utils as ru


def mixture(weight):
    return ru.Life("mixture", weight=weight, eta_a=eta_a, beta_a=beta_a, eta_b=eta_b, beta_b=beta_b)


def stream(*purpose):
    """Random numbers of its own for each step, so that changing one step leaves the others as they were."""
    return np.random.default_rng([seed, *repr(purpose).encode()])


def simulated_test(life, size, rng, stop=cutoff):
    lives = life.sample(size, rng)
    failed = lives < stop
    return ru.LifeData.from_times(failures=lives[failed], survivors=np.full(np.sum(~failed), stop))


mode_a = ru.Life(beta=beta_a, eta=eta_a)
mode_b = ru.Life(beta=beta_b, eta=eta_b)
samples = {weight: simulated_test(mixture(weight), units, stream("sample", weight)) for weight in weights}
middle = min(weights, key=lambda weight: abs(weight - 0.5))

# %% jupyter={"source_hidden": true}
for weight in weights:
    if units * (1 - mixture(weight).reliability(cutoff)) < 30:
        raise ru.DataError("With these settings a sample would hold under 30 failures. Raise cutoff or units.")
as_printed = not {"units", "cutoff", "eta_a", "beta_a", "eta_b", "beta_b"} & set(report.changed)

# %% jupyter={"source_hidden": true} tags=["figure"]
BARS = 18
example = samples[middle]
ages = np.linspace(0, 1.35 * cutoff, 400)[1:]
ax = plots.axes("Age", "Failures in each bar", height=3.1, xlim=(0, ages[-1]))
heights, _, _ = ax.hist(example.upper[example.is_exact], BARS, range=(0, cutoff), color="#cfcfcf", edgecolor="white")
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
    f"see, and the curves are the two modes behind them, with lives η of {eta_a:,g} and {eta_b:,g}. The cut-off is "
    f"{cutoff:,g}, and the paper gives no unit of time.",
    alt="A histogram of failure times up to a cut-off, with a curve for each of two overlapping modes.",
)

# %% [markdown]
# ## How can a second mode be detected?
#
# The *likelihood* $L$ is the probability of what was observed, for given values of the five parameters. A failure at
# age $t$ enters it through the *density* $f(t)$, which is a curve in the picture above, and a survivor through $R(t)$.
# Each unit could be of either mode, so each brings a sum of two terms, and no survivor has to be assigned to one:
#
# $$L = \prod_{\text{failures}} \left[\gamma f_a(t) + (1-\gamma) f_b(t)\right]
# \prod_{\text{survivors}} \left[\gamma R_a(t) + (1-\gamma) R_b(t)\right].$$


# %% tags=["open"]
def reliability(t, beta, eta):
    return np.exp(-((t / eta) ** beta))


def density(t, beta, eta):
    return (beta / eta) * (t / eta) ** (beta - 1) * reliability(t, beta, eta)


def log_likelihood(data, weight):
    failed = data.lower[data.is_exact]
    running = data.lower[data.is_running]
    f = weight * density(failed, beta_a, eta_a) + (1 - weight) * density(failed, beta_b, eta_b)
    r = weight * reliability(running, beta_a, eta_a) + (1 - weight) * reliability(running, beta_b, eta_b)
    return np.log(f).sum() + np.log(r).sum()


for weight, sample in samples.items():  # the package agrees
    assert np.isclose(log_likelihood(sample, weight), mixture(weight).log_likelihood(sample))

# %% [markdown]
# The paper multiplies this by a *prior*, which says what was believed before the data, to get the *posterior*, which
# says what to believe after. Its prior gives every factor of ten in $\beta$ or $\eta$ the same weight, without end. For
# a mixture that [leaves no posterior to compute](#What-is-wrong-with-the-printed-equations?), so we give the prior
# limits. Those for $\eta$ follow the scale of the data, and [they matter](#What-if-there-are-only-30-or-100-units?).


# %% tags=["open"]
def prior_for(data, widening=eta_widening):
    single, _ = attempt(ru.fit, data)  # None if one Weibull has no estimate
    first_failure = data.upper.min()
    scale = single.params["eta"] if single else first_failure
    low = min(first_failure / 10, scale / 100)
    high = 100 * max(data.lower.max(), scale)
    return ru.ModePrior(beta=sorted(beta_limits), eta=(low / widening, high * widening))


# %% [markdown]
# The author explored the posterior with a random walk, and took a walk that settled down as the sign of two modes. He
# doesn't give its steps or say what counts as settled, so we need a rule of our own. `count_modes` averages the
# likelihood over the prior, once for one mode and once for two. From even odds, those averages give the probability of
# each. We call a second mode *detected* when its probability is over 90%.


# %% tags=["open"]
def count(data, widening=eta_widening):
    for draws in (1000, 4000, 16_000, 64_000):  # until the answer is steady
        found = ru.count_modes(data, 2, seed, draws=draws, prior=prior_for(data, widening))
        if found.converged:
            return found
    raise ru.NoEstimateError("A count of modes did not converge. Try another seed.")


def count_each(tests, widening=eta_widening):
    """In two processes, to save time. A test with no failure can detect nothing."""
    return Parallel(2)(delayed(count)(data, widening) for data in tests if data.failures)


def detected(counts):
    return sum(each.probability[2] > 0.9 for each in counts)


# %% [markdown]
# ## Does the method find two modes that are there?
#
# The paper ran one simulated test at each weight, and says that weights from 25% to 75% are reliably detected. One test
# can be lucky, so we run many, and read "reliably" as nine in ten at each weight. To save time, the failures of a large
# test are tallied in 30 bins of age.

# %% tags=["open"]
trials = round(repeats * 10 / 3)  # tests behind each rate: 40 by default


def bin_edges(stop):
    failed_by_stop = 100 * (1 - mixture(0.5).reliability(stop))
    steps = np.linspace(0, 1, 31)[1:-1] ** 1.5  # narrow at first, where early failures show
    return np.array([0, *mixture(0.5).b_life(failed_by_stop * steps), stop, np.inf])


edges = bin_edges(cutoff)


def binned(tally, edges=edges):
    used = tally > 0
    return ru.LifeData(edges[:-1][used], edges[1:][used], count=tally[used])


def tally_of(test):
    tally, _ = np.histogram(test.lower, edges)
    return tally


# %% tags=["open"]
def study(name, life, size):
    """The count of modes in each of many fresh tests."""
    rng = stream("study", name, size)
    tests = [simulated_test(life, size, rng) for _ in range(trials)]
    if size > 1000:
        tests = [binned(tally_of(test)) for test in tests]
    return count_each(tests)


vouched_for = [weight for weight in weights if 0.25 <= weight <= 0.75]
two_modes = {weight: study(weight, mixture(weight), units) for weight in vouched_for or [middle]}
found = {weight: detected(counts) for weight, counts in two_modes.items()}
reliable = min(found.values()) >= 0.9 * trials if vouched_for else None

# %% jupyter={"source_hidden": true}
hits = sum(found.values())
tried = trials * len(found)
finding = f"By our rule, it is detected in {hits} of {tried} simulated tests of {units:,} units."
if reliable is None:
    finding += " But this run tries none of the weights that the paper vouches for."
elif not reliable:
    hardest = min(found, key=found.get)
    finding += f" With {percent(hardest)} of the units in the first mode, it is only {found[hardest]} of {trials}."
report.conclude("detects", reliable, finding, key=f"found in {hits} of {tried}")

# %% [markdown]
# The author's walks did not settle when either mode had only 1% of the units. Like him, we try one test at each of the
# other weights.

# %% tags=["open", "figure"]
one_test = {weight: count(binned(tally_of(samples[weight]))) for weight in weights if weight not in found}


# %% jupyter={"source_hidden": true} tags=["figure"]
def chance(p):
    if p > 0.99:
        return "over 0.99"
    if p < 0.01:
        return "under 0.01"
    return f"{p:.2f}"


rare = {weight: modes.probability[2] for weight, modes in one_test.items()}
if rare:
    chances = listed(f"{chance(p)} at a weight of {percent(weight)}" for weight, p in rare.items())
    say(f"The probability of two modes is {chances}.")
else:
    say("This run has no other weights.")
if as_printed and rare.get(0.01, 0) > 0.9 > rare.get(0.99, 1):
    say("""So the two extremes are not alike. A few early failures stand out, because they come at ages when wear-out
    causes none. A few wear-out failures are lost among the many that the other mode causes at the same ages.""")

# %% [markdown]
# ## Does it find modes that are not there?
#
# The paper says that it detects several modes only if they exist. A *false alarm* is a detection in units that all come
# from one population, and we allow one in ten. We simulate a population with a Weibull life, and one with a *lognormal*
# life, whose logarithm follows the normal curve. That is a common model for fatigue, with a single hump, and the paper
# holds that a Weibull can represent almost any such curve. Each leaves as many survivors as the even mixture.
# The paper tried only Weibull lives, and the rule is ours, so alarms on the lognormal leave its claim unsettled.

# %% tags=["open"]
surviving = np.clip(mixture(0.5).reliability(cutoff), 0.01, 0.99)
one_population = {
    "Weibull": ru.Life(beta=1.5, eta=cutoff / (-np.log(surviving)) ** (1 / 1.5)),
    "lognormal": ru.Life("lognormal", mu=np.log(cutoff) - stats.norm.isf(surviving), sigma=1),
}
one_mode = {name: study(name, life, units) for name, life in one_population.items()}
alarms = {name: detected(counts) for name, counts in one_mode.items()}
alarms_are_rare = {name: alarms[name] <= 0.1 * trials for name in alarms}

# %% jupyter={"source_hidden": true}
finding = f"""If all lives follow one Weibull curve, our rule sees a false second mode in {alarms["Weibull"]} of
{trials} tests of {units:,} units. For a lognormal, another common curve, it does in {alarms["lognormal"]} of {trials};
his own rule is too vague to try."""
report.conclude(
    "no_phantoms",
    [alarms_are_rare["Weibull"], True if alarms_are_rare["lognormal"] else None],
    finding,
    key=f"false in {alarms['Weibull']} (Weibull) and {alarms['lognormal']} (lognormal) of {trials}",
)

# %% [markdown]
# Two Weibull curves fit a lognormal better than one does, and with enough units the method notices. What it has then
# detected is that the life is not Weibull. A *stricter rule* lets a single population be Weibull, lognormal or gamma,
# and asks whether a mixture beats all three. `count_modes` gives that probability as `several`. To try it fairly we add
# a life that is not on its list, the *log-logistic*, which has one hump and a longer tail.


# %% tags=["open", "figure"]
def detected_strictly(counts):
    return sum(each.several > 0.9 for each in counts)


class LogLogistic:
    """One population, with a shape of 2."""

    def sample(self, size, rng):
        median = cutoff * np.sqrt(surviving / (1 - surviving))
        return median * np.exp(rng.logistic(size=size) / 2)


one_mode["log-logistic"] = study("log-logistic", LogLogistic(), units)

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for name, counts in one_mode.items():
    rows[f"one {name}"] = {
        "against one Weibull": rate(detected(counts), trials),
        "by the stricter rule": rate(detected_strictly(counts), trials),
    }
table(rows, f"False alarms in simulated tests of {units:,} units. Each interval is for the rate in endless tests.")
if detected_strictly(one_mode["log-logistic"]) > 0.1 * trials:
    say("""So the stricter rule protects only against the curves on its list. With this many units, "two modes" can mean
    no more than "none of those curves". Only the failed parts can show that there are two causes.""")

# %% [markdown]
# ## What if there are only 30 or 100 units?
#
# Few engineers have thousands of units, and the paper's generators were 86. So we repeat both studies on smaller tests,
# with the same cut-off.

# %% tags=["open", "figure"]
fleet_size = 100
two_modes_by_size = {units: two_modes}
false = {name: {units: one_mode[name]} for name in one_population}
for size in {30, fleet_size, 300} - {units}:
    two_modes_by_size[size] = {weight: study(weight, mixture(weight), size) for weight in two_modes}
    for name, life in one_population.items():
        false[name][size] = study(name, life, size)

# %% jupyter={"source_hidden": true} tags=["figure"]
sizes = sorted(two_modes_by_size)
real = {}  # the tests of every weight together
for size in sizes:
    real[size] = [each for counts in two_modes_by_size[size].values() for each in counts]


def draw_rate(ax, counts_by_size, colour, marker):
    rates = [100 * detected(counts_by_size[size]) / trials for size in sizes]
    ax.plot(sizes, rates, marker=marker, ms=7, lw=2, color=colour, clip_on=False, zorder=3)


left, right = plots.panels(2, height=4.4, sharey=True, xscale="log", xlabel="Units in the test", ylim=(0, 108))
for weight, colour, marker in zip(two_modes, [plots.BLUE, plots.GREEN, plots.COLOURS[3]] * 2, "oDvPX*", strict=False):
    draw_rate(left, {size: two_modes_by_size[size][weight] for size in sizes}, colour, marker)
left.legend([percent(1 - weight) for weight in two_modes], title="Units in the\nsecond mode", loc="lower right")
left.set(title="Two modes are there\n(higher is better)", ylabel="Tests in which our rule reports two modes (%)")
draw_rate(right, false["lognormal"], plots.COLOURS[1], "s")
draw_rate(right, false["Weibull"], plots.COLOURS[-1], "^")
right.legend(["lognormal life", "Weibull life"], loc="upper left", fontsize=10)
right.set(title="Only one mode is there\n(lower is better)")
for ax in (left, right):
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.set_xlim(sizes[0] / 1.6, sizes[-1] * 1.6)

small_tests_miss = detected(real[30]) < 0.9 * tried
large_tests_invent = detected(false["lognormal"][sizes[-1]]) > 0.1 * trials
if small_tests_miss and large_tests_invent:
    title = "Small tests miss a second mode, and large ones can invent it"
elif small_tests_miss:
    title = "Small tests miss a second mode"
elif large_tests_invent:
    title = "Large tests can invent a second mode"
else:
    title = "At these sizes, the method seldom misses a mode or invents one"
left.figure.suptitle(title)
report.lead(
    left,
    f"Each point is {trials} simulated tests, in which about {1 - surviving:.0%} of the units fail. The two modes are "
    "the paper's, unless this run changes them. The lognormal is another common curve of life.",
    alt="Two panels against the size of the test: how often a real second mode is found, and how often a false one.",
)

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for size in sizes:
    studies = {f"two modes, γ = {weight:g}": counts for weight, counts in two_modes_by_size[size].items()}
    studies |= {f"one {name}": false[name][size] for name in false}
    rows[f"{size:,} units"] = {name: f"{detected(each)} ({detected_strictly(each)})" for name, each in studies.items()}
table(rows, f"How many of {trials} simulated tests report two modes. The stricter rule's count is in brackets.")

# %% [markdown]
# Two things could make even those rates too hopeful. Our rule averages over the prior, so a vaguer prior, nearer the
# paper's, counts against the second mode. And the paper's tests leave few survivors; it asks what would happen with
# more. We change each in turn.

# %% tags=["open", "figure"]
life = mixture(middle)
rng = stream("study", middle, fleet_size)  # the same tests as above
usual_tests = [simulated_test(life, fleet_size, rng) for _ in range(trials)]
short_tests = [simulated_test(life, fleet_size, rng, stop=life.b_life(50)) for _ in range(trials)]

unlisted_curve = study("log-logistic", LogLogistic(), fleet_size)
found_as_usual = detected(two_modes_by_size[fleet_size][middle])
found_if_vaguer = detected(count_each(usual_tests, widening=1e6 * eta_widening))
found_if_shorter = detected(count_each(short_tests))

# %% jupyter={"source_hidden": true} tags=["figure"]
say(f"""Take {fleet_size} units, {percent(middle)} of them in mode a. The second mode is detected in {found_as_usual} of
{trials} tests. With the prior's limits for η a million times wider, it is {found_if_vaguer}. **If the test stops when
half the units have failed, it is {found_if_shorter}.**""")
if found_if_shorter < found_as_usual / 2:
    say("""A mode can't be seen until it has caused enough failures. So finding none says little about a young fleet,
    whose wear-out may be still to come.""")
say(f"""At that size, the stricter rule takes one log-logistic population for two in
{detected_strictly(unlisted_curve)} of {trials} tests.""")

# %% [markdown]
# ## Does it recover the true values?
#
# The paper prints its estimates for weights of 0.25, 0.5 and 0.75. The first two are near the truth. For the third it
# gets a weight of 0.61, and half the true life for mode a, and it blames the cut-off for hiding late failures.
# We repeat each test 1,000 times, and keep each posterior's mean and standard deviation (sd).
#
# Sampling 1,000 posteriors would be slow, so we sample one. It belongs to a *pilot*: an average test of an eighth the
# size, whose posterior is wide enough to cover the rest. Two posteriors with one prior differ only by the ratio of
# their likelihoods, so weighting the pilot's draws by that ratio gives each repeat's posterior.


# %% tags=["open"]
def log_bin_chances(draws, edges):
    """A row for each bin of age, and a column for each draw of the five parameters."""
    with np.errstate(over="ignore"):
        a = reliability(edges[:, None], draws.beta_a.to_numpy(), draws.eta_a.to_numpy())
        b = reliability(edges[:, None], draws.beta_b.to_numpy(), draws.eta_b.to_numpy())
    weight = draws.weight.to_numpy()
    chances = -np.diff(weight * a + (1 - weight) * b, axis=0)
    return np.log(np.maximum(chances, 1e-300))


def reweighted(draws, pilot, tallies, edges):
    """The posterior mean and sd for each tally, and how many equal draws its weighted ones are worth."""
    log_chances = log_bin_chances(draws, edges)
    values = draws.to_numpy()
    means = []
    sds = []
    worth = []
    for tally in tallies:
        shares = special.softmax((tally - pilot) @ log_chances)
        mean = shares @ values
        means.append(mean)
        sds.append(np.sqrt(shares @ (values - mean) ** 2))
        worth.append(1 / np.sum(shares**2))
    names = draws.columns
    return {"mean": pd.DataFrame(means, columns=names), "sd": pd.DataFrame(sds, columns=names), "worth": worth}


# %% tags=["open"]
def repeated(life, size, edges=edges, order_by="beta"):
    """The results of 1,000 tests, or None if the pilot's draws can't stand for them."""
    if size < 500:  # so small a pilot has too many empty bins
        return None
    chances = -np.diff(life.reliability(edges[:-1]), append=0)
    tallies = stream("repeats", dict(life.params), size).multinomial(size, chances, 1000)
    pilot = np.round(chances * size / 8)
    prior = prior_for(binned(tallies[0], edges))
    runs = []
    for run in range(6):  # until there are draws enough
        posterior = ru.sample_mixture(binned(pilot, edges), seed=seed + run, prior=prior, order_by=order_by)
        if posterior.converged:
            runs.append(pd.DataFrame(dict(posterior.draws)))
            results = reweighted(pd.concat(runs), pilot, tallies, edges)
            if np.median(results["worth"]) >= 100:
                return results
    return None


# %% [markdown]
# The paper calls an error of a fifth less than ideal, so we count the truth as recovered if the typical estimate of
# every parameter is nearer than that.

# %% tags=["open"]
table_3 = report.read("table3.csv", index_col=["weight", "parameter"])
spread = {}
typical_errors = []
for weight in table_3.index.unique("weight").intersection(weights):
    if results := repeated(mixture(weight), units):
        spread[weight] = results
        errors = results["mean"] / pd.Series(dict(mixture(weight).params)) - 1
        typical_errors.append(errors.abs().median().max())
recovers = max(typical_errors) < 0.2 if spread else None

# %% [markdown]
# If the cut-off caused the poor result, other tests with that cut-off should sometimes come out as badly. We count
# those that put the life of mode a as far too low. The paper's [uncertainties fit a tenth of its stated
# units](#Do-the-digits-of-Table-3-hold?), so we try that size too, with the cut-off and without.

# %% tags=["open"]
poor = table_3.loc[(0.75, "eta_a")]
designs = {}
if 0.75 in spread:
    designs["full size"] = spread[0.75]
    designs["a tenth"] = repeated(mixture(0.75), units // 10)
    designs["a tenth, no cut-off"] = repeated(mixture(0.75), units // 10, bin_edges(mixture(0.75).b_life(99.9)))

as_poor = {}
for design, results in designs.items():
    if results:
        as_poor[design] = np.sum(results["mean"].eta_a / eta_a <= poor["mean"] / poor["true"])

plausible = 5  # of 1,000: within the central 99%, as for every simulated figure
if as_poor.get("full size", 0) >= plausible:
    cutoff_to_blame = True
elif as_poor.get("a tenth", plausible) >= plausible:
    cutoff_to_blame = None  # it turns on how many units the author really used
else:
    cutoff_to_blame = False

# %% jupyter={"source_hidden": true}
design_words = {
    "full size": f"{units:,} units",
    "a tenth": f"{units // 10:,} units",
    "a tenth, no cut-off": f"{units // 10:,} units, run until nearly all have failed",
}
if as_poor:
    rows = {design_words[design]: {"as poor as the paper's": rate(n, 1000)} for design, n in as_poor.items()}
    table(rows, "Simulated tests with a weight of 0.75.")

if spread:
    finding = f"Each estimate is typically within {max(typical_errors):.0%} of the truth."
    key = f"typically within {max(typical_errors):.0%}"
else:
    finding = "This run's tests are too small, or too unlike the paper's, for our way of repeating them."
    key = "not repeated"
if cutoff_to_blame is True:
    finding += " Tests stopped in the same way do sometimes come out as poorly."
elif cutoff_to_blame is False:
    finding += " Tests stopped in the same way almost never come out as poorly, even with a tenth of the units."
elif "a tenth" in as_poor:
    finding += f""" Stopping early can't explain the poor trial if it had {units:,} units. It could with
    {units // 10:,}"""
    finding += ", which is the size that his other uncertainties fit." if as_printed else "."
report.conclude("recovers", [recovers, cutoff_to_blame], finding, key=key)

# %% [markdown]
# ## Would the author's own signs have done better?
#
# The author gives two signs of his own, which we try on 1,000 repeats.
# One is a posterior for the weight that is sharp, and far from 0 and 1. The other is two shapes whose posteriors hardly
# overlap. He sets no thresholds, so we accept whatever is as clear as his result for the generators. We name the modes
# by their lives here, since naming them by shape would pull the shapes apart.

# %% tags=["open", "figure"]
table_4 = report.read("table4.csv", index_col="parameter")


def shapes_apart(mean, sd):
    return abs(mean.beta_b - mean.beta_a) / (sd.beta_a + sd.beta_b)


signs = {}
for name, life in {"two modes": mixture(middle), "one lognormal": one_population["lognormal"]}.items():
    if results := repeated(life, units, order_by="eta"):
        mean = results["mean"]
        sd = results["sd"]
        sharp = (sd.weight <= table_4.sd.weight) & mean.weight.between(0.1, 0.9)
        apart = shapes_apart(mean, sd) >= shapes_apart(table_4["mean"], table_4.sd)
        signs[name] = {"a sharp weight": sharp.sum(), "shapes apart": apart.sum()}

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for name, shown_by in signs.items():
    rows[name] = {sign: rate(n, 1000) for sign, n in shown_by.items()}
if rows:
    table(rows, f"Simulated tests of {units:,} units that show each of the author's signs.")
else:
    say("This run's tests are too small, or too unlike the paper's, for our way of repeating them.")
fooled = signs.get("one lognormal")
if fooled and fooled["a sharp weight"] > 500 > fooled["shapes apart"]:
    say("""The sharp weight, on which his trials rely, is fooled as our rule is. His second sign does much better on
    this lognormal, because its two fitted modes have similar shapes. So look at the shapes before believing a
    count.""")

# %% [markdown]
# ## Do the generators have two modes?
#
# The paper's real data are 45 failures and 41 survivors. It finds early failure with a shape near 0.3 in about 41% of
# the generators, and wear-out with a shape near 2 in the rest. The data appear only as a picture, so we can't check
# that. We ask what such data can show, by **simulating** fleets from the paper's estimates. We keep
# those with the paper's counts, which include four failures at age zero.

# %% tags=["open"]
estimated = ru.Life("mixture", **report.read("table4.csv", index_col="parameter")["mean"])
oldest = ru.UniformCensoring.for_share(estimated, 45 / 86).limit
rng = stream("generators")
fleets = []
while len(fleets) < trials:
    lives = estimated.sample(86, rng)
    reached = rng.uniform(1, oldest, 86)
    failed = lives < reached
    if np.sum(failed) == 45 and np.sum(lives < 0.5) == 4:
        lives[lives < 0.5] = 0  # failed on the first start
        fleets.append((lives[failed], reached[~failed]))

# %% [markdown]
# A failure at age zero breaks the likelihood, because with a shape below 1 the density there is infinite. The paper
# doesn't say what it did about that. One can count such units as failed before some small age, or leave them out as
# dead on arrival. We try both.

# %% tags=["open"]
before = 0.5 if zero_time in (None, "omit") else zero_time
zeros_kept = count_each(ru.LifeData.from_times(*fleet, zero_time=before) for fleet in fleets)
zeros_omitted = count_each(ru.LifeData.from_times(*fleet, zero_time="omit") for fleet in fleets)

by_evidence = np.argsort([each.probability[2] for each in zeros_kept])
typical_fleet = fleets[by_evidence[trials // 2]]

# %% jupyter={"source_hidden": true}
report.conclude(
    "generators",
    None,
    f"""The paper doesn't print the data. Fleets simulated from its estimates show both modes in {detected(zeros_kept)}
    of {trials}, or in {detected(zeros_omitted)} without the four units that failed on their first start.""",
    key=f"{detected(zeros_kept)} of {trials} simulated",
)

# %% jupyter={"source_hidden": true} tags=["figure"]
say(f"""The stricter rule withholds a detection wherever a lognormal or a gamma would explain the data about as well.
It detects the second mode in {detected_strictly(zeros_kept)} of these {trials} fleets, or in
{detected_strictly(zeros_omitted)} without the zeros.""")

# %% [markdown]
# The posterior also gives the share failed by each age, and each unit's
# chance of belonging to mode a. We show them for the simulated fleet whose evidence is in the middle of the range.
# Whoever has the real data can pass them as `data_file`.

# %% tags=["open", "figure"]
if data_file:
    generators = ru.read_life_data(data_file, zero_time=zero_time)
else:
    generators = ru.LifeData.from_times(*typical_fleet, zero_time=zero_time or before)
generator_modes = count(generators)
posterior = ru.sample_mixture(generators, seed=seed, prior=prior_for(generators))

# %% jupyter={"source_hidden": true} tags=["figure"]
whose = "the simulated fleet"
if data_file:
    whose = "your data"
    say(f"This run analyses {text(PureWindowsPath(data_file).name)} in place of that fleet.")
in_this_fleet = f"""In {whose}, two modes have a probability of {chance(generator_modes.probability[2])} against one
Weibull. By the stricter rule it is {chance(generator_modes.several)}."""
if data_file:
    in_this_fleet = " ".join([in_this_fleet, *generator_modes.notes])
say(in_this_fleet)

if posterior.converged:
    left, right = plots.panels(2, height=3.4)
    plots.probability(generators, ax=left)
    ages = np.geomspace(*left.get_xlim(), 60)
    band = posterior.reliability(ages)
    left.fill_between(ages, 100 * (1 - band.high), 100 * (1 - band.low), color=plots.COLOURS[1], alpha=0.2, lw=0)
    left.plot(ages, 100 * (1 - band.median), color=plots.COLOURS[1])
    members = posterior.membership()
    broken = members[members.upper < np.inf]
    running = members[(members.upper == np.inf) & (members.lower > 0)]
    right.plot(broken.upper, broken.mode_a, "x", color=plots.COLOURS[1], label="failed")
    right.plot(running.lower, running.mode_a, ">", mfc="white", color=plots.COLOURS[0], label="still running")
    right.set(xscale="log", xlabel="Age", ylabel="Probability of mode a", ylim=(0, 1.03))
    right.legend(loc="lower left")
    show(
        left,
        f"For {whose}. On the left is a Weibull plot, where one mode would be a straight line. The points are the "
        "data, and the band contains 90% of the posterior. On the right is each unit's chance of belonging to mode a.",
        alt="Points on a Weibull plot inside a curved band, and each unit's probability of mode a against its age.",
    )
else:
    say("Its posterior did not converge, so it is not shown.")

# %% [markdown]
# ## Why not just split the data at the bend?
#
# Two modes often show as a bend on a Weibull plot. The custom is to pick an age at the bend, and fit one straight line
# to the failures before it and another to those after. The paper objects that the survivors have to go somewhere, and
# nothing says where. We try every split of the same simulated fleet, with three rules for its survivors. The zeros are
# left out, since the plot has no place for them. As with any value read off a graph, a change of over 10% counts.

# %% tags=["open"]
failures, survivors = typical_fleet
failures = failures[failures > 0]


def split_shapes(age, survivors_split_at):
    early = ru.LifeData.from_times(failures[failures < age], survivors[survivors < survivors_split_at])
    late = ru.LifeData.from_times(failures[failures >= age], survivors[survivors >= survivors_split_at])
    return ru.fit_ranks(early).params["beta"], ru.fit_ranks(late).params["beta"]


splits = np.unique(failures)[8:-7]  # at least seven failures on each side
shapes_by_rule = {
    "survivors split by age": [split_shapes(age, age) for age in splits],
    "all with the early failures": [split_shapes(age, np.inf) for age in splits],
    "all with the late failures": [split_shapes(age, 0) for age in splits],
}

shapes = np.array(list(shapes_by_rule.values()))  # by rule, by split, and early or late
moved_by_rule = np.max(shapes.max(axis=0) / shapes.min(axis=0))
moved_by_split = np.max(shapes.max(axis=1) / shapes.min(axis=1))
arbitrary = moved_by_split > 1.1 and moved_by_rule > 1.1

# %% jupyter={"source_hidden": true} tags=["figure"]
panels = plots.panels(2, height=3.2, xscale="log", xlabel="Age of the split", ylabel="Fitted shape β")
for side, (title, name) in enumerate({"Early line": "beta_a", "Late line": "beta_b"}.items()):
    ax = panels[side]
    for rule, style, fitted in zip(shapes_by_rule, ("-", "--", "-."), shapes, strict=True):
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
late_shapes = f"{shapes[..., 1].min():.1f} to {shapes[..., 1].max():.1f}"
report.conclude(
    "no_split",
    arbitrary,
    f"""Splitting one simulated fleet at different ages gives the late mode a shape of anything from {late_shapes}. The
    mixture needs no such choice.""",
    key=f"shape {late_shapes}",
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do Gray's actuators have two modes?
#
# [Gray (1985)](gray_1985.ipynb) saw bends in the plots of three sets of Space Shuttle valve actuators, and suggested
# two failure modes. Those are real data, so we can count their modes, with every failure kept. The survivors' ages
# aren't printed. We give each the age of the last failure in its table, and then twice that.

# %% tags=["open"]
gray_units = report.read("gray_1985/samples.csv", index_col="table").units
two_in_gray = {}
for k, valve in {2: "coolant valve", 5: "main fuel valve", 4: "two main valves"}.items():
    times = report.read(f"gray_1985/table{k}.csv").time.to_numpy()
    two_in_gray[valve] = {}
    for guess, factor in {"survivors as old": 1, "twice as old": 2}.items():
        actuators = ru.LifeData.from_times(times, np.full(gray_units[k] - len(times), factor * times.max()))
        two_in_gray[valve][guess] = count(actuators).probability[2]

# %% jupyter={"source_hidden": true}
table(two_in_gray, "The probability of two modes in Gray's actuators, against one Weibull, from even odds.", digits=2)
chances = pd.DataFrame(two_in_gray).to_numpy()
gray = f"""In Gray's actuators, two modes have a probability of {chances.min():.2f} to {chances.max():.2f}, depending on
the set and on the survivors' unprinted ages. Fleets so small can easily hide a second mode."""
say(gray)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What are the estimates for the fleet?

# %% jupyter={"source_hidden": true}
NAMES = {"weight": "weight γ", "eta_a": "η of a", "beta_a": "β of a", "eta_b": "η of b", "beta_b": "β of b"}
if posterior.converged:
    summary = posterior.summary()
    rows = {}
    for name, label in NAMES.items():
        rows[label] = {"median": summary["median"][name], "90% interval": (summary["5%"][name], summary["95%"][name])}
        rows[label] |= {"the paper's mean": table_4["mean"][name], "the paper's sd": table_4.sd[name]}
    caption = f"The posterior for {whose}, beside the paper's for the real generators."
    table(rows, " ".join([caption, *posterior.notes]))
    b10 = posterior.b_life(10)
    say(f"""A tenth of the units fail by the age of {number(b10.median)}, with a 90% interval from {number(b10.low)} to
    {number(b10.high)}. We give medians, because the mean of an η can depend on the prior's upper limit, here
    {number(posterior.prior.eta[1])}.""")
    if not data_file:
        say("The fleet was drawn from the paper's estimates, so agreement confirms nothing.")
else:
    say("The posterior did not converge, so there are none.")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What is wrong with the printed equations?
#
# The paper's equation 7, as printed, has the sums outside the products:
#
# $$\left[\gamma \prod f_a(t) + (1-\gamma) \prod f_b(t)\right]
# \left[\gamma \prod R_a(t) + (1-\gamma) \prod R_b(t)\right].$$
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
gap = log_likelihood(sample, middle) - equation_7

mean_by_equation_6 = stats.beta(1 / 2, 1 / 2).mean()
mean_by_equation_7 = stats.beta(3 / 2, 1 / 2).mean()

# %% [markdown]
# The priors $1/\beta$ and $1/\eta$ are *improper*, which means that their total is infinite. That is harmless if the
# likelihood dies away at the extremes. In a mixture it doesn't, because a mode can move off to any distance and leave
# the other to explain all the data. Below we simulate 100 units of mode b alone, add a second mode of weight 1%, and
# send it away.

# %% tags=["open"]
lone = simulated_test(mode_b, 100, stream("one mode"), stop=mode_b.b_life(85))
lone_fit = ru.fit(lone)
kept_mode = {"beta_b": lone_fit.params["beta"], "eta_b": lone_fit.params["eta"]}

powers = np.linspace(-12, 30, 200)
relative = []
for power in powers:
    with_spare = ru.Life("mixture", weight=0.01, beta_a=1, eta_a=eta_b * 10**power, **kept_mode)
    relative.append(np.exp(with_spare.log_likelihood(lone) - lone_fit.loglik))
levels_off = np.isclose(relative[-1], relative[-40], atol=0)

# %% jupyter={"source_hidden": true}
ax = plots.axes("η of the spare mode ÷ true η, as a power of ten", "Likelihood ÷ that of one mode", height=2.9)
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
right_with_power = np.allclose(np.exp(-(t**beta_b) / eta_b**beta_b), mode_b.reliability(t))
right_with_eta = np.allclose(np.exp(-(t**beta_b) / eta_b), mode_b.reliability(t))

# %% jupyter={"source_hidden": true}
answers = {
    "equation2.form": right_with_power and not right_with_eta,
    "equation7.model": np.isclose(gap, 0),
    "equation7.prior": np.isclose(mean_by_equation_6, mean_by_equation_7),
    "priors.proper": not levels_off,
}
notes = {
    "equation7.model": f"The sums and products are interchanged, which moves ln L by {number(abs(gap))}. Table 3 "
    "could not have come from that form, so the slip is in the writing and not in the author's program.",
    "equation7.prior": f"A lost minus sign moves the prior mean from {mean_by_equation_6:g} to "
    f"{mean_by_equation_7:g}. It is a misprint, or a misreading in the scan.",
    "priors.proper": f"The likelihood levels off at {number(relative[-1], 2)} times one mode's, so the integral "
    "is infinite. With plenty of failures from both modes the level is too low for a walk ever to find.",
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
    bars, _ = np.histogram(sample.lower[sample.is_exact], 18, range=(0, cutoff))
    tallest_to_the_left = np.maximum.accumulate(bars)
    tallest_to_the_right = np.maximum.accumulate(bars[::-1])[::-1]
    lesser_hump = np.minimum(tallest_to_the_left, tallest_to_the_right)
    return np.max(lesser_hump - bars) / bars.max()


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
    ax.hist(sample.lower[sample.is_exact], BARS, range=(0, cutoff), edgecolor="white", lw=0.4)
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
LEFT_OUT = "This run leaves out that weight."
answers = {"figure3.overlap": overlap > 0.1 and a_outlives_b > 0.01, "cutoff.mode_b": running_b > 0.14}
notes = {
    "figure3.overlap": f"They share {overlap:.0%} of their area, and a outlives b {a_outlives_b:.0%} of the time.",
    "cutoff.mode_b": f"The share is {percent(running_b, 4)}.",
}
for weight, plain_to_author in {0.01: False, 0.25: True, 0.5: True, 0.75: False, 0.99: False}.items():
    claim = f"histogram.{weight}"
    answers[claim] = None
    notes[claim] = LEFT_OUT
    if weight in dips:
        notes[claim] = f"The dip is {dips[weight]:.0%}."
        agrees = (dips[weight] > 0.1) == plain_to_author
        if agrees or not 0.05 < dips[weight] < 0.15:
            answers[claim] = agrees
report.check(answers, notes)

# %% [markdown]
# The paper's Table 2 counts the failures and survivors of each mode. Those counts came from the author's random
# numbers, so we can't match their digits. We ask whether each lies within the central 99% of what his recipe gives.

# %% tags=["open"]
table_2 = report.read("table2.csv", index_col="weight")
rng = stream("table 2")
recipe_gives = {}
for weight in table_2.index:
    of_a = [weight * (1 - running_a), weight * running_a]
    of_b = [(1 - weight) * (1 - running_b), (1 - weight) * running_b]
    recipe_gives[weight] = pd.DataFrame(rng.multinomial(units, of_a + of_b, 20_000), columns=table_2.columns)

all_tests = pd.concat(recipe_gives.values())
percent_surviving = 100 * (all_tests.survivors_a + all_tests.survivors_b) / units

# %% jupyter={"source_hidden": true}
answers = {}
notes = {}
for weight, tallies in recipe_gives.items():
    for column in tallies:
        claim = f"table2.{weight}.{column}"
        if weight in weights:
            answers[claim] = tallies[column].to_numpy()
        else:
            answers[claim] = None
            notes[claim] = LEFT_OUT
answers["table2.survivors"] = percent_surviving.to_numpy()
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the digits of Table 3 hold?
#
# Table 3 gives the posterior's mean and sd for three weights. We judge each against its spread over our 1,000 repeats,
# and also try tests a tenth the size.


# %% tags=["open"]
def share_beyond(weight, results):
    """For each printed mean and sd, the share of the repeats that lie beyond it, on its nearer side."""
    shares = {}
    for kind in ("mean", "sd"):
        below = results[kind].lt(table_3.loc[weight][kind]).mean()
        shares[kind] = np.minimum(below, 1 - below)
    return pd.DataFrame(shares)


beyond = {weight: share_beyond(weight, results) for weight, results in spread.items()}
beyond_at_a_tenth = {}
for weight in spread:
    results = designs["a tenth"] if weight == 0.75 else repeated(mixture(weight), units // 10)
    if results:
        beyond_at_a_tenth[weight] = share_beyond(weight, results)

# %% [markdown]
# As a rough check on the repeats, and for the paper's Figure 9, we sample the posterior of one test directly.

# %% tags=["open"]
shown = 0.75 if 0.75 in weights else middle
one_sample = binned(tally_of(samples[shown]))
direct = ru.sample_mixture(one_sample, seed=seed, prior=prior_for(one_sample))
low, high = np.quantile(direct.draws["weight"], [0.005, 0.995])
weight_is_sharp = low > 0.1 and high < 0.9

# %% jupyter={"source_hidden": true}
import seaborn as sns

if direct.converged:
    ax = plots.axes(height=3.6)
    sns.scatterplot(x=direct.draws["weight"], y=direct.draws["eta_a"], s=8, alpha=0.3, lw=0, rasterized=True, ax=ax)
    ax.plot(shown, eta_a, "k+", ms=14, mew=2)
    plots.note(ax, "the truth", (shown, eta_a), (10, -6))
    if shown == 0.75 and as_printed:
        printed_weight = table_3.loc[(0.75, "weight")]
        at = (printed_weight["mean"], poor["mean"])
        ax.errorbar(*at, xerr=printed_weight.sd, yerr=poor.sd, fmt="D", color=plots.COLOURS[1])
        plots.note(ax, "the paper's mean ± sd", at, (8, -8), plots.COLOURS[1])
    ax.set(xlabel="Weight γ", ylabel="Characteristic life of mode a", yscale="log")
    show(
        ax,
        f"Each dot is a draw from our posterior, for one simulated test with a true weight of {shown:g}.",
        alt="A cloud of posterior draws of the weight and the life of mode a, with the true values marked.",
    )
if direct.converged and shown in spread:
    usual = spread[shown]["sd"].weight.quantile([0.05, 0.95])
    say(f"""The sd of the weight is {number(direct.draws["weight"].std(), 2)} in this test. In nine repeats of ten it is
    {span(usual, lambda sd: number(sd, 2))}.""")

# %% jupyter={"source_hidden": true}
TAIL = 0.005  # on each side of the central 99%


def matches(shares):
    return int((shares >= TAIL).sum(axis=None))


rows = {}
fit_a_tenth = []
for weight in spread:
    rows[f"γ = {weight:g}"] = {f"{units:,} units": matches(beyond[weight])}
    if weight in beyond_at_a_tenth:
        rows[f"γ = {weight:g}"][f"{units // 10:,} units"] = matches(beyond_at_a_tenth[weight])
        if as_printed and matches(beyond_at_a_tenth[weight]) >= 9 and matches(beyond[weight]) <= 5:
            fit_a_tenth.append(weight)
if rows:
    table(rows, "How many of the ten printed means and sds for each weight lie within the central 99% of the repeats.")
too_wide = f"""The paper's uncertainties for weights of {listed(map(percent, fit_a_tenth))} are as wide as
{units // 10:,} units would give, though it reports {units:,}."""
if fit_a_tenth:
    say(f"""**{too_wide}** A tenth of the data makes a posterior about three times as wide. Perhaps the walks were run
    on part of each sample. The paper doesn't say, so the match is evidence and not proof.""")


# %% jupyter={"source_hidden": true}
def table_3_note(weight, name, kind):
    share = beyond[weight].loc[name, kind]
    sentences = []
    if 0 < share < 3 * TAIL:
        sentences.append("It lies at the edge of the range, so other random numbers could change this verdict.")
    if share < TAIL:
        if weight in fit_a_tenth and beyond_at_a_tenth[weight].loc[name, kind] >= TAIL:
            sentences.append(f"It fits a sample of {units // 10:,} units.")
        elif (weight, name, kind) == (0.75, "eta_a", "mean") and "a tenth" in as_poor:
            sentences.append(f"With {units // 10:,} units, {as_poor['a tenth']} of 1,000 repeats are as low.")
        else:
            sentences.append("We can show no cause.")
    return " ".join(sentences)


answers = {}
notes = {}
for weight, name in table_3.index:
    for kind in ("mean", "sd"):
        claim = f"table3.{weight}.{name}.{kind}"
        if weight not in spread:
            answers[claim] = None
            notes[claim] = "This run leaves out that weight, or its tests can't be repeated in our way."
            continue
        answers[claim] = spread[weight][kind][name].to_numpy()
        if as_printed:
            notes[claim] = table_3_note(weight, name, kind)
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What else could explain the poor estimate?
#
# The paper's own figures hold two clues. Any set of parameters implies a share of survivors, the reliability at the
# cut-off. A fit that used all the survivors should imply about the share that the paper's Table 2 counts.

# %% tags=["open"]
survivor_shares = {}
for weight in table_3.index.unique("weight"):
    counted = table_2.loc[weight]
    fitted = ru.Life("mixture", **table_3.loc[weight]["mean"])
    survivor_shares[weight] = {
        "counted in Table 2": 100 * (counted.survivors_a + counted.survivors_b) / counted.sum(),
        "implied by Table 3's means": 100 * fitted.reliability(1800),
    }
sds_to_maximum = (poor.maximum - poor["mean"]) / poor.sd

# %% jupyter={"source_hidden": true}
rows = {f"γ = {weight:g}": shares for weight, shares in survivor_shares.items()}
table(rows, "Survivors at the paper's cut-off, as a percentage of all units.")
say(f"""The poor trial implies too few survivors, so the author may be right that they are involved. The second clue is
the greatest life of mode a that its walk reached. That is printed as {poor.maximum:.1f}, which is exactly the true
value, and lies {number(sds_to_maximum, 2)} sds above the mean. It suggests a cap on the walk, or a start at the truth,
though the paper says that it started elsewhere.""")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How are the paper's statements judged?
#
# Figure 9's posterior for the weight is "sharp" if 99% of it lies between 0.1 and 0.9. That the author's walks didn't
# settle at the extreme weights is a fact about his program, which our rule can neither confirm nor refute.

# %% jupyter={"source_hidden": true}
stated_survivors = {"section 1": 41, "section 5": 45}
answers = {
    "detect.middle": reliable,
    "detect.no_phantoms": alarms_are_rare["Weibull"],
    "cutoff.to_blame": cutoff_to_blame,
    "figure9.sharp": weight_is_sharp if direct.converged and shown == 0.75 else None,
    "split.arbitrary": arbitrary,
    "hu25.survivors": stated_survivors["section 1"] == stated_survivors["section 5"],
}
notes = {
    "detect.middle": f"Our rule detects them in {hits} of {tried} simulated tests.",
    "detect.no_phantoms": f"Judged on a Weibull life, as in the paper: {alarms['Weibull']} false alarms in {trials} "
    f"simulated tests. A lognormal life, which it didn't try, gives {alarms['lognormal']} by our rule.",
    "split.arbitrary": f"In the simulated fleet, the split moves a shape by a factor of up to {moved_by_split:.1f}, "
    f"and the survivors by up to {moved_by_rule:.1f}.",
    "hu25.survivors": "Section 5 has 45, the number of failures. It is a misprint, or a misreading in the scan.",
}
if as_poor:
    tallies = "; ".join(f"{n} with {design_words[design]}" for design, n in as_poor.items())
    notes["cutoff.to_blame"] = f"Of 1,000 repeats, so many put η of a as far too low: {tallies}."
for weight in (0.01, 0.99):
    ours = LEFT_OUT
    if weight in rare:
        ours = f"In our one test, two modes have a probability of {chance(rare[weight])}."
    answers[f"detect.{weight}"] = None
    notes[f"detect.{weight}"] = f"The paper doesn't print its test of settling. {ours}"
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
finds = "finds" if hits >= 0.9 * tried else "often misses"
headline = f"With {units:,} units, his model with our rule {finds} a real second mode."
if not alarms_are_rare["lognormal"]:
    headline += " It also reports one for a single mode that doesn't follow a Weibull."
missed = [1 - detected(counts) / trials for counts in two_modes_by_size[fleet_size].values()]
headline += f" With {fleet_size} units it misses {span(missed, '{:.0%}'.format)} of real ones, depending on the mix"
if found_if_shorter < trials / 4:
    headline += ", and nearly all if the test ends before the later mode has done much"
headline += "."

findings = ["We mend a misprint in the paper's main equation, and measure how often its method misses or misleads."]
if data_file:
    findings.append(in_this_fleet)
if fit_a_tenth:
    findings.append(too_wide)
report.finish(
    findings,
    headline=headline,
    advice=f"""Compute `reliab_utils.count_modes(data, 2).several` for your records. Above 0.9, no common single curve
    fits, so examine the failed parts for a second cause. With about {fleet_size} units or fewer, a lower value doesn't
    rule one out.""",
    related={"gray_1985": gray},
)
