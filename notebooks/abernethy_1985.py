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
# # Abernethy 1985: can an interval from three failures be trusted?
#
# Kenneth C. Abernethy, *A Monte Carlo Study of Weibull Reliability Analysis for Space Shuttle Main Engine Components*,
# NASA/ASEE Summer Faculty Fellowship report N86-24508, 1985.
#
# Engineers had to estimate the life of a Space Shuttle engine's parts from fewer than five failures. A 90% *confidence
# interval* around such an estimate should contain the true value nine times in ten, but its theory assumes dozens of
# failures. So Abernethy tested it on simulated *fleets*, whose parts are of all ages.

# %% jupyter={"source_hidden": true} tags=["parameters"]
samples_per_cell = 10000
betas = [1.5, 2.0, 3.0]
failures = [3, 5, 10, 20]
mean_sample_size = 50
level = 0.9
stop_at_failure = False
exact_limits = False
inspections = 4
calibration_samples = 1000
seed = 1985

# %% jupyter={"source_hidden": true}
from reliab_utils import DataError, plots
from reliab_utils.report import Report, attempt, listed, number, percent, rate, say, show, span, table

report = Report("abernethy_1985", globals())
report.opening()

betas = sorted(betas)
failures = sorted(failures)
if failures[-1] > 0.8 * mean_sample_size:
    raise DataError(
        f"{failures[-1]} failures are more than 80% of a mean sample size of {mean_sample_size}. "
        "Lower failures, or raise mean_sample_size."
    )


def points(share):
    return f"{share:.1%}"


# %% [markdown]
# ## What did he simulate?
#
# Each simulated part has a *Weibull* life, so that its chance of failing by age $t$ is
#
# $$F(t) = 1 - e^{-(t/\eta)^\beta}.$$
#
# The *characteristic life* $\eta$ sets the scale of time, and is always 100 here. The *shape* $\beta$, which is the
# slope of a Weibull plot, says how fast the risk grows with age. The *B10 life* is the age by which 10% of parts have
# failed, and likewise for other percentages.
#
# Most real parts left their tests unbroken, for reasons of their own. So each simulated part also draws a random age
# at which it leaves, and we see whichever comes first, its failure or its leaving. Parts are added until the sample
# has a set number of failures, $r$. Each pair of a shape and a number of failures is one *cell* of his study.

# %% tags=["open"]
from itertools import pairwise, product

import numpy as np
import pandas as pd
from scipy import optimize, stats

import reliab_utils as ru


def weibull(beta):
    return ru.Life("weibull", beta=beta, eta=100)


def leaving(beta, r):
    """Ages of leaving, spread evenly up to the limit at which r failures take the mean sample size."""
    return ru.UniformCensoring.for_share(weibull(beta), r / mean_sample_size)


