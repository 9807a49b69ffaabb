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
# The generators of a Coast Guard jet seemed to have two *failure modes*, or ways of failing, and each mode would need
# its own remedy. Nearly half were *survivors* that had not failed at all. The paper fits a *mixture* of two Weibull
# curves, the usual model of a part's life, to all the units at once. It gives no exact rule for what counts as a second
# mode, so we supply one, and try it on simulated tests.

# %% tags=["parameters"]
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

# %%
import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import special, stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, attempt, listed, number, percent, rate, say, show, span, table, text

report = Report("powell_2011", globals())
report.opening()

# %% [markdown]
# ## What is a mixture?
#
# A unit with a *Weibull* life survives beyond age $t$ with probability $R(t) = e^{-(t/\eta)^\beta}$, its *reliability*.
# The *characteristic life* $\eta$ (eta) sets the scale of time. The *shape* $\beta$ (beta) says how the risk of failing
# changes with age. Below 1 the risk falls, which is *infant mortality*. Above 1 it rises, which is *wear-out*.
#
# In a mixture each unit belongs to one of two modes, a or b, and nobody knows which. The share of units in mode a is
# its *weight*, $\gamma$ (gamma). We always call the mode with the smaller shape a.
#
# The paper tries its method on simulated tests first, where the truth is known. Each unit gets a mode at random and a
# life from that mode. The test stops at a *cut-off* age, and the units still running then are its survivors.

# %% tags=["open"]
true = {"eta_a": eta_a, "beta_a": beta_a, "eta_b": eta_b, "beta_b": beta_b}
mode_a, mode_b = ru.Life(beta=beta_a, eta=eta_a), ru.Life(beta=beta_b, eta=eta_b)


def mixture(weight):
    return ru.Life("mixture", weight=weight, **true)


def simulated(life, size, stop, rng):
    lives = life.sample(size, rng)
    failed = lives < stop
    return ru.LifeData.from_times(lives[failed], [stop] * (~failed).sum())


# %%
def stream(*purpose):
    """Random numbers of its own for each step, so that changing one step leaves the others as they were."""
    return np.random.default_rng([seed, *repr(purpose).encode()])


if min(1 - mixture(w).reliability(cutoff) for w in weights) * units < 30:
    raise ru.DataError("With these settings a sample would hold under 30 failures. Raise cutoff or units.")
samples = {w: simulated(mixture(w), units, cutoff, stream("sample", w)) for w in weights}
central, middle = [w for w in weights if 0.25 <= w <= 0.75], min(weights, key=lambda w: abs(w - 0.5))
as_printed = not {"units", "cutoff", *true} & set(report.changed)
NAMES = {"weight": "weight γ", "eta_a": "η of a", "beta_a": "β of a", "eta_b": "η of b", "beta_b": "β of b"}

# %% tags=["figure"]
import seaborn as sns

ages, data = np.linspace(0, 1.35 * cutoff, 400)[1:], samples[middle]
ax = plots.axes("Age", "Failures in each bar", height=3.1, xlim=(0, ages[-1]))
bars = ax.hist(data.upper[data.upper < np.inf], 18, range=(0, cutoff), color="#cfcfcf", edgecolor="white")[0]
ax.set_ylim(0, top := 1.15 * bars.max())
for name, share, life, colour in zip("ab", (middle, 1 - middle), (mode_a, mode_b), plots.COLOURS, strict=False):
    expected = share * units * life.density(ages) * cutoff / 18
    ax.plot(ages, expected, color=colour, lw=2)
    at = np.argmin(abs(expected - min(expected.max(), 0.6 * top)))
    plots.note(
        ax, f"mode {name}, β = {life.params['beta']:g}", (ages[at], expected[at]), (6 * (name == "a"), 14), colour
    )
ax.axvline(cutoff, color="black", ls=":")
plots.note(ax, f"cut-off, with\n{data.survivors:,} survivors", (cutoff, 0.9 * top))
show(
    ax,
    f"A simulated test of {units:,} units, {percent(middle)} of them in mode a. The bars are what an engineer would "
    "see, and the curves are the two modes behind them. The paper gives no unit of time.",
    alt="A histogram of failure times up to a cut-off, with a curve for each of two overlapping modes.",
)

# %% [markdown]
# ## How can a second mode be detected?
#
# The *likelihood* $L$ is the probability of what was observed, for given values of the five parameters. A failure at
# age $t$ enters it through the *density* $f(t)$, which is the curve in the picture above, and a survivor through
# $R(t)$. Each unit could be of either mode, so each brings a sum of two terms, and no survivor has to be assigned:
#
# $$L = \prod_{\text{failures}} \left[\gamma f_a(t) + (1-\gamma) f_b(t)\right]
# \prod_{\text{survivors}} \left[\gamma R_a(t) + (1-\gamma) R_b(t)\right].$$
#
# The paper multiplies this by a *prior*, which says what was believed before the data, to get the *posterior*, which
# says what to believe after. Its prior gives every factor of ten in $\beta$ or $\eta$ the same weight, without end. For
# a mixture that [leaves no posterior to compute](#What-is-wrong-with-the-printed-equations?), so we give the prior
# limits. Those for $\eta$ follow the scale of the data.


# %%
def prior_for(data):
    if eta_widening == 1:
        return ru.ModePrior(beta=sorted(beta_limits))
    single, _ = attempt(ru.fit, data)
    scale = single.params["eta"] if single else data.upper.min()
    low, high = min(data.upper.min() / 10, scale / 100), 100 * max(data.lower.max(), scale)
    return ru.ModePrior(beta=sorted(beta_limits), eta=(low / eta_widening, high * eta_widening))


# %% [markdown]
# The author explored the posterior with a random walk, and took a walk that settled down as the sign of two modes. He
# doesn't give its steps or say what counts as settled, so we need a rule of our own. We average the likelihood over the
# prior, once for one mode and once for two. From even odds, those averages give the probability of each. A second mode
# is *detected* when its probability is over 90%.


# %% tags=["open"]
def count(data):
    for draws in (1000, 4000, 16_000, 64_000):  # until the answer is steady
        found = ru.count_modes(data, 2, seed, draws=draws, prior=prior_for(data))
        if found.converged:
            return found
    raise ru.NoEstimateError("A count of modes did not converge. Try another seed.")


