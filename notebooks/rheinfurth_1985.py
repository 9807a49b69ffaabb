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
# Mario H. Rheinfurth, [*Weibull Distribution Based on Maximum Likelihood with Interval Inspection
# Data*](https://ntrs.nasa.gov/search?q=N85-32847), NASA TM-86515, 1985.
#
# Turbine blades in the Space Shuttle's main engine were cracking, so they were redesigned and their edges smoothed,
# though one test disk missed the smoothing. Each *disk* holds 78 blades. The paper estimates each design's *B1 life*,
# the running time by which 1% of blades have cracked.

# %% tags=["parameters"]
# The assumptions. Change any of them, and then run all the cells.
blades_per_disk = 78  # Blades on one disk.
level = 0.9  # The confidence of every bound and interval.
allowed_cracks = 0  # Cracks that a sound disk may have.
mission_time = 3000.0  # Seconds for which a disk's chances are wanted.
prior_service = 2000.0  # Seconds that a used disk has already run.
disks_differ = False  # Judge the paper by a model in which disks differ?
with_odd_disk = False  # Also count the unsmoothed disk among the new ones?
family = "any"  # How disks vary: gamma, lognormal, inverse_gaussian or any.
leave_out = "none"  # Disks to leave out, by their rows, as in "old9,new8".
use_inspections = True  # Use the earlier, clean inspections?
seed = 1986  # For the simulations behind the bounds.

# %% jupyter={"source_hidden": true}
from reliab_utils import plots
from reliab_utils.report import Report, counted, number, percent, say, show, table