cells = list(product(betas, failures))
fewest = failures[0]
middle = betas[len(betas) // 2]  # the true shape in every study that needs only one
life = weibull(middle)
example = ru.draw_sample(life, leaving(middle, fewest), failures=fewest, seed=seed)

# %% jupyter={"source_hidden": true} tags=["figure"]
show(
    plots.histories(example),
    f"One simulated sample of his kind, with a shape of {middle:g}. It took {example.units} parts to see {fewest} "
    "failures. Each line is a part, and a cross is a failure.",
    alt="Horizontal lines, one for each part, sorted by age. A few end in a cross for a failure.",
)

# %% [markdown]
# ## How did his program find an interval?
#
# The *likelihood* $L$ is the probability of the data, taken as a function of $\beta$ and $\eta$. With ages $x_i$, of
# which $r$ are failures,
#
# $$\ln L = r\ln\beta - r\beta\ln\eta + (\beta - 1)\sum_{\text{failed}}\ln x_j - \sum_{\text{all}} (x_i/\eta)^\beta.$$
#
# The estimates are at its peak. To test a value $t$ for the age by which a share $p$ has failed, the program finds the
# best fit that has that value. Twice its shortfall from the peak of $\ln L$ is the *likelihood-ratio statistic*. The
# interval keeps every $t$ whose statistic is below a *critical value* from the chi-squared distribution. **That last
# step is the assumption under test**, for it is exact only with endless failures.


# %% tags=["open"]
def log_l(data, beta, eta):
    x = data.lower
    r = data.failures
    failed_term = (beta - 1) * np.log(x[data.is_exact]).sum()
    return r * np.log(beta) - r * beta * np.log(eta) + failed_term - np.sum((x / eta) ** beta)


def statistic(fit, t, p):
    def shortfall(log_beta):
        beta = np.exp(log_beta)
        eta = t / (-np.log(1 - p)) ** (1 / beta)  # the η that makes F(t) = p
        return fit.loglik - log_l(fit.data, beta, eta)

    return 2 * optimize.minimize_scalar(shortfall, bounds=(-4, 5)).fun


critical = stats.chi2.ppf(level, df=1)

fit = ru.fit(example)
b10_limits = [t for t in fit.interval("B10", level) if 0 < t < np.inf]
at_limits = [statistic(fit, t, p=0.1) for t in b10_limits]
assert np.allclose(at_limits, critical, rtol=1e-3)  # his equations give the package's interval

# %% [markdown]
# The paper says that the program stepped outwards from the estimate until a value was
# rejected, but not how long a step was. Its one printout gives that away, for every printed limit lies a whole number
# of steps from its estimate. A step is 5% of the estimate for a life, and 0.1 for the shape.
#
# So his limits are the *exact limits* that software gives today, rounded outwards. We take it that his simulation
# searched in the same way, and judge him by these *stepped limits*, unless `exact_limits` is set. His simulation is
# then this loop, here for the B10 life in one cell. The share of intervals that contain the truth is their *coverage*.

# %% tags=["open"]
LIFE_STEP = 0.05
SHAPE_STEP = 0.1


def stepped(limits, estimate, step):
    low, high = limits
    steps_down = np.ceil((estimate - low) / step)
    steps_up = np.ceil((high - estimate) / step)
    return estimate - steps_down * step, estimate + steps_up * step


# %% tags=["open", "figure"]
rng = np.random.default_rng([seed, 0])
hundred = [ru.draw_sample(life, leaving(middle, fewest), failures=fewest, seed=rng) for _ in range(100)]

contained = 0
for sample in hundred:
    fit = ru.fit(sample)
    estimate = fit.b_life(10)
    low, high = stepped(fit.interval("B10", level), estimate, LIFE_STEP * estimate)
    contained += low <= life.b_life(10) <= high

# %% jupyter={"source_hidden": true} tags=["figure"]
say(f"""With {fewest} failures, {contained} of these 100 intervals contain the true B10 life. A run like that took an
hour on his computer, and chance alone moves its count by about {np.sqrt(100 * level * (1 - level)):.0f}.""")

# %% [markdown]
# ## How can we afford a hundred times as many samples?
#
# This section only makes the loop fast. We put one sample in each row of an array, with its failures first, and find
# the best $\beta$ for every row at once by Newton's method. Given $\beta$, the best $\eta$ has a formula.


# %% tags=["open"]
def as_rows(samples):
    """Log ages. Short rows are filled with parts of no age, which change nothing."""
    y = np.full((len(samples), max(map(len, samples))), -700.0)
    for row, ages in zip(y, samples, strict=True):
        row[: len(ages)] = np.log(ages)
    return y


def profile(y, r, beta, log_t, p=None):
    """ln L but for a constant, Newton's step in β, and ln η: if a share p fails by age t, or else at the best η."""
    u = y - log_t[:, None]
    power = np.exp(beta[:, None] * u)
    total = power.sum(axis=1)
    first = np.einsum("ij,ij->i", power, u)
    second = np.einsum("ij,ij,ij->i", power, u, u)
    if p:
        hazard = -np.log(1 - p)
    else:
        hazard = r / total
        second -= first**2 / total
    failed = u[:, :r].sum(axis=1)
    value = r * np.log(beta * hazard) + beta * failed - hazard * total
    step = (r / beta + failed - hazard * first) / (r / beta**2 + hazard * second)
    return value, step, log_t - np.log(hazard) / beta


def best_fit(y, r, beta, log_t, p=None):
    """ln L, β and ln η of each row. Rows that have not settled take a step and go round again."""
    value, step, log_eta = profile(y, r, beta, log_t, p)
    found = np.array([value, beta, log_eta])
    moving = abs(step) > 1e-4 * beta
    if moving.any():
        closer = beta * np.exp(np.clip(step / beta, -1, 1))
        found[:, moving] = best_fit(y[moving], r, closer[moving], log_t[moving], p)
    return found


# %% [markdown]
# Nor do we need the limits themselves. An exact interval misses just when the true value is rejected. A stepped one
# misses only if the last step before the truth is rejected too. We record +1 where an interval lies above the truth,
# −1 where it lies below, and 0 where it contains it.

# %% tags=["open"]
shares = {"B0.1": 0.001, "B1": 0.01, "B10": 0.1, "B20": 0.2, "B50": 0.5, "eta": 1 - np.exp(-1), "B90": 0.9}
quantities = ["beta", *shares]


def quantity(name, beta, eta=100):
    if name == "beta":
        return beta
    return eta * (-np.log(1 - shares[name])) ** (1 / beta)


def best_if(y, r, name, values, start):
    """The best ln L of each row, when the named quantity is held at a value."""
    if name == "beta":
        return profile(y, r, values, y.max(axis=1))[0]
    return best_fit(y, r, np.full(len(y), start), np.log(values), shares[name])[0]


def judge(samples, r, true_beta):
    y = as_rows(samples)
    peak, beta, log_eta = best_fit(y, r, np.full(len(y), true_beta), y.max(axis=1))
    found = {}
    for name in quantities:
        truth = np.full(len(y), quantity(name, true_beta))
        estimate = quantity(name, beta, np.exp(np.minimum(log_eta, 300)))
        side = np.sign(estimate - truth)
        missed = 2 * (peak - best_if(y, r, name, truth, true_beta)) > critical
        found["estimate", name] = estimate
        found["exact", name] = side * missed

        step = SHAPE_STEP if name == "beta" else LIFE_STEP * estimate
        last_step = truth + side * (abs(estimate - truth) % step)
        at_last_step = best_if(y[missed], r, name, last_step[missed], true_beta)
        missed[missed] = 2 * (peak[missed] - at_last_step) > critical
        found["stepped", name] = side * missed
    return pd.DataFrame(found)


# %% tags=["open", "figure"]
failures_first = [sample.lower[np.argsort(sample.is_running)] for sample in hundred]
fast = judge(failures_first, fewest, middle)
assert np.sum(fast["stepped", "B10"] == 0) == contained  # the same count as the plain loop

# %% [markdown]
# ## How often do the intervals contain the true value?
#
# Abernethy counted the coverage for the shape and for seven lives, on 100 samples a cell. He called his answer
# tentative: the intervals are "reasonably accurate even for samples with very few failures". He asked for longer runs,
# and here they are. With `stop_at_failure`, the fleet becomes a laboratory test, in which all parts start together and
# the test stops at its last failure.


# %% tags=["open"]
def draw(beta, r, rng):
    """The ages in each sample of a cell, with the failures first."""
    if stop_at_failure:
        lives = np.sort(weibull(beta).sample((samples_per_cell, mean_sample_size), rng))
        return list(np.minimum(lives, lives[:, [r - 1]]))
    parts = ru.draw_sample(weibull(beta), leaving(beta, r), failures=r * samples_per_cell, seed=rng)
    ends = np.flatnonzero(parts.is_exact)[r - 1 :: r] + 1  # a sample ends at every r-th failure
    pieces = zip(np.split(parts.lower, ends[:-1]), np.split(parts.is_running, ends[:-1]), strict=True)
    return [ages[running.argsort()] for ages, running in pieces]


def run(beta, r):
    rng = np.random.default_rng([seed, round(1000 * beta), r])
    samples = sorted(draw(beta, r, rng), key=len)  # so that a block's rows are of like length
    blocks = [samples[start : start + 1000] for start in range(0, len(samples), 1000)]
    return pd.concat([judge(block, r, beta) for block in blocks], ignore_index=True)


runs = {cell: run(*cell) for cell in cells}

# %% [markdown]
# He doesn't say how close is close enough. But he accepted his own table, so we ask that no coverage fall further
# short of its promise than the lowest of his counts did.


# %% tags=["open"]
def share_of(kind, outcome):
    """A row for each cell, and a column for each quantity."""
    return pd.DataFrame({cell: (runs[cell][kind] == outcome).mean() for cell in cells}).T


limits = "exact" if exact_limits else "stepped"
coverage = share_of(limits, 0)

paper_cells = list(product((1.5, 2, 3), (3, 5, 10, 20)))
his_counts = {}
for beta, r in paper_cells:
    his_counts[beta, r] = [report.published(f"table.beta{beta:g}.r{r}.covers.{name}") for name in quantities]
his_coverage = pd.DataFrame(his_counts).T / 100

allowed_shortfall = 0.9 - his_coverage.min(axis=None)
lowest_coverage = coverage.min(axis=None)
accurate = lowest_coverage >= level - allowed_shortfall

# %% jupyter={"source_hidden": true} tags=["figure"]
import seaborn as sns

SYMBOLS = {"beta": "β", "eta": "η"}
HEATMAP = {"annot": True, "fmt": ".1f", "cbar": False, "linewidths": 0.5, "annot_kws": {"size": 9}}
ax = plots.axes(height=1.3 + 0.26 * len(cells))
grid = 100 * coverage.rename(columns=SYMBOLS)
grid.index = [f"β = {beta:g}, {r} failures" for beta, r in cells]
sns.heatmap(grid, vmin=100 * level - 10, vmax=100 * level + 10, cmap="RdBu", ax=ax, **HEATMAP)
ax.grid(False)
ax.tick_params(length=0, rotation=0, labeltop=True, labelbottom=False)
error = np.sqrt(level * (1 - level) / samples_per_cell)
show(
    ax,
    f"His main table again: the coverage in percent, with {limits} limits, on {samples_per_cell:,} simulated samples a "
    f"cell. Red is below the promised {percent(level)} and blue above. Chance moves a figure by about "
    f"{100 * error:.1f} points. We ask for {percent(level - allowed_shortfall)} at least.",
    alt="A grid of coverages, with a row for each shape and number of failures and a column for each quantity.",
)

# %% jupyter={"source_hidden": true}
where = "In a test that stops at a failure" if stop_at_failure else "In fleets like his"
how_near = "come close to" if accurate else "can fall well short of"
finding = f"""{where}, they {how_near} their promise of {percent(level)}. At worst, they contain the true value
{points(lowest_coverage)} of the time."""
if samples_per_cell < 2000:
    finding += f" With only {samples_per_cell:,} samples a cell, that figure is noisy."
report.conclude("accurate", accurate, finding, key=f"at worst {points(lowest_coverage)}")

# %% [markdown]
# ## Are the intervals wider than they need be?
#
# The paper cites a prediction by Lawless that with few failures these intervals cover more often than they promise.
# Abernethy saw support for that at 10 and 20 failures, but not at 3 or 5. We average over the shapes and quantities.

# %% tags=["open"]
CLEAR = stats.norm.ppf(0.995)  # a gap of so many standard errors is not put down to chance


def covered(kind, failure_counts):
    """For each sample with one of those numbers of failures, the share of its intervals that contain the truth."""
    return pd.concat((runs[beta, r][kind] == 0).mean(axis=1) for beta, r in cells if r in failure_counts)


def too_wide(kind, failure_counts):
    if not failure_counts:
        return None
    each = covered(kind, failure_counts)
    if abs(each.mean() - level) < CLEAR * each.sem():
        return None
    return bool(each.mean() > level)


moderate = [r for r in failures if r in (10, 20)]
wide = too_wide(limits, moderate)

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for r in failures:
    row = {"his counts (90% intervals)": None}
    if (2, r) in paper_cells:
        row["his counts (90% intervals)"] = points(his_coverage.xs(r, level=1).mean(axis=None))
    for kind in ("stepped", "exact"):
        row[f"ours, {kind} limits"] = points(covered(kind, [r]).mean())
    rows[f"{r} failures"] = row
table(rows, "Coverage, averaged over the shapes and the eight quantities.")

# %% jupyter={"source_hidden": true}
if moderate:
    mean_coverage = {kind: points(covered(kind, moderate).mean()) for kind in ("stepped", "exact")}
    wide_finding = f"""With limits rounded outwards, as in his one printout, they do so {mean_coverage["stepped"]} of
    the time. With exact limits it is {mean_coverage["exact"]}."""
    if wide is None:
        wide_finding += f" The figure for {limits} limits is within chance of {percent(level)}."
    key = f"{mean_coverage[limits]} with {limits} limits"
else:
    wide_finding = "This run has no samples with 10 or 20 failures."
    key = "not tried"
report.conclude("wide", wide, wide_finding, key=key)

# %% [markdown]
# ## Which end of an interval misses?
#
# Coverage adds up two kinds of miss, and they are not equally harmful. An engineer acts on the *lower bound* of a life.
# If that lies above the truth, parts stay in service too long. An upper bound that lies below the truth only makes a
# good part look worse than it is. The paper doesn't separate the two, so we do, for exact limits.

# %% tags=["open"]
tail = (1 - level) / 2  # how often each end should miss
lives = list(shares)
lower_too_high = share_of("exact", +1)[lives]
upper_too_low = share_of("exact", -1)[lives]

# %% jupyter={"source_hidden": true} tags=["figure"]
panels = plots.panels(1, 2, height=1.6 + 0.55 * len(failures))
titles = ["The lower bound is too high (harmful)", "The upper bound is too low"]
for ax, title, misses in zip(panels, titles, [lower_too_high, upper_too_low], strict=True):
    grid = 100 * misses.groupby(level=1).mean().rename(columns=SYMBOLS, index="{} failures".format)
    sns.heatmap(grid, vmin=-20 * tail, vmax=220 * tail, cmap="RdBu_r", ax=ax, **HEATMAP)
    ax.set(title=title, ylabel="")
    ax.grid(False)
    ax.tick_params(length=0, rotation=0)
show(
    panels[0],
    f"How often each end of an exact interval on a life misses, in percent, averaged over the shapes. Each should miss "
    f"{percent(tail)} of the time, and red is more than that.",
    alt="Two grids of miss rates, by number of failures and by life.",
)
worst_lower = lower_too_high.max(axis=None)
worst_upper = upper_too_low.max(axis=None)
worse_side = "safe" if worst_upper > worst_lower else "harmful"
which_end = f"""{where}, the worst misses are on the {worse_side} side. In any one cell, an upper bound on a life misses
at most {points(worst_upper)} of the time, and a lower bound at most {points(worst_lower)}."""
early_lower = lower_too_high.B1.mean()
early_upper = upper_too_low.B1.mean()
if worse_side == "safe" and early_lower > early_upper:
    which_end += " But for the B1 life, the harmful miss is the commoner."
say(which_end)

# %% [markdown]
# ## When does a lower bound need more care?
#
# Abernethy planned to try other kinds of sample. We try a fleet like his, and four common laboratory tests.
# In each we count the lower bounds on the B1 life that are too high, by his method with exact limits. He
# claimed nothing for such tests. For inspections, which his formulas don't cover, we use the likelihood of intervals.
#
# We also try what a user of this package gets by default. That is a *calibrated* bound, which replaces the chi-squared
# critical value by one that it simulates from the data in hand, for each end separately. It needs two failures, so we
# set aside the samples that have fewer. It is given only the rows of each sample, and not told how the test ended.

# %% tags=["open", "figure"]
period = np.ptp(life.b_life([10, 90])) / 6
designs = {  # how parts leave the test, and how many there are
    f"Fleet of {mean_sample_size}, about 5 failures": (leaving(middle, 5), mean_sample_size),
    f"Test of {mean_sample_size}, stopped at the third failure": (ru.FailureCensoring(3), mean_sample_size),
    "5 parts, all run to failure": (None, 5),
    "5 parts, failures found by inspection": (ru.PeriodicInspection(period, life.b_life(99.9999)), 5),
    "20 parts, all run to failure": (None, 20),
}


def simulate(censoring, **settings):
    return ru.simulate(life, censoring, level=level, seed=seed, progress=False, **settings)


def default_method(failure_count):
    """The method that `reliab fit` picks for a record with so many failures."""
    record = ru.draw_sample(life, units=round(failure_count), seed=seed)
    return ru.summarise(record, level=level).method


checked = min(calibration_samples, samples_per_cell)

by_his_method = {}
by_default = {}
for design, (censoring, units) in designs.items():
    settings = {"units": units, "quantities": "B1", "min_failures": 2}
    by_his_method[design] = simulate(censoring, method="lr", samples=samples_per_cell, **settings)
    method = default_method(by_his_method[design].mean_failures)
    by_default[design] = simulate(censoring, method=method, samples=checked, **settings)

# %% jupyter={"source_hidden": true} tags=["figure"]
methods = {"his method": by_his_method, "this package, by default": by_default}
his_misses = [result["B1"].lower_misses for result in by_his_method.values()]
default_misses = [result["B1"].lower_misses for result in by_default.values()]
fleet_misses, *laboratory_misses = his_misses

ax = plots.axes("Lower bounds on life that are too high (%)", height=4.5, ylim=(len(designs) - 0.5, -0.9))
places = np.arange(len(designs))
for label, misses, shift, colour in zip(methods, [his_misses, default_misses], [-0.18, 0.18], [1, 0], strict=True):
    bars = ax.barh(places + shift, 100 * np.array(misses), 0.34, color=plots.COLOURS[colour], label=label)
    for bar in bars:
        at = (bar.get_width(), bar.get_center()[1])
        plots.note(ax, f"{bar.get_width():.1f}", at, (4, 0), plots.COLOURS[colour])
ax.axvline(100 * tail, color="black", lw=1, zorder=0.9)
plots.note(ax, f"promised: {percent(tail)}", (100 * tail, -0.65), (4, 0))
ax.set_yticks(places, [design.replace(", ", ",\n") for design in designs])
ax.margins(x=0.1)
ax.grid(False, axis="y")
ax.legend(loc="lower right")
fleet_is_sound = fleet_misses < 1.5 * tail
laboratory_is_worse = max(laboratory_misses) > 2 * tail
if fleet_is_sound and laboratory_is_worse:
    ax.figure.suptitle("His bound nearly holds in a fleet, but is too hopeful in small laboratory tests")
else:
    ax.figure.suptitle(f"His bound is too hopeful in {span(his_misses, points)} of samples")
report.lead(
    ax,
    f"The lower end of a {percent(level)} interval for the age by which 1% of parts fail. If it is too high, parts "
    f"stay in service too long. He studied only fleets. The bars for his method rest on {samples_per_cell:,} simulated "
    f"samples each, and ours on {checked:,}.",
    alt="Pairs of bars for five kinds of test: how often each method's lower bound is too high, against the promise.",
)

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for design in designs:
    rows[design] = {}
    for label, results in methods.items():
        misses = results[design].misses["B1"]
        rows[design][label] = rate(int(np.sum(misses == 1)), int(np.isfinite(misses).sum()))
table(rows, f"Lower bounds on the B1 life that are too high, at a true shape of {middle:g}.")

# %% [markdown]
# ## Are the estimates biased?
#
# An estimate is *biased* if its mean over many samples is not the truth. Abernethy found that both parameters come out
# too high on average, and more so with fewer failures, although the typical $\eta$ is too low. We judge that on the
# cells with under 10 failures. The mean of $\eta$ has so long a tail that only a clear shortfall counts against it.

# %% tags=["open"]
ratios = pd.concat({(beta, r): runs[beta, r]["estimate"][["beta", "eta"]] / [beta, 100] for beta, r in cells})
by_cell = ratios.groupby(level=[0, 1])
mean_ratio = by_cell.mean()
median_ratio = by_cell.median()
highest_plausible = mean_ratio + CLEAR * by_cell.sem()

few = [(beta, r) for beta, r in cells if r < 10]
shape_too_high = None
life_too_high = None
if few:
    shape_too_high = mean_ratio.beta[few].min() > 1
    life_too_high = mean_ratio.eta[few].max() > 1 and highest_plausible.eta[few].min() > 1

# %% jupyter={"source_hidden": true} tags=["figure"]
panels = plots.panels(2, height=3.2, sharey=True)
for ax, name, title in zip(panels, ["beta", "eta"], ["The shape β", "The characteristic life η"], strict=True):
    each = ratios.loc[middle, name].droplevel(1).rename_axis("Failures").reset_index()
    look = {"color": plots.COLOURS[5], "width": 0.5, "whis": (5, 95), "showfliers": False, "log_scale": True}
    sns.boxplot(each, x="Failures", y=name, ax=ax, **look)
    ax.plot(mean_ratio.loc[middle, name].to_numpy(), "D", color=plots.COLOURS[1], zorder=3)
    ax.axhline(1, color="black", lw=0.8)
    ax.set(title=title, ylabel="Estimate ÷ truth")
show(
    panels[0],
    f"Simulated estimates for a true shape of {middle:g}. A box contains the middle half of them, and its whiskers "
    "90%. The diamond is their mean.",
    alt="Two panels of boxes that narrow towards 1 as the number of failures grows.",
)

# %% jupyter={"source_hidden": true}
shape_bias = number(mean_ratio.beta[middle, fewest])
finding = f"With {fewest} failures, the estimated shape averages {shape_bias} times the truth. "
if life_too_high is None:
    finding += "But he speaks of samples with fewer failures than this run has."
elif not life_too_high:
    finding += (
        f"But the age by which 63% fail can average as little as {mean_ratio.eta[few].min():.2f} times the truth."
    )
elif median_ratio.eta[few].max() < 1:
    finding += "The age by which 63% fail usually comes out too low, but a few wild estimates pull its average up."
else:
    finding += "The age by which 63% fail averages too high as well."
report.conclude("bias", [shape_too_high, life_too_high], finding, key=f"shape {shape_bias} times the truth")

# %% [markdown]
# The author also warns that an estimate from very few failures can be far out, and so needs its
# interval. We look at the B1 life, on which a limit might rest, and agree if its estimates spread over a factor of 2.

# %% tags=["open"]
b1_ratios = runs[middle, fewest]["estimate", "B1"] / life.b_life(1)
b1_low, b1_high = np.quantile(b1_ratios, [0.05, 0.95])
can_mislead = True if b1_high / b1_low > 2 else None  # he says only that it can

# %% jupyter={"source_hidden": true}
b1_range = f"{number(b1_low, 2)} to {number(b1_high, 2)} times the truth"
report.conclude(
    "caution",
    can_mislead,
    f"""From {fewest} failures, the age by which 1% fail is estimated at {b1_range}, in nine samples of ten. It is too
    high in {np.mean(b1_ratios > 1):.0%} of samples.""",
    key=b1_range,
)

# %% [markdown]
# ## Is it safer to assume the shape?
#
# With so few failures it is tempting to take the shape from experience and to estimate only the life. That method is
# called *Weibayes*, and its bounds make no allowance for a wrong shape. The paper warns that the engine had too little
# history to supply one. To stand for such thin experience, we borrow the shape from one earlier, equally small sample.

# %% tags=["open"]
rng = np.random.default_rng([seed, 1])
trials = min(samples_per_cell, 1000)
if stop_at_failure:
    censoring = ru.FailureCensoring(fewest)
    extent = {"units": mean_sample_size}
else:
    censoring = leaving(middle, fewest)
    extent = {"failures": fewest}
later_samples = [ru.draw_sample(life, censoring, seed=rng, **extent) for _ in range(trials)]
percents = [0.1, 1, 50]


def bounds_too_high(shapes):
    """For each of the three lives, how many lower bounds lie above the truth."""
    count = np.zeros(len(percents), dtype=int)
    for sample, beta in zip(later_samples, shapes, strict=True):
        bound = ru.weibayes(sample, beta, level=1 - tail)
        count += bound.b_life(percents) > life.b_life(percents)
    return count


earlier_shapes = rng.choice(runs[middle, fewest]["estimate", "beta"].clip(0.05, 50), trials)
with_borrowed = bounds_too_high(earlier_shapes)
risky = stats.binomtest(with_borrowed.max(), trials, tail, alternative="greater").pvalue < 0.005

# %% tags=["open", "figure"]
with_shape = {
    "the true shape": bounds_too_high([middle] * trials),
    "two thirds of it": bounds_too_high([middle * 2 / 3] * trials),
    "one and a half times it": bounds_too_high([middle * 1.5] * trials),
    "a borrowed shape": with_borrowed,
}

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for assumed, counts in with_shape.items():
    rows[assumed] = {f"B{p:g}": points(count / trials) for p, count in zip(percents, counts, strict=True)}
table(
    rows,
    f"How often a Weibayes lower bound is too high, by the shape assumed, in {trials:,} simulated samples with "
    f"{fewest} failures. It promises at most {percent(tail)}.",
)

# %% jupyter={"source_hidden": true}
wrong = f"{with_borrowed.max() / trials:.0%}"
report.conclude(
    "weibayes",
    risky,
    f"""With a shape borrowed from {fewest} earlier failures, a lower bound on life is too high in up to {wrong} of
    samples. It promises {percent(tail)}.""",
    key=f"too high in {wrong}",
)

# %% [markdown]
# ## Does it matter where a failure is placed?
#
# Many of the engine's failure times were known only to lie between two inspections. The likelihood can use just that.
# The paper sets it against a habit of the time, which was to *place* each failure at the end of its interval. It
# expects that this choice matters more than the choice of a method or even a model.
#
# So we vary each choice in turn. The two models are the Weibull and the *lognormal*, in which the logarithm of life is
# normal. The two methods are the likelihood and a straight line through a Weibull plot, which needs exact times, so for
# that pair we space the failures evenly. He speaks of the engine's own records, and we have two sets of those: the old
# and new turbine blades of [Rheinfurth's report](rheinfurth_1985.ipynb).


# %% tags=["open"]
def blades(disks):
    cracked = disks[disks.cracks > 0]
    sound = ru.LifeData(disks.test_time, np.full(len(disks), np.inf), count=78 - disks.cracks)
    return ru.LifeData(cracked.inspection_time, cracked.test_time, count=cracked.cracks) + sound


old_disks = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
cracked_disks = report.read("rheinfurth_1985/table2a.csv").query("blended")
clean_disks = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
real = {"Old blades": blades(old_disks), "New blades": blades(pd.concat([cracked_disks, clean_disks]))}

# %% tags=["open"]
asked = [0.1, 1, 10, 50]


def factor(first, second):
    return np.maximum(first / second, second / first)


def effects(data):
    """For each choice, the factor by which it moves each B-life."""
    as_intervals = ru.fit(data)
    spaced = ru.place_failures(data, "even")
    pairs = {
        "placement": (as_intervals, ru.fit(ru.place_failures(data, "right"))),
        "model": (as_intervals, ru.fit(data, "lognormal")),
        "method": (ru.fit(spaced), ru.fit_ranks(spaced)),
    }
    factors = {choice: factor(one.b_life(asked), other.b_life(asked)) for choice, (one, other) in pairs.items()}
    return pd.DataFrame(factors, index=[f"B{p:g}" for p in asked])


moved = pd.concat({name: effects(data) for name, data in real.items()})
placement_first = moved.idxmax(axis=1) == "placement"
matters_most = placement_first.mean() > 0.5  # he says that it is likely

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {f"{name}: {b_life}": row.to_dict() for (name, b_life), row in moved.iterrows()}
table(rows, "How many times longer one estimate of a life is than the other, as each choice is varied.")

# %% jupyter={"source_hidden": true}
first_in = f"{placement_first.sum()} of {placement_first.size}"
placement_finding = f"In two sets of real turbine blades, the guess matters most for {first_in} estimates of life."
report.conclude("placement", matters_most, placement_finding, key=f"first in {first_in}")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does placing failures at the end of their intervals cost?
#
# Real data can't say which answer is right, but simulated data can. These fleets are inspected until 40% should have
# failed. First we compare the three choices again, with the number of inspections that `inspections` sets.

# %% tags=["open"]
end = life.b_life(40)
rng = np.random.default_rng([seed, 3])
fleet_effects = []
for _ in range(100):
    fleet = ru.draw_sample(life, ru.PeriodicInspection(end / inspections, end), units=mean_sample_size, seed=rng)
    found, _ = attempt(effects, fleet)  # a fleet with too few failures gives none
    if found is not None:
        fleet_effects.append(found)
typical_effects = pd.concat(fleet_effects).groupby(level=0, sort=False).median()

# %% jupyter={"source_hidden": true}
table(typical_effects, f"The median factor over {len(fleet_effects)} simulated fleets, with {inspections} inspections.")

# %% [markdown]
# Then we analyse the same fleets in both ways, with more and more inspections.

# %% tags=["open"]
looks = [2, 4, 8, 16]
size = min(samples_per_cell, 2000)
as_intervals = {}
as_placed = {}
for n in looks:
    settings = {"units": mean_sample_size, "quantities": "B1", "samples": size}
    as_intervals[n] = simulate(ru.PeriodicInspection(end / n, end), **settings)
    as_placed[n] = simulate(ru.PeriodicInspection(end / n, end), placement="right", **settings)


def typical_b1(result):
    return np.nanmedian(result.estimates["B1"]) / life.b_life(1)


gaps = [np.nanmedian(factor(as_intervals[n].estimates["B1"], as_placed[n].estimates["B1"])) for n in looks]

blade_fits = {name: (ru.fit(data), ru.fit(ru.place_failures(data, "right"))) for name, data in real.items()}
shapes_apart = [factor(plain.params["beta"], placed.params["beta"]) for plain, placed in blade_fits.values()]
b1_longer = [placed.b_life(1) / plain.b_life(1) for plain, placed in blade_fits.values()]

# %% jupyter={"source_hidden": true}
rows = {}
for n in looks:
    row = {}
    for way, result in {"intervals": as_intervals[n], "placed": as_placed[n]}.items():
        row[f"{way}: B1 ÷ truth"] = typical_b1(result)
        row[f"{way}: coverage"] = points(result["B1"].coverage)
    rows[f"{n} inspections"] = row
table(rows, f"The median estimate of the B1 life, and its coverage, in those of {size:,} fleets that have one.")

answers = {"right.different": min(shapes_apart) > 1.25}
answers["right.optimistic"] = all(typical_b1(result) > 1 for result in as_placed.values())
answers["right.shrinks"] = all(wider > narrower for wider, narrower in pairwise(gaps))
notes = {
    "right.different": f"On Rheinfurth's blades, β changes by factors of {listed(map(number, shapes_apart))}.",
    "right.optimistic": "Judged on the simulated B1 life, whose truth is known. It also raises the shape, which can "
    f"shorten later lives. It multiplies the B1 of the old and the new blades by {listed(map(number, b1_longer))}.",
    "right.shrinks": f"The two B1 lives are typically a factor of {listed(map(number, gaps))} apart, at "
    f"{listed(looks)} inspections.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How well is his table reproduced?
#
# A count from 100 samples is a noisy thing. So we draw 100 of our samples at a time, many times over, and work out each
# figure of his Table 3.1 as he did. A printed figure is reproduced if it lies in the central 99% of these. The eight
# counts of a cell come from the same 100 samples, so they rise and fall together.


# %% tags=["open"]
def his_column(cell, picks):
    """His twelve figures for a cell, from the samples whose numbers are in each row of `picks`."""
    beta, _ = cell
    figures = {}
    for name in quantities:
        contains_truth = runs[cell][limits, name].to_numpy() == 0
        figures[f"covers.{name}"] = 100 * contains_truth[picks].mean(axis=-1)
    for name in ("beta", "eta"):
        estimates = runs[cell]["estimate", name].to_numpy()[picks]
        figures[f"mean.{name}"] = estimates.mean(axis=-1)
        figures[f"high.{name}"] = 100 * np.mean(estimates > quantity(name, beta), axis=-1)
    return {row: np.round(values, 9) for row, values in figures.items()}


rng = np.random.default_rng([seed, 2])
repeats = {cell: his_column(cell, rng.integers(samples_per_cell, size=(5000, 100))) for cell in cells}

# %% jupyter={"source_hidden": true}
answers = {}
notes = {}
for (beta, r), row in product(paper_cells, repeats[cells[0]]):
    claim = f"table.beta{beta:g}.r{r}.{row}"
    if (beta, r) not in cells:
        answers[claim] = None
        notes[claim] = "This run leaves that cell out."
        continue
    ours = repeats[beta, r][row]
    answers[claim] = ours
    as_extreme = min(np.sum(ours >= report.published(claim)), np.sum(ours <= report.published(claim)))
    if as_extreme < 0.005 * ours.size and not report.changed:
        notes[claim] = (
            f"Of {ours.size:,} repeats, {as_extreme} were as extreme. Among 144 figures, one or two should differ by "
            "chance, and the counts of one cell rise together."
        )
report.check(answers, notes)

# %% [markdown]
# His statements about the table are judged by the tests above. One more is that the bias grows as failures get fewer.

# %% tags=["open"]
bias = abs(mean_ratio - 1)
bias_grows = None
if len(failures) > 1:
    bias_grows = (bias.xs(fewest, level=1) > bias.xs(failures[-1], level=1)).all(axis=None)
under_ten = [r for r in failures if r < 10]
wide_with_few = too_wide("exact", under_ten)

# %% jupyter={"source_hidden": true}
answers = {
    "intervals.accurate": accurate,
    "lawless.moderate": wide,
    "lawless.few": wide_with_few,
    "bias.grows": bias_grows,
    "bias.beta": shape_too_high,
    "bias.eta": life_too_high,
    "bias.eta_median": median_ratio.eta.max() < 1,
    "weibayes.risky": risky,
    "placement.dominates": matters_most,
}
exact_means = listed(f"{points(covered('exact', [r]).mean())} at {r}" for r in under_ten)
notes = {
    "lawless.moderate": f"Judged on {limits} limits. {' '.join(wide_finding.split())}",
    "lawless.few": "The prediction is Lawless's, and concerns exact limits. Abernethy too saw no sign of it "
    f"at 3 or 5 failures. Mean coverage: {exact_means}.",
    "bias.eta": "He says this of small samples, so it is judged below 10 failures. Over all cells the mean is "
    f"{span(mean_ratio.eta)} times the truth.",
    "placement.dominates": placement_finding,
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do his equations and his printout hang together?
#
# If his equations and the package agree, his statistic equals the critical value at both ends of the package's
# intervals. We saw that for the B10 life. Here is the same check for the shape, on the sample pictured at the start.

# %% tags=["open"]
fit = ru.fit(example)
at_shape_limits = []
for beta in fit.interval("beta", level):
    eta = (np.sum(example.lower**beta) / example.failures) ** (1 / beta)
    at_shape_limits.append(2 * (fit.loglik - log_l(example, beta, eta)))

ages = np.linspace(1, 250, 50)
failed_at_eta_as_printed = 1 - np.exp(-((100 * 100) ** middle))  # his section 1, at t = η = 100

# %% jupyter={"source_hidden": true}
answers = {"eta.fraction": 1 - life.reliability(100)}
answers["shape.exponential"] = np.allclose(weibull(1).density(ages), stats.expon(scale=100).pdf(ages))
answers["density.scale"] = np.isclose(failed_at_eta_as_printed, 1 - np.exp(-1))
answers["equation.loglik"] = np.isclose(log_l(example, **fit.params), fit.loglik)
answers["equation.b_life"] = np.allclose(at_limits, critical, rtol=1e-4)
answers["equation.beta"] = np.allclose(at_shape_limits, critical, rtol=1e-4)
notes = {
    "density.scale": "Section 1 multiplies t by η, where the rest of the paper divides. The two agree only at "
    "η = 1, as in Figure 1.1. No result depends on the slip.",
    "equation.beta": 'With "n" read as r, the number of failures; the letter may be a misreading in the scan.',
}
report.check(answers, notes)

# %% [markdown]
# His Figure 1.2 shows the program's output, but not the sample that went in. Its lives must still follow from its
# $\beta$ and $\eta$, and its squared correlation from its correlation. Dividing each limit by its estimate shows the
# steps of the search.

# %% tags=["open"]
printout = ru.Life("weibull", beta=report.published("output.beta"), eta=report.published("output.eta"))
printed_lives = {f"B{p:g}": printout.b_life(p) for p in [0.1, 1, 10, 20, 50, 63.2, 90]}


def printed_limits(name):
    return np.array([report.published(f"output.{name}.low"), report.published(f"output.{name}.high")])


def lie_whole_steps(name, estimate, step, digits):
    steps = np.round((printed_limits(name) - estimate) / step)
    return np.allclose(np.round(estimate + steps * step, digits), printed_limits(name))


stepwise = [lie_whole_steps(name, t, LIFE_STEP * t, digits=0) for name, t in printed_lives.items()]
stepwise.append(lie_whole_steps("beta", printout.params["beta"], SHAPE_STEP, digits=2))

# %% jupyter={"source_hidden": true}
rows = {"lower limit ÷ estimate": {}, "upper limit ÷ estimate": {}}
for name, estimate in printed_lives.items():
    for row, limit in zip(rows.values(), printed_limits(name), strict=True):
        row[name] = f"{limit / estimate:.2f}"
table(rows, "The limits of Figure 1.2. They are printed as whole numbers, so the ratios for short lives are rough.")

answers = {f"output.{name}": estimate for name, estimate in printed_lives.items()}
answers["output.r_squared"] = report.published("output.r") ** 2
answers["output.consistent"] = all(stepwise)
notes = {
    "output.r_squared": "One digit is off: a misprint, or a misreading in the scan.",
    "output.consistent": "Checked to the last digit, with steps of 5% of the estimate for a life and 0.1 for β.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Did the fits that failed matter?
#
# His program failed on about 1% of samples, and he argues that so few can't distort the results. We don't know which
# samples those were. So we drop two likely candidates in turn, the 1% with the smallest and with the largest estimates
# of the shape, and ask whether any figure moves by more than the usual scatter of a run of 100.

# %% tags=["open"]
dropped = samples_per_cell // 100
distorted = set()
coverage_moves = []
for cell in cells:
    by_shape = np.argsort(runs[cell]["estimate", "beta"].to_numpy())
    with_all = his_column(cell, by_shape)
    for kept in (by_shape[dropped:], by_shape[:-dropped]):
        for row, figure in his_column(cell, kept).items():
            move = abs(figure - with_all[row])
            scatter = np.ptp(np.quantile(repeats[cell][row], [0.16, 0.84])) / 2
            if move > scatter:
                distorted.add(row)
            if row.startswith("covers"):
                coverage_moves.append(move)

# %% jupyter={"source_hidden": true}
note = f"No coverage moves by more than {number(max(coverage_moves), 2)} points."
if distorted:
    names = listed(row.replace(".", " ") for row in sorted(distorted))
    note += f" The {names} could move by more than its scatter, depending on which samples failed."
report.check({"unconverged.harmless": None if distorted else True}, {"unconverged.harmless": note})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Is his method better than the normal approximation?
#
# The commoner *Wald interval* is the estimate plus or minus so many standard errors; we form it on the logarithm, as is
# usual. The paper sets it aside as inadequate below 30 failures. Its total coverage can look fair while one end misses
# far too often, so we compare the worst ends.

# %% tags=["open"]
wald_samples = min(samples_per_cell, 4000)
worst_wald = {}
worst_his = {}
for r in failures:
    settings = {"method": "wald", "quantities": quantities, "samples": wald_samples}
    if stop_at_failure:
        wald = simulate(ru.FailureCensoring(r), units=mean_sample_size, **settings)
    else:
        wald = simulate(leaving(middle, r), failures=r, **settings)
    worst_wald[r] = max(max(wald[name].lower_misses, wald[name].upper_misses) for name in quantities)
    outcomes = runs[middle, r]["exact"]
    worst_his[r] = max((outcomes == +1).mean().max(), (outcomes == -1).mean().max())

inadequate = [worst_wald[r] > 1.5 * tail for r in failures if r < 30]

# %% jupyter={"source_hidden": true}
rows = {f"{r} failures": {"Wald": points(worst_wald[r]), "his method": points(worst_his[r])} for r in failures}
table(
    rows,
    f"How often the worst end of any of the eight intervals misses, at a shape of {middle:g}, on {wald_samples:,} and "
    f"{samples_per_cell:,} simulated samples. It should be {percent(tail)}.",
)
answers = {
    "wald.inadequate": all(inadequate) if inadequate else None,
    "wald.worse": all(worst_wald[r] > worst_his[r] for r in failures),
}
report.check(answers, {"wald.inadequate": "We ask that some end miss half again as often as it should."})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Can a table of multipliers remove the bias?
#
# The paper suggests making one. A multiplier for the shape is the truth divided by the mean estimate. It is of use only
# if it hardly depends on the true shape, which is unknown.

# %% tags=["open"]
multipliers = 1 / mean_ratio.beta

# %% jupyter={"source_hidden": true}
table(
    {f"{r} failures": {f"true β = {beta:g}": multipliers[beta, r] for beta in betas} for r in failures},
    "Multipliers for the estimate of β. They suit only this run's kind of sample, and correct only an average: one "
    "estimate from a few failures still needs its interval.",
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
opening = "Yes, roughly" if accurate else "Not quite"
headline = f"""{opening}. {where}, a {percent(level)} interval from {fewest} failures contains the true value about
{covered(limits, [fewest]).mean():.0%} of the time."""
if laboratory_is_worse and not stop_at_failure:
    headline += f""" Each end should miss {percent(tail)} of the time. But in small laboratory tests, the lower bound
    on the age by which 1% fail is too high up to {max(laboratory_misses):.0%} of the time."""

plain, placed = blade_fits["Old blades"]
report.finish(
    [
        "His program's printout shows that it rounded each limit outwards, which raises the coverage a little.",
        f"{where}, a lower bound on the B1 life misses {points(early_lower)} of the time, and an upper bound "
        f"{points(early_upper)}.",
    ],
    headline=headline,
    advice=f"""Act on the lower bound of a life, never on its estimate. Get it from `reliab fit FILE`, which
    corrects it by simulation: in our five kinds of test it was too high {span(default_misses, points)} of the time. If
    a failure ended the test or prompted the analysis, add `--stopped at-failure`.""",
    related={
        "rheinfurth_1985": f"""Had Rheinfurth put each crack at the end of its interval, the old blade's shape would be
        {number(placed.params["beta"], 2)} instead of {number(plain.params["beta"], 2)}."""
    },
)