def detected(counts):
    return sum(each.probability[2] > 0.9 for each in counts)


# %%
trials, even = round(repeats * 10 / 3), mixture(0.5)
surviving = even.reliability(cutoff)
edges = np.array([0, *even.b_life(100 * (1 - surviving) * np.linspace(0, 1, 41)[1:-1] ** 1.5), cutoff, np.inf])


def count_each(tests):
    return Parallel(2)(delayed(count)(data) for data in tests if data.failures)  # in two processes, to save time


def binned(counts):
    return ru.LifeData(edges[:-1][counts > 0], edges[1:][counts > 0], counts[counts > 0])


def study(life, size=units, stop=cutoff):
    """The counts of modes in fresh simulated tests. Large ones are tallied in 40 bins of age, to save time."""
    rng = stream("study", dict(life.params), size)
    if size <= 1000:
        return count_each([simulated(life, size, stop, rng) for _ in range(trials)])
    failed_by = np.append(1 - life.reliability(edges[:-1]), 1)
    return count_each([binned(np.histogram(rng.random(size), failed_by)[0]) for _ in range(trials)])


# %% [markdown]
# ## Does the method find two modes that are there?
#
# The paper ran one simulated test at each weight. One test can be lucky, so we run many.

# %% tags=["open"]
two_modes = {w: study(mixture(w)) for w in central or [middle]}

# %%
hits, tried = sum(map(detected, two_modes.values())), trials * len(two_modes)
reliable = all(detected(counts) >= 0.9 * trials for counts in two_modes.values()) if central else None
shares_tried = span(two_modes, percent)
report.conclude(
    "detects",
    reliable,
    f"""The second mode {"shows" if hits >= 0.9 * tried else "is often missed"} in simulated tests of {units:,} units.
    With {shares_tried} of them in the first mode, it is detected in {hits} tests of {tried}.
    {"" if central else "This run tries none of the shares that the paper vouches for."}""",
    key=f"found in {hits} of {tried}",
)

# %% tags=["figure"]
two_modes = {w: two_modes.get(w) or study(mixture(w)) for w in sorted(weights)}
table(
    {f"γ = {w:g}": {"second mode detected": rate(detected(counts), trials)} for w, counts in two_modes.items()},
    f"Simulated tests of {units:,} units with two modes. The interval is for the rate that endless tests would give."
    + " Rates from under 40 tests are rough: raise repeats." * (trials < 40),
)
if as_printed and {0.01, 0.99} <= set(weights) and detected(two_modes[0.01]) > trials / 2 > detected(two_modes[0.99]):
    say("""The paper's walks settled at neither extreme, but the two are not alike. A few infant failures stand out,
    because they come at ages when wear-out causes none. A few wear-out failures are lost among the many that the other
    mode causes at the same ages.""")

# %% [markdown]
# ## Does it find modes that are not there?
#
# The paper says that it detects several modes only if they exist. A *false alarm* is a detection in units that all come
# from one population, so we simulate two such populations. One has a Weibull life. The other has a *lognormal* life,
# whose logarithm follows the normal curve. That is a common model for fatigue, and it has a single hump. The paper
# holds that a Weibull can represent almost any such shape.

# %% tags=["open"]
share = float(np.clip(surviving, 0.01, 0.99))  # of survivors, as in the tests of two modes
one_population = {
    "Weibull": ru.Life(beta=1.5, eta=cutoff / (-np.log(share)) ** (1 / 1.5)),
    "lognormal": ru.Life("lognormal", mu=np.log(cutoff) - stats.norm.isf(share), sigma=1),
}
one_mode = {name: study(life) for name, life in one_population.items()}

# %% [markdown]
# Two Weibull curves fit a lognormal better than one does, and with enough units the method notices. What it has then
# detected is that the life is not Weibull. The remedy is to let a single population be lognormal or follow the
# *gamma distribution*, a third common family that has nothing to do with the weight, and to ask whether a mixture beats
# all three. `count_modes` gives that probability as `several`.


# %% tags=["open"]
def several(counts):
    return sum(each.several > 0.9 for each in counts)


# %%
alarms = {name: detected(counts) for name, counts in one_mode.items()}
report.conclude(
    "no_phantoms",
    [found <= 0.1 * trials for found in alarms.values()],
    f"""If all lives follow one Weibull curve, a false second mode appears in {alarms["Weibull"]} of {trials} simulated
    tests. If they follow one lognormal, another common curve, it appears in {alarms["lognormal"]} of {trials}. That
    becomes {several(one_mode["lognormal"])} once the method may also choose a single lognormal.""",
    key=f"lognormal: {alarms['lognormal']} of {trials} false",
)

# %% tags=["figure"]
rows = {
    f"Two modes,\n{percent(w)} in the first": counts for w, counts in two_modes.items() if w in central or w == middle
}
rows |= {f"One mode,\n{name} life": counts for name, counts in one_mode.items()}
ax = plots.axes("Simulated tests in which a second mode is reported (%)", height=4.8, xlim=(-3, 103))
for y, (name, counts) in enumerate(rows.items()):
    for judge, offset, colour in ((detected, -0.17, plots.COLOURS[1]), (several, 0.17, plots.COLOURS[0])):
        found = judge(counts)
        ax.barh(y + offset, 100 * found / trials, 0.3, color=colour)
        ax.plot([0, 0], y + offset + np.array([-0.14, 0.14]), color=colour, lw=2, solid_capstyle="butt")
        words = f"{found} of {trials}"
        if y in (0, len(rows) - 1):
            words += " by the paper's model" if judge is detected else " with our remedy"
        inside = found > 0.75 * trials
        ax.text(
            2 if inside else 100 * found / trials + 3,
            y + offset,
            words,
            va="center",
            color="white" if inside else colour,
        )
    claimed = 0 if name.startswith("One") else 100
    if claimed == 0 or central:
        ax.plot(claimed, y - 0.17, "x", ms=8, mew=2, color="black", clip_on=False, zorder=5)
