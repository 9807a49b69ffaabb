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
# interval* should contain the true life nine times in ten, missing 5% of the time at each end. But its theory assumes
# dozens of failures, so Abernethy tried it on simulated *fleets*, whose parts are of all ages.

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
from itertools import product

import numpy as np
import pandas as pd
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, percent, show, table

report = Report("abernethy_1985", globals())
report.opening()
points = "{:.1%}".format

if max(failures) > 0.8 * mean_sample_size:
    raise ru.DataError("Lower failures to at most 80% of mean_sample_size.")

# %% [markdown]
# ## What did he simulate?
#
# Each part has a *Weibull* life: its chance of failing by age $t$ is $1 - e^{-(t/\eta)^\beta}$. The *characteristic
# life* $\eta$ is 100 here, and the *shape* $\beta$ says how fast the risk grows with age. The *B10 life* is the age by
# which 10% fail, and likewise for other percentages.
#
# Each part also draws a random age at which it leaves unbroken, and we see whichever comes first. Parts are added until
# $r$ have failed. Each pair of $\beta$ and $r$ is one *cell* of his study.


# %% tags=["open"]
def weibull(beta):
    return ru.Life("weibull", beta=beta, eta=100)


def leaving(beta, r):
    return ru.UniformCensoring.for_share(weibull(beta), r / mean_sample_size)


