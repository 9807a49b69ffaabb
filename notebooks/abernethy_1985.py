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
# # Abernethy 1985: can a confidence interval from three failures be trusted?
#
# Kenneth C. Abernethy, [*A Monte Carlo Study of Weibull Reliability Analysis for Space Shuttle Main Engine
# Components*](https://ntrs.nasa.gov/search?q=N86-24508), NASA report N86-24508, 1985.
#
# Engineers had to estimate the life of a Space Shuttle engine's parts from fewer than five failures. A 90% *confidence
# interval* around such an estimate should contain the true life nine times in ten, missing 5% of the time at each
# end. But its theory assumes dozens of failures, so Abernethy tried it on simulated *fleets*, whose parts are of
# all ages.

# %% tags=["parameters"]
# The assumptions. Change any of them, and then run all the cells.
stop_at_failure = False  # Simulate tests that stop at a failure, in place of fleets.
exact_limits = False  # Judge exact limits, in place of his rounded ones.
mean_sample_size = 50  # The parts in a sample, on average.
level = 0.9  # The confidence of every two-sided interval.
betas = [1.5, 2.0, 3.0]  # The true shapes.
failures = [3, 5, 10, 20]  # The numbers of failures in a sample.
samples_per_cell = 10000  # Samples for each pair of those.
calibration_samples = 300  # Samples for each check of the calibrated bound.
inspections = 2  # The fewest inspections in the study of placed failures.
seed = 1985  # For every simulation.

# %% jupyter={"source_hidden": true}
from itertools import pairwise, product

import numpy as np
import pandas as pd
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, listed, number, percent, show, span, table

report = Report("abernethy_1985", globals())
report.opening()

