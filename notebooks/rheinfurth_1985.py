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
# # Rheinfurth 1985: does the redesigned turbine blade last longer?
#
# Mario H. Rheinfurth, *Weibull Distribution Based on Maximum Likelihood with Interval Inspection Data*,
# NASA TM-86515, 1985.
#
# Turbine blades in the Space Shuttle's main engine were cracking, so they were redesigned. The blades are mounted 78 to
# a *disk*, and a crack was found only when a disk was taken off test and inspected. From those records the paper
# estimates each design's *B1 life*, the running time by which 1% have cracked, which guides how long a disk may be
# used.

# %% tags=["parameters"]
blades_per_disk = 78
level = 0.9
allowed_cracks = 0
mission_time = 3000.0
prior_service = 2000.0
disks_differ = False
leave_out = "none"
use_inspections = True
seed = 1985

# %%
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, attempt, counted, number, percent, rate, say, show, span, table

report = Report("rheinfurth_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper lists test runs of two designs. We call them the *old* blade and the *new* one. The new blade was
# *chamfered*, which means that an edge was cut back to a bevel, and then *blended*, or smoothed. One disk of new blades
# was never blended. We call it the *odd disk* and, like the paper, keep it apart at first.

# %%
old = report.read("table1.csv").assign(inspection_time=0)
uncracked = report.read("table2b.csv").assign(cracks=0, inspection_time=0, blended=True)
chamfered = pd.concat([report.read("table2a.csv"), uncracked], ignore_index=True)

if leave_out != "none":
    old = old.drop(old[{"most_cracked": "cracks", "longest": "test_time"}[leave_out]].idxmax())
if not use_inspections:
    chamfered["inspection_time"] = 0

runs = {"old": old, "new": chamfered[chamfered.blended], "new, with the odd disk": chamfered}
(odd,) = chamfered[~chamfered.blended].itertuples()

# %% tags=["figure"]
panels = plots.panels(2, height=4.2, sharex=True, xlabel="Running time (s)", yticks=[], xlim=(0, 11500))
for ax, rows, title in zip(panels, (old, chamfered), ("Old blade", "New blade"), strict=True):
    for y, run in enumerate(rows.sort_values("test_time").itertuples()):
        ax.plot([0, run.test_time], [y, y], color="#b5b5b5", lw=1.2)
        if run.cracks:
            ax.plot([run.inspection_time, run.test_time], [y, y], color=plots.COLOURS[1], lw=3, solid_capstyle="butt")
            remark = f"{run.cracks}{' (the odd disk)' * (run == odd)}"
            plots.note(ax, remark * (run.cracks > 1), (run.test_time, y), (4, 0))
    ax.set(title=f"{title}: {len(rows)} disks, {rows.cracks.sum()} cracks")
show(
    panels[0],
    "Each line is a disk. A thick stretch is the time in which one crack appeared, or the number noted.",
    alt="Two stacks of horizontal lines, one for each disk. Most old disks have cracks, and few new ones do.",
)

# %% [markdown]
# No blade's life is known exactly, so the data are said to be *censored*. A cracked blade failed at some time between
# the last clean inspection and the end of the run. Every other blade is a *survivor*, whose life is longer than the
# run. So each disk gives at most two rows of data, each with a count of blades.


# %% tags=["open"]
def disk(run):
    cracked = (run.inspection_time, run.test_time, run.cracks)
    survived = (run.test_time, np.inf, blades_per_disk - run.cracks)
    return ru.LifeData(*zip(*(row for row in (cracked, survived) if row[2]), strict=True))


# %%
def pooled(disks):
    return sum(disks[1:], disks[0])


disks = {name: [disk(run) for run in rows.itertuples()] for name, rows in runs.items()}

# %% [markdown]
# ## How can a life be estimated that nobody saw end?
#
# The paper gives a blade a *Weibull* life. Its *reliability* $R$, the chance of lasting beyond age $t$, is
#
# $$R(t) = e^{-(t/\eta)^\beta}.$$
#
# The *characteristic life* $\eta$ (eta) sets the scale of time. The *shape* $\beta$ (beta) says how the risk of
# cracking changes with age. Above 1 the risk rises, which is *wear-out*. Below 1 it falls, which is *early failure*,
# or infant mortality, and often points to faults in manufacture.
#
# A crack between ages $t_1$ and $t_2$ has probability $R(t_1) - R(t_2)$, and survival has probability $R(t_2)$. If
# blades crack independently, these multiply to give the *likelihood* $L$, the probability of all that was seen. For
# disks of $M$ blades with $r$ cracks, that is the paper's equation 5:
#
# $$\ln L = \sum_{\text{disks}} \left\{ r \ln\left[R(t_1) - R(t_2)\right] + (M - r) \ln R(t_2) \right\}.$$
#
# The estimates are the $\beta$ and $\eta$ that make the likelihood largest. The author found them on a programmable
# hand calculator.

# %% tags=["open"]
fits = {name: ru.fit(pooled(each)) for name, each in disks.items()}

# %% [markdown]
# He warns that the estimates need *confidence intervals*, which are ranges that hold the true value in a stated share
# of repeated experiments, and he gives none. With so few cracks the usual formulas for them run a little narrow, so
# ours are *calibrated*: their width is set by simulating these same inspections.

# %% tags=["figure"]
keys = dict(zip(runs, ("unchamfered", "blended", "all"), strict=True))
table(
    {
        name: {
            "his β": report.published(f"{keys[name]}.beta"),
            "our β": fit.params["beta"],
            "interval for β": fit.interval("beta", level, "calibrated", seed=seed),
            "his B1 (s)": report.published(f"{keys[name]}.b1"),
            "our B1 (s)": fit.b_life(1),
            "interval for B1": fit.interval("B1", level, "calibrated", seed=seed),
        }
        for name, fit in fits.items()
    },
    f"The three fits, with calibrated {percent(level)} intervals. Like the paper, they take blades as independent.",
)

# %% [markdown]
# ## Do the blades on a disk crack independently?
#
# The likelihood counts each blade as a separate witness, and so does the paper's formula for a whole disk. But the
# blades of a disk share a pump, a test history and perhaps a casting batch. If that matters, cracks will bunch on some
# disks and spare others.

# %% tags=["figure"]
ages = np.linspace(300, 1.04 * old.test_time.max(), 400)
chance = 1 - fits["old"].reliability(ages)
ax = plots.axes("Running time (s)", "Cracked blades on the disk", height=3.2)
usual = stats.binom.interval(level, blades_per_disk, chance)
ax.fill_between(ages, *usual, step="mid", alpha=0.15, lw=0)
ax.plot(ages, blades_per_disk * chance)
ax.plot(old.test_time, old.cracks, "o", color=plots.COLOURS[1])
plots.note(ax, "expected", (ages[-1], blades_per_disk * chance[-1]), (-2, 4), plots.COLOURS[0])
show(
    ax,
    f"Each dot is a disk of old blades. If blades were independent, at least {percent(level)} of the dots would be "
    "expected inside the band.",
    alt="Crack counts scattered widely about a rising line, with many disks at zero and some above the band.",
)

# %% [markdown]
# To measure the scatter we add up the squared gaps between the observed and expected counts, each divided by its
# variance. This is *Pearson's statistic*. We then see how often simulated tests of independent blades scatter as much.

# %% tags=["open"]
pearson = ru.independence_test(disks["old"], samples=max(999, round(5 / (1 - level))), seed=seed)
bunched = pearson.p_value < 1 - level

# %%
clean, lengths = (old.cracks == 0).sum(), old.test_time.to_numpy()
clean_expected = (fits["old"].reliability(lengths) ** blades_per_disk).sum()
as_scattered = (pearson.simulated >= pearson.statistic).sum()
say(f"""Old blades {"bunch more than chance allows" if bunched else "scatter no more than chance allows"}.
Of the simulated tests, {rate(as_scattered, pearson.simulated.size, level)} scatter as much as the real one.""")

# %% [markdown]
# A *frailty* model allows for bunching. It lets each disk multiply the risk of all its blades by a factor of its own,
# drawn from a gamma distribution with mean 1. The variance of that factor is estimated too, and a variance of 0 is the
# paper's model.


# %% tags=["open"]
def letting_disks_differ(disks):
    frailty, _ = attempt(ru.fit_frailty, disks)
    return frailty or ru.fit(pooled(disks))  # where the best variance is 0


frail = {name: letting_disks_differ(each) for name, each in disks.items()}

# %% [markdown]
# The paper works out a disk's reliability from the binomial distribution, as one would for tosses of a coin. Here is
# that figure beside the one that lets disks differ.


# %%
def disk_lasts(fit, age, allowed=allowed_cracks):
    if "variance" in fit.params:
        return fit.group_reliability(age, blades_per_disk, blades_per_disk - allowed)
    return ru.System(fit, blades_per_disk, blades_per_disk - allowed).reliability(age)


lasts = {name: [disk_lasts(each[name], mission_time) for each in (fits, frail)] for name in ("old", "new")}
sound = "with no crack" if allowed_cracks == 0 else f"with at most {counted(allowed_cracks, 'crack')}"
gains = {name: 2 * (frail[name].loglik - fits[name].loglik) for name in lasts}
p_alike = {name: stats.chi2.sf(gain, 1) / 2 for name, gain in gains.items()}  # halved: a variance can't be negative

# %% tags=["figure"]
table(
    {
        f"{name} blades": {
            "by the paper's formula": percent(independent),
            "if disks differ": percent(differing),
            "p-value for alike disks": p_alike[name],
        }
        for name, (independent, differing) in lasts.items()
    },
    f"The chance that a disk runs {mission_time:,g} s {sound}. A p-value is the chance of evidence this strong if "
    "there is really no difference, so a small one says that disks differ.",
    digits=2,
)
say(f"""The real test had {counted(clean, "old disk")} with no crack. The paper's model expects
{number(clean_expected, 2)}, and the frailty model {number(disk_lasts(frail["old"], lengths, 0).sum(), 2)}.""")

# %%
by_formula, by_frailty = map(percent, lasts["old"])
pattern = "Cracks bunch on some disks and spare others" if bunched else "The old blades show no clear bunching"
report.conclude(
    "disk",
    not bunched,
    f"""{pattern}. By the paper's formula, {by_formula} of old disks would run {mission_time:,g} s {sound}. Allowing for
    differences between disks, {by_frailty} would.""",
    key=f"{by_formula} against {by_frailty}",
)

# %% [markdown]
# ## Does the new blade last longer?
#
# The paper calls the difference significant, but reports no test. A *likelihood-ratio test* supplies one. It fits one
# curve to both designs, then a curve to each, and asks whether the likelihood gains more than chance would give.

# %% tags=["open"]
comparison = ru.compare_groups({name: fits[name].data for name in ("old", "new")})

# %% [markdown]
# If disks differ, the evidence comes from a few dozen disks and not from thousands of blades. So we run the test under
# the frailty model as well. The paper's words for the gain are "an order of magnitude", which we take to mean nearer
# to ten times than to one or a hundred.

# %%
together = letting_disks_differ(disks["old"] + disks["new"])
frail_p = stats.chi2.sf(2 * (frail["old"].loglik + frail["new"].loglik - together.loglik), 3)
models = {"blades independent, as in the paper": (fits, comparison.p_value), "disks differ": (frail, frail_p)}
ratios = {name: each["new"].b_life(1) / each["old"].b_life(1) for name, (each, _) in models.items()}

# %% tags=["figure"]
table(
    {
        name: {
            "old B1 (s)": each["old"].b_life(1),
            "new B1 (s)": each["new"].b_life(1),
            "new / old": ratios[name],
            "p-value": p,
        }
        for name, (each, p) in models.items()
    },
    "The two designs compared. With so few cracked disks, the second p-value is approximate.",
    digits=2,
)
_, *gain = comparison.ratio("B1", "new", "old", level)
say(f"""The size of the gain is loose even by the paper's model. Its {percent(level)} interval is
{span(gain, lambda times: number(times, 2))} times, because the old blade's B1 life is so poorly known.""")

# %%
assumed = list(models)[disks_differ]
(judged, p), ratio, other_ratio = models[assumed], ratios[assumed], ratios[list(models)[not disks_differ]]
significant, tenfold = p < 1 - level, round(np.log10(ratio)) == 1  # an order of magnitude, to the nearest
report.conclude(
    "redesign",
    [significant, tenfold],
    f"""The new blade's B1 life is {number(ratio, 2)} times the old one's, and the difference is
    {"more than chance explains" if significant else "within what chance explains"}. The size of the gain is less sure:
    {"the paper's model" if disks_differ else "a model that lets some disks be worse than others"} puts it at
    {number(other_ratio, 2)} times.""",
    key=f"{number(ratio, 2)} times the life",
)

# %% tags=["figure"]
ax = plots.weibull_paper(plots.axes(height=4.8), unit="s")
for name, colour, side in (("old", plots.COLOURS[1], (-4, 8)), ("new", plots.COLOURS[0], (6, -8))):
    fit, printed = judged[name], report.published(f"{keys[name]}.b1")
    ages = np.geomspace(fit.b_life(0.05), max(runs[name].test_time.max(), fit.b_life(1.2)), 50)
    ax.plot(ages, 100 * (1 - fit.reliability(ages)), color=colour, lw=2.2)
    ax.plot(fit.b_life(1), 1, "o", ms=11, color=colour)
    ax.plot(printed, 1, "x", ms=6, mew=1.8, color="black")
    words = f"{name.title()} blade\nours ● {number(fit.b_life(1))} s\npaper × {printed:,.0f} s"
    plots.note(ax, words, (fit.b_life(1), 1), side, colour)
old_b1, new_b1 = judged["old"].b_life(1), judged["new"].b_life(1)
ax.annotate("", (new_b1, 1), (old_b1, 1), arrowprops={"arrowstyle": "->", "shrinkA": 8, "shrinkB": 8, "lw": 1.4})
plots.note(ax, f"{number(ratio, 2)} times as long", (np.sqrt(old_b1 * new_b1), 1), (0, -5))
ax.set(xlim=(min(80, old_b1 / 5), max(30_000, 5 * new_b1)), ylim=(0.1, 12), xlabel="Running time (s)")
ax.set(ylabel="Blades cracked (%)", title=f"The new blade runs {number(ratio, 2)} times as long before 1% have cracked")
report.lead(
    ax,
    "The fitted share of blades cracked, up to the longest test. Dots are our B1 lives, and crosses the paper's.",
    alt="Two rising lines. The old blade's crosses 1% far to the left of the new blade's.",
)

# %% [markdown]
# ## Does one disk change the diagnosis?
#
# If the odd disk belongs with the other new disks, leaving it out should move the shape no more than leaving out any
# other does.

# %% tags=["figure"]
each = disks["new, with the odd disk"]
without = np.array([ru.fit(pooled(each[:i] + each[i + 1 :])).params["beta"] for i in range(len(each))])
ax = plots.axes("Running time of the disk left out (s)", "Shape β of the other disks", height=3)
ax.plot(chamfered.test_time[chamfered.blended], without[chamfered.blended], "o")
ax.plot(odd.test_time, without[odd.Index], "D", ms=8)
ax.axhline(1, color="black", ls=":", lw=1)
plots.note(ax, "without the odd disk", (odd.test_time, without[odd.Index]), (9, 0), plots.COLOURS[1])
plots.note(ax, "wear-out above, early failure below", (chamfered.test_time.max(), 1), (-1, 3))
show(
    ax,
    "The shape of the new blades, refitted without each disk in turn.",
    alt="A row of dots near the same shape, and one diamond far above them.",
)

# %% [markdown]
# To test whether that disk is really different, we give it a risk of its own and see how much the likelihood gains.
# Under the frailty model, it must stand out even among disks that already differ.


# %%
def odd_disk_at_best(variance):
    """Its log-likelihood when its average risk is free, and the frailty has this variance."""
    factors = stats.gamma.ppf((np.arange(400) + 0.5) / 400, 1 / variance, scale=variance) if variance else np.ones(1)

    def minus_loglik(log_risk):
        risk = np.exp(log_risk) * factors
        terms = odd.cracks * np.log(-np.expm1(-risk)) - (blades_per_disk - odd.cracks) * risk
        return -special.logsumexp(terms, b=1 / factors.size)

    return -optimize.minimize_scalar(minus_loglik, bounds=(-9, 5)).fun


# %%
def apart_with(log_variance):
    variance = np.exp(log_variance)
    return ru.fit_frailty(disks["new"], fixed={"variance": variance}).loglik + odd_disk_at_best(variance)


apart = [
    fits["new"].loglik + odd_disk_at_best(0),
    -optimize.minimize_scalar(lambda v: -apart_with(v), bounds=(-5, 2.5), options={"xatol": 0.02}).fun,
]
odd_p = [
    stats.chi2.sf(2 * (apart[i] - each["new, with the odd disk"].loglik), 1) for i, each in enumerate((fits, frail))
]
shapes = [[each[name].params["beta"] for name in ("new", "new, with the odd disk")] for each in (fits, frail)]

# %% tags=["figure"]
table(
    {
        name: {"β without the odd disk": before, "β with it": after, "p-value for the odd disk": p}
        for name, (before, after), p in zip(models, shapes, odd_p, strict=True)
    },
    "What the odd disk does to the shape of the new blades.",
    digits=2,
)


# %%
stands_out = odd_p[disks_differ] < 1 - level
expected = blades_per_disk * (1 - fits["new"].reliability(odd.test_time))
(before, after), allowed = shapes[disks_differ], judged["new"].interval("beta", level)
moves = not allowed[0] < after < allowed[1]
report.conclude(
    "odd_disk",
    [stands_out, moves],
    f"""That disk had {odd.cracks} cracks where the others would lead us to expect {number(expected, 1)}. Including it
    changes the fitted curve {"more than chance explains" if moves else "no more than chance explains"}.""",
    key=f"shape {number(before, 2)}, then {number(after, 2)}",
)

# %% [markdown]
# The paper reads a shape below 1 as early failure, and rightly adds that a firm diagnosis needs the interval.
# Differences between disks can imitate early failure, because a bad disk that happens to be opened early looks like
# blades that die young.

# %% tags=["figure"]
betas = {
    f"{name}: {label}": (fitted[name].params["beta"], *fitted[name].interval("beta", level))
    for name in fits
    for label, fitted in (("independent", fits), ("disks differ", frail))
}
show(
    plots.intervals(betas, "Shape β (early failure below 1, wear-out above)", reference=1),
    f"The shape under both models, with {percent(level)} intervals that are not calibrated. An interval that crosses "
    "the dotted line gives no diagnosis.",
    alt="Six intervals for the shape, in pairs. In each pair the interval that lets disks differ is the wider.",
)

# %%
frail_shape = shapes[True][1]
low, high = judged["new, with the odd disk"].interval("beta", level)
reverses, confirmed = after < 1 < before, True if high < 1 else False if low > 1 else None
finding = f"The estimate points to {'early failure' if after < 1 else 'wear-out'}, " + (
    "but too weakly to be sure." if confirmed is None else "and clearly so."
)
other_view = " The data are also explained by blades that wear out, and one bad disk."
report.conclude(
    "diagnosis",
    [after < 1, confirmed],
    finding + other_view * bool(after < 1 < frail_shape),
    key=f"shape {number(after, 2)}",
)

# %% [markdown]
# ## Why was the odd disk so bad?
#
# The author suggests a fault in quality control, and adds that a single disk can't show whether blending is the cause.
# We agree. Any other thing that was special to that disk would explain its cracks as well.

# %%
report.conclude(
    "quality",
    None,
    "With only one such disk, the data can't tell the lack of smoothing from any other cause. The author says so too.",
    key=counted((~chamfered.blended).sum(), "such disk"),
)

# %% [markdown] tags=["fold"]
# ## Do the printed numbers hold, digit by digit?
#
# The paper prints nine estimates. It calls the old blades *unchamfered*, the new ones *blended*, and the new ones with
# the odd disk *all chamfered*. It drops the decimals of a B1 life instead of rounding them.

# %%
estimates = {}
for name, fit in fits.items():
    key = keys[name]
    estimates |= {f"{key}.eta": fit.params["eta"], f"{key}.beta": fit.params["beta"], f"{key}.b1": fit.b_life(1)}
report.check(estimates)
worst = max(abs(value / report.published(claim) - 1) for claim, value in estimates.items())

# %% [markdown]
# Its statements about the Weibull and about the blades can be tested too.

# %%
lives = {beta: ru.Life("weibull", beta=beta, eta=1) for beta in (0.5, 1, 2)}
trends = [set(np.sign(np.diff(life.hazard(np.linspace(0.05, 2, 100))).round(12))) for life in lives.values()]
report.check(
    {
        "eta.percent_failed": 100 * (1 - lives[0.5].reliability(1)),
        "eta.percent_surviving": 100 * lives[2].reliability(1),
        "shape.meaning": trends == [{-1}, {0}, {1}],
        "chamfer.significant": significant,
        "chamfer.tenfold": tenfold,
        "unblended.significant": stands_out,
        "unblended.reverses": reverses,
        "unblended.cause": None,
    },
    notes={
        "chamfer.significant": f"The p-value is {number(p, 1)}.",
        "chamfer.tenfold": f"The ratio is {number(ratio)}. We take an order of magnitude as the nearest power of ten.",
        "unblended.significant": f"The p-value is {number(odd_p[disks_differ], 1)}.",
        "unblended.reverses": f"The shape goes from {number(before)} to {number(after)}.",
    },
)

# %% [markdown] tags=["fold"]
# ## How well do the curves fit, and why is η so loose?
#
# *Weibull paper* has axes on which a Weibull life is a straight line of slope $\beta$. The points below come from
# *Turnbull's estimate*, the staircase that fits the inspections best with no model at all. Each stands in the middle of
# a level stretch.

# %%
ax = plots.weibull_paper(unit="s")
for name in ("old", "new"):
    plots.probability(fits[name].data, fits[name], level=level, label=f"{name} blade", ax=ax)
show(
    ax,
    f"The fits beside the inspections, with {percent(level)} bands that take blades as independent.",
    alt="Weibull paper with two lines and their points. The old blade's line is higher and shallower.",
)

# %% [markdown]
# The data fix the share cracked at the ages tested, and lines of many slopes pass through that spot. A shallower line
# has much further to go to reach $\eta$, the age at which 63.2% have failed. The paper remarks on this: very different
# parameters give only slightly different B1 or B0.1 lives. It names no fits, so the ones below are our illustration.

# %%
low, high = fits["new"].interval("beta", level)
slopes = {"shallowest allowed": low, "best": fits["new"].params["beta"], "steepest allowed": high}
ridge = {place: ru.fit(fits["new"].data, fixed={"beta": beta}) for place, beta in slopes.items()}
ridge = pd.DataFrame(
    {place: [*fit.params.values(), fit.b_life(1), fit.b_life(0.1)] for place, fit in ridge.items()},
    index=["β", "η (s)", "B1 (s)", "B0.1 (s)"],
).T
table(ridge, "Three lines that the new blades allow.")

# %%
spread = (ridge.max() / ridge.min()).map(lambda factor: number(factor, 2))
report.check(
    {"similar.b1": None, "similar.b01": None},
    notes={
        claim: f"He names no fits and no tolerance. In our illustration η varies by a factor of {spread['η (s)']}, and "
        f"this life by a factor of {spread[life]}."
        for claim, life in (("similar.b1", "B1 (s)"), ("similar.b01", "B0.1 (s)"))
    },
)

# %% [markdown] tags=["fold"]
# ## How good a start did the calculator need?
#
# The author climbed to the peak by *Newton-Raphson*: fit a quadratic surface to $\ln L$ at the current guess, jump to
# its flat point, and repeat. He reports that it works from a close start. We try it on the new blades, with his
# equation 5 written out, which must also give the same height as the package.


# %% tags=["open"]
def equation_5(beta, eta):
    total = 0
    for run in runs["new"].itertuples():
        start, end = (run.inspection_time / eta) ** beta, (run.test_time / eta) ** beta
        total += run.cracks * (np.log(-np.expm1(start - end)) - start) - (blades_per_disk - run.cracks) * end
    return total


assert np.isclose(equation_5(**fits["new"].params), fits["new"].loglik, rtol=1e-10)


# %%
def newton_step(beta, eta, h=1e-4):
    """One step, with the derivatives taken by small relative changes."""
    f = {(i, j): equation_5(beta * (1 + i * h), eta * (1 + j * h)) for i in (-1, 0, 1) for j in (-1, 0, 1)}
    b, e = (f[1, 0] - f[-1, 0]) / 2, (f[0, 1] - f[0, -1]) / 2
    bb, ee = f[1, 0] - 2 * f[0, 0] + f[-1, 0], f[0, 1] - 2 * f[0, 0] + f[0, -1]
    be = (f[1, 1] - f[1, -1] - f[-1, 1] + f[-1, -1]) / 4
    scale = h / (bb * ee - be**2)
    return beta * (1 - scale * (ee * b - be * e)), eta * (1 - scale * (bb * e - be * b))


# %%
def share_arriving(distance):
    peak = np.array(list(fits["new"].params.values()))
    guess = np.meshgrid(*np.outer(peak, np.linspace(1 - distance, 1 + distance, 11)))
    with np.errstate(all="ignore"):  # from a bad start, β or η turns negative
        for _ in range(25):
            guess = newton_step(*guess)
    return (abs(np.stack(guess, axis=-1) / peak - 1) < 1e-3).all(axis=-1).mean()


arriving = {distance: share_arriving(distance) for distance in (0.001, 0.01, 0.1, 0.5)}
table(
    {f"within {percent(distance)}": {"starts that arrive": percent(share)} for distance, share in arriving.items()},
    "Newton-Raphson in 25 steps, from a grid of 121 starts around the answer.",
)
report.check({"newton.close_start": max(arriving.values()) == 1})

# %% [markdown]
# Distant starts sometimes fail, and the cause lies in the coordinates. In $\beta$ and $\beta \ln \eta$ the same surface
# curves downward in every direction, so each step points uphill. The package works there, and asks for no start.

# %% [markdown] tags=["fold"]
# ## How reliable is a disk, new or used, by the paper's formulas?
#
# The paper leaves this arithmetic to the reader. With independent blades, the chance of at most $k$ cracks is its
# equation 7. A part that is sound at age $T_0$ lasts a further $T$ with the chance in its equation 8.
#
# $$R_D(k, t) = \sum_{x=0}^{k} \binom{M}{x} R(t)^{M-x} \left[1 - R(t)\right]^x, \qquad
# R(T \mid T_0) = \frac{R(T_0 + T)}{R(T_0)}.$$

# %%
whole = {name: ru.System(fit, blades_per_disk, blades_per_disk - allowed_cracks) for name, fit in fits.items()}
table(
    {
        name: {
            "unused disk": system.reliability(mission_time),
            "interval, unused": system.interval(f"R({mission_time})", level),
            "used disk": system.reliability(mission_time, age=prior_service),
            "interval, used": system.interval(f"R({mission_time}|{prior_service})", level),
        }
        for name, system in whole.items()
    },
    f"The chance of running {mission_time:,g} s {sound}, with {percent(level)} intervals that take blades as "
    f"independent. The used disk starts with no crack at {prior_service:,g} s.",
)
if prior_service + mission_time > chamfered.test_time.max():
    say(f"**These ages go beyond the data.** The longest run of new blades was {chamfered.test_time.max():,g} s.")

# %% [markdown]
# The paper adds that this reliability is always below that of a single blade. That must be so if no crack is allowed,
# but equation 7 allows any number.

# %%
ages = np.geomspace(10, old.test_time.max(), 600)
safer = ages[disk_lasts(fits["new"], ages, allowed=1) > fits["new"].reliability(ages)]
report.check(
    {"disk.always_lower": safer.size == 0},
    notes={
        "disk.always_lower": "It is true if no crack is allowed, which may be all that he meant. With one allowed, a "
        f"disk of new blades is more reliable than a single blade up to about {number(safer.max(initial=0), 2)} s."
    },
)

# %% [markdown] tags=["fold"]
# ## What does this run assume?

# %%
report

# %% [markdown] tags=["fold"]
# ## Every claim, with the seed and versions

# %%
better = "Yes, the new blade lasts several times as long" if significant and ratio > 2 else "No gain is established"
unsound = ", but the paper's formula for a whole disk takes blades to crack independently, which they don't" * bool(
    bunched
)
report.finish(
    [
        f"We recompute all nine of the paper's estimates from its tables, and match them to {percent(worst, 1)}."
        if worst < 0.005
        else f"Under this run's assumptions, the nine estimates lie up to {percent(worst)} from those printed.",
        "We add the statistical tests and confidence intervals that it lacks, and a model in which disks differ.",
    ],
    headline=f"{better}{unsound}.",
)