cells = list(product(sorted(betas), sorted(failures)))
fewest = min(failures)
middle = sorted(betas)[len(betas) // 2]  # for each study that needs one shape
life = weibull(middle)
fleet = leaving(middle, fewest)

# %% [markdown]
# ## How did his program find an interval?
#
# The *likelihood* is the probability of the data, for given $\beta$ and $\eta$. The estimates are at its peak. The
# interval keeps each life whose best fit falls short of that peak by less than a *critical value*, from the chi-squared
# distribution. **That value is the assumption under test**, for it is exact only with endless failures.
#
# His program stepped outwards from the estimate until a value was rejected, which rounds the *exact limits* outwards.
# We infer the steps from [its printout](#Do-his-equations-and-his-printout-hang-together?), and judge him by such
# *stepped limits*. Here is his loop, for B10.

# %% tags=["open"]
LIFE_STEP = 0.05  # of the estimate
SHAPE_STEP = 0.1

# %% tags=["open", "story"]
rng = np.random.default_rng([seed, 0])
hundred = [ru.draw_sample(life, fleet, failures=fewest, seed=rng) for _ in range(100)]
contained = 0
for sample in hundred:
    fit = ru.fit(sample)
    step = LIFE_STEP * fit.b_life(10)
    low, high = fit.interval("B10", level, method="lr")
    contained += np.floor(low / step) <= life.b_life(10) / step <= np.ceil(high / step)
print(f"{contained} of 100 intervals contain the true B10 life.")

# %% [markdown]
# ## How often do the intervals contain the true value?
#
# That share is their *coverage*. A run of 100 took him an hour, and he asked for longer ones. The folded `judge` is his
# loop made fast, and gives 0 where an interval contains the truth. We ask that no coverage fall below his own lowest.

# %% jupyter={"source_hidden": true}
# Each row of y holds a sample's log ages, with its r failures first.
# A miss is +1 if the interval lies above the truth, and −1 if below.
critical = stats.chi2.ppf(level, df=1)
shares = {f"B{p:g}": p / 100 for p in (0.1, 1, 10, 20, 50)}
shares |= {"eta": 1 - np.exp(-1), "B90": 0.9}
quantities = ["beta", *shares]


def quantity(name, beta, eta=100):
    if name == "beta":
        return beta
    return eta * (-np.log(1 - shares[name])) ** (1 / beta)


def profile(y, r, beta, log_t, p=None):
    """ln L, Newton's step in β, and ln η: if a share p fails by t, or at the best η."""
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
    """ln L, β and ln η of each row. Rows that have not settled go round again."""
    value, step, log_eta = profile(y, r, beta, log_t, p)
    found = np.array([value, beta, log_eta])
    moving = abs(step) > 1e-4 * beta
    if moving.any():
        closer = beta * np.exp(np.clip(step / beta, -1, 1))
        found[:, moving] = best_fit(y[moving], r, closer[moving], log_t[moving], p)
    return found


def best_if(y, r, name, values, start):
    if name == "beta":
        return profile(y, r, values, y.max(axis=1))[0]
    return best_fit(y, r, np.full(len(y), start), np.log(values), shares[name])[0]


def judge_block(samples, r, true_beta):
    lengths = np.array([len(ages) for ages in samples])
    y = np.full((len(samples), lengths.max()), -100.0 / true_beta)  # too young to count
    y[np.arange(y.shape[1]) < lengths[:, None]] = np.log(np.concatenate(samples))
    ones = np.ones(len(y))
    peak, beta, log_eta = best_fit(y, r, true_beta * ones, y.max(axis=1))
    least_kept = peak - critical / 2
    at_truth = profile(y, r, true_beta * ones, np.log(100) * ones, shares["eta"])[0]
    found = {}
    for name in quantities:
        truth = quantity(name, true_beta) * ones
        estimate = quantity(name, beta, np.exp(np.minimum(log_eta, 300)))
        found["estimate", name] = estimate
        side = np.sign(estimate - truth)
        step = SHAPE_STEP if name == "beta" else LIFE_STEP * estimate
        last_step = truth + side * (abs(estimate - truth) % step)
        missed = at_truth < least_kept  # no other row can miss
        for kind, tested in {"exact": truth, "stepped": last_step}.items():
            best = best_if(y[missed], r, name, tested[missed], true_beta)
            missed[missed] = best < least_kept[missed]
            found[kind, name] = side * missed
    return pd.DataFrame(found)


def judge(samples, r, true_beta):
    in_order = sorted(samples, key=len)  # so that a block's rows are of like length
    blocks = [in_order[start : start + 1000] for start in range(0, len(samples), 1000)]
    judged = [judge_block(block, r, true_beta) for block in blocks]
    return pd.concat(judged, ignore_index=True)


def draw(beta, r, count, rng):
    """Each sample's ages, failures first. Fleets are cut from one stream of parts."""
    if stop_at_failure:
        lives = np.sort(weibull(beta).sample((count, mean_sample_size), rng))
        return list(np.minimum(lives, lives[:, [r - 1]]))
    ends = leaving(beta, r)
    parts = ru.draw_sample(weibull(beta), ends, failures=r * count, seed=rng)
    sample = (parts.is_exact.cumsum() - parts.is_exact) // r
    failures_first = np.argsort(2 * sample + parts.is_running, kind="stable")
    return np.split(parts.lower[failures_first], np.bincount(sample).cumsum()[:-1])


# %% tags=["open"]
runs = {}
for beta, r in cells:
    rng = np.random.default_rng([seed, round(1000 * beta), r])
    runs[beta, r] = judge(draw(beta, r, samples_per_cell, rng), r, beta)
results = pd.concat(runs, names=["beta", "r"])

limits = "exact" if exact_limits else "stepped"
coverage = results[limits].eq(0).groupby(level=["beta", "r"]).mean()
worst = coverage.min(axis=None)
his_worst = report.published("table.beta1.5.r3.covers.B50") / 100
accurate = level - worst <= 0.9 - his_worst

# %% jupyter={"source_hidden": true} tags=["story"]
import seaborn as sns

same = [sample.lower[np.argsort(sample.is_running)] for sample in hundred]
assert judge(same, fewest, middle)["stepped", "B10"].eq(0).sum() == contained

SYMBOLS = {"beta": "β", "eta": "η"}
grid = 100 * coverage.rename(columns=SYMBOLS)
grid.index = [f"β = {beta:g}, {r} failures" for beta, r in cells]
ax = plots.axes(height=1.3 + 0.26 * len(cells))
colours = {"cmap": "RdBu", "vmin": 100 * level - 10, "vmax": 100 * level + 10}
sns.heatmap(grid, annot=True, fmt=".1f", cbar=False, ax=ax, **colours)
ax.grid(False)
ax.tick_params(length=0, rotation=0, labeltop=True, labelbottom=False)
caption = f"His main table again: the coverage in percent, of {samples_per_cell:,} samples a cell. Red is too low."
show(ax, caption, alt="A grid, with a row for each cell and a column for each life.")

# %% jupyter={"source_hidden": true}
simulated = "simulated tests" if stop_at_failure else "simulated fleets"
unlike_his = ""
if stop_at_failure:
    unlike_his = "in tests, which he didn't study"
elif "mean_sample_size" in report.changed:
    unlike_his = f"in fleets of {mean_sample_size}"
where = unlike_his or "in fleets"
finding = f"At worst, they contain the true value in {worst:.1%} of {samples_per_cell:,} {simulated}."
report.conclude("accurate", accurate, finding, key=f"{worst:.1%}", condition=where)

# %% [markdown]
# ## Which end of an interval misses?
#
# Coverage adds two kinds of miss, and the paper doesn't separate them. An engineer acts on the *lower bound* of a life.
# If that is too high, parts stay in service too long.

# %% jupyter={"source_hidden": true} tags=["story"]
exact = results["exact"].xs(fewest, level="r")[list(shares)].rename(columns=SYMBOLS)
rows = {
    "lower bound too high": exact.eq(+1).mean().map(points).to_dict(),
    "upper bound too low": exact.eq(-1).mean().map(points).to_dict(),
}
table(rows, f"Exact limits from {fewest} failures, in {len(exact):,} {simulated}.")

# %% [markdown]
# ## When does a lower bound need more care?
#
# Abernethy claimed nothing for a laboratory's *tests*, whose parts start together and stop at a set age or a set
# failure. In the second kind a failure always comes last, which looks like wear-out, and so promises too safe an early
# life. We also try this package's corrected, or *calibrated*, bound, which simulates each end's critical value from the
# data. It is not told how the test ended.

# %% tags=["open"]
tail = (1 - level) / 2  # how often each end should miss
plain = {"method": "lr", "samples": min(samples_per_cell, 4000)}
study = {"level": level, "min_failures": 2, "seed": seed, "progress": False}
rates = pd.DataFrame(columns=[2, 3, 5, 10, 20], dtype=float)


def measure(design, r, censoring, **settings):
    result = ru.simulate(life, censoring, quantities="B1", **study, **settings)
    rates.loc[design, r] = result["B1"].lower_misses


for r in rates.columns[rates.columns <= 0.8 * mean_sample_size]:
    measure("fleets, as he studied", r, leaving(middle, r), failures=r, **plain)
for r in (2, 3, 5):  # failures expected
    stop = ru.TimeCensoring(life.b_life(10 * r))
    measure("10 parts, stopped at an age", r, stop, units=10, **plain)
for parts in (5, 10, 50):
    for r in rates.columns[rates.columns <= parts]:
        stop = ru.FailureCensoring(r)
        measure(f"{parts} parts, stopped at a failure", r, stop, units=parts, **plain)
corrected = "10 parts, stopped at a failure, corrected"
for r in (2, 3, 10):
    measure(corrected, r, ru.FailureCensoring(r), units=10, samples=calibration_samples)

# %% jupyter={"source_hidden": true}
ax = plots.axes("Failures seen or expected", "Lower ends too high (%)", height=4.5)
colours = ["black", plots.GREEN, *3 * [plots.ORANGE], plots.BLUE]
styles = ["D-", "v-", "o:", "s-", "^--", "s--"]
for (label, row), colour, style in zip(rates.iterrows(), colours, styles, strict=True):
    ax.semilogx(100 * row.dropna(), style, color=colour, lw=1.8, label=label)
ax.axhline(100 * tail, color=plots.GREY, linestyle=":", linewidth=1)
plots.note(ax, f"promised: {percent(tail)}", (20, 100 * tail), (-1, -6))
ax.set_xticks(rates.columns, rates.columns)
ax.minorticks_off()
ax.set(ylim=(0, None), title="How often does the interval promise too long a life?")
ax.legend(loc="upper right", fontsize=10)
report.lead(
    ax,
    f"The lower end of a {percent(level)} interval for the age by which 1% fail. "
    "Black is the paper's case. The others are tests, whose parts start together. "
    f"A point rests on up to {plain['samples']:,} simulated samples, or {calibration_samples:,} if corrected.",
    alt="The rate of missing falls as failures increase. It is far higher in tests stopped at a failure.",
)

# %% jupyter={"source_hidden": true} tags=["story", "rule-bound"]
table(
    rates.map(points, na_action="ignore").add_suffix(" failures"),
    f"Lower bounds on B1 that are too high, where {percent(tail)} is promised. Other designs can do worse.",
)

# %% [markdown]
# ## Are the intervals wider than they need be?
#
# A textbook by Lawless predicts so. Abernethy saw signs of it at 10 and 20 failures, but not at 3 or 5.

# %% tags=["open"]
CLEAR = stats.norm.ppf(0.995)  # so many standard errors are not chance


def covered(kind, failure_counts):
    chosen = results.index.isin(failure_counts, level="r")
    return results[kind][chosen].eq(0).mean(axis=1)


def too_wide(each):
    if each.empty or abs(each.mean() - level) < CLEAR * each.sem():
        return None
    return each.mean() > level


with_more = covered(limits, [10, 20])
wide = too_wide(with_more)
by_rounding = wide and not too_wide(covered("exact", [10, 20]))

# %% jupyter={"source_hidden": true}
share = f"{with_more.mean():.1%}"
finding = f"They contain the true value in {share} of {with_more.size:,} {simulated}."
if wide is None:
    finding += f" That is too near {percent(level)} to tell."
provisos = [unlike_his] if unlike_his else []
if exact_limits:
    provisos.append("with exact limits")
elif by_rounding:
    provisos.append("with his rounding")
if with_more.empty:
    report.not_applicable("wide", "This run has no samples with 10 or 20 failures.")
else:
    report.conclude("wide", wide, finding, key=share, condition=", ".join(provisos))

# %% [markdown]
# ## Are the estimates biased?
#
# An estimate is *biased* if its mean is not the truth. The mean of $\eta$ is so unsteady that only a clear shortfall
# counts against him. He also warns that one estimate can be far out.


# %% tags=["open"]
def factor(first, second):
    return np.maximum(first / second, second / first)


ratios = {(b, r): runs[b, r]["estimate"][["beta", "eta"]] / [b, 100] for b, r in cells}
by_cell = pd.concat(ratios, names=["shape", "r"]).groupby(level=["shape", "r"])
means = by_cell.mean()
few = means.query("r < 10")
highest_plausible = few + CLEAR * by_cell.sem().query("r < 10")
shape_high = life_high = None
if not few.empty:
    shape_high = few.beta.min() > 1
    life_high = few.eta.max() > 1 and highest_plausible.eta.min() > 1

far_out = np.mean(factor(runs[middle, fewest]["estimate", "B1"], life.b_life(1)) > 2)
misleads = True if far_out > 0.1 else None  # he says only that it can

# %% jupyter={"source_hidden": true}
shape_bias = f"{means.beta[middle, fewest] - 1:+.0%}"
life_errs = "errs high" if life_high else "can err low"
finding = f"From {fewest} failures, on average, the shape errs by {shape_bias} and the characteristic life {life_errs}."
if few.empty:
    report.not_applicable("bias", "He speaks of fewer failures than this run has.")
else:
    parts = [shape_high, life_high]
    report.conclude("bias", parts, finding, key=shape_bias, condition=unlike_his)

finding = f"""From {fewest} failures, the estimated age by which 1% fail is over twice or under half the truth in
{far_out:.0%} of {samples_per_cell:,} {simulated}."""
report.conclude("caution", misleads, finding, key=f"{far_out:.0%} far out")

# %% [markdown]
# ## Is it safer to assume the shape?
#
# *Weibayes* takes the shape from experience, and its bounds make no allowance for a wrong one. The paper warns that the
# engine had too little history for that. So we borrow the shape from one earlier, equally small sample.

# %% tags=["open"]
rng = np.random.default_rng([seed, 1])
trials = min(samples_per_cell, 1000)
later = draw(middle, fewest, trials, rng)
borrowed = rng.choice(runs[middle, fewest]["estimate", "beta"].clip(0.05, 50), trials)
wrong = 0
for ages, beta in zip(later, borrowed, strict=True):
    sample = ru.LifeData.from_times(ages[:fewest], ages[fewest:])
    wrong += ru.weibayes(sample, beta, level=1 - tail).b_life(1) > life.b_life(1)
risky = wrong > stats.binom.ppf(0.995, trials, tail)

# %% jupyter={"source_hidden": true}
finding = f"""With a shape borrowed from {fewest} earlier failures, the lower end for the age by which 1% fail is too
high in {wrong / trials:.0%} of {trials:,} {simulated}."""
report.conclude("weibayes", risky, finding, key=f"{wrong / trials:.0%} too high")

# %% [markdown]
# ## Does it matter where a failure is placed?
#
# Many of the engine's failures were known only to lie between two inspections. The likelihood can use just that, but a
# habit of the time was to *place* each at the end of its interval. The paper prints no such records, so we borrow
# [Rheinfurth's](rheinfurth_1985.ipynb) turbine blades. The other model is the *lognormal*, and the other method a line
# through a plot.


# %% jupyter={"source_hidden": true}
def blades(disks):
    lower = np.append(disks.test_time, disks.inspection_time)
    upper = np.append(np.full(len(disks), np.inf), disks.test_time)
    count = np.append(78 - disks.cracks, disks.cracks)
    return ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])


old = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
cracked = report.read("rheinfurth_1985/table2a.csv").query("blended")
clean = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
real = {"old": blades(old), "new": blades(pd.concat([cracked, clean]))}

# %% tags=["open"]
moved = pd.DataFrame()
shapes = {}
for name, data in real.items():
    as_found = ru.fit(data)
    at_end = ru.fit(ru.place_failures(data, "right"))
    spaced = ru.fit(ru.place_failures(data, "even"))
    shapes[name] = as_found.params["beta"], at_end.params["beta"]
    pairs = {
        "placed at the end": (as_found, at_end),
        "spaced evenly": (as_found, spaced),
        "other model": (as_found, ru.fit(data, "lognormal")),
        "other method": (spaced, ru.fit_ranks(spaced.data)),
    }
    for p, (choice, (one, other)) in product([0.1, 1, 10, 50], pairs.items()):
        moved.loc[f"{name} B{p:g}", choice] = factor(one.b_life(p), other.b_life(p))

by_others = moved[["other model", "other method"]].max(axis=1)
is_first = moved["placed at the end"] > by_others
matters_most = is_first.mean() > 0.5  # he says that it is likely

# %% jupyter={"source_hidden": true}
table(moved, "The factor by which each choice moves a life of the old or new blades.")
first_in = f"{is_first.sum()} of {is_first.size}"
finding = f"""On another paper's turbine blades, dating each failure to when it was found matters most for {first_in}
estimates of life. Spacing failures evenly does so for {np.sum(moved["spaced evenly"] > by_others)}."""
only_if_wide = is_first.filter(like="old").all() and not is_first.all()
condition = "if inspections are far apart" if matters_most and only_if_wide else ""
report.conclude("placement", matters_most, finding, key=first_in, condition=condition)

