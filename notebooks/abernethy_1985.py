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
# A major part of the Space Shuttle's main engine might have fewer than five failures on record. From those, engineers
# had to judge how long it was safe to fly. They estimated its life, and its *shape*, which says how fast the risk grows
# with age. A 90% *confidence interval* around such an estimate should hold the true value nine times in ten. Its theory
# assumes dozens of failures, so Abernethy tested it on simulated *fleets*, whose parts are of all ages.

# %% tags=["parameters"]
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

# %%
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, attempt, listed, number, percent, rate, say, show, span, table

report = Report("abernethy_1985", globals())
report.opening()

# %%
betas, failures = sorted(betas), sorted(failures)
if failures[-1] > 0.8 * mean_sample_size:
    raise ru.DataError(
        f"{failures[-1]} failures are more than 80% of a mean sample size of {mean_sample_size}. "
        "Lower failures, or raise mean_sample_size."
    )
fewest, middle, tail = failures[0], betas[len(betas) // 2], (1 - level) / 2
simulate = partial(ru.simulate, level=level, samples=samples_per_cell, seed=seed, progress=False)
CLEAR = stats.norm.ppf(0.995)  # a gap of so many standard errors is not put down to chance


def weibull(beta):
    return ru.Life("weibull", beta=beta, eta=100)


def points(share):
    return f"{100 * share:.1f}%"


# %% [markdown]
# ## What did he simulate?
#
# Each simulated part has a *Weibull* life, so that its chance of failing by age $t$ is
#
# $$F(t) = 1 - e^{-(t/\eta)^\beta}.$$
#
# The *characteristic life* $\eta$ (eta) sets the scale of time, and is always 100 here. The larger the shape $\beta$
# (beta), the more closely the lives gather around it. The *B10 life* is the age by which 10% of parts have failed, and
# likewise for other percentages.
#
# Most real parts left their tests unbroken, for reasons of their own. So each simulated part also draws a random age
# at which it leaves, and we see whichever comes first, its failure or its leaving. Parts are added until the sample
# holds a set number of failures. Each pair of a shape and a number of failures is one *cell* of his study.


# %% tags=["open"]
def leaving(beta, r):
    """Ages of leaving, spread evenly up to the limit at which r failures take the mean sample size."""
    return ru.UniformCensoring.for_share(weibull(beta), r / mean_sample_size)


cells = list(product(betas, failures))
example = ru.draw_sample(weibull(middle), leaving(middle, fewest), failures=fewest, seed=seed)

# %% tags=["figure"]
show(
    plots.histories(example),
    f"One simulated sample of his kind, with a shape of {middle:g}. It took {example.units} parts to see {fewest} "
    "failures. Each line is a part, and a cross is a failure.",
    alt="Horizontal lines, one for each part, sorted by age. A few end in a cross for a failure.",
)
if stop_at_failure:
    say(f"""**This run departs from his design.** In the cells below, {mean_sample_size} parts start together, and the
    test stops at the set number of failures.""")

# %% [markdown]
# ## How did his program find an interval?
#
# The *likelihood* $L$ is the probability of the data, taken as a function of $\beta$ and $\eta$. With ages $x_i$, of
# which $r$ are failures,
#
# $$\ln L = r\ln\beta - r\beta\ln\eta + (\beta - 1)\sum_{\text{failed}}\ln x_j - \sum_{\text{all}} (x_i/\eta)^\beta.$$
#
# The estimates are at its peak. To test a value for a life, the program finds the best fit that has that value, and
# sees how far it falls short of the peak. Twice the shortfall in $\ln L$ is the *likelihood-ratio statistic*. The
# interval keeps every value whose statistic is below a *critical value*, which is taken from the chi-squared
# distribution. That last step is exact only with endless failures.
#
# We write his equations out again, so that they work on thousands of samples at once.


# %%
class Samples(NamedTuple):
    y: np.ndarray  # the logarithm of every age, sample after sample
    sizes: np.ndarray
    failed: np.ndarray  # each sample's sum of y over its failures
    r: int

    def only(self, chosen):
        return Samples(self.y[chosen.repeat(self.sizes)], self.sizes[chosen], self.failed[chosen], self.r)

    def each(self, operation, values):
        return operation.reduceat(values, self.sizes.cumsum() - self.sizes)


def cut(parts, r):
    """Cut a long run of parts into samples, after every r-th failure."""
    y, failed = np.log(parts.lower), np.flatnonzero(parts.lower == parts.upper).reshape(-1, r)
    return Samples(y, np.diff(failed[:, -1], prepend=-1), y[failed].sum(1), r)


# %%
def log_l(samples, beta, log_t, p=None):
    """ln L, with its slope and curvature in beta, if a share p fails by age t, or else at the best eta."""
    r, u = samples.r, samples.y - log_t.repeat(samples.sizes)
    power = np.exp(beta.repeat(samples.sizes) * u)
    total, first, second = (samples.each(np.add, each) for each in (power, power * u, power * u * u))
    hazard, logs = -np.log1p(-p) if p else r / total, samples.failed - r * log_t
    value = r * np.log(beta * hazard) + beta * logs - samples.failed - hazard * total
    curvature = r / beta**2 + hazard * (second if p else second - first**2 / total)
    return value, r / beta + logs - hazard * first, curvature, log_t - np.log(hazard) / beta


def best_fit(samples, beta, log_t, p=None):
    """Newton's method, repeated for the samples that need it. Gives ln L, beta and ln eta."""
    value, slope, curvature, log_eta = log_l(samples, beta, log_t, p)
    found, step = np.array([value, beta, log_eta]), slope / curvature
    if (slow := slope * step > (1e-5 if p else 1e-9)).any():
        closer = beta * np.exp(np.clip(step / beta, -1, 1))
        found[:, slow] = best_fit(samples.only(slow), closer[slow], log_t[slow], p)
    return found


# %% [markdown]
# One detail turns out to matter. The paper says that the program stepped outwards from the estimate until a value was
# rejected, but not how long a step was. Its one sample of output gives that away, for every printed limit lies a whole
# number of steps from its estimate. A step is 5% of the estimate for a life, and 0.1 for the shape.
#
# Stopping at the first rejected step makes an interval a little too wide. We take it that his simulation searched in
# the same way, and judge him by these *stepped limits*. We also work out the *exact limits* that software gives today.

# %%
LIFE_STEP, SHAPE_STEP, CRITICAL = 0.05, 0.1, stats.chi2.ppf(level, 1)
shares = {"B0.1": 0.001, "B1": 0.01, "B10": 0.1, "B20": 0.2, "B50": 0.5, "eta": 1 - np.exp(-1), "B90": 0.9}
quantities = ["beta", *shares]
symbol = {name: {"beta": "β", "eta": "η"}.get(name, name) for name in quantities}
if exact_limits:
    say("**This run judges him by the exact limits instead.**")


def quantity(name, beta, eta=100):
    return beta if name == "beta" else eta * (-np.log1p(-shares[name])) ** (1 / beta)


def height(samples, name, values, start):
    """The best ln L of each sample, when the named quantity is held at a value."""
    if name == "beta":
        return log_l(samples, values, samples.each(np.maximum, samples.y))[0]
    return best_fit(samples, np.full(values.size, float(start)), np.log(values), shares[name])[0]


# %%
def trial(samples, beta):
    """Each estimate, and +1 where the lower limit lies above the truth or −1 where the upper lies below it."""
    n, found = samples.sizes.size, {}
    peak, shape, log_eta = best_fit(samples, np.full(n, float(beta)), samples.each(np.maximum, samples.y))
    for name in quantities:
        truth, estimate = np.full(n, quantity(name, beta)), quantity(name, shape, np.exp(np.minimum(log_eta, 300)))
        side, missed = np.sign(estimate - truth), 2 * (peak - height(samples, name, truth, beta)) > CRITICAL
        found["estimate", name], found["exact", name] = estimate, side * missed
        # A stepped limit falls short of the truth only if the last step before the truth is rejected too.
        step = SHAPE_STEP if name == "beta" else LIFE_STEP * estimate
        last = (truth + side * (abs(estimate - truth) % step))[missed]
        missed[missed] = 2 * (peak[missed] - height(samples.only(missed), name, last, beta)) > CRITICAL
        found["stepped", name] = side * missed
    return pd.DataFrame(found)


# %% [markdown]
# ## How often do the intervals hold the truth?
#
# The share of samples whose interval holds the true value is called its *coverage*. Abernethy counted it for the shape
# and for seven lives, on 100 samples a cell. Each cell took an hour on his computer, so he called his answer tentative:
# the intervals are "reasonably accurate even for samples with very few failures". He asked for longer runs.


# %%
def draw(beta, r, n, stopped, rng):
    if not stopped:
        return cut(ru.draw_sample(weibull(beta), leaving(beta, r), failures=r * n, seed=rng), r)
    y = np.sort(np.log(weibull(beta).sample((n, mean_sample_size), rng)))
    return Samples(np.minimum(y, y[:, [r - 1]]).ravel(), np.full(n, mean_sample_size), y[:, :r].sum(1), r)


def run(beta, r, stopped=stop_at_failure):
    rng = np.random.default_rng([seed, round(1000 * beta), r])
    blocks = np.diff([*range(0, samples_per_cell, 1000), samples_per_cell])
    return pd.concat([trial(draw(beta, r, n, stopped, rng), beta) for n in blocks], ignore_index=True)


# %% tags=["open"]
runs = {cell: run(*cell) for cell in cells}
covered = {
    kind: pd.DataFrame({cell: (runs[cell][kind] == 0).mean() for cell in cells}).T for kind in ("stepped", "exact")
}
limits = "exact" if exact_limits else "stepped"
coverage = covered[limits]

# %%
paper_cells = list(product((1.5, 2, 3), (3, 5, 10, 20)))


def claim(cell, row):
    return f"table.beta{cell[0]:g}.r{cell[1]}.{row}"


def by_failures(coverages):
    return coverages.mean(axis=1).groupby(level=1).mean()


printed = pd.DataFrame(
    {cell: {name: report.published(claim(cell, f"covers.{name}")) / 100 for name in quantities} for cell in paper_cells}
).T

# %% tags=["figure"]
import seaborn as sns

ax = plots.axes(height=1.3 + 0.26 * len(cells))
grid = (100 * coverage).rename(columns=symbol).set_axis([f"β = {beta:g}, {r} failures" for beta, r in cells])
heat = {"annot": True, "fmt": ".1f", "cbar": False, "linewidths": 0.5, "annot_kws": {"size": 9}}
sns.heatmap(grid, vmin=100 * level - 10, vmax=100 * level + 10, cmap="RdBu", ax=ax, **heat)
ax.grid(False)
ax.tick_params(length=0, rotation=0, labeltop=True, labelbottom=False)
error = np.sqrt(level * (1 - level) / samples_per_cell)
show(
    ax,
    f"His main table again: the coverage in percent, with {limits} limits, on {samples_per_cell:,} simulated samples a "
    f"cell. Red is below the promised {percent(level)} and blue above. Chance moves a figure by about "
    f"{100 * error:.1f} points.",
    alt="A grid of coverages, with a row for each shape and number of failures and a column for each quantity.",
)

# %% tags=["figure"]
lines = {
    "Ours, limits rounded\nas he did": (by_failures(covered["stepped"]), plots.COLOURS[0], "-"),
    "Ours, exact limits": (by_failures(covered["exact"]), plots.COLOURS[2], "--"),
}
if not stop_at_failure:
    stopped = pd.Series({r: (run(middle, r, stopped=True)["exact"] == 0).mean(axis=None) for r in failures})
    lines["Ours, in a laboratory test\nstopped at its last failure"] = stopped, plots.COLOURS[6], ":"
ax = plots.axes("Failures in a sample", "Intervals that hold the truth (%)", height=3.7, xscale="log")
for label, (line, colour, style) in lines.items():
    ax.plot(line.index, 100 * line, style, marker="o", color=colour, lw=2, ms=4)
    plots.note(ax, label, (fewest, 100 * line.iloc[0]), (-8, 0 if ":" in style else 1 if style == "-" else -1), colour)
if level == 0.9:
    his = 100 * by_failures(printed)
    ax.plot(his.index, his, "D", color=plots.COLOURS[1], ms=6)
    plots.note(ax, "His published counts", (20, his[20]), (-8, 2), plots.COLOURS[1])
ticks = sorted({*failures, *(his.index if level == 0.9 else ())})
ax.set_xticks(ticks, [f"{r:g}" for r in ticks])
ax.hlines(100 * level, ticks[0], 1.15 * ticks[-1], color="black", lw=0.8)
ax.minorticks_off()
ax.margins(y=0.12)
overall = span(by_failures(coverage), lambda share: f"{100 * share:.0f}%")
ax.set(
    xlim=(ticks[0] / 2.6, 1.15 * ticks[-1]),
    title=f"On average, his {percent(level)} intervals hold the truth {overall} of the time",
)
report.lead(
    ax,
    f"How often simulated intervals hold the truth. The black line is the promise. Our points rest on "
    f"{samples_per_cell:,} samples for each shape, and his on 100.",
    alt="Coverage against the number of failures, for stepped and exact limits, beside a line at the promised level.",
)

# %% [markdown]
# He doesn't say how close is close enough. But he accepted his own table, so we ask that no coverage fall further
# short of its promise than the lowest of his counts did.

# %%
allowed = 0.9 - printed.min(axis=None)
accurate = bool(coverage.min(axis=None) >= level - allowed)
where = "In a test that stops at a failure" if stop_at_failure else "In fleets like his"
noisy = f" With only {samples_per_cell:,} samples a cell, these figures are noisy." * (samples_per_cell < 2000)
report.conclude(
    "accurate",
    accurate,
    f"""{where}, the intervals {"come close to" if accurate else "can fall well short of"} their promise of
    {percent(level)}. At worst, they hold the truth {points(coverage.min(axis=None))} of the time.{noisy}""",
    key=f"at worst {points(coverage.min(axis=None))}",
)

# %% [markdown]
# ## Are the intervals wider than they need be?
#
# The paper cites a prediction by Lawless that with few failures these intervals cover more often than they promise.
# Abernethy saw support for that at 10 and 20 failures, but not at 3 or 5.

# %%
means = {kind: by_failures(coverages) for kind, coverages in covered.items()}
table(
    {
        f"{r} failures": {
            "his counts (90% intervals)": points(by_failures(printed)[r]) if r in (3, 5, 10, 20) else "",
            **{f"ours, {kind} limits": points(each[r]) for kind, each in means.items()},
        }
        for r in failures
    },
    "Coverage, averaged over the shapes and the eight quantities.",
)


def too_wide(kind, rs):
    """Whether the mean coverage at those numbers of failures is above the level; None if chance could decide that."""
    each = [(runs[beta, r][kind] == 0).mean(axis=1) for beta, r in cells if r in rs]
    if not each or abs((pooled := pd.concat(each)).mean() - level) < CLEAR * pooled.sem():
        return None
    return bool(pooled.mean() > level)


# %%
moderate = [r for r in failures if r in (10, 20)]
wide = too_wide(limits, moderate)
if moderate:
    stepped, exact = (means[kind][moderate].mean() for kind in ("stepped", "exact"))
    cause = "That is so if his program rounded each limit outwards, as its one printout suggests. " * (
        wide is True and too_wide("exact", moderate) is not True
    )
    finding = f"""{cause}With rounded limits the intervals hold the truth {points(stepped)} of the time, and with exact
    ones {points(exact)}."""
else:
    finding = "This run has no samples with 10 or 20 failures."
report.conclude("wide", wide, finding, key=f"{points(means[limits][moderate].mean())} covered" if moderate else "")

# %% [markdown]
# ## Which end of an interval misses?
#
# Coverage adds up two kinds of miss, and they are not equally harmful. An engineer acts on the *lower bound* of a life.
# If that lies above the truth, parts stay in service too long. An upper bound that lies below the truth only makes a
# good part look worse than it is. The paper doesn't separate the two, so we do.

# %%
ends = {
    end: pd.DataFrame({cell: (runs[cell]["exact"] == side).mean() for cell in cells}).T[list(shares)]
    for end, side in (("lower", 1), ("upper", -1))
}

# %% tags=["figure"]
panels = plots.panels(1, 2, height=1.6 + 0.55 * len(failures))
for ax, (end, misses) in zip(panels, ends.items(), strict=True):
    grid = 100 * misses.groupby(level=1).mean().rename(columns=symbol, index="{} failures".format)
    sns.heatmap(grid, vmin=-20 * tail, vmax=220 * tail, cmap="RdBu_r", ax=ax, **heat)
    ax.set(
        title={"lower": "The lower bound is too high (harmful)", "upper": "The upper bound is too low"}[end], ylabel=""
    )
    ax.grid(False)
    ax.tick_params(length=0, rotation=0)
show(
    panels[0],
    f"How often each end of an exact interval on a life misses, in percent, averaged over the shapes. Each should miss "
    f"{percent(tail)} of the time, and red is more than that.",
    alt="Two grids of miss rates, by number of failures and by life.",
)
worst = {end: misses.max(axis=None) for end, misses in ends.items()}
say(f"""**The worst misses are those of {max(worst, key=worst.get)} bounds.** In any one cell, an upper bound on a life
misses at most {points(worst["upper"])} of the time, and a lower bound at most {points(worst["lower"])} of the time.""")

# %% [markdown]
# ## When does a lower bound need more care?
#
# Abernethy planned to try other kinds of sample. We try five. The first is a fleet like his, with about five failures.
# The others are common in the laboratory: tests that stop at their third or fifth failure, five parts that all run
# until they fail, and five such parts whose failures are found only at inspections.
#
# We also try a remedy. A *calibrated* bound replaces the chi-squared critical value by one that it simulates from the
# data in hand, for each end separately. It needs two failures, so we set aside the samples that have fewer.

# %% tags=["figure"]
life, checked = weibull(middle), min(calibration_samples, samples_per_cell)
designs = {
    f"Fleet of {mean_sample_size}, leaving at random": (leaving(middle, 5), mean_sample_size),
    **{
        f"Test of {mean_sample_size}, stopped at failure {r}": (ru.FailureCensoring(r), mean_sample_size)
        for r in (3, 5)
    },
    "5 parts, all run to failure": (None, 5),
    "The same, found by inspection": (
        ru.PeriodicInspection(np.ptp(life.b_life([10, 90])) / 6, life.b_life(99.9999)),
        5,
    ),
}
tried = {
    (design, method): simulate(life, scheme, units=units, quantities="B1", method=method, samples=size, min_failures=2)
    for design, (scheme, units) in designs.items()
    for method, size in (("lr", samples_per_cell), ("calibrated", checked))
}

# %% tags=["figure"]
from statsmodels.stats.proportion import proportion_confint

lower = {
    key: (int((each.misses["B1"] == 1).sum()), int(np.isfinite(each.misses["B1"]).sum())) for key, each in tried.items()
}
ax = plots.axes("Lower bounds on the B1 life that are too high (%)", height=3.4, ylim=(len(designs) - 0.5, -0.8))
for (method, label), shift, colour in zip(
    {"lr": "usual", "calibrated": "calibrated"}.items(), (-0.14, 0.14), (1, 0), strict=True
):
    hits, trials = np.transpose([lower[design, method] for design in designs])
    rows, (low, high) = np.arange(len(designs)) + shift, proportion_confint(hits, trials, 0.05, "wilson")
    ax.hlines(rows, 100 * low, 100 * high, color=plots.COLOURS[colour])
    ax.plot(100 * hits / trials, rows, "os"[colour], color=plots.COLOURS[colour])
    plots.note(ax, label, (100 * high[0], rows[0]), (6, 0), plots.COLOURS[colour])
ax.axvline(100 * tail, color="black", lw=0.8)
plots.note(ax, "promised", (100 * tail, -0.6), (-4, 0))
ax.set_yticks(range(len(designs)), designs)
ax.set_xlim(0, 1.15 * ax.get_xlim()[1])
show(
    ax,
    f"How often a one-sided {percent(1 - tail)} lower bound misses. Each bar is a 95% interval for the rate, from "
    f"{samples_per_cell:,} simulated samples for the usual bound and {checked:,} for the calibrated one.",
    alt="For five designs, the miss rates of the usual and the calibrated lower bound, beside the promised rate.",
)

# %% tags=["figure"]
fleet, *laboratory = (tried[design, "lr"]["B1"].lower_misses for design in designs)
mended = [tried[design, "calibrated"]["B1"].lower_misses for design in designs]
say(f"""In the fleet, the usual lower bound on the B1 life misses {points(fleet)} of the time.
**In the four laboratory designs it misses {span(laboratory, points)}.** Calibrated bounds miss
{span(mended, points)} across all five. `reliab fit` uses them when there are fewer than 20 failures.""")

# %% [markdown]
# ## Are the estimates biased?
#
# An estimate is *biased* if its mean over many samples is not the truth. Abernethy found that both parameters come out
# too high on average, and more so with fewer failures, although the typical $\eta$ is too low.

# %%
ratios = pd.concat({cell: runs[cell]["estimate"][["beta", "eta"]] / [cell[0], 100] for cell in cells})
mean, median, chance = (ratios.groupby(level=[0, 1]).agg(average) for average in ("mean", "median", "sem"))
few = [cell for cell in cells if cell[1] < 10]

# %% tags=["figure"]
panels = plots.panels(2, height=3.2, sharey=True)
for ax, name in zip(panels, ("beta", "eta"), strict=True):
    each = ratios.loc[middle, name].droplevel(1).rename_axis("Failures").reset_index()
    look = {"color": plots.COLOURS[5], "width": 0.5, "whis": (5, 95), "showfliers": False, "log_scale": True}
    sns.boxplot(each, x="Failures", y=name, ax=ax, **look)
    ax.plot(mean.loc[middle, name].to_numpy(), "D", color=plots.COLOURS[1], zorder=3)
    ax.axhline(1, color="black", lw=0.8)
    ax.set(title={"beta": "The shape β", "eta": "The characteristic life η"}[name], ylabel="Estimate ÷ truth")
show(
    panels[0],
    f"Simulated estimates for a true shape of {middle:g}. A box holds the middle half of them, and its whiskers 90%. "
    "The diamond is their mean.",
    alt="Two panels of boxes that narrow towards 1 as the number of failures grows.",
)

# %%
biased = {name: bool((mean.loc[few, name] > 1).all()) if few else None for name in ("beta", "eta")}
if few:  # the mean of η has so long a tail that only a clear shortfall counts against it
    biased["eta"] = bool(mean.loc[few, "eta"].max() > 1 and (mean + CLEAR * chance).loc[few, "eta"].min() > 1)
shape_bias, life_median = mean.loc[(middle, fewest), "beta"], median.loc[(middle, fewest), "eta"]
report.conclude(
    "bias",
    list(biased.values()),
    f"""With {fewest} failures, the estimated shape averages {number(shape_bias, 3)} times the truth. The estimate of a
    typical life is more often too {"short" if life_median < 1 else "long"}"""
    + (", but a few wild estimates pull its average above the truth." if biased["eta"] and life_median < 1 else "."),
    key=f"shape {number(shape_bias, 3)} times the truth",
)

# %% [markdown]
# Bias is the lesser worry. The author's main conclusion is that Weibull methods are of value, but that an estimate from
# very few failures can be far out, and so needs its interval. We look at the B1 life, on which a limit might rest.

# %%
low, high = np.quantile(runs[middle, fewest]["estimate", "B1"] / quantity("B1", middle), [0.05, 0.95])
report.conclude(
    "caution",
    [accurate, bool(high / low > 2)],
    f"""From {fewest} failures, the age by which 1% fail is estimated at anything from {number(low, 2)} to
    {number(high, 2)} times the truth, in nine samples of ten.""",
    key=f"{number(low, 2)} to {number(high, 2)} times the truth",
)

# %% [markdown]
# ## Is it safer to assume the shape?
#
# With so few failures it is tempting to take the shape from experience and to estimate only the life. That method is
# called *Weibayes*, and its bounds make no allowance for a wrong shape. The paper warns that the engine had too little
# history to supply one. To stand for such thin experience, we borrow the shape from one earlier, equally small sample.

# %% tags=["open"]
life, rng = weibull(middle), np.random.default_rng([seed, 1])
scheme, trials = leaving(middle, fewest), min(samples_per_cell, 2000)
samples = [ru.draw_sample(life, scheme, failures=fewest, seed=rng) for _ in range(trials)]


def too_high(shapes):
    bounds = [ru.weibayes(data, beta, level=1 - tail) for data, beta in zip(samples, shapes, strict=True)]
    return np.sum([bound.b_life([0.1, 1, 50]) > life.b_life([0.1, 1, 50]) for bound in bounds], axis=0)


borrowed = too_high(runs[middle, fewest]["estimate", "beta"][:trials].clip(0.05, 50))

# %% tags=["figure"]
assumed = {"the true shape": 1, "two thirds of it": 2 / 3, "one and a half times it": 1.5}
misses = {name: too_high([factor * middle] * trials) for name, factor in assumed.items()} | {
    "a borrowed shape": borrowed
}
table(
    {name: dict(zip(("B0.1", "B1", "B50"), map(points, hits / trials), strict=True)) for name, hits in misses.items()},
    f"How often a Weibayes lower bound is too high, by the shape assumed, in {trials:,} simulated samples with "
    f"{fewest} failures. It promises at most {percent(tail)}.",
)

# %%
risky = bool(stats.binomtest(borrowed.max(), trials, tail, alternative="greater").pvalue < 0.005)
say(f"With a borrowed shape, the worst of the three bounds misses in {rate(borrowed.max(), trials)}.")
report.conclude(
    "weibayes",
    risky,
    f"""We borrowed the shape from {fewest} earlier failures. A lower bound on life that should be wrong at most
    {percent(tail)} of the time was then wrong up to {borrowed.max() / trials:.0%} of the time.""",
    key=f"wrong {borrowed.max() / trials:.0%} of the time",
)

# %% [markdown]
# ## Does it matter where a failure is placed?
#
# Many of the engine's failure times were known only to lie in an interval, such as that between two inspections. The
# likelihood can use just that. The alternative is to invent a time, and the paper reports that the end of the interval
# had been used. It expects that such a choice matters more than the choice of a method or even a model.
#
# Its chart of options is missing from our copy, so we try two *placements*, the end of the interval and its middle.
# Against them we set two models, the Weibull and the *lognormal*, in which the
# logarithm of life is normal. The two methods are the likelihood and a straight line through a probability plot. We use
# the real turbine blades of [Rheinfurth's report](rheinfurth_1985.ipynb), and simulated fleets that are inspected until
# 40% should have failed.


# %%
def blades(disks):
    cracked = disks[disks.cracks > 0]
    sound = ru.LifeData(disks.test_time, np.full(len(disks), np.inf), 78 - disks.cracks)
    return ru.LifeData(cracked.inspection_time, cracked.test_time, cracked.cracks) + sound


old = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
uncracked = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
new = pd.concat([report.read("rheinfurth_1985/table2a.csv").query("blended"), uncracked])
real = {"Old blades": blades(old), "New blades": blades(new)}

# %% tags=["open"]
places, asked = ["middle", "right"], [0.1, 1, 10, 50]


def factor(lives):
    """How many times longer the longest is than the shortest, along the first axis."""
    return np.max(lives, axis=0) / np.min(lives, axis=0)


def effects(data):
    even = ru.place_failures(data, "even")
    choices = {
        "placement": [ru.fit(ru.place_failures(data, where)) for where in places],
        "model": [ru.fit(data), ru.fit(data, "lognormal")],
        "method": [ru.fit(even), ru.fit_ranks(even)],
    }
    return np.array([factor([fit.b_life(asked) for fit in fits]) for fits in choices.values()])


# %%
end = life.b_life(40)
fleets = (
    ru.draw_sample(life, ru.PeriodicInspection(end / inspections, end), units=mean_sample_size, seed=rng)
    for _ in range(200)
)
simulated = [found for found, _ in (attempt(effects, fleet) for fleet in fleets) if found is not None]
moved = {name: effects(data) for name, data in real.items()}
moved[f"Simulated, {inspections} inspections"] = np.median(simulated, axis=0)
table(
    {
        f"{name}: {choice}": {f"B{p:g}": value for p, value in zip(asked, values, strict=True)}
        for name, found in moved.items()
        for choice, values in zip(("placement", "model", "method"), found, strict=True)
    },
    "How many times longer the longest estimate of a life is than the shortest, as one choice is varied. For simulated "
    f"data it is the median over {len(simulated)} fleets.",
)

# %%
leads = np.array([found[0] > found[1:].max(0) for found in moved.values()])
first_in_real, first_in_simulated = bool(leads[:-1].mean() > 0.5), bool(leads[-1].mean() > 0.5)
where_first = f"""In simulated fleets, the guess matters most for {leads[-1].sum()} of the {leads[-1].size} lives that
we estimate. On real turbine blades it does for {leads[:-1].sum()} of {leads[:-1].size}."""
report.conclude(
    "placement",
    [first_in_real, first_in_simulated],
    where_first + " For the rest, the model or the method matters more." * (not leads.all()),
    key=f"first in {leads.sum()} of {leads.size}",
)

# %% [markdown] tags=["fold"]
# ## How well is his table reproduced?
#
# A count from 100 samples is a noisy thing. So we draw 100 of our samples at a time, many times over, and work out each
# figure of his Table 3.1 as he did. A printed figure is reproduced if it lies in the central 99% of these. The eight
# counts of a cell come from the same 100 samples, so they rise and fall together.


# %%
def column(cell, picks):
    found = runs[cell]
    rows = {f"covers.{name}": 100 * (found[limits, name].to_numpy() == 0)[picks].mean(-1) for name in quantities}
    for name in ("beta", "eta"):
        estimates = found["estimate", name].to_numpy()[picks]
        rows[f"mean.{name}"], rows[f"high.{name}"] = (
            estimates.mean(-1),
            100 * (estimates > quantity(name, cell[0])).mean(-1),
        )
    return {row: np.round(values, 9) for row, values in rows.items()}


rng = np.random.default_rng([seed, 2])
repeats = {cell: column(cell, rng.integers(samples_per_cell, size=(5000, 100))) for cell in cells}
answers, notes = {}, {}
for cell, row in product(paper_cells, repeats[cells[0]]):
    answers[key := claim(cell, row)] = repeats[cell][row] if cell in cells else None
    if cell not in cells:
        notes[key] = "This run leaves that cell out."
    elif not report.changed and not np.quantile(answers[key], 0.005) <= report.published(key) <= np.quantile(
        answers[key], 0.995
    ):
        beyond = min((answers[key] >= report.published(key)).sum(), (answers[key] <= report.published(key)).sum())
        notes[key] = (
            f"Of 5,000 repeats, {beyond} were as extreme. Among 144 figures, one or two should be so by chance, "
            "and the counts of one cell rise together."
        )
report.check(answers, notes)

# %%
grows = all(
    abs(mean.loc[(beta, fewest), name] - 1) > abs(mean.loc[(beta, failures[-1]), name] - 1)
    for beta, name in product(betas, ("beta", "eta"))
)
exact_few = [r for r in failures if r < 10]
exact_means = listed(f"{points(means['exact'][r])} at {r}" for r in exact_few)
report.check(
    {
        "intervals.accurate": accurate,
        "lawless.moderate": wide,
        "lawless.few": too_wide("exact", exact_few),
        "bias.grows": grows if len(failures) > 1 else None,
        "bias.beta": biased["beta"],
        "bias.eta": biased["eta"],
        "bias.eta_median": bool(median.eta.max() < 1),
        "weibayes.risky": risky,
        "placement.dominates": first_in_real if first_in_real == first_in_simulated else None,
    },
    notes={
        "lawless.moderate": f"Judged on {limits} limits. {' '.join(finding.split())}",
        "lawless.few": "The prediction is Lawless's, and concerns exact limits. Abernethy too saw no sign of it "
        f"at 3 or 5 failures. Mean coverage: {exact_means}.",
        "bias.eta": "He says this of small samples, so it is judged below 10 failures. Over all cells the mean is "
        f"{span(mean.eta)} times the truth.",
        "placement.dominates": "He says only that it is likely, so we judge it only if real and simulated data agree. "
        + " ".join(where_first.split()),
    },
)

# %% [markdown] tags=["fold"]
# ## Do his equations and his printout hang together?
#
# If his equations and the package agree, his statistic equals the critical value at both ends of the package's
# intervals. We check that on the sample pictured at the start.

# %%
fit, one = ru.fit(example), cut(example, fewest)
at_ends = {
    symbol[name]: [
        2 * (fit.loglik - height(one, name, np.array([end]), fit.params["beta"])[0]) for end in ends if 0 < end < np.inf
    ]
    for name in ("beta", "B0.1", "B1", "B10")
    for ends in [fit.interval(name, level)]
}
agrees = {name: np.allclose(found, CRITICAL, rtol=1e-4) for name, found in at_ends.items()}
(beta, eta), x, ages = fit.params.values(), example.lower, np.linspace(1, 250, 50)
printed_log_l = (
    fewest * np.log(beta / eta**beta) + (beta - 1) * np.log(x[x == example.upper]).sum() - ((x / eta) ** beta).sum()
)
report.check(
    {
        "eta.fraction": 1 - life.reliability(100),
        "shape.exponential": np.allclose(weibull(1).density(ages), stats.expon(scale=100).pdf(ages)),
        "density.scale": np.isclose(1 - np.exp(-((100 * 100) ** middle)), 1 - np.exp(-1)),  # as printed, at t = η = 100
        "equation.loglik": np.isclose(printed_log_l, fit.loglik),
        "equation.b_life": agrees["B0.1"] and agrees["B1"] and agrees["B10"],
        "equation.beta": agrees["β"],
    },
    notes={
        "density.scale": "Section 1 multiplies t by η, where the rest of the paper divides. The two agree only at "
        "η = 1, as in Figure 1.1. No result depends on the slip.",
        "equation.beta": 'With "n" read as r, the number of failures; the letter may be a misreading in the scan.',
    },
)

# %% [markdown]
# His Figure 1.2 shows the program's output, but not the sample that went in. Its lives must still follow from its
# $\beta$ and $\eta$, and its squared correlation from its correlation. Dividing each limit by its estimate shows the
# steps of the search.

# %%
printout = ru.Life("weibull", beta=report.published("output.beta"), eta=report.published("output.eta"))
percents = [0.1, 1, 10, 20, 50, 63.2, 90]
lives, shape = printout.b_life(percents), printout.params["beta"]
life_limits = np.array([[report.published(f"output.B{p:g}.{end}") for p in percents] for end in ("low", "high")])
shape_limits = np.array([report.published(f"output.beta.{end}") for end in ("low", "high")])
table(
    {
        f"{end} limit ÷ estimate": {f"B{p:g}": f"{value:.2f}" for p, value in zip(percents, row, strict=True)}
        for end, row in zip(("lower", "upper"), life_limits / lives, strict=True)
    },
    "The limits of Figure 1.2. They are printed as whole numbers, so the ratios for the shortest lives are rough.",
)


# %%
def whole_steps(limits, estimate, step, digits):
    return np.allclose(np.round(estimate + step * np.round((limits - estimate) / step), digits), limits)


stepwise = whole_steps(life_limits, lives, LIFE_STEP * lives, 0) and whole_steps(shape_limits, shape, SHAPE_STEP, 2)
report.check(
    {f"output.B{p:g}": value for p, value in zip(percents, lives, strict=True)}
    | {"output.r_squared": report.published("output.r") ** 2, "output.consistent": stepwise},
    notes={
        "output.r_squared": "One digit is off: a misprint, or a misreading in the scan.",
        "output.consistent": "Checked to the last digit, with steps of 5% of the estimate for a life and 0.1 for β.",
    },
)

# %% [markdown] tags=["fold"]
# ## Did the fits that failed matter?
#
# His program failed on about 1% of samples, and he argues that so few can't distort the results. We don't know which
# samples those were. So we drop two likely candidates in turn, the 1% with the smallest and with the largest estimates
# of the shape, and ask whether any figure moves by more than the usual scatter of a run of 100.

# %%
moves, dropped = [], samples_per_cell // 100
for cell in cells:
    ranked = np.argsort(runs[cell]["estimate", "beta"].to_numpy())
    whole, *without = (column(cell, kept) for kept in (ranked, ranked[dropped:], ranked[:-dropped]))
    for row, rest in product(whole, without):
        usual = np.ptp(np.quantile(repeats[cell][row], [0.16, 0.84])) / 2
        moves.append((row, abs(rest[row] - whole[row]), usual))
distorted = sorted({row.replace(".", " ") for row, move, usual in moves if move > usual})
largest = max(move for row, move, _ in moves if row.startswith("covers"))
report.check(
    {"unconverged.harmless": None if distorted else True},
    notes={
        "unconverged.harmless": f"No coverage moves by more than {number(largest, 2)} points."
        + f" The {listed(distorted)} could move by more than its scatter, depending on which samples failed."
        * bool(distorted)
    },
)

# %% [markdown] tags=["fold"]
# ## Is his method better than the normal approximation?
#
# The commoner *Wald interval* is the estimate plus or minus so many standard errors; we form it on the logarithm, as is
# usual. The paper sets it aside as inadequate below 30 failures. Its total coverage can look fair while one end misses
# far too often, so we compare the worst ends.

# %%
worst_end = {}
for r in failures:
    design = {"censoring": ru.FailureCensoring(r), "units": mean_sample_size}
    design = design if stop_at_failure else {"censoring": leaving(middle, r), "failures": r}
    wald = simulate(life, method="wald", quantities=quantities, **design).performance.values()
    worst_end[r] = {
        "Wald": max(max(found.lower_misses, found.upper_misses) for found in wald),
        "likelihood ratio": max((runs[middle, r]["exact"] == side).mean().max() for side in (1, -1)),
    }
table(
    {f"{r} failures": {method: points(miss) for method, miss in row.items()} for r, row in worst_end.items()},
    f"How often the worst end of any of the eight intervals misses, at a shape of {middle:g}, on {samples_per_cell:,} "
    f"simulated samples. It should be {percent(tail)}.",
)
below_30 = [row["Wald"] > 1.5 * tail for r, row in worst_end.items() if r < 30]
report.check(
    {
        "wald.inadequate": all(below_30) if below_30 else None,
        "wald.worse": all(row["Wald"] > row["likelihood ratio"] for row in worst_end.values()),
    },
    notes={"wald.inadequate": "We ask that some end miss half again as often as it should."},
)

# %% [markdown] tags=["fold"]
# ## What does placing failures at the end of their intervals cost?
#
# Real data can't say which answer is right, but simulated data can. We analyse the same fleets in both ways, with more
# and more inspections.

# %%
looks, size = [2, 4, 8, 16], min(samples_per_cell, 4000)
inspect = partial(simulate, life, units=mean_sample_size, quantities="B1", samples=size)
inspected = {n: [inspect(ru.PeriodicInspection(end / n, end), placement=at) for at in (None, "right")] for n in looks}
flattered = {n: [np.nanmedian(way.estimates["B1"]) / life.b_life(1) for way in ways] for n, ways in inspected.items()}
table(
    {
        f"{n} inspections": {
            f"{name}: {what}": value
            for name, way, ratio in zip(("intervals", "placed"), ways, flattered[n], strict=True)
            for what, value in (("B1 ÷ truth", ratio), ("coverage", points(way["B1"].coverage)))
        }
        for n, ways in inspected.items()
    },
    f"The median estimate of the B1 life, and its coverage, in those of {size:,} simulated fleets that have one.",
)

# %%
both = {name: (ru.fit(data), ru.fit(ru.place_failures(data, "right"))) for name, data in real.items()}
shapes_apart = [factor([fit.params["beta"] for fit in fits]) for fits in both.values()]
gaps = [np.nanmedian(factor([way.estimates["B1"] for way in ways])) for ways in inspected.values()]
longer = [number(placed.b_life(1) / plain.b_life(1), 2) for plain, placed in both.values()]
report.check(
    {
        "right.different": min(shapes_apart) > 1.25,
        "right.optimistic": all(placed > 1 for _, placed in flattered.values()),
        "right.shrinks": all(wider > narrower for wider, narrower in pairwise(gaps)),
    },
    notes={
        "right.different": f"On Rheinfurth's blades, β changes by factors of {listed(map(number, shapes_apart))}.",
        "right.optimistic": "Judged on the simulated B1 life, whose truth is known. It also steepens the line, "
        f"which can shorten later lives. It multiplies the B1 of the old and the new blades by {listed(longer)}.",
        "right.shrinks": f"The two B1 lives are typically a factor of {listed(map(number, gaps))} apart, at "
        f"{listed(looks)} inspections.",
    },
)

# %% [markdown] tags=["fold"]
# ## Can a table of multipliers remove the bias?
#
# The paper suggests making one. A multiplier for the shape is the truth divided by the mean estimate. It is of use only
# if it hardly depends on the true shape, which is unknown.

# %%
table(
    {f"{r} failures": {f"true β = {beta:g}": 1 / mean.loc[(beta, r), "beta"] for beta in betas} for r in failures},
    "Multipliers for the estimate of β. They suit only this run's kind of sample, and correct only an average: one "
    "estimate from a few failures still needs its interval.",
)

# %% [markdown] tags=["fold"]
# ## What does this run assume?

# %%
report

# %% [markdown] tags=["fold"]
# ## Every claim, with the seed and versions

# %%
plain, placed = (fit.params["beta"] for fit in both["Old blades"])
report.finish(
    [
        f"""{where}, the worst misses are of upper bounds on life, which err on the safe side. With exact limits the
        lower bound, which safety rests on, misses at most {points(worst["lower"])} of the time."""
        if worst["upper"] > worst["lower"]
        else f"""{where}, the lower bound on life, which safety rests on, misses up to {points(worst["lower"])} of the
        time.""",
        f"""In small laboratory tests, a lower bound that should miss {percent(tail)} of the time can miss
        {points(max(laboratory))}.""",
        f"Setting its width by simulation, as this package does, brings the worst rate to {points(max(mended))}.",
    ],
    headline=f"""{"Yes, roughly" if accurate else "Not quite"}. {where}, a {percent(level)} interval from {fewest}
    failures holds the truth about {by_failures(coverage)[fewest]:.0%} of the time."""
    + " In a laboratory test that stops at a failure, it does much worse."
    * (not stop_at_failure and min(laboratory) > 2 * tail),
    related={
        "rheinfurth_1985": f"""Had Rheinfurth put each crack at the end of its interval, the old blade's shape would be
        {number(placed, 2)} instead of {number(plain, 2)}."""
    },
)