plots.note(ax, "× what the paper leads one to expect", (103, len(rows) - 0.45), (-2, 0))
finds = "finds real modes" if hits >= 0.9 * tried else "can miss real modes"
invents = "invents one for a lognormal life" if alarms["lognormal"] > 0.1 * trials else "seldom invents one"
ax.set(yticks=range(len(rows)), yticklabels=rows, ylim=(len(rows) - 0.25, -0.5))
ax.grid(visible=False, axis="y")
ax.set_title(f"The method {finds}, and {invents}")
report.lead(
    ax,
    f"Each pair of bars is {trials} simulated tests of {units:,} units. Orange is the paper's model, and blue is our "
    "remedy, which lets a single mode follow other curves than the Weibull.",
    alt="Pairs of bars for the share of tests that report a second mode, for true mixtures and for single populations.",
)

# %% [markdown]
# The paper's generators were far fewer than its simulated units, and more of them survived. So here are tests of other
# sizes, stopped when half the units have failed.

# %% tags=["figure"]
lognormal = one_population["lognormal"]
tests = {f"one {name}, {units:,} units": counts for name, counts in one_mode.items()}
for name, life, size in (
    ("one lognormal", lognormal, 1000),
    ("one lognormal", lognormal, 100),
    ("two modes", even, 1000),
):
    tests[f"{name}, {size:,} units, half surviving"] = study(life, size, life.b_life(50))
table(
    {
        name: {"by the paper's model": rate(detected(counts), trials), "with our remedy": rate(several(counts), trials)}
        for name, counts in tests.items()
    },
    "How often a second mode is reported in simulated tests. It is a false alarm in every row but the last.",
)

# %% [markdown]
# Is it fair to judge the author by our rule? He gives one other sign of two modes, which is a posterior for the weight
# that is sharp and far from 0 and 1. Here is that posterior for one test of each kind.


# %%
def posterior_of(data):
    """The posterior, or None unless four independent runs agree and are worth 400 independent draws."""
    found = ru.sample_mixture(data, seed=seed, prior=prior_for(data))
    return found if found.converged else None


def is_sharp(posterior):
    low, high = np.quantile(posterior.draws["weight"], [0.005, 0.995])
    return bool(low > 0.1 and high < 0.9)


# %% tags=["figure"]
lives = {f"two modes, γ = {middle:g}": mixture(middle)} | {f"one {name}": life for name, life in one_population.items()}
panels, sharp = plots.panels(3, height=2.5, xlabel="Weight γ", xlim=(0, 1), yticks=[]), []
for ax, (name, life), colour in zip(panels, lives.items(), plots.COLOURS, strict=False):
    data = simulated(life, units, cutoff, stream("weight", name))
    if found := posterior_of(binned(np.histogram(data.lower, edges)[0])):
        sns.histplot(x=found.draws["weight"], bins=50, binrange=(0, 1), color=colour, linewidth=0, ax=ax)
        sharp += [name] * is_sharp(found)
    ax.set(title=name[0].upper() + name[1:] + " (no convergence)" * (not found), ylabel="")
panels[0].set_ylabel("Posterior")
show(
    panels[0],
    f"The weight of mode a, when two modes are fitted to one simulated test of {units:,} units of each kind. A single "
    "narrow peak is what the paper reads as two modes.",
    alt="Three histograms of the weight: for two true modes, for one Weibull and for one lognormal.",
)
if "one lognormal" in sharp:
    say("In this one illustration the lognormal's weight is sharp, so the author's own sign can mislead too.")

# %% [markdown]
# ## Does it recover the true values?
#
# The paper prints its estimates for weights of 0.25, 0.5 and 0.75. The first two are near the truth. For the third it
# gets a weight of 0.61, and half the true life for mode a, and it blames the cut-off for hiding late failures. If that
# were the cause, other tests with the same cut-off would go wrong too. So we repeat the whole experiment 1,000 times,
# by [a short cut](#Do-the-digits-of-Table-3-hold?), and keep each posterior's mean and its standard deviation (sd).


# %%
def unlinked(x):
    """The five parameters, from the log odds of the weight and the logarithms of the rest."""
    return np.array([special.expit(x[0]), *np.exp(x[1:].clip(-40, 40))])


def bin_chances(x):
    weight, eta_a, beta_a, eta_b, beta_b = unlinked(x)
    with np.errstate(over="ignore"):
        a, b = np.exp(-((edges[:, None] / eta_a) ** beta_a)), np.exp(-((edges[:, None] / eta_b) ** beta_b))
    return np.maximum(-np.diff(weight * a + (1 - weight) * b, axis=0), 1e-300)


# %%
def wide_draws(centre, expected, prior, rng):
    """Draws that cover the posterior of these counts, and the log of the prior's density over theirs."""
    slopes = (np.log(bin_chances(centre + 1e-4 * np.eye(5))) - np.log(bin_chances(centre))) / 1e-4
    cover, (low, high) = np.linalg.inv(slopes.T * expected @ slopes + np.eye(5)), np.log([prior.eta, prior.beta] * 2).T
    for size in (5000, 5000, 5000, 40_000):  # each round is centred on what the last one found
        t = rng.standard_normal((5, size)) / np.sqrt(rng.chisquare(4, size) / 4)
        x = centre + np.linalg.cholesky(cover) @ t
        allowed = ((low < x[1:].T) & (high > x[1:].T)).all(1) & (x[2] < x[4])
        x, t = x[:, allowed], t[:, allowed]
        log_ratio = 4.5 * np.log1p((t**2).sum(0) / 4) + (special.log_expit(x[0]) + special.log_expit(-x[0])) / 2
        shares = special.softmax(log_ratio + expected @ np.log(bin_chances(x)))
        centre, cover = (x @ shares)[:, None], (cover + np.cov(x, aweights=shares, ddof=0)) / 2
    return x, log_ratio