report = Report("rheinfurth_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper lists test runs of an *old* blade and a *new* one. The new blade was *chamfered*, which means that an edge
# was cut back to a bevel, and then *blended*, or smoothed. The paper marks one disk of new blades as never smoothed,
# and gives its results both with and without it.
#
# In the code, `report.read` loads a table of the paper. Names that no cell defines, such as `level`, are [this run's
# assumptions](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import optimize, stats

import reliab_utils as ru

old = report.read("table1.csv").assign(inspection_time=0)
clean = report.read("table2b.csv").assign(cracks=0, inspection_time=0, blended=True)
new = pd.concat([report.read("table2a.csv"), clean])
if not use_inspections:
    new["inspection_time"] = 0

# %% jupyter={"source_hidden": true}
old.index = [f"old{row + 1}" for row in range(len(old))]
new.index = [f"new{row + 1}" for row in range(len(new))]
by_name = {"most_cracked": old.cracks.idxmax(), "longest": old.test_time.idxmax()}
names = leave_out.lower().replace(" ", "").split(",")
left_out = [by_name.get(name, name) for name in names if name not in ("none", "")]
if set(left_out) - {*old.index, *new.index}:
    raise ru.DataError(
        f"leave_out takes disks from old1 to old{len(old)} and from new1 to "
        f"new{len(new)}, separated by commas, not {leave_out!r}."
    )
old = old.drop(left_out, errors="ignore")
new = new.drop(left_out, errors="ignore")

# %% jupyter={"source_hidden": true} tags=["story"]
panels = plots.panels(2, height=4.2, sharex=True)
for ax, rows, design in zip(panels, (old, new), ("Old", "New"), strict=True):
    end = rows.test_time
    plots.inspections(end, rows.inspection_time, end, rows.cracks, unit="s", ax=ax)
    ax.set_title(f"{design} blade: {len(rows)} disks, {rows.cracks.sum()} cracks")
ax.set_xlim(0, 1.12 * max(old.test_time.max(), new.test_time.max()))
show(
    panels[0],
    "Each line is a disk. A thick stretch is the time in which one crack appeared, "
    "or the number noted.",
    alt="Two stacks of horizontal lines, one line for each disk, sorted by length.",
)

# %% [markdown]
# A crack was found only when its disk was inspected, so no blade's life is known exactly. A cracked blade failed
# between the last clean inspection and the end of the run. Every other blade is a *survivor*, whose life is longer than
# the run. So each disk gives at most two rows of data, each with a count of blades.


# %% tags=["open"]
def disk(run):
    lower = np.array([run.inspection_time, run.test_time])
    upper = np.array([run.test_time, np.inf])
    count = np.array([run.cracks, blades_per_disk - run.cracks])
    return ru.LifeData(lower[count != 0], upper[count != 0], count[count != 0])


smoothed = new[new.blended]
unsmoothed = new[~new.blended]
runs = {"old": old, "smoothed": smoothed, "all new": new}
disks = {name: [disk(run) for run in rows.itertuples()] for name, rows in runs.items()}

# %% [markdown]
# ## How can a life be estimated that nobody saw end?
#
# The paper gives a blade a *Weibull* life. Its *reliability* $R$, the chance of lasting beyond age $t$, is
#
# $$R(t) = e^{-(t/\eta)^\beta}.$$
#
# The *characteristic life* $\eta$ sets the scale of time. The *shape* $\beta$ says how the risk of cracking changes
# with age. Above 1 the risk rises, which is *wear-out*. Below 1 it falls, which is *early failure*, and often points to
# faults in manufacture.
#
# A crack between ages $t_1$ and $t_2$ has probability $R(t_1) - R(t_2)$, and survival has probability $R(t_2)$. **If
# blades crack independently**, these multiply to give the *likelihood* $L$, the probability of all that was seen. For
# disks of $M$ blades with $r$ cracks, that is the paper's equation 5:
#
# $$\ln L = \sum_{\text{disks}} \left\{ r \ln\left[R(t_1) - R(t_2)\right] + (M - r) \ln R(t_2) \right\}.$$
#
# The estimates are the $\beta$ and $\eta$ that make it largest. The author found them on a hand calculator.


# %% tags=["open", "story"]
def equation_5(beta, eta, rows):
    r = rows.cracks.to_numpy()
    sound_at_t1 = np.exp(-((rows.inspection_time.to_numpy() / eta) ** beta))
    sound_at_t2 = np.exp(-((rows.test_time.to_numpy() / eta) ** beta))
    of_cracked = r * np.log(sound_at_t1 - sound_at_t2)
    return np.sum(of_cracked + (blades_per_disk - r) * np.log(sound_at_t2))


def minus_log_l(logs):
    return -equation_5(*np.exp(logs), smoothed)


search = optimize.minimize(minus_log_l, np.log([1, 100_000]), method="Nelder-Mead")

# %% [markdown]
# The package finds the same peak, so we use it from here on. It also gives what the author asks for but doesn't print:
# *confidence intervals*, the ranges of values that the data allow.


# %% tags=["open"]
def pooled(some_disks):
    """All their blades as one sample, with no record of which shared a disk."""
    return sum(some_disks[1:], start=some_disks[0])


independent = {name: ru.fit(pooled(each)) for name, each in disks.items()}

# %% jupyter={"source_hidden": true} tags=["story"]
assert np.isclose(-search.fun, independent["smoothed"].loglik)
keys = {"old": "unchamfered", "smoothed": "blended", "all new": "all"}
rows = {}
for name, fit in independent.items():
    rows[name] = {
        "his β": report.published(f"{keys[name]}.beta"),
        "our β": fit.params["beta"],
        "interval for β": fit.interval("beta", level, seed=seed),
        "his B1 (s)": report.published(f"{keys[name]}.b1"),
        "our B1 (s)": fit.b_life(1),
        "interval for B1": fit.interval("B1", level, seed=seed),
    }
table(rows, f"His three fits, with {percent(level)} intervals for independent blades.")

# %% [markdown]
# ## Do the blades on a disk crack independently?
#
# The likelihood counts each blade as a separate witness. So does the paper's formula for a whole disk, which is the
# binomial distribution, as for tosses of a coin. But the blades of a disk share a pump, a test history and perhaps a
# casting batch. If that matters, cracks will bunch on some disks and spare others.
#
# A *frailty* model lets each disk multiply the risk of all its blades by a factor of its own. The factors may follow
# any of three *families* of distribution, which so few disks can hardly tell apart. Unless `family` names one, our
# estimates take the usual one, the gamma, and our bounds are the widest over all that the data allow.

# %% tags=["open"]
assumed = None if family == "any" else family
differing = {name: ru.fit_frailty(each, family=assumed) for name, each in disks.items()}


def by_formula(name, cracks, age):
    """The chance of at most so many cracks on a disk, by the paper's equation 7."""
    chance = 1 - independent[name].reliability(age)
    return stats.binom.cdf(cracks, blades_per_disk, chance)


def if_disks_differ(name, cracks, age):
    needed = blades_per_disk - cracks
    return differing[name].group_reliability(age, blades_per_disk, needed)


# %% jupyter={"source_hidden": true} tags=["story", "rule-batches"]
most_cracks = [0, 2, 5]  # in each class but the last
lengths = old.test_time.to_numpy()
at_most = {
    "observed": [np.sum(old.cracks <= k) for k in most_cracks],
    "expected if blades are independent": [
        by_formula("old", k, lengths).sum() for k in most_cracks
    ],
    "expected if disks differ": [
        if_disks_differ("old", k, lengths).sum() for k in most_cracks
    ],
}
ax = plots.axes("Cracks on the disk", "Disks of old blades", height=3.2)
colours = [plots.GREY, plots.ORANGE, plots.BLUE]
for place, (label, counts) in enumerate(at_most.items()):
    heights = np.diff([0, *counts, len(old)])
    middles = np.arange(4) + 0.27 * (place - 1)
    ax.bar(middles, heights, 0.25, color=colours[place], label=label)
ax.set_xticks(range(4), ["none", "1 or 2", "3 to 5", "6 or more"])
ax.grid(False, axis="x")
ax.margins(y=0.45)
ax.legend(loc="upper right")
seen, if_alike, if_not = (counts[0] for counts in at_most.values())
show(
    ax,
    f"The test had {counted(seen, 'old disk')} with no crack. Independent blades would "
    f"give {if_alike:.1f}, and disks that differ {if_not:.1f}.",
    alt="Groups of three bars: the disks seen, and those that each model expects.",
)

# %% [markdown]
# Where cracks are rare, as on the smoothed disks, bunching makes both a clean disk and one with several cracks more
# likely than the formula says. The first error is on the safe side, and the second is not. The *p-value* below is the
# chance of so much bunching if the disks are really alike.

# %% tags=["open"]
chances = {}
for name in ("old", "smoothed"):
    chances[name] = {
        "p-value": differing[name].p_value,
        "sound, by the formula": by_formula(name, allowed_cracks, mission_time),
        "sound, if disks differ": if_disks_differ(name, allowed_cracks, mission_time),
        "3 or more, by the formula": 1 - by_formula(name, 2, mission_time),
        "3 or more, if disks differ": 1 - if_disks_differ(name, 2, mission_time),
    }
chances = pd.DataFrame(chances)
bunched = chances.loc["p-value"] < 1 - level

# %% jupyter={"source_hidden": true}
sound = f"at most {counted(allowed_cracks, 'crack')}" if allowed_cracks else "no crack"
shown = chances.map(percent)
shown.loc["p-value"] = [number(p, 1) for p in chances.loc["p-value"]]
table(
    shown,
    f"A disk's chances after {mission_time:,g} s: of being sound, with {sound}, and "
    "of having three cracks or more.",
)
by_him, by_us = shown.smoothed.iloc[-2:]
pattern = "Cracks may be independent."
if bunched.any():
    pattern = "The algebra is right, but cracks bunch, so it errs both ways."
report.conclude(
    "disk",
    [False if bunches else None for bunches in bunched],
    f"""{pattern} It gives {by_him} of smoothed disks three cracks or more by
    {mission_time:,g} s, and we expect {by_us}.""",
    key=f"{by_him} against {by_us}",
    condition="for these disks",
)

# %% [markdown]
# ## Does the new blade last longer?
#
# The paper calls the difference significant, but reports no test. We take the *gain*, which is the new B1 life over the
# old, and call it significant if its *lower bound*, the least value that the data allow, is above 1. We take his "order
# of magnitude" to mean nearer to ten than to one or a hundred, on a logarithmic scale.
#
# We judge him by his own model, unless `disks_differ` or `with_odd_disk` says otherwise. Our own answer always lets
# disks differ.


# %% tags=["open"]
def gain(old_blades, new_blades):
    """The estimate, and a lower and an upper bound, each one-sided at `level`."""
    groups = {"old": old_blades, "new": new_blades}
    comparison = ru.compare_groups(groups, family=assumed)
    return comparison.ratio("B1", "new", "old", level=2 * level - 1, seed=seed)


compared = "all new" if with_odd_disk else "smoothed"
his_gain = gain(pooled(disks["old"]), pooled(disks[compared]))
our_gain = gain(disks["old"], disks[compared])

by_our_model = disks_differ or with_odd_disk
ratio, least_ratio, most_ratio = our_gain if by_our_model else his_gain
significant = least_ratio > 1
tenfold = round(np.log10(ratio)) == 1
if not tenfold and least_ratio <= 10 <= most_ratio:
    tenfold = None  # the data can't tell

# %% jupyter={"source_hidden": true}
models = {
    "blades independent, as in the paper": (independent, his_gain),
    "disks differ": (differing, our_gain),
}
rows = {}
for model, (fits, (times, least, most)) in models.items():
    rows[model] = {
        "old B1 (s)": fits["old"].b_life(1),
        "new B1 (s)": fits[compared].b_life(1),
        "gain": number(times, 2),
        "at least": number(least, 2),
        "at most": number(most, 2),
    }
table(
    rows,
    f"The old disks against {compared} ones, with one-sided {percent(level)} bounds. "
    "The "
    f"old B1 life is loosely known, since the shortest old run was "
    f"{old.test_time.min():,g} s.",
)

times, least, most = our_gain
gain_in_words = f"about {number(times, 2)} times, and at least {number(least, 2)}"
if not least > 1:
    gain_in_words = f"about {number(times, 2)} times, but there may be none"
finding = (
    f"Allowing that some disks are worse than others, the gain is {gain_in_words}."
)
finding = f"His method gives {number(his_gain[0], 2)} times. {finding}"
scope = "with the unsmoothed disk" if with_odd_disk else "without the unsmoothed disk"
if unsmoothed.empty:
    scope = ""
report.conclude(
    "redesign",
    [significant, tenfold],
    finding,
    key=f"{number(ratio, 2)} times, at least {number(least_ratio, 2)}",
    condition=scope,
)

# %% jupyter={"source_hidden": true} tags=["story"]
groups = {"old": disks["old"], "new": disks[compared]}
_, surer, _ = ru.compare_groups(groups, family=assumed).ratio(
    "B1", "new", "old", level, seed
)
say(f"""The evidence lies in a few cracked disks, so the confidence that we ask
for matters. At {percent((1 + level) / 2)}, the lower bound on the gain is
 {number(surer, 2)}. A bound below 1 leaves a gain unproven, but not disproved.""")

# %% [markdown]
# ## Does one disk change the diagnosis?
#
# The paper finds that adding the unsmoothed disk appears to change the result significantly, so we compare that disk
# with the smoothed ones. If disks differ anyway, it must stand out even among them. As for one end of an interval, we
# ask for a p-value below half of one minus `level`.

# %% tags=["open"]
judged = differing if by_our_model else independent
shortening = 1 - judged["all new"].b_life(1) / judged["smoothed"].b_life(1)
stands_out = None  # he says only "appears", so the worst verdict is "can't tell"
if len(unsmoothed):
    odd_disks = [disk(run) for run in unsmoothed.itertuples()]
    groups = {"smoothed": disks["smoothed"], "unsmoothed": odd_disks}
    if not by_our_model:
        groups = {name: pooled(each) for name, each in groups.items()}
    odd_p = ru.compare_groups(groups, seed=seed, family=assumed).p_value
    if odd_p < (1 - level) / 2:
        stands_out = True

# %% [markdown]
# With that disk the paper's shape falls below 1, which it reads as early failure. It rightly adds that a firm diagnosis
# needs the interval. But a bad disk that is opened early looks just like blades that die young, if each of its blades
# counts as a separate witness. The frailty model's shape describes the blades within one disk, and tells the two apart.
# Across a fleet a few bad disks can still crack early, which is close to his own reading.

# %% tags=["open"]
shape_without = judged["smoothed"].params["beta"]
shape_with = judged["all new"].params["beta"]

shape_low, _ = judged["all new"].interval("beta", level, seed=seed)
fails_early = shape_with < 1
if not fails_early and shape_low < 1:
    fails_early = None  # the data still allow it

# %% jupyter={"source_hidden": true} tags=["story"]
estimates = {}
for name in runs:
    for label, fits in {"independent": independent, "disks differ": differing}.items():
        bounds = fits[name].interval("beta", level, seed=seed)
        estimates[f"{name}: {label}"] = (fits[name].params["beta"], *bounds)
colours = [plots.ORANGE, plots.BLUE] * len(runs)
label = "Shape β (early failure below 1, wear-out above)"
better_fit = differing["all new"].loglik - independent["all new"].loglik
show(
    plots.intervals(estimates, label, reference=1, colours=colours),
    f"The shape under both models, with {percent(level)} intervals. One that crosses "
    "the dotted line gives no diagnosis. For all the new disks, letting them differ "
    f"raises ln L by {better_fit:.1f}, where 2 would be notable.",
    alt="Six intervals for the shape, in pairs, with a dotted line at 1.",
)

# %% [markdown]
# The author suggests a fault in quality control, and adds that a single disk can't show whether smoothing is the cause.
# We agree. Anything else that was special to that disk would explain it as well, and could happen again.

# %% jupyter={"source_hidden": true}
if unsmoothed.empty:
    for conclusion in ("odd_disk", "diagnosis", "quality"):
        report.not_applicable(conclusion, "This run's data hold no unsmoothed disk.")
else:
    cracks = counted(unsmoothed.cracks.sum(), "crack")
    failing = 1 - judged["smoothed"].reliability(unsmoothed.test_time.to_numpy())
    expected = number(blades_per_disk * failing.sum(), 1)
    finding = (
        f"It had {cracks}, where a smoothed disk would have {expected} on average."
    )
    if stands_out:
        finding += f" It shortens the B1 life by {percent(shortening)}."
    else:
        finding += " That could be chance."
    report.conclude(
        "odd_disk", stands_out, finding, key=f"B1 life × {1 - shortening:.2f}"
    )

    his_shape = number(independent["all new"].params["beta"], 2)
    our_shape = number(differing["all new"].params["beta"], 2)
    report.conclude(
        "diagnosis",
        fails_early,
        f"""His method gives {his_shape}, but it counts one disk as {blades_per_disk}
        separate tests. If disks may differ, the shape within a disk is {our_shape}.""",
        key=f"shape {number(shape_with, 2)}",
        condition="only if all disks are alike"
        if fails_early and not by_our_model
        else "",
    )
    if stands_out:
        finding = "One disk can't show the cause, as the author says too."
        report.conclude("quality", None, finding, key="cause unknown")
    else:
        report.not_applicable("quality", "That disk isn't shown to be unusual.")

# %% [markdown]
# ## What life would we plan on?
#
# A figure to plan on should be a lower bound, from the fullest record. A year later [Patil](patil_1986.ipynb) listed
# the new disks again, with more running. We take all of his to be smoothed, and add the unsmoothed one, since nothing
# shows that it can't recur. That joins two lists, so the share of bad disks in it is no fleet's rate. [The blades'
# page](blades.ipynb#Which-figure-would-we-sign?) sets the three families side by side. It also shows that this paper's
# shorter list, taken alone, gives a lower figure. In preferring the longer one, we trust that Patil left out no other
# bad disk.

# %% tags=["open"]
later = report.read("patil_1986/appendix2.csv")
later = later.assign(inspection_time=later.inspection_1, test_time=later.censoring_time)
fullest = pd.concat([later, unsmoothed])[["cracks", "inspection_time", "test_time"]]
if not use_inspections:
    fullest["inspection_time"] = 0

blade = ru.fit_frailty([disk(run) for run in fullest.itertuples()], family=assumed)
seeds = range(seed, seed + 10)  # a bound is simulated, so we take the least of ten
least_b1 = min(blade.interval("B1", level, side="lower", seed=s)[0] for s in seeds)

# %% jupyter={"source_hidden": true}
note = (
    f"It uses {len(fullest)} new disks, smoothed or not, and may be too high if bad "
    "ones went unreported."
)
if assumed:
    known = assumed.replace("_g", " G")
    note += f" It holds only if you know that disks vary by the {known} family."
blade_life = report.sign(
    "blade",
    least_b1,
    what="A redesigned blade's B1 life",
    unit="s",
    level=level,
    note=note,
    records="" if assumed else report.save("blades", fullest),
    options=f"--batch-size {blades_per_disk} --seed {seed}",
)

# %% [markdown]
# A blade's life is not a disk's. A disk has many blades, and its first crack comes much sooner. We take disks to crack
# independently of each other, and fit them a plain Weibull.

# %% tags=["open"]
has_crack = fullest.cracks > 0
lower = fullest.inspection_time.where(has_crack, fullest.test_time)
first_crack = ru.fit(ru.LifeData(lower, fullest.test_time.where(has_crack, np.inf)))

# %% jupyter={"source_hidden": true} tags=["story"]
ages = np.linspace(0.01, 1, 16) ** 2 * fullest.test_time.max()
band = np.array(
    [first_crack.interval(f"R({t})", 2 * level - 1, seed=seed) for t in ages]
)
ax = plots.axes(ylim=(0, 100), xlim=(0, ages[-1]))
ax.fill_between(ages, *(100 * (1 - band.T)), color=plots.BLUE, alpha=0.15, lw=0)
plots.life_line(ax, first_crack, ages, label="a Weibull for whole disks")
steps = ru.turnbull(first_crack.data)
ax.plot(steps.time, 100 * (1 - steps.reliability), "o", label="the inspections alone")
formula = 1 - blade.independent.reliability(ages) ** blades_per_disk
ax.plot(
    ages, 100 * formula, "--", color=plots.ORANGE, label="if blades were independent"
)
if blade_life:
    plots.reference_line(ax, x=blade_life, label=f"{blade_life:,g} s")
ax.set(xlabel="Running time (s)", ylabel="Disks with a crack (%)")
ax.legend(loc="upper center")
first_found = fullest.test_time[has_crack].min()
least_disk_b1, _ = first_crack.interval("B1", level, side="lower", seed=seed)
show(
    ax,
    f"The share of new disks with a crack, between bounds of {percent(level)} "
    f"confidence each. No crack was found before {first_found:,g} s, so the curve's "
    "start is an extrapolation. Its lower bound on a disk's B1 life is "
    f"{number(least_disk_b1, 2)} s, where an engine fires for about 500 s in one "
    "launch. We don't advise such a figure.",
    alt="A rising curve in a wide band, with a few points near it.",
)

# %% jupyter={"source_hidden": true}
report.sign(
    "disk",
    None,
    what="A whole disk's B1 life",
    unit="s",
    level=level,
    note=f"""Don't use the blade's figure: the first crack among a disk's
    {blades_per_disk} blades comes far sooner.""",
)

is_longer = significant and least > 1
opening = "Yes" if is_longer else "That is not proven"
if scope:
    treated = "counted" if with_odd_disk else "left out"
    opening += f", with one disk of unsmoothed blades {treated}"
confidence = f" with {percent(level)} confidence" if least > 1 else ""
headline = f"{opening}. The gain in B1 life is {gain_in_words}{confidence}."
if is_longer and least <= 10 <= most:
    headline += " The paper's tenfold is possible, but unproven."
if len(unsmoothed) and not with_odd_disk:
    with_it, least_with_it, _ = gain(disks["old"], disks["all new"])
    proof = "and is still proven" if least_with_it > 1 else "and could be chance"
    headline += f" With that disk, the gain is about {number(with_it, 2)}, {proof}."
lasts = "does last" if is_longer else "may last"
finding = f"The new blade {lasts} longer than the old"
if scope:
    finding += f", with one bad disk {treated}"
report.summarise(
    headline,
    """Plan on the lower bound below, and not on the paper's estimates, which take all
    disks to be alike. If one cracked blade is a hazard, inspect the disks.""",
    verdict=f"{finding}. His model ignores that some disks are worse than others.",
)

ax = plots.axes("Running time (s)", "Blades cracked on the disk (%)", height=4.4)
for name, fit, colour, marker in (
    ("old", differing["old"], plots.ORANGE, "s"),
    ("smoothed", differing[compared], plots.BLUE, "o"),
):
    rows = runs[name]
    label = "a disk of old blades" if name == "old" else "a disk of new blades"
    shares = 100 * rows.cracks / blades_per_disk
    ax.plot(rows.test_time, shares, marker, color=colour, alpha=0.8, label=label)
    ages = np.linspace(0, rows.test_time.max())
    plots.life_line(ax, fit, ages, colour=colour, label="their average, estimated")
if len(unsmoothed):
    shares = 100 * unsmoothed.cracks / blades_per_disk
    hollow = {"ms": 9, "mew": 2, "mfc": "white", "color": plots.BLUE}
    ax.plot(unsmoothed.test_time, shares, "o", label="new, but unsmoothed", **hollow)
plots.reference_line(ax, y=1, label="1% cracked")
if blade_life:
    plots.reference_line(ax, x=blade_life, label=f"plan on {blade_life:,g} s")
ax.margins(y=0.12)
ax.set(xlim=(0, None), ylim=(-0.04 * ax.get_ylim()[1], None))
ax.legend(loc="upper right")
report.lead(
    ax,
    "Each mark is a disk at its last inspection. The blue curve is fitted "
    f"{scope or 'to all the new disks'}. The life to plan on is a lower bound for "
    "new blades, so don't compare it with the curves, which are estimates.",
    alt="The share of blades cracked on each disk against its running time.",
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Give each design as a list of disks, lots or sites, with one `LifeData` for each. Here they are the paper's. For units
# that share nothing, give one `LifeData` in place of each list.

# %% tags=["open", "story"]
designs = {"old": disks["old"], "new": disks["smoothed"]}  # put your own here
comparison = ru.compare_groups(designs, family=assumed)
estimate, low, high = comparison.ratio("B1", "new", "old", 2 * level - 1, seed)
print(f"If the designs had the same curve, p = {comparison.p_value:.2g}.")
print(f"Gain {estimate:.1f}, and at least {low:.1f} with {level:.0%} confidence.")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the printed numbers hold, digit by digit?
#
# The paper prints nine estimates. It calls the old blades *unchamfered*, the smoothed ones *blended*, and all the new
# ones *chamfered*. It drops the decimals of a B1 life instead of rounding them.

# %% jupyter={"source_hidden": true}
estimates = {}
for name, fit in independent.items():
    estimates[f"{keys[name]}.eta"] = fit.params["eta"]
    estimates[f"{keys[name]}.beta"] = fit.params["beta"]
    estimates[f"{keys[name]}.b1"] = fit.b_life(1)
report.check(estimates)
worst = max(abs(ours / report.published(key) - 1) for key, ours in estimates.items())

# %% [markdown]
# Its statements about the Weibull can be tested too. The *hazard* is the failure rate among blades still running.

# %% tags=["open"]
trends = []
for beta in (0.5, 1, 2):
    life = ru.Life("weibull", beta=beta, eta=1)
    changes = np.diff(life.hazard(np.linspace(0.05, 2, 100)))
    trends.append(set(np.sign(changes.round(12))))
surviving_at_eta = life.reliability(1)

# %% jupyter={"source_hidden": true}
answers = {
    "eta.percent_failed": 100 * (1 - surviving_at_eta),
    "eta.percent_surviving": 100 * surviving_at_eta,
    "shape.meaning": trends == [{-1}, {0}, {1}],
    "chamfer.significant": significant,
    "chamfer.tenfold": tenfold,
    "unblended.significant": stands_out,
    "unblended.reverses": None if unsmoothed.empty else shape_with < 1 < shape_without,
    "unblended.cause": None,
}
notes = {
    "chamfer.significant": f"The gain is at least {number(least_ratio, 2)} times.",
    "chamfer.tenfold": f"The ratio is {number(ratio)}.",
}
if len(unsmoothed):
    notes["unblended.significant"] = f"The p-value is {number(odd_p, 1)}."
    change = f"from {number(shape_without)} to {number(shape_with)}"
    notes["unblended.reverses"] = f"The shape goes {change}."
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How well do the curves fit, and why is η so loose?
#
# A *Weibull plot* has axes on which a Weibull life is a straight line. Its points come from *Turnbull's estimate*, the
# staircase that fits the inspections best with no model at all.

# %% jupyter={"source_hidden": true}
ax = plots.weibull_paper(unit="s")
for name in ("old", "smoothed"):
    plots.probability(independent[name], level=level, label=name, ax=ax, seed=seed)
show(
    ax,
    f"The paper's fits beside the inspections, with {percent(level)} bands that "
    "assume independent blades.",
    alt="A Weibull plot with two lines and their points.",
)

# %% [markdown]
# The data fix the share cracked at the ages tested, and lines of many shapes pass through that spot. A shallower line
# has much further to go to reach $\eta$, the age at which 63.2% have failed. The paper remarks that very different
# parameters give only slightly different B1 or B0.1 lives. It names no fits, so those below are our illustration.

# %% tags=["open"]
fit = independent["smoothed"]
low, high = fit.interval("beta", level, seed=seed)
lines = {}
for label, beta in {
    "flattest": low,
    "best": fit.params["beta"],
    "steepest": high,
}.items():
    line = ru.fit(fit.data, fixed={"beta": beta})
    lines[label] = [beta, line.params["eta"], *line.b_life([1, 0.1])]
lines = pd.DataFrame(lines, index=["β", "η (s)", "B1 (s)", "B0.1 (s)"]).T
varies_by = lines.max() / lines.min()

# %% jupyter={"source_hidden": true}
table(lines, "Three lines that the smoothed blades allow.")
notes = {}
for claim, column in {"similar.b1": "B1 (s)", "similar.b01": "B0.1 (s)"}.items():
    notes[claim] = (
        f"In our illustration η varies by a factor of {number(varies_by['η (s)'], 2)}"
        f", and this life by a factor of {number(varies_by[column], 2)}."
    )
report.check(dict.fromkeys(notes), notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How good a start did the calculator need?
#
# The author found the peak by *Newton-Raphson*: fit a quadratic surface to $\ln L$ at the current guess, jump to its
# flat point, and repeat. He reports that it works from a close start. We try it on the smoothed blades.

# %% tags=["open"]
from statsmodels.tools.numdiff import approx_fprime, approx_hess

peak = np.array(list(independent["smoothed"].params.values()))


def height(guess):
    """The guess is β and η, each as a multiple of its value at the peak."""
    return equation_5(*(guess * peak), smoothed)


@np.errstate(all="ignore")  # from a bad start, β or η turns negative
def arrives(guess):
    for _ in range(25):
        curvature = approx_hess(guess, height)
        if not np.isfinite(curvature).all() or np.linalg.det(curvature) == 0:
            return False
        slope = approx_fprime(guess, height, centered=True)
        guess = guess - np.linalg.solve(curvature, slope)
        if np.allclose(guess, 1, atol=1e-3):
            return True
    return False


arriving = {}
for distance in (0.001, 0.01, 0.1, 0.5):
    near = np.linspace(1 - distance, 1 + distance, 7)
    arriving[distance] = sum(arrives(np.array([b, e])) for b in near for e in near)

# %% jupyter={"source_hidden": true}
rows = {f"within {percent(d)}": {"starts that arrive": n} for d, n in arriving.items()}
table(rows, "Newton-Raphson in at most 25 steps, from 49 starts around the answer.")
report.check({"newton.close_start": max(arriving.values()) == 49})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How reliable is a disk, new or used, by the paper's formulas?
#
# The paper leaves this arithmetic to the reader. With independent blades, the chance of at most $k$ cracks is its
# equation 7. A part that is sound at age $T_0$ lasts a further $T$ with the chance in its equation 8.
#
# $$R_D(k, t) = \sum_{x=0}^{k} \binom{M}{x} R(t)^{M-x} \left[1 - R(t)\right]^x$$
#
# $$R(T \mid T_0) = \frac{R(T_0 + T)}{R(T_0)}$$

# %% tags=["open"]
whole_disk = {}
for name, fit in independent.items():
    system = ru.System(fit, blades_per_disk, needed=blades_per_disk - allowed_cracks)
    whole_disk[name] = {
        "unused disk": system.reliability(mission_time),
        "used disk": system.reliability(mission_time, age=prior_service),
    }

# %% jupyter={"source_hidden": true}
table(
    whole_disk,
    f"His estimates of the chance of running {mission_time:,g} s with {sound}. The "
    "used "
    f"disk starts with no crack at {prior_service:,g} s. The longest run of new blades "
    f"was {new.test_time.max():,g} s.",
)

# %% [markdown]
# The paper adds that this reliability is always below that of a single blade. That must be so if no crack is allowed,
# but equation 7 allows any number.

# %% tags=["open"]
ages = np.geomspace(10, old.test_time.max(), 600)
of_a_blade = independent["smoothed"].reliability(ages)
disk_is_safer = ages[by_formula("smoothed", 1, ages) > of_a_blade]

# %% jupyter={"source_hidden": true}
note = (
    "With one allowed, a smoothed disk is more reliable than a single blade up to "
    f"about {number(disk_is_safer.max(initial=0), 2)} s."
)
report.check({"disk.always_lower": not disk_is_safer.size}, {"disk.always_lower": note})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
report.finish(
    [
        f"Our nine estimates lie within {percent(worst, 1)} of those printed.",
        "We add bounds, a test of the two designs, and a model in which disks differ.",
    ]
)