if max(failures) > 0.8 * mean_sample_size:
    raise ru.DataError(
        f"{max(failures)} failures are more than 80% of a mean sample size of {mean_sample_size}. "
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
# The *characteristic life* $\eta$ sets the scale of time, and is always 100 here. The *shape* $\beta$ says how fast the
# risk grows with age. The *B10 life* is the age by which 10% of parts have failed, and likewise for other percentages.
#
# Most real parts left their tests unbroken, for reasons of their own. So each simulated part also draws a random age
# at which it leaves, and we see whichever comes first, its failure or its leaving. Parts are added until the sample
# has a set number of failures, $r$. Each pair of a shape and a number of failures is one *cell* of his study.


# %% tags=["open"]
def weibull(beta):
    return ru.Life("weibull", beta=beta, eta=100)


def leaving(beta, r):
    """Ages spread evenly, up to a limit at which r failures take the mean size."""
    return ru.UniformCensoring.for_share(weibull(beta), r / mean_sample_size)


cells = list(product(sorted(betas), sorted(failures)))
fewest = min(failures)
middle = sorted(betas)[len(betas) // 2]  # the shape in each study that needs only one
life = weibull(middle)
fleet = leaving(middle, fewest)
example = ru.draw_sample(life, fleet, failures=fewest, seed=seed)

# %% jupyter={"source_hidden": true} tags=["story"]
show(
    plots.histories(example),
    f"One simulated fleet, with a shape of {middle:g}. It took {example.units} parts to see {fewest} failures. Each "
    "line is a part, and a cross is a failure.",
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
# The estimates are at its peak. To test a value for a life, the program finds the best fit that has that value. Twice
# its shortfall from the peak of $\ln L$ is the *likelihood-ratio statistic*. The interval keeps every value whose
# statistic is below a *critical value* from the chi-squared distribution. **That last step is the assumption under
# test**, for it is exact only with endless failures. In the package this interval is `method="lr"`.
#
# His program stepped outwards from the estimate until a value was rejected. [Its one
# printout](#Do-his-equations-and-his-printout-hang-together?) gives away the step, which is 5% of the estimate for a
# life, and 0.1 for the shape. So his limits are today's *exact limits*, rounded outwards. We take it that his
# simulation did the same, and judge him by these *stepped limits*. Here is his loop, for the B10 life in one cell.

# %% tags=["open"]
LIFE_STEP = 0.05
SHAPE_STEP = 0.1


def stepped(limits, estimate, step):
    low, high = limits
    steps_down = np.ceil((estimate - low) / step)
    steps_up = np.ceil((high - estimate) / step)
    return estimate - steps_down * step, estimate + steps_up * step


# %% tags=["open", "story"]
rng = np.random.default_rng([seed, 0])
hundred = [ru.draw_sample(life, fleet, failures=fewest, seed=rng) for _ in range(100)]

contained = 0
for sample in hundred:
    fit = ru.fit(sample)
    estimate = fit.b_life(10)
    exact = fit.interval("B10", level, method="lr")
    low, high = stepped(exact, estimate, LIFE_STEP * estimate)
    contained += low <= life.b_life(10) <= high
print(f"{contained} of 100 intervals contain the true B10 life.")

# %% [markdown]
# ## How often do the intervals contain the true value?
#
# That share is their *coverage*. A run of 100 took him an hour, and chance alone moves its count by about 3. So he
# called his answer tentative: the intervals are "reasonably accurate even for samples with very few failures". He asked
# for longer runs, and here they are, for the shape and seven lives. The folded function `judge` is the loop above, made
# fast. It gives +1 where an interval lies above the truth, −1 where it lies below, and 0 where it contains it.

# %% jupyter={"source_hidden": true}
# His loop for many samples at once. Each row of an array holds a sample's log ages, with its failures first.
critical = stats.chi2.ppf(level, df=1)
shares = {
    "B0.1": 0.001,
    "B1": 0.01,
    "B10": 0.1,
    "B20": 0.2,
    "B50": 0.5,
    "eta": 1 - np.exp(-1),
    "B90": 0.9,
}
quantities = ["beta", *shares]


def quantity(name, beta, eta=100):
    if name == "beta":
        return beta
    return eta * (-np.log(1 - shares[name])) ** (1 / beta)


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


def best_if(y, r, name, values, start):
    """The best ln L of each row, when the named quantity is held at a value."""
    if name == "beta":
        return profile(y, r, values, y.max(axis=1))[0]
    return best_fit(y, r, np.full(len(y), start), np.log(values), shares[name])[0]


def judge_block(samples, r, true_beta):
    """An exact interval misses if the truth is rejected, and a stepped one if the last step before it is too."""
    # A short row is filled with parts so young that they change nothing.
    y = np.full((len(samples), max(map(len, samples))), -100.0 / true_beta)
    lengths = np.array([len(ages) for ages in samples])
    y[np.arange(y.shape[1]) < lengths[:, None]] = np.log(np.concatenate(samples))

    peak, beta, log_eta = best_fit(y, r, np.full(len(y), true_beta), y.max(axis=1))
    at_truth = profile(
        y, r, np.full(len(y), true_beta), np.full(len(y), np.log(100)), shares["eta"]
    )[0]
    may_miss = (
        2 * (peak - at_truth) > critical
    )  # the best fit that has a true value is no worse than the true life
    found = {}
    for name in quantities:
        truth = np.full(len(y), quantity(name, true_beta))
        estimate = quantity(name, beta, np.exp(np.minimum(log_eta, 300)))
        side = np.sign(estimate - truth)
        step = SHAPE_STEP if name == "beta" else LIFE_STEP * estimate
        last_step = truth + side * (abs(estimate - truth) % step)
        found["estimate", name] = estimate
        missed = may_miss.copy()
        for kind, tested in {"exact": truth, "stepped": last_step}.items():
            missed[missed] = (
                2
                * (
                    peak[missed]
                    - best_if(y[missed], r, name, tested[missed], true_beta)
                )
                > critical
            )
            found[kind, name] = side * missed
    return pd.DataFrame(found)


def judge(samples, r, true_beta):
    in_order = sorted(samples, key=len)  # so that a block's rows are of like length
    blocks = [in_order[start : start + 1000] for start in range(0, len(in_order), 1000)]
    return pd.concat(
        [judge_block(block, r, true_beta) for block in blocks], ignore_index=True
    )


def fleets(beta, r, count, rng):
    """One long stream of parts, cut after every r-th failure."""
    parts = ru.draw_sample(
        weibull(beta), leaving(beta, r), failures=r * count, seed=rng
    )
    sample = (parts.is_exact.cumsum() - parts.is_exact) // r
    failures_first = np.argsort(2 * sample + parts.is_running, kind="stable")
    return np.split(parts.lower[failures_first], np.bincount(sample).cumsum()[:-1])


# %% jupyter={"source_hidden": true} tags=["story"]
fast = judge(
    [sample.lower[np.argsort(sample.is_running)] for sample in hundred], fewest, middle
)
assert (
    np.sum(fast["stepped", "B10"] == 0) == contained
)  # the same count as the plain loop


# %% tags=["open"]
def draw(beta, r, count, rng):
    """The ages in each sample, with the failures first."""
    if not stop_at_failure:
        return fleets(beta, r, count, rng)
    lives = np.sort(weibull(beta).sample((count, mean_sample_size), rng))
    return list(np.minimum(lives, lives[:, [r - 1]]))  # all stop at failure r


runs = {}
for beta, r in cells:
    rng = np.random.default_rng([seed, round(1000 * beta), r])
    runs[beta, r] = judge(draw(beta, r, samples_per_cell, rng), r, beta)


def share_of(kind, outcome):
    """A row for each cell, and a column for each quantity."""
    return pd.DataFrame({cell: runs[cell][kind].eq(outcome).mean() for cell in cells}).T


limits = "exact" if exact_limits else "stepped"
coverage = share_of(limits, 0)

# %% [markdown]
# He doesn't say how close is close enough. But he accepted his own table, so we ask that no coverage fall further
# short of its promise than the lowest of his counts did.

# %% jupyter={"source_hidden": true}
paper_cells = list(product((1.5, 2, 3), (3, 5, 10, 20)))
his_counts = {}
for beta, r in paper_cells:
    his_counts[beta, r] = [
        report.published(f"table.beta{beta:g}.r{r}.covers.{name}")
        for name in quantities
    ]
his_coverage = pd.DataFrame(his_counts).T / 100
least_allowed = level - (0.9 - his_coverage.min(axis=None))
lowest_coverage = coverage.min(axis=None)
accurate = lowest_coverage >= least_allowed

# %% jupyter={"source_hidden": true} tags=["story"]
import seaborn as sns

SYMBOLS = {"beta": "β", "eta": "η"}
HEATMAP = {
    "annot": True,
    "fmt": ".1f",
    "cbar": False,
    "linewidths": 0.5,
    "annot_kws": {"size": 9},
}
ax = plots.axes(height=1.3 + 0.26 * len(cells))
grid = 100 * coverage.rename(columns=SYMBOLS)
grid.index = [f"β = {beta:g}, {r} failures" for beta, r in cells]
sns.heatmap(
    grid, vmin=100 * level - 10, vmax=100 * level + 10, cmap="RdBu", ax=ax, **HEATMAP
)
ax.grid(False)
ax.tick_params(length=0, rotation=0, labeltop=True, labelbottom=False)
error = np.sqrt(level * (1 - level) / samples_per_cell)
show(
    ax,
    f"His main table again: the coverage in percent, with {limits} limits, on {samples_per_cell:,} simulated samples a "
    f"cell. Red is below the promised {percent(level)} and blue above. Chance moves a figure by about "
    f"{100 * error:.1f} points. We ask for {percent(least_allowed)} at least.",
    alt="A grid of coverages, with a row for each shape and number of failures and a column for each quantity.",
)

# %% jupyter={"source_hidden": true}
kind_of_sample = "tests" if stop_at_failure else "fleets"
where = (
    "in tests that stop at a failure, which he didn't study"
    if stop_at_failure
    else "in fleets"
)
unlike_his = where if stop_at_failure else ""
if "mean_sample_size" in report.changed and not stop_at_failure:
    where = unlike_his = f"in fleets of {mean_sample_size}"
of_simulated = f"of {samples_per_cell:,} simulated {kind_of_sample}"
report.conclude(
    "accurate",
    accurate,
    f"In the worst case tried, they contain the true value in {points(lowest_coverage)} {of_simulated}.",
    key=f"at worst {points(lowest_coverage)}",
    condition=where,
)

# %% [markdown]
# ## Which end of an interval misses?
#
# Coverage adds up two kinds of miss, and they are not equally harmful. An engineer acts on the *lower bound* of a life.
# If that lies above the truth, parts stay in service too long. An upper bound that lies below the truth only makes a
# good part look worse than it is. The paper doesn't separate the two, so we do.

# %% jupyter={"source_hidden": true} tags=["story"]
panels = plots.panels(1, 2, height=1.6 + 0.55 * len(failures))
titles = {+1: "The lower bound is too high (harmful)", -1: "The upper bound is too low"}
promised = 100 * (1 - level) / 2
for ax, (outcome, title) in zip(panels, titles.items(), strict=True):
    misses = share_of("exact", outcome)[list(shares)]
    grid = 100 * misses.groupby(level=1).mean().rename(
        columns=SYMBOLS, index="{} failures".format
    )
    sns.heatmap(
        grid, vmin=-0.2 * promised, vmax=2.2 * promised, cmap="RdBu_r", ax=ax, **HEATMAP
    )
    ax.set(title=title, ylabel="")
    ax.grid(False)
    ax.tick_params(length=0, rotation=0)
show(
    panels[0],
    f"How often each end of an exact interval on a life misses, in percent of {len(betas) * samples_per_cell:,} "
    f"simulated {kind_of_sample}, of all the shapes. Red is more than the promised {promised:g}%.",
    alt="Two grids of miss rates, by number of failures and by life.",
)

# %% [markdown]
# ## When does a lower bound need more care?
#
# Abernethy planned to try other kinds of sample, and claimed nothing for them. We try a laboratory's kinds, in which
# all the parts start together. The test stops either at a set age, or at a set failure. In the second kind a failure
# always comes at the very end, which looks like wear-out, and so promises too safe an early life. We count the exact
# lower bounds on the B1 life that are too high, among the samples with two failures or more.
#
# We also try what this package gives by default, a *calibrated* bound. It replaces the chi-squared critical value by
# one that it simulates from the data in hand, for each end separately. It sees only each sample's rows, and is not told
# how the test ended.

# %% tags=["open"]
tail = (1 - level) / 2  # how often each end should miss
study = {"quantities": "B1", "level": level, "seed": seed, "progress": False}
study["min_failures"] = 2
plain = {"method": "lr", "samples": min(samples_per_cell, 4000), **study}
by_default = {"samples": calibration_samples, **study}


def too_high(censoring, **settings):
    return ru.simulate(life, censoring, **settings)["B1"].lower_misses


in_tests = {5: {}, 10: {}, 50: {}}  # by the number of parts, and then of failures
in_fleets = {}
for r in (2, 3, 5, 10, 20):
    for parts in in_tests:
        if r <= parts:
            in_tests[parts][r] = too_high(ru.FailureCensoring(r), units=parts, **plain)
    if r <= 0.8 * mean_sample_size:
        in_fleets[r] = too_high(leaving(middle, r), failures=r, **plain)

on_time = {}  # 10 parts, stopped at the age by which r are expected to fail
for r in (2, 3, 5):
    on_time[r] = too_high(ru.TimeCensoring(life.b_life(10 * r)), units=10, **plain)

calibrated = {}
for r in (2, 3, 10):
    calibrated[r] = too_high(ru.FailureCensoring(r), units=10, **by_default)

# %% jupyter={"source_hidden": true}
series = {
    f"{parts} parts, stopped at a failure": rates for parts, rates in in_tests.items()
}
series["10 parts, stopped at a set age"] = on_time
series[f"fleet of {mean_sample_size} parts, as he studied"] = in_fleets
ax = plots.axes(
    "Failures seen or expected",
    "Lower ends that are too high (%)",
    height=4.5,
    xscale="log",
)
looks = zip(
    [plots.ORANGE, plots.COLOURS[4], plots.COLOURS[3], plots.GREEN, plots.GREY],
    "os^vD",
    strict=True,
)
for (label, rates), (colour, marker) in zip(series.items(), looks, strict=True):
    ax.plot(
        list(rates),
        100 * np.array(list(rates.values())),
        marker=marker,
        color=colour,
        lw=1.8,
        label=label,
    )
ours = "10 parts, stopped at a failure, corrected"
ax.plot(
    list(calibrated),
    100 * np.array(list(calibrated.values())),
    "s--",
    color=plots.BLUE,
    lw=1.8,
    label=ours,
)
ax.axhline(100 * tail, color="black", linestyle=":", linewidth=1)
plots.note(ax, f"promised: {percent(tail)}", (20, 100 * tail), (-1, -6))
ax.set_xticks([2, 3, 5, 10, 20], ["2", "3", "5", "10", "20"])
ax.set_xticks([], minor=True)
ax.set_ylim(bottom=0)
ax.legend(loc="upper right", fontsize=10)
ax.set_title("How often does his interval promise too long a life?")
report.lead(
    ax,
    f"The lower end of a {percent(level)} interval for the age by which 1% of parts fail. If it is too high, parts "
    f"stay in service too long. A test that ends on a failure makes the risk seem to rise steeply. "
    "A point rests on up to "
    f"{plain['samples']:,} simulated samples, or {calibration_samples:,} for our correction.",
    alt="Lines of the rate of missing against the number of failures, for tests of three sizes and for a fleet.",
)

# %% jupyter={"source_hidden": true} tags=["story", "rule-bound"]
rows = {}
for label, rates in {
    **series,
    "10 parts, stopped at a failure, calibrated": calibrated,
}.items():
    rows[label] = {f"{r} failures": points(rate) for r, rate in rates.items()}
table(
    rows,
    f"Lower bounds on the B1 life that are too high, where {percent(tail)} is promised. Each is a share of up to "
    f"{plain['samples']:,} simulated samples, or in the last row of {calibration_samples:,}. At a set age, the "
    "failures are those expected. None is a ceiling: other designs, and lives further below the data, can do worse.",
)

# %% [markdown]
# ## Are the intervals wider than they need be?
#
# The paper cites a prediction by Lawless that with few failures these intervals cover more often than they promise.
# Abernethy saw support for that at 10 and 20 failures, but not at 3 or 5. We average over the shapes and quantities.

# %% tags=["open"]
CLEAR = stats.norm.ppf(0.995)  # a gap of so many standard errors is not chance


def covered(kind, failure_counts):
    """For each such sample, the share of its intervals that contain the truth."""
    chosen = [runs[beta, r][kind] for beta, r in cells if r in failure_counts]
    return pd.concat(chosen).eq(0).mean(axis=1)


def too_wide(kind, failure_counts):
    if not set(failure_counts) & set(failures):
        return None
    each = covered(kind, failure_counts)
    if abs(each.mean() - level) < CLEAR * each.sem():
        return None
    return each.mean() > level


wide = too_wide(limits, [10, 20])

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {}
for r in sorted(failures):
    row = {
        "his 90% intervals": points(his_coverage.xs(r, level=1).mean(axis=None))
        if (2, r) in paper_cells
        else None
    }
    for kind in ("stepped", "exact"):
        row[f"ours, {kind} limits"] = points(covered(kind, [r]).mean())
    rows[f"{r} failures"] = row
table(
    rows,
    f"The mean coverage, over 300 of his samples and {len(betas) * samples_per_cell:,} of ours.",
)

# %% jupyter={"source_hidden": true}
if {10, 20} & set(failures):
    each = covered(limits, [10, 20])
    finding = f"They contain it in {points(each.mean())} of {each.size:,} simulated {kind_of_sample}."
    by_rounding = wide and not too_wide("exact", [10, 20])
    if by_rounding:
        finding += (
            " The excess comes from rounding each limit outwards, as his printout does."
        )
    elif wide is None:
        finding += f" That is too near {percent(level)} to tell."
    condition = unlike_his
    if exact_limits:
        condition = f"{unlike_his}, with exact limits".strip(", ")
    elif by_rounding:
        condition = f"{unlike_his}, with his rounding".strip(", ")
    report.conclude("wide", wide, finding, key=points(each.mean()), condition=condition)
else:
    report.not_applicable("wide", "This run has no samples with 10 or 20 failures.")

# %% [markdown]
# ## Are the estimates biased?
#
# An estimate is *biased* if its mean over many samples is not the truth. Abernethy found that both parameters come out
# too high on average, and more so with fewer failures, although the typical $\eta$ is too low. We judge that on the
# cells with under 10 failures. The mean of $\eta$ has so long a tail that only a clear shortfall counts against it.

# %% tags=["open"]
ratios = {}
for beta, r in cells:
    ratios[beta, r] = runs[beta, r]["estimate"][["beta", "eta"]] / [beta, 100]
by_cell = pd.concat(ratios).groupby(level=[0, 1])
mean_ratio = by_cell.mean()
median_ratio = by_cell.median()
highest_plausible = mean_ratio + CLEAR * by_cell.sem()

few = [(beta, r) for beta, r in cells if r < 10]
shape_too_high = None
life_too_high = None
if few:
    shape_too_high = mean_ratio.beta[few].min() > 1
    never_short = highest_plausible.eta[few].min() > 1
    life_too_high = never_short and mean_ratio.eta[few].max() > 1

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {}
for r in sorted(failures):
    rows[f"{r} failures"] = {}
    for name, symbol in SYMBOLS.items():
        rows[f"{r} failures"][f"mean {symbol}"] = f"{mean_ratio[name][middle, r]:.2f}"
        rows[f"{r} failures"][f"median {symbol}"] = (
            f"{median_ratio[name][middle, r]:.2f}"
        )
table(
    rows,
    f"Estimate ÷ truth, over {samples_per_cell:,} simulated {kind_of_sample} with a shape of {middle:g}.",
)

# %% jupyter={"source_hidden": true}
shape_bias = mean_ratio.beta[middle, fewest] - 1
side = "high" if shape_bias > 0 else "low"
finding = (
    f"From {fewest} failures, the shape averages {abs(shape_bias):.0%} too {side}."
)
if not few:
    report.not_applicable(
        "bias", "He speaks of samples with fewer failures than this run has."
    )
else:
    if not life_too_high:
        finding += " But the characteristic life can average too low."
    elif median_ratio.eta[few].max() < 1:
        finding += " The characteristic life behaves as he says: a few huge estimates raise its average."
    else:
        finding += " The characteristic life averages too high as well."
    report.conclude(
        "bias",
        [shape_too_high, life_too_high],
        finding,
        key=f"shape {shape_bias:+.0%}",
        condition=unlike_his,
    )

# %% [markdown]
# He also warns that an estimate from very few failures can be far out, and so needs its interval. We look at the B1
# life, on which a limit might rest, and agree if it is out by a factor of 2 in one sample of ten.


# %% tags=["open"]
def factor(first, second):
    return np.maximum(first / second, second / first)


b1_errors = factor(runs[middle, fewest]["estimate", "B1"], life.b_life(1))
far_out = np.mean(b1_errors > 2)
can_mislead = True if far_out > 0.1 else None  # he says only that it can

# %% jupyter={"source_hidden": true}
report.conclude(
    "caution",
    can_mislead,
    f"""From {fewest} failures, the estimated age by which 1% fail is over twice or under half the truth in
    {far_out:.0%} {of_simulated}.""",
    key=f"far out in {far_out:.0%}",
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
later_samples = []
for ages in draw(middle, fewest, trials, rng):
    later_samples.append(ru.LifeData.from_times(ages[:fewest], ages[fewest:]))


def bounds_too_high(shapes):
    """How many lower bounds lie above the true B1 life, and the true B50."""
    count = np.zeros(2, dtype=int)
    truth = life.b_life([1, 50])
    for sample, beta in zip(later_samples, shapes, strict=True):
        count += ru.weibayes(sample, beta, level=1 - tail).b_life([1, 50]) > truth
    return count


earlier_shapes = runs[middle, fewest]["estimate", "beta"].clip(0.05, 50)
with_borrowed = bounds_too_high(rng.choice(earlier_shapes, trials))
risky = with_borrowed[0] > stats.binom.ppf(0.995, trials, tail)

# %% jupyter={"source_hidden": true} tags=["story"]
with_shape = {
    "the true shape": bounds_too_high([middle] * trials),
    "a borrowed shape": with_borrowed,
}
rows = {
    assumed: {"B1": points(b1 / trials), "B50": points(b50 / trials)}
    for assumed, (b1, b50) in with_shape.items()
}
table(
    rows,
    f"How often a Weibayes lower bound is too high, in {trials:,} simulated samples with {fewest} failures. It "
    f"promises at most {percent(tail)}.",
)

# %% jupyter={"source_hidden": true}
wrong = f"{with_borrowed[0] / trials:.0%}"
report.conclude(
    "weibayes",
    risky,
    f"""With a shape borrowed from {fewest} earlier failures, the lower end for the age by which 1% fail is too high in
    {wrong} of {trials:,} simulated {kind_of_sample}.""",
    key=f"too high in {wrong}",
)

# %% [markdown]
# ## Does it matter where a failure is placed?
#
# Many of the engine's failures were known only to lie between two inspections. The likelihood can use just that. The
# paper sets it against a habit of the time, which was to *place* each failure at the end of its interval. It expects
# that this choice matters more than the choice of a method or even a model.
#
# It prints no such records, so we borrow two sets from the same engine: [Rheinfurth's](rheinfurth_1985.ipynb) turbine
# blades, each taken as independent. The other model is the *lognormal*, in which the logarithm of life is normal. The
# other method is a straight line through a Weibull plot, for which we space the failures evenly in their intervals.


# %% tags=["open"]
def blades(disks):
    lower = np.append(disks.test_time, disks.inspection_time)
    upper = np.append(np.full(len(disks), np.inf), disks.test_time)
    count = np.append(78 - disks.cracks, disks.cracks)
    return ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])


old = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
cracked = report.read("rheinfurth_1985/table2a.csv").query("blended")
clean = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
real = {"Old blades": blades(old), "New blades": blades(pd.concat([cracked, clean]))}


def effects(data):
    """For each choice, the factor by which it moves each B-life."""
    spaced = ru.place_failures(data, "even")
    as_found = ru.fit(data)
    as_spaced = ru.fit(spaced)
    pairs = {
        "placed at the end": (as_found, ru.fit(ru.place_failures(data, "right"))),
        "spaced evenly": (as_found, as_spaced),
        "other model": (as_found, ru.fit(data, "lognormal")),
        "other method": (as_spaced, ru.fit_ranks(spaced)),
    }
    asked = [0.1, 1, 10, 50]
    factors = {}
    for choice, (one, other) in pairs.items():
        factors[choice] = factor(one.b_life(asked), other.b_life(asked))
    return pd.DataFrame(factors, index=[f"B{p:g}" for p in asked])


moved = pd.concat({name: effects(data) for name, data in real.items()})
by_others = moved[["other model", "other method"]].max(axis=1)
placement_first = moved["placed at the end"] > by_others
matters_most = placement_first.mean() > 0.5  # he says that it is likely

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {f"{name}: {b_life}": row.to_dict() for (name, b_life), row in moved.iterrows()}
table(
    rows,
    "How many times longer one estimate of a life is than the other, as each choice is varied.",
)

# %% jupyter={"source_hidden": true}
first_in = f"{placement_first.sum()} of {placement_first.size}"
placement_finding = (
    f"On another paper's turbine blades, dating each failure to when it was found matters most for {first_in} "
    f"estimates of life. Spacing the failures evenly does so for {np.sum(moved['spaced evenly'] > by_others)}."
)
only_if_wide = placement_first["Old blades"].all() and not placement_first.all()
condition = "if inspections are far apart" if matters_most and only_if_wide else ""
report.conclude(
    "placement",
    matters_most,
    placement_finding,
    key=f"first in {first_in}",
    condition=condition,
)

# %% [markdown]
# How much a guess matters depends on the guess, and on how wide the intervals are. The old blades were inspected only
# at the end of their runs. The new ones were also inspected on the way, so their intervals are narrower. The factors
# also depend on the model: [the page on the blades](blades.ipynb) lets disks differ, and gets others.

# %% jupyter={"source_hidden": true}
in_a_test = in_tests[10][3]
if stop_at_failure and not accurate:
    headline = "Not in a test that stops at a set number of failures."
    verdict = (
        "Its intervals fall short in a test that stops at a set number of failures."
    )
elif not accurate:
    headline = f"Not {where}."
    verdict = f"Its intervals fall short of their promise {where}."
elif in_a_test > 2 * tail:
    headline = "Yes in a fleet, roughly, but not in a test that stops at a set number of failures."
    verdict = """Roughly right for the fleets that he studied. In tests stopped at a set
    number of failures, his interval often promises too long a life."""
else:
    headline = "Yes, roughly."
    verdict = "Sound."
headline += f""" Take the age by which 1% of parts fail. The interval's lower end should overstate it only
{percent(tail)} of the time. With three failures, it does in {in_fleets[3]:.0%} of {plain["samples"]:,} simulated
fleets, but in {in_a_test:.0%} of as many tests of 10 parts."""

still_high = round(calibrated[3] * calibration_samples)
outcome = f"""In tests stopped at the third failure, it is then too high in
{calibrated[3]:.0%} of {calibration_samples:,}"""
if stats.binomtest(still_high, calibration_samples, tail).pvalue > 1 - level:
    outcome += f", within chance of {percent(tail)}"
report.summarise(
    headline,
    f"""Plan on the interval's lower end, never on the estimate. Correct that end by simulation, as our command
    `reliab fit FILE` does. {outcome}. Fixing a test's length beforehand also helps.""",
    verdict=verdict,
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Put in your own ages, or read them with `ru.read_life_data`; these are made up. The fit stands for the truth, and
# `like` gives each simulated sample as many units as yours, which enter, leave and are inspected as yours were. Leave
# out `method` to try the calibrated bound, which is slower.

# %% tags=["open", "story"]
mine = ru.LifeData.from_times([180, 260, 410], survivors=[150, 300, 410, 410, 420])

my_fit = ru.fit(mine)
ru.simulate(my_fit, like=mine, method="lr", level=level, seed=seed, progress=False)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does placing failures at the end of their intervals cost?
#
# Real data can't say which answer is right, but simulated data can. These fleets are inspected until 40% should have
# failed. We analyse each in both ways, with more and more inspections.

# %% tags=["open"]
end = life.b_life(40)
looks = [inspections * 2**doublings for doublings in range(4)]
settings = {**plain, "units": mean_sample_size, "samples": min(samples_per_cell, 1000)}
as_intervals = {}
as_placed = {}
gaps = []
for n in looks:
    inspected = ru.PeriodicInspection(end / n, end)
    as_intervals[n] = ru.simulate(life, inspected, **settings)
    as_placed[n] = ru.simulate(life, inspected, placement="right", **settings)
    apart = factor(as_intervals[n].estimates["B1"], as_placed[n].estimates["B1"])
    gaps.append(np.nanmedian(apart))


def typical_b1(result):
    return np.nanmedian(result.estimates["B1"]) / life.b_life(1)


shapes = {name: ru.fit(data).params["beta"] for name, data in real.items()}
placed_shapes = {}
for name, data in real.items():
    placed_shapes[name] = ru.fit(ru.place_failures(data, "right")).params["beta"]

# %% jupyter={"source_hidden": true}
rows = {}
for n in looks:
    row = {}
    for way, result in {"intervals": as_intervals[n], "placed": as_placed[n]}.items():
        row[f"{way}: B1 ÷ truth"] = typical_b1(result)
        row[f"{way}: coverage"] = points(result["B1"].coverage)
    rows[f"{n} inspections"] = row
table(
    rows,
    f"The median estimate of B1, and its coverage, in those of {settings['samples']:,} fleets that have one.",
)

shapes_apart = [factor(shapes[name], placed_shapes[name]) for name in real]
answers = {
    "right.different": min(shapes_apart) > 1.25,
    "right.optimistic": all(typical_b1(result) > 1 for result in as_placed.values()),
    "right.shrinks": all(wider > narrower for wider, narrower in pairwise(gaps)),
}
notes = {
    "right.different": f"On Rheinfurth's blades, β changes by factors of {listed(map(number, shapes_apart))}.",
    "right.shrinks": f"The two B1 lives are typically a factor of {listed(map(number, gaps))} apart, at "
    f"{listed(looks)} inspections.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How well is his table reproduced?
#
# A count from 100 samples is a noisy thing. So we draw 100 of our samples at a time, many times over, and work out each
# figure of his Table 3.1 as he did. A printed figure is reproduced if it lies in the central 99% of these. Among 144
# figures, one or two should differ by chance. The eight counts of a cell come from the same 100 samples, so they rise
# and fall together.


# %% tags=["open"]
def contributions(cell):
    """A row for each sample. The mean of a column is one of his twelve figures."""
    beta, _ = cell
    columns = {}
    for name in quantities:
        columns[f"covers.{name}"] = 100 * runs[cell][limits, name].eq(0)
    for name in ("beta", "eta"):
        estimates = runs[cell]["estimate", name]
        columns[f"mean.{name}"] = estimates
        columns[f"high.{name}"] = 100 * estimates.gt(quantity(name, beta))
    return pd.DataFrame(columns, dtype=float)


rng = np.random.default_rng([seed, 2])
each_sample = {cell: contributions(cell) for cell in cells}
repeats = {}
for cell, columns in each_sample.items():
    picks = rng.integers(samples_per_cell, size=(5000, 100))
    figures = {name: columns[name].to_numpy()[picks].mean(axis=1) for name in columns}
    repeats[cell] = pd.DataFrame(figures)

# %% jupyter={"source_hidden": true}
answers = {}
notes = {}
for (beta, r), row in product(paper_cells, repeats[cells[0]]):
    claim = f"table.beta{beta:g}.r{r}.{row}"
    if (beta, r) not in cells:
        answers[claim] = None
        notes[claim] = "This run leaves that cell out."
        continue
    ours = repeats[beta, r][row].to_numpy().round(9)
    answers[claim] = ours
    as_extreme = min(
        np.sum(ours >= report.published(claim)), np.sum(ours <= report.published(claim))
    )
    if as_extreme < 0.005 * ours.size:
        notes[claim] = f"Of {ours.size:,} repeats, {as_extreme} were as extreme."
report.check(answers, notes)

# %% [markdown]
# His statements about the table are judged by the tests above. One more is that the bias grows as failures get fewer.

# %% tags=["open"]
bias = abs(mean_ratio - 1)
bias_grows = None
if len(failures) > 1:
    grows = bias.xs(fewest, level=1) > bias.xs(max(failures), level=1)
    bias_grows = grows.all(axis=None)
under_ten = sorted(r for r in failures if r < 10)

# %% jupyter={"source_hidden": true}
answers = {
    "intervals.accurate": accurate,
    "lawless.moderate": wide,
    "lawless.few": too_wide("exact", under_ten),
    "bias.grows": bias_grows,
    "bias.beta": shape_too_high,
    "bias.eta": life_too_high,
    "bias.eta_median": median_ratio.eta.max() < 1,
    "weibayes.risky": risky,
    "placement.dominates": matters_most,
}
notes = {
    "lawless.moderate": f"Judged on {limits} limits.",
    "lawless.few": " ".join(
        f"At {r} the coverage is {points(covered('exact', [r]).mean())}."
        for r in under_ten
    ),
    "bias.eta": f"Over all cells the mean is {span(mean_ratio.eta)} times the truth.",
    "placement.dominates": placement_finding,
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do his equations and his printout hang together?
#
# If his equations and the package agree, his statistic equals the critical value at both ends of the package's
# intervals. We check that for the B10 life and for the shape, on the sample pictured at the start.


# %% tags=["open"]
def log_l(data, beta, eta):
    x = data.lower
    r = data.failures
    failed_term = (beta - 1) * np.log(x[data.is_exact]).sum()
    return r * np.log(beta / eta**beta) + failed_term - np.sum((x / eta) ** beta)


def statistic(fit, t, p):
    def shortfall(log_beta):
        beta = np.exp(log_beta)
        eta = t / (-np.log(1 - p)) ** (1 / beta)  # the η that makes F(t) = p
        return fit.loglik - log_l(fit.data, beta, eta)

    return 2 * optimize.minimize_scalar(shortfall, bounds=(-4, 4)).fun


fit = ru.fit(example)
b10_limits = [t for t in fit.interval("B10", level, method="lr") if 0 < t < np.inf]
at_life_limits = [statistic(fit, t, p=0.1) for t in b10_limits]

at_shape_limits = []
for beta in fit.interval("beta", level, method="lr"):
    eta = (np.sum(example.lower**beta) / example.failures) ** (1 / beta)
    at_shape_limits.append(2 * (fit.loglik - log_l(example, beta, eta)))

ages = np.linspace(1, 250, 50)
failed_as_printed = 1 - np.exp(-((100 * 100) ** middle))  # section 1, at t = η = 100

# %% jupyter={"source_hidden": true}
answers = {
    "eta.fraction": 1 - life.reliability(100),
    "shape.exponential": np.allclose(
        weibull(1).density(ages), stats.expon(scale=100).pdf(ages)
    ),
    "density.scale": np.isclose(failed_as_printed, 1 - np.exp(-1)),
    "equation.loglik": np.isclose(log_l(example, **fit.params), fit.loglik),
    "equation.b_life": np.allclose(at_life_limits, critical, rtol=1e-4),
    "equation.beta": np.allclose(at_shape_limits, critical, rtol=1e-4),
}
report.check(answers)

# %% [markdown]
# His Figure 1.2 shows the program's output, but not the sample that went in. Its lives must still follow from its
# $\beta$ and $\eta$, and its squared correlation from its correlation. Dividing each limit by its estimate shows the
# steps of the search.

# %% tags=["open"]
printed = {name: report.published(f"output.{name}") for name in ("beta", "eta")}
printout = ru.Life("weibull", **printed)
printed_lives = {f"B{p:g}": printout.b_life(p) for p in [0.1, 1, 10, 20, 50, 63.2, 90]}


def printed_limits(name):
    ends = [report.published(f"output.{name}.{end}") for end in ("low", "high")]
    return np.array(ends)


def lie_whole_steps(name, estimate, step, digits):
    steps = np.round((printed_limits(name) - estimate) / step)
    return np.allclose(np.round(estimate + steps * step, digits), printed_limits(name))


stepwise = [lie_whole_steps("beta", printed["beta"], SHAPE_STEP, digits=2)]
for name, t in printed_lives.items():
    stepwise.append(lie_whole_steps(name, t, LIFE_STEP * t, digits=0))

# %% jupyter={"source_hidden": true}
rows = {"lower limit ÷ estimate": {}, "upper limit ÷ estimate": {}}
for name, estimate in printed_lives.items():
    for row, limit in zip(rows.values(), printed_limits(name), strict=True):
        row[name] = f"{limit / estimate:.2f}"
table(
    rows,
    "The limits of Figure 1.2. They are printed as whole numbers, so the ratios for short lives are rough.",
)

answers = {f"output.{name}": estimate for name, estimate in printed_lives.items()}
answers["output.r_squared"] = report.published("output.r") ** 2
answers["output.consistent"] = all(stepwise)
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Did the fits that failed matter?
#
# His program failed on about 1% of samples, and he argues that so few can't distort the results. We don't know which
# samples those were. So we drop two likely candidates in turn, the 1% with the smallest and with the largest estimates
# of the shape, and ask whether any figure moves by more than the usual scatter of a run of 100.

# %% tags=["open"]
dropped = samples_per_cell // 100
moves = []
distorted = set()
for cell, columns in each_sample.items():
    by_shape = columns.sort_values("mean.beta")
    scatter = (repeats[cell].quantile(0.84) - repeats[cell].quantile(0.16)) / 2
    for kept in (by_shape[dropped:], by_shape[:-dropped]):
        move = abs(kept.mean() - columns.mean())
        moves.append(move.filter(like="covers").max())
        distorted.update(move.index[move > scatter])

# %% jupyter={"source_hidden": true}
note = f"No coverage moves by more than {number(max(moves), 2)} points."
if distorted:
    names = listed(row.replace(".", " ") for row in sorted(distorted))
    note += f" The {names} could move by more than its scatter, depending on which samples failed."
report.check(
    {"unconverged.harmless": None if distorted else True},
    {"unconverged.harmless": note},
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Is his method better than the normal approximation?
#
# The commoner *Wald interval* is the estimate plus or minus so many standard errors; we form it on the logarithm, as is
# usual. The paper sets it aside as inadequate below 30 failures. Its total coverage can look fair while one end misses
# far too often, so we compare the worst ends.

# %% tags=["open"]
settings = {**plain, "method": "wald", "quantities": quantities}
worst_wald = {}
worst_his = {}
for r in sorted(failures):
    if stop_at_failure:
        stop = ru.FailureCensoring(r)
        wald = ru.simulate(life, stop, units=mean_sample_size, **settings)
    else:
        wald = ru.simulate(life, leaving(middle, r), failures=r, **settings)
    ends = [(wald[name].lower_misses, wald[name].upper_misses) for name in quantities]
    worst_wald[r] = np.max(ends)
    outcomes = runs[middle, r]["exact"]
    worst_his[r] = max(outcomes.eq(+1).mean().max(), outcomes.eq(-1).mean().max())

inadequate = [worst_wald[r] > 1.5 * tail for r in failures if r < 30]

# %% jupyter={"source_hidden": true}
rows = {
    f"{r} failures": {"Wald": points(worst_wald[r]), "his method": points(worst_his[r])}
    for r in worst_wald
}
table(
    rows,
    f"How often the worst end of any of the eight intervals misses, at a shape of {middle:g}, on "
    f"{plain['samples']:,} and {samples_per_cell:,} simulated samples. It should be {percent(tail)}.",
)
answers = {
    "wald.inadequate": all(inadequate) if inadequate else None,
    "wald.worse": all(worst_wald[r] > worst_his[r] for r in failures),
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
report.finish(
    [
        "His program's printout shows that it rounded each limit outwards, which raises the coverage a little.",
        f"""We count the two ends of an interval apart. If a test of 10 parts stops at its second failure, his lower
        bound on the B1 life is too high in {in_tests[10][2]:.0%} of {plain["samples"]:,} simulated tests.""",
    ],
    related={
        "rheinfurth_1985": f"""Had Rheinfurth put each crack at the end of its interval, the old blade's shape would be
        {number(placed_shapes["Old blades"], 2)} instead of {number(shapes["Old blades"], 2)}."""
    },
)