# %%
def repeated(w, size, surviving=None):
    """The posterior means and sds of 1,000 simulated tests of `size` units, or None if the short cut fails."""
    truth, rng = np.log([[w / (1 - w)], *([value] for value in true.values())]), stream("repeats", w, size)
    chances = bin_chances(truth).ravel()
    if surviving:  # the same failures, with this share of survivors in place of the true one
        chances = np.append(chances[:-1] / chances[:-1].sum() * (1 - surviving), surviving)
    counts = rng.multinomial(size, chances / chances.sum(), 1000)
    if size == units and not surviving:
        counts[0] = np.histogram(samples[w].lower, edges)[0]
    if size < 500 or not min(beta_limits) < beta_a < beta_b < max(beta_limits):
        return None
    x, log_ratio = wide_draws(truth, chances * size / 3, count(binned(counts[0])).prior, rng)
    draws, log_chances, moments = unlinked(x), np.log(bin_chances(x)), []
    for some in np.split(counts, 20):
        shares = special.softmax((some @ log_chances + log_ratio).T, axis=0)
        moments.append(np.vstack([draws @ shares, draws**2 @ shares, 1 / (shares**2).sum(0)]))
    mean, square, (effective,) = np.split(np.hstack(moments), [5, 10])
    both = {"mean": mean, "sd": np.sqrt(abs(square - mean**2))}
    found = {(name, kind): values[i] for i, name in enumerate(NAMES) for kind, values in both.items()}
    return found if np.median(effective) >= 200 else None


# %%
table_3 = report.read("table3.csv", index_col=["weight", "parameter"])
printed = table_3.loc[0.75]
spread = {w: found for w in table_3.index.unique("weight") if w in weights and (found := repeated(w, units))}
worst_error = {
    w: max(np.median(abs(found[name, "mean"] / value - 1)) for name, value in mixture(w).params.items())
    for w, found in spread.items()
}

# %% [markdown]
# The paper calls an error of a fifth less than ideal, so we count the truth as recovered if the typical estimate of
# every parameter is nearer than that.

# %%
as_low = (
    int((spread[0.75]["eta_a", "mean"] / eta_a <= printed["mean"].eta_a / printed.true.eta_a).sum())
    if 0.75 in spread
    else None
)
blamed = None if as_low is None else as_low >= 5  # within the central 99%, as for every simulated figure
findings = ["This run's tests are too small, or too unlike the paper's, to be repeated by our short cut."]
if spread:
    findings = [
        f"Over many simulated tests, each estimate is typically within {percent(max(worst_error.values()))} of "
        "the truth."
    ]
if as_low is not None:
    findings.append(f"""Stopping early {"could explain" if blamed else "doesn't by itself explain"} that poor result: of
    1,000 tests stopped in the same way, {as_low or "none"} came out as badly.""")
report.conclude(
    "recovers",
    [max(worst_error.values()) < 0.2 if spread else None, blamed],
    " ".join(findings),
    key="not repeated" if as_low is None else f"{as_low} in 1,000 as poor",
)

# %% tags=["figure"]
shown = 0.75 if 0.75 in weights else middle
if settled := posterior_of(samples[shown]):
    ax = plots.axes(height=3.6)
    sns.scatterplot(x=settled.draws["weight"], y=settled.draws["eta_a"], s=8, alpha=0.3, lw=0, rasterized=True, ax=ax)
    ax.plot(shown, eta_a, "k+", ms=14, mew=2)
    plots.note(ax, "the truth", (shown, eta_a), (10, -6))
    if shown == 0.75 and as_printed:
        at, sd = (printed[column][["weight", "eta_a"]].to_numpy() for column in ("mean", "sd"))
        ax.errorbar(*at, xerr=sd[0], yerr=sd[1], fmt="D", color=plots.COLOURS[1])
        plots.note(ax, "the paper's mean ± sd", tuple(at), (8, -8), plots.COLOURS[1])
    ax.set(xlabel="Weight γ", ylabel="Characteristic life of mode a", yscale="log")
    show(
        ax,
        f"Each dot is a draw from our posterior, for one simulated test with a true weight of {shown:g}.",
        alt="A cloud of posterior draws of the weight and the life of mode a, with the true values marked.",
    )
if as_low is not None:
    say(f"""In {rate(as_low, 1000)} of the repeats, mode a's life comes out as far below the truth as the paper's did.
    The paper's own figures hold [two clues](#What-else-could-explain-the-poor-estimate?) to what happened.""")

# %% [markdown]
# ## Do the generators have two modes?
#
# The paper's real data are 45 failures and 41 survivors. It finds infant mortality with a shape near 0.3 in about 41%
# of the generators, and wear-out with a shape near 2 in the rest. The data appear only as a picture, so we can't check
# that. We can ask what data of this size are able to show, by **simulating** fleets from the paper's estimates. We keep
# those with the paper's counts, which include four failures at age zero.

# %%
table_4 = report.read("table4.csv", index_col="parameter")
assumed, rng, fleets = ru.Life("mixture", **table_4["mean"]), stream("generators"), []
oldest = ru.UniformCensoring.for_share(assumed, 45 / 86).limit
while len(fleets) < trials:
    lives, reached = assumed.sample((200, 86), rng), rng.uniform(1, oldest, (200, 86))
    for i in np.flatnonzero(((lives < reached).sum(1) == 45) & ((lives < 0.5).sum(1) == 4)):
        failed = lives[i] < reached[i]
        fleets.append((lives[i, failed].round(), reached[i, ~failed].round()))  # recorded as whole numbers
fleets = fleets[:trials]

# %% [markdown]
# A failure at age zero breaks the likelihood, because with $\beta$ below 1 the density there is infinite. The paper
# doesn't say what it did about that. One can count such units as failed before some small age, or leave them out as
# dead on arrival. We try both. Here our remedy for false alarms can have a price, since it withholds a detection
# wherever a lognormal or a gamma would explain the data about as well.

# %% tags=["open"]
before = 0.5 if zero_time in (None, "omit") else zero_time
kept = count_each(ru.LifeData.from_times(*fleet, zero_time=before) for fleet in fleets)
omitted = count_each(ru.LifeData.from_times(*fleet, zero_time="omit") for fleet in fleets)