# %% [markdown]
# The new blades were inspected more often, so a guess matters less for them. The factors also depend on the model:
# [the page on the blades](blades.ipynb) lets disks differ, and gets others.

# %% jupyter={"source_hidden": true}
if accurate and not stop_at_failure:
    headline = f"""Yes, {where}: he claimed that the intervals are reasonably accurate with very few failures, and that
    holds for as few as {fewest}. Our warning is about a case that he didn't study: a test that stops at a set number
    of failures."""
    verdict = """His claim holds: intervals from very few failures in service are reasonably accurate. They are too
    hopeful for a test that stops at a set number of failures, which he didn't study."""
else:
    answer = f"With {fewest} failures, yes," if accurate else "Not"
    if stop_at_failure:
        where = "in a test that stops at a set number of failures. But he studied only fleets"
    headline = verdict = f"{answer} {where}."

from_three = rates[3].map("{:.0%}".format)
outcome = f"The corrected end was too high in {from_three[corrected]} of {calibration_samples:,} tests"
misses = round(rates.loc[corrected, 3] * calibration_samples)
if stats.binomtest(misses, calibration_samples, tail).pvalue > 1 - level:
    outcome += f", which is consistent with the promised {percent(tail)}"
report.summarise(
    f"""{headline} Stop a test of 10 parts at its third failure, and the interval promises too long a life in
    {from_three["10 parts, stopped at a failure"]} of {plain["samples"]:,} simulations. In fleets it does so in
    {from_three["fleets, as he studied"]}.""",
    f"""Plan on the interval's lower end, never on the estimate. Correct that end by simulation, as our command
    `reliab fit FILE` does. {outcome}. Fixing a test's length beforehand also helps.""",
    verdict=verdict,
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Put in your own ages, or read them with `ru.read_life_data`; these are made up. The fit stands for the truth, and the
# simulated units are watched `like` yours. Leave out `method` to try the calibrated bound.

# %% tags=["open", "story"]
mine = ru.LifeData.from_times([180, 260, 410], survivors=[150, 300, 410, 410, 420])

my_fit = ru.fit(mine)
ru.simulate(my_fit, like=mine, method="lr", quantities="B1", **study)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does placing failures at the end of their intervals cost?
#
# Only simulated data can say which answer is right. These fleets are inspected until 40% should have failed.

# %% tags=["open"]
end = life.b_life(40)
settings = {**study, "method": "lr", "quantities": "B1", "units": mean_sample_size}
settings["samples"] = min(samples_per_cell, 1000)
typical = pd.DataFrame()
for n in inspections * 2 ** np.arange(4):
    looks = ru.PeriodicInspection(end / n, end)
    as_found = ru.simulate(life, looks, **settings).estimates["B1"]
    at_end = ru.simulate(life, looks, placement="right", **settings).estimates["B1"]
    row = f"{n} inspections"
    typical.loc[row, "as found"] = np.nanmedian(as_found) / life.b_life(1)
    typical.loc[row, "placed"] = np.nanmedian(at_end) / life.b_life(1)
    typical.loc[row, "apart"] = np.nanmedian(factor(as_found, at_end))

# %% jupyter={"source_hidden": true}
table(
    typical,
    "The median estimate of B1 ÷ the truth, and the median factor between the two.",
)
answers = {
    "right.different": all(factor(*pair) > 1.25 for pair in shapes.values()),
    "right.optimistic": typical.placed.min() > 1,
    "right.shrinks": typical.apart.diff().max() < 0,
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How well is his table reproduced?
#
# We draw 100 of our samples at a time, 5,000 times, and work out each figure of his Table 3.1. A printed figure is
# reproduced if it lies in the central 99% of these.
#
# His program failed on about 1% of samples, which he thought harmless. We drop the 1% with the least and then the
# greatest shapes, and ask whether any figure moves by more than the scatter of a run of 100.

# %% tags=["open"]
rng = np.random.default_rng([seed, 2])
dropped = samples_per_cell // 100
repeats = {}
distorted = False
for (beta, r), run in runs.items():
    each = 100.0 * run[limits].eq(0).add_prefix("covers.")  # a mean is one figure
    for name in ("beta", "eta"):
        each[f"mean.{name}"] = run["estimate", name]
        each[f"high.{name}"] = 100.0 * run["estimate", name].gt(quantity(name, beta))
    picks = rng.integers(samples_per_cell, size=(5000, 100))
    by_shape = each.sort_values("mean.beta")
    for row in each:
        figures = each[row].to_numpy()[picks].mean(axis=1).round(9)
        repeats[f"table.beta{beta:g}.r{r}.{row}"] = figures
        scatter = np.ptp(np.quantile(figures, [0.16, 0.84])) / 2
        for kept in (by_shape[row][dropped:], by_shape[row][:-dropped]):
            distorted |= abs(kept.mean() - each[row].mean()) > scatter

# %% jupyter={"source_hidden": true}
his_figures = product((1.5, 2, 3), (3, 5, 10, 20), each)
claims = [f"table.beta{beta}.r{r}.{row}" for beta, r, row in his_figures]
report.check({claim: repeats.get(claim) for claim in claims})

bias = abs(means - 1)
grows = bias.xs(fewest, level="r") > bias.xs(max(failures), level="r")
answers = {
    "intervals.accurate": accurate,
    "lawless.moderate": wide,
    "lawless.few": too_wide(covered("exact", range(10))),
    "bias.grows": grows.all(axis=None) if len(failures) > 1 else None,
    "bias.beta": shape_high,
    "bias.eta": life_high,
    "bias.eta_median": by_cell.median().eta.max() < 1,
    "unconverged.harmless": None if distorted else True,
    "weibayes.risky": risky,
    "placement.dominates": matters_most,
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do his equations and his printout hang together?
#
# With ages $x_i$, of which $r$ are failures, he gives the likelihood as
#
# $$\ln L = r\ln\beta - r\beta\ln\eta + (\beta - 1)\sum_{\text{failed}}\ln x_j - \sum_{\text{all}} (x_i/\eta)^\beta.$$
#
# At both ends of the package's intervals, twice its fall from the peak should equal the critical value.

# %% tags=["open"]
fit = ru.fit(ru.draw_sample(life, fleet, failures=fewest, seed=seed))
x = fit.data.lower


def fall(beta, eta):
    failed_term = (beta - 1) * np.log(x[fit.data.is_exact]).sum()
    log_l = fewest * np.log(beta / eta**beta) + failed_term - np.sum((x / eta) ** beta)
    return 2 * (fit.loglik - log_l)


def fall_at_b10(log_beta, t):
    beta = np.exp(log_beta)
    return fall(beta, eta=t / (-np.log(0.9)) ** (1 / beta))


at_life_limits = [
    optimize.minimize_scalar(fall_at_b10, bounds=(-4, 4), args=(t,)).fun
    for t in fit.interval("B10", level, method="lr")
    if 0 < t < np.inf
]
at_shape_limits = [
    fall(beta, eta=(np.sum(x**beta) / fewest) ** (1 / beta))
    for beta in fit.interval("beta", level, method="lr")
]
failed_as_printed = 1 - np.exp(-((100 * 100) ** middle))  # section 1, at t = η = 100

# %% [markdown]
# His Figure 1.2 shows the program's output, but not its sample. Its lives must still follow from its $\beta$ and
# $\eta$, and its limits should lie whole steps from their estimates.


# %% tags=["open"]
def lie_whole_steps(name, estimate, step, digits):
    ends = np.array(
        [report.published(f"output.{name}.{end}") for end in ("low", "high")]
    )
    steps = np.round((ends - estimate) / step)
    return np.allclose(np.round(estimate + steps * step, digits), ends)


printed = {name: report.published(f"output.{name}") for name in ("beta", "eta")}
lives = {
    f"B{p:g}": ru.Life(**printed).b_life(p) for p in [0.1, 1, 10, 20, 50, 63.2, 90]
}
stepwise = [lie_whole_steps(name, t, LIFE_STEP * t, 0) for name, t in lives.items()]
stepwise.append(lie_whole_steps("beta", printed["beta"], SHAPE_STEP, 2))

# %% jupyter={"source_hidden": true}
answers = {
    "eta.fraction": 1 - life.reliability(100),
    "shape.exponential": np.allclose(weibull(1).density(x), stats.expon.pdf(x, 0, 100)),
    "density.scale": np.isclose(failed_as_printed, 1 - np.exp(-1)),
}
answers |= {
    "equation.loglik": abs(fall(**fit.params)) < 1e-6,
    "equation.b_life": np.allclose(at_life_limits, critical, rtol=1e-4),
    "equation.beta": np.allclose(at_shape_limits, critical, rtol=1e-4),
    "output.r_squared": report.published("output.r") ** 2,
    "output.consistent": all(stepwise),
}
report.check(answers | {f"output.{name}": t for name, t in lives.items()})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Is his method better than the normal approximation?
#
# The commoner *Wald interval* is the estimate's logarithm plus or minus so many standard errors. The paper calls it
# inadequate below 30 failures. Its coverage can look fair while one end misses too often, so we compare the worst ends.

# %% tags=["open"]
settings = {**study, **plain, "method": "wald", "quantities": quantities}
worst_end = pd.DataFrame()
for r in sorted(failures):
    if stop_at_failure:
        wald = ru.simulate(
            life, ru.FailureCensoring(r), units=mean_sample_size, **settings
        )
    else:
        wald = ru.simulate(life, leaving(middle, r), failures=r, **settings)
    ends = [(wald[name].lower_misses, wald[name].upper_misses) for name in quantities]
    worst_end.loc[r, "Wald"] = np.max(ends)
    ends = [runs[middle, r]["exact"].eq(side).mean() for side in (+1, -1)]
    worst_end.loc[r, "his"] = np.max(ends)
inadequate = worst_end.Wald[worst_end.index < 30] > 1.5 * tail

# %% jupyter={"source_hidden": true}
caption = f"How often the worst end misses, in {plain['samples']:,} samples or more."
table(worst_end.map(points).rename_axis("failures"), caption)
answers = {
    "wald.inadequate": None if inadequate.empty else inadequate.all(),
    "wald.worse": all(worst_end.Wald > worst_end.his),
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
as_found, at_end = shapes["old"]
placed = f"Dating each crack to when it was found takes the old blade's shape from {as_found:.2f} to {at_end:.2f}."
report.finish(
    ["We count each end's misses apart, and try tests as well as fleets."],
    related={"rheinfurth_1985": placed},
)