# %%
leans = " So the finding may lean on four records." * (detected(omitted) < 0.75 * detected(kept))
report.conclude(
    "generators",
    None,
    f"""The paper doesn't print the data. In fleets simulated from its estimates, the second mode is detected in
    {detected(kept)} of {trials}. Four generators failed on their first start, and without those it is
    {detected(omitted)}.""",
    key=f"{detected(kept)} of {trials} simulated",
)
typical = fleets[np.argsort([each.probability[1] for each in kept])[trials // 2]]

# %% tags=["figure"]
table(
    {
        name: {"by the paper's model": rate(detected(counts), trials), "with our remedy": rate(several(counts), trials)}
        for name, counts in ((f"failed before {before:g}", kept), ("left out", omitted))
    },
    f"How often the second mode is detected in simulated fleets, for each treatment of the zeros.{leans}",
)

# %% [markdown]
# A maintainer needs more than a count of modes. The posterior also gives the share failed by each age, and each unit's
# chance of belonging to mode a. We show them for the simulated fleet whose evidence is in the middle of the range.
# Whoever has the real data can pass them as `data_file`.


# %% tags=["figure"]
def chance(p):
    return "over 0.99" if p > 0.99 else "under 0.01" if p < 0.01 else f"{p:.2f}"


if data_file:
    generators, whose = ru.read_life_data(data_file, zero_time=zero_time), "your data"
    say(f"This run analyses {text(data_file.replace(chr(92), '/').rpartition('/')[2])} in place of that fleet.")
else:
    generators, whose = ru.LifeData.from_times(*typical, zero_time=zero_time or before), "the simulated fleet"
posterior, modes = posterior_of(generators), count(generators)
in_this_fleet = f"""In {whose}, two modes have a probability of {chance(modes.probability[2])} against one
Weibull. If one mode may also be lognormal or gamma, it is {chance(modes.several)}. {" ".join(modes.notes)}"""
say(in_this_fleet + " Its posterior did not converge, so it is not shown." * (not posterior))

# %% tags=["figure"]
if posterior:
    left, right = plots.panels(2, height=3.4)
    plots.probability(generators, ax=left)
    ages = np.geomspace(*left.get_xlim(), 60)
    band, members = posterior.reliability(ages), posterior.membership()
    left.fill_between(ages, 100 * (1 - band.high), 100 * (1 - band.low), color=plots.COLOURS[1], alpha=0.2, lw=0)
    left.plot(ages, 100 * (1 - band.median), color=plots.COLOURS[1])
    broken, running = members[members.upper < np.inf], members[(members.upper == np.inf) & (members.lower > 0)]
    right.plot(broken.upper, broken.mode_a, "x", color=plots.COLOURS[1], label="failed")
    right.plot(running.lower, running.mode_a, ">", mfc="white", color=plots.COLOURS[0], label="still running")
    right.set(xscale="log", xlabel="Age", ylabel="Probability of mode a", ylim=(0, 1.03))
    right.legend(loc="lower left")
    show(
        left,
        f"For {whose}. On the left is Weibull paper, where one mode would be a straight line. The points are the data, "
        "and the band holds 90% of the posterior. On the right is each unit's chance of belonging to mode a.",
        alt="Points on Weibull paper inside a curved band, and each unit's probability of mode a against its age.",
    )

# %% [markdown]
# ## Why not just split the data at the bend?
#
# Two modes often show as a bend on Weibull paper. The custom is to pick an age at the bend, and fit one straight line
# to the failures before it and another to those after. The paper objects that the survivors have to go somewhere, and
# nothing says where. We try every split of the same simulated fleet, with three rules for its survivors. The zeros are
# left out, since Weibull paper has no place for them.


# %% tags=["open"]
def cut(ages, age):
    return ages[ages < age], ages[ages >= age]


failures, survivors = typical[0][typical[0] > 0], typical[1]
rules = {
    "survivors split by age": lambda age: cut(survivors, age),
    "all with the early failures": lambda age: (survivors, []),
    "all with the late failures": lambda age: ([], survivors),
}


def split_shapes(age, rule):
    sides = map(ru.LifeData.from_times, cut(failures, age), rule(age))
    return [ru.fit_ranks(side).params["beta"] for side in sides]


# %%
splits = np.unique(failures)[8:-7]
shapes = np.array([[split_shapes(age, rule) for age in splits] for rule in rules.values()])
by_split, by_rule = (shapes.max(1) / shapes.min(1)).max(), (shapes.max(0) / shapes.min(0)).max()
arbitrary = by_split > 1.1 and by_rule > 1.1
report.conclude(
    "no_split",
    arbitrary,
    f"""Splitting one simulated fleet gives the late mode a Weibull shape of anything from
    {span(shapes[..., 1].ravel(), lambda shape: number(shape, 2))}, depending on choices that the data don't settle.
    The mixture needs none of those choices, though its own estimate is uncertain too.""",
    key=f"shape moves {number(by_split, 2)}-fold",
)

# %% tags=["figure"]
panels = plots.panels(2, height=3.2, xscale="log", xlabel="Age of the split", ylabel="Fitted shape β")
for side, (ax, title, name) in enumerate(zip(panels, ("Early line", "Late line"), ("beta_a", "beta_b"), strict=True)):
    for rule, style, shape in zip(rules, ("-", "--", "-."), shapes, strict=True):
        ax.plot(splits, shape[:, side], style, label=rule)
    ax.axhline(assumed.params[name], color="black", ls=":", label="true shape")
    ax.set(title=title, ylim=(0, None))
ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
show(
    ax,
    "The two shapes from splitting the simulated fleet. Every choice leaves at least seven failures on each side.",
    alt="Two panels of fitted shape against the age of the split, with a line for each rule and one for the truth.",
)

# %% [markdown]
# ## What does "not detected" mean?
#
# [Gray (1985)](gray_1985.ipynb) saw bends in the plots of three sets of Space Shuttle valve actuators, and suggested
# two failure modes. Those are real data, so we can count their modes. The survivors' ages aren't printed, and we first
# give each the age of the last failure, and then twice that.

# %%
listing = report.read("gray_1985/samples.csv", index_col="table").loc[[2, 5, 4]]
valves, rows = {2: "chamber coolant valve", 5: "main fuel valve", 4: "main oxidizer valve"}, {}
for each in listing.itertuples():
    times = report.read(f"gray_1985/table{each.Index}.csv").time.to_numpy()
    sets = (ru.LifeData.from_times(times, [k * times.max()] * (each.units - each.failures)) for k in (1, 2))
    as_old, older = (ru.count_modes(data, 2, seed, prior=prior_for(data)) for data in sets)
    rows[valves[each.Index]] = {"units": each.units, "failures": each.failures} | {
        name: found.probability[2] if found.converged else np.nan
        for name, found in (("survivors as old", as_old), ("survivors twice as old", older))
    }
table(rows, "The probability of two modes in Gray's actuators, against one Weibull, from even odds.", digits=2)

# %% [markdown]
# A probability short of 90% is easily read as evidence for one mode. To test that reading, we simulate fleets as small
# as Gray's largest, in which Powell's two modes are really present in equal shares. The units are of all ages, and as
# few of them have failed as in Gray's set, so a late mode has had little chance to show itself.

# %%
largest = listing.loc[listing.failures.idxmax()]
censoring, rng = ru.UniformCensoring.for_share(even, largest.failures / largest.units), stream("small fleets")
small = (
    ru.draw_sample(even, censoring, units=int(largest.units), seed=int(s)) for s in rng.integers(2**31, size=trials)
)
power = detected(count_each(small))
chances = pd.DataFrame(rows).T.iloc[:, 2:].to_numpy().ravel()
watched = np.linspace(0, censoring.limit, 200)
late_failures = largest.units / 2 * (1 - mode_b.reliability(watched)).mean()
gray = f"""In Gray's actuators, two modes have a probability of {np.nanmin(chances):.2f} to {np.nanmax(chances):.2f},
depending on the set and on the survivors' unprinted ages. In simulated fleets of that size that do have two modes, but
have had little running, the second is detected in {power} of {trials}."""
moral = """So "not detected" says little about a young fleet, and a look at the failed parts would say more."""
say(f"""The fleets have {largest.units} units and about {largest.failures} failures, of which mode b is
expected to cause
{number(late_failures, 2)}. The second mode is detected in {rate(power, trials)}.
{moral if power < trials / 2 else "Modes this distinct would usually have shown."}""")

# %% [markdown] tags=["fold"]
# ## What is wrong with the printed equations?
#
# Written out plainly, the mixture's likelihood agrees with the package's.


# %% tags=["open"]
def unit_terms(data, life):
    """For one mode: the log density at each failure, and the log reliability at each survivor's age."""
    beta, eta = life.params.values()
    log_hazard = np.log(beta / eta) + (beta - 1) * np.log(data.lower / eta)
    return np.where(data.upper < np.inf, log_hazard, 0) - (data.lower / eta) ** beta


def log_likelihood(data, weight, a, b):
    return np.logaddexp(np.log(weight) + unit_terms(data, a), np.log(1 - weight) + unit_terms(data, b)).sum()


for w, data in samples.items():
    assert np.isclose(log_likelihood(data, w, mode_a, mode_b), mixture(w).log_likelihood(data), rtol=1e-10)

# %% [markdown]
# The paper's equation 7, as printed, has the sums outside the products:
#
# $$\left[\gamma \prod f_a(t) + (1-\gamma) \prod f_b(t)\right]
# \left[\gamma \prod R_a(t) + (1-\gamma) \prod R_b(t)\right].$$
#
# This says that *all* the failures come from one mode, and all the survivors from one mode. It is greatest when one
# mode fits the failures and the other lives for ever, which leaves the factor $\gamma(1-\gamma)$. So it would put the
# weight near a half whatever the truth. Equation 7 also has $+1/2$ for the first exponent of the weight's prior, where
# equation 6 has $\gamma^{-1/2}(1-\gamma)^{-1/2}$.


# %%
def equation_7(data, weight, a, b):
    terms = [(np.log(weight), unit_terms(data, a)), (np.log(1 - weight), unit_terms(data, b))]
    groups = data.upper < np.inf, data.upper == np.inf
    return sum(np.logaddexp(*(share + term[rows].sum() for share, term in terms)) for rows in groups)


gap = log_likelihood(samples[middle], middle, mode_a, mode_b) - equation_7(samples[middle], middle, mode_a, mode_b)
prior_6, prior_7 = stats.beta(1 / 2, 1 / 2), stats.beta(3 / 2, 1 / 2)

# %% [markdown]
# The priors $1/\beta$ and $1/\eta$ are *improper*, which means that their total is infinite. That is harmless if the
# likelihood dies away at the extremes. In a mixture it doesn't, because a mode can move off to any distance and leave
# the other to explain all the data. Below we simulate 100 units of mode b alone, add a second mode of weight 1%, and
# send it away.

# %%
lone = simulated(mode_b, 100, mode_b.b_life(85), stream("one mode"))
lone_fit, powers = ru.fit(lone), np.linspace(-12, 30, 200)
far = [ru.Life(beta=1, eta=eta_b * 10**power) for power in powers]
relative = np.exp(np.array([log_likelihood(lone, 0.01, life, lone_fit) for life in far]) - lone_fit.loglik)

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

# %%
ages = mode_b.b_life([10, 50, 90])
mixed, unmixed = (np.allclose(np.exp(-(ages**beta_b) / scale), [0.9, 0.5, 0.1]) for scale in (eta_b**beta_b, eta_b))
report.check(
    {
        "equation2.form": mixed and not unmixed,
        "equation7.model": np.isclose(gap, 0),
        "equation7.prior": np.isclose(prior_6.mean(), prior_7.mean()),
        "priors.proper": not np.isclose(relative[-1], relative[-40], atol=0),
    },
    notes={
        "equation7.model": f"The sums and products are interchanged, which moves ln L by {number(abs(gap))}. Table 3 "
        "could not have come from that form, so the slip is in the writing and not in the author's program.",
        "equation7.prior": f"A lost minus sign moves the prior mean from {prior_6.mean():g} to {prior_7.mean():g}. It "
        "is a misprint, or a misreading in the scan.",
        "priors.proper": f"The likelihood levels off at {number(relative[-1], 2)} times one mode's, so the integral "
        "is infinite. With plenty of failures from both modes the level is too low for a walk ever to find.",
    },
)

# %% [markdown] tags=["fold"]
# ## Do our simulated tests look like the paper's?
#
# The paper judges each histogram by eye. To put a number on that, we measure the *dip*: how far the lowest point
# between two humps falls below the lesser hump, as a share of the tallest bar. We call two modes plain if the dip is
# over 10%. That line is ours, so a histogram with a dip of 5% to 15% that disagrees with the author gets no verdict.

# %%
columns, dips = min(len(weights), 3), {}
panels = plots.panels(columns, -(-len(weights) // columns), height=2.2 * -(-len(weights) // columns), xlabel="Age")
for ax, (w, data) in zip(panels, samples.items(), strict=False):
    bars = ax.hist(data.lower[data.upper < np.inf], 18, range=(0, cutoff), edgecolor="white", lw=0.4)[0]
    humps = np.minimum(np.maximum.accumulate(bars), np.maximum.accumulate(bars[::-1])[::-1])
    dips[w] = (humps - bars).max() / bars.max()
    ax.set(title=f"γ = {w:g}, dip {dips[w]:.0%}", ylabel="Failures" if ax in panels[::columns] else "")
for ax in panels[len(weights) :]:
    ax.remove()
show(
    panels[0],
    f"Simulated failure times, from {units:,} units at each weight, as in the paper's Figures 4 to 8.",
    alt="A histogram of failure times for each weight, titled with the depth of the dip between its humps.",
)

# %%
LEFT_OUT, answers, notes = "This run leaves out that weight.", {}, {}
for w, plain in {0.01: False, 0.25: True, 0.5: True, 0.75: False, 0.99: False}.items():
    agrees = (dips[w] > 0.1) == plain if w in dips else None
    answers[f"histogram.{w}"] = None if w in dips and not agrees and abs(dips[w] - 0.1) < 0.05 else agrees
    notes[f"histogram.{w}"] = f"The dip is {dips[w]:.0%}." if w in dips else LEFT_OUT
lives_a, running_a, running_b = (
    mode_a.b_life(np.linspace(0.05, 99.95, 1000)),
    mode_a.reliability(cutoff),
    mode_b.reliability(cutoff),
)
overlap = np.minimum(1, mode_b.density(lives_a) / mode_a.density(lives_a)).mean()
outlives = 1 - mode_b.reliability(lives_a).mean()
answers |= {"figure3.overlap": overlap > 0.1 and outlives > 0.01, "cutoff.mode_b": running_b > 0.14}
notes["figure3.overlap"] = (
    f"They share {percent(overlap)} of their area, and a outlives b {percent(outlives)} of the time."
)
report.check(answers, notes | {"cutoff.mode_b": f"The share is {percent(running_b, 4)}."})

# %% [markdown]
# The paper's Table 2 counts the failures and survivors of each mode. Those counts came from the author's random
# numbers, so we can't match their digits. We ask whether each lies within the central 99% of what his recipe gives.

# %%
table_2, answers, rng, totals = report.read("table2.csv", index_col="weight"), {}, stream("table 2"), []
for w in table_2.index:
    chances = [w * (1 - running_a), w * running_a, (1 - w) * (1 - running_b), (1 - w) * running_b]
    counts = rng.multinomial(units, chances, 20_000).T
    totals.append(100 * (counts[1] + counts[3]) / units)
    answers |= {f"table2.{w}.{kind}": n if w in weights else None for kind, n in zip(table_2, counts, strict=True)}
notes = {claim: LEFT_OUT for claim, answer in answers.items() if answer is None}
report.check(answers | {"table2.survivors": np.concatenate(totals)}, notes)

# %% [markdown] tags=["fold"]
# ## Do the digits of Table 3 hold?
#
# Table 3 gives the posterior's mean and sd for three weights. We judge each against its spread over 1,000 repeats, for
# which there is a short cut. We count the failures in 40 bins of age, and make one set of random draws that covers
# every repeat's posterior. For each repeat we then weight those draws by its own likelihood, which is *importance
# sampling*. The result counts only if the typical repeat's weighted draws are worth 200 independent ones. We also try
# samples a tenth the size.

# %%
FIGURES = [(name, kind) for name in NAMES for kind in ("mean", "sd")]
tenth = {w: found for w in spread if (found := repeated(w, units // 10))}


def tail(w, found, name, kind):
    """The share of the repeats that lie beyond the printed figure, on its nearer side."""
    below = np.mean(found[name, kind] < table_3.loc[(w, name), kind])
    return min(below, 1 - below)


def inside(w, found, name, kind):
    low, high = np.quantile(found[name, kind], [0.005, 0.995], method="inverted_cdf")
    return bool(low <= table_3.loc[(w, name), kind] <= high)


def matches(w, found):
    return sum(inside(w, found, *figure) for figure in FIGURES) if found else None


# %%
if settled and shown in spread:
    slip = max(
        abs(spread[shown][name, kind][0] - value) / draws.std()
        for name, draws in settled.draws.items()
        for kind, value in (("mean", draws.mean()), ("sd", draws.std()))
    )
    say(f"""On the sample with a weight of {shown:g}, the short cut differs from the full sampler by at most
    {number(slip, 2)} of an sd.{" That is too much: distrust the verdicts below." * bool(slip > 1)}""")
if spread:
    table(
        {
            f"γ = {w:g}": {
                f"{units:,} units": matches(w, spread[w]),
                f"{units // 10:,} units": matches(w, tenth.get(w)),
            }
            for w in spread
        },
        "How many of the ten printed means and sds for each weight lie within the central 99% of the repeats.",
    )
smaller = [w for w in tenth if as_printed and matches(w, tenth[w]) >= 9 and matches(w, spread[w]) <= 5]
narrower = f"""The paper's uncertainties for shares of {listed(map(percent, smaller))} are as wide as {units // 10:,}
units would give, though it reports {units:,}."""
if smaller:
    say(f"""**{narrower}** A tenth of the data makes a posterior about three times as wide. Perhaps the walks were run
    on part of each sample. The paper doesn't say, so the match is evidence and not proof.""")

# %%
answers, notes = {}, {}
for w in table_3.index.unique("weight"):
    for name, kind in FIGURES:
        claim = f"table3.{w}.{name}.{kind}"
        answers[claim] = spread[w][name, kind] if w in spread else None
        if w not in spread:
            notes[claim] = "This run leaves out that weight, or its posterior is too ragged for the short cut."
        elif as_printed and (beyond := tail(w, spread[w], name, kind)) < 0.012:
            fits_smaller = w in smaller and inside(w, tenth[w], name, kind)
            unexplained = "We can show no cause." + " The next section has two clues." * bool(w == 0.75)
            cause = f"It fits a sample of {units // 10:,} units." if fits_smaller else unexplained
            edge = "It lies at the edge of the range, so other random numbers could change this verdict. "
            notes[claim] = (edge * bool(beyond > 0.0015) + cause * (not inside(w, spread[w], name, kind))).strip()
report.check(answers, notes)

# %% [markdown] tags=["fold"]
# ## What else could explain the poor estimate?
#
# Any set of parameters implies a share of survivors, the reliability at the cut-off. A fit that used all the survivors
# should imply about the share that the paper's Table 2 counts.

# %%
shares = {
    f"γ = {w:g}": {
        "counted in Table 2": 100 * (row.survivors_a + row.survivors_b) / row.sum(),
        "implied by Table 3's means": 100 * ru.Life("mixture", **table_3.loc[w]["mean"]).reliability(1800),
    }
    for w, row in table_2.loc[table_3.index.unique("weight")].iterrows()
}
table(shares, "Survivors at the paper's cut-off, as a percentage of all units.")
implied, short_of_survivors = shares["γ = 0.75"]["implied by Table 3's means"] / 100, ""
if as_printed and 0.75 in weights and (thinned := repeated(0.75, units // 10, surviving=implied)):
    if matches(0.75, thinned) >= 9:
        short_of_survivors = " The figures fit a sample short of survivors, so he may be right that those are involved."
    say(f"""If we simulate {units // 10:,} units with only {percent(implied)} survivors, {matches(0.75, thinned)} of
    the 10 printed figures for a weight of 0.75 lie within the central 99% of the repeats. We chose that size and that
    share after seeing the table, so this is not proof.""")
life_a = printed.loc["eta_a"]
say(f"""The second clue is the greatest life of mode a that the walk reached. It is printed as {life_a.maximum:.1f},
which is exactly the true value, and lies {number((life_a.maximum - life_a["mean"]) / life_a.sd, 2)} sds above the mean.
That suggests a cap on the walk, or a start at the truth, though the paper says that it started elsewhere.""")

# %% [markdown] tags=["fold"]
# ## How are the paper's statements judged?
#
# We read "reliably" as nine tests in ten, and allow one false alarm in ten. A posterior for the weight is "sharp" if
# 99% of it lies between 0.1 and 0.9. That the author's walks didn't settle at the extreme weights is a fact about his
# program, which our rule can neither confirm nor refute.

# %%
stated_survivors = {"section 1": 41, "section 5": 45}
answers = {
    "detect.middle": reliable,
    "detect.no_phantoms": alarms["Weibull"] <= 0.1 * trials,
    "cutoff.to_blame": blamed,
    "figure9.sharp": is_sharp(settled) if settled and shown == 0.75 else None,
    "split.arbitrary": arbitrary,
    "hu25.survivors": len(set(stated_survivors.values())) == 1,
}
notes = {
    "detect.middle": f"Our rule detects them in {hits} of {tried} simulated tests.",
    "detect.no_phantoms": f"Judged on a Weibull life, as in the paper: {alarms['Weibull']} false alarms in {trials} "
    f"simulated tests. A lognormal life gives {alarms['lognormal']}.",
    "cutoff.to_blame": f"With the cut-off, {as_low} of 1,000 repeats put η of a as far too low.{short_of_survivors}",
    "split.arbitrary": f"In the simulated fleet, the split moves a shape by a factor of up to {number(by_split, 2)}, "
    f"and the survivors by up to {number(by_rule, 2)}.",
    "hu25.survivors": "Section 5 has 45, the number of failures. It is a misprint, or a misreading in the scan.",
}
notes |= {claim: "This run has no result for that weight." for claim, answer in answers.items() if answer is None}
for w in (0.01, 0.99):
    ours = f"Our rule detects it in {detected(two_modes[w])} of {trials} simulated tests." if w in weights else LEFT_OUT
    answers[f"detect.{w}"], notes[f"detect.{w}"] = None, f"The paper doesn't print its test of settling. {ours}"
report.check(answers, notes)

# %% [markdown] tags=["fold"]
# ## What are the estimates for the fleet?

# %%
if posterior:
    summary = posterior.summary()
    table(
        {
            label: {
                "median": summary["median"][name],
                "90% interval": (summary["5%"][name], summary["95%"][name]),
                "the paper's mean": table_4["mean"][name],
                "the paper's sd": table_4.sd[name],
            }
            for name, label in NAMES.items()
        },
        " ".join([f"The posterior for {whose}, beside the paper's for the real generators.", *posterior.notes]),
    )
    b10 = posterior.b_life(10)
    say(f"""A tenth of the units fail by the age of {number(b10.median)}, with a 90% interval from {number(b10.low)} to
    {number(b10.high)}. We give medians, because the mean of an η can depend on the prior's upper limit, here
    {number(posterior.prior.eta[1])}.
    {"" if data_file else "The fleet was drawn from the paper's estimates, so agreement confirms nothing."}""")

# %% [markdown] tags=["fold"]
# ## What does this run assume?

# %%
report

# %% [markdown] tags=["fold"]
# ## Every claim, with the seed and versions

# %%
invents = alarms["lognormal"] > 0.1 * trials
report.finish(
    [
        "We mend a misprint in the paper's main equation, and add a remedy for its false alarms.",
        in_this_fleet if data_file else narrower * bool(smaller),
        "We also show that a mode goes unnoticed while it has caused few failures, so finding none says little."
        * (power < trials / 2),
    ],
    headline=f"""In tests of {units:,} units, the method
    {"does find" if hits >= 0.9 * tried else "often misses"} a second
    way of failing that is really there. {"But it also reports one" if invents else "It seldom reports one"} when there
    is a single way whose curve is not a Weibull.""",
    related={"gray_1985": gray},
)
