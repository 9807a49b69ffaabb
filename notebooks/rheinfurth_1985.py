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
# Turbine blades in the Space Shuttle's main engine were cracking, so they were redesigned and their edges smoothed.
# Each *disk* holds 78 blades, and one bad disk missed the smoothing. The paper estimates each design's *B1 life*, the
# running time by which 1% of blades have cracked.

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
from reliab_utils.report import Report, counted, number, percent, show, table

report = Report("rheinfurth_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper lists test runs of an *old* blade and a *new* one, which was bevelled and then smoothed, or *blended*. In
# the code, names such as `level` are [this run's assumptions](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import special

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
end = new.test_time
ax = plots.axes(height=3.8)
show(
    plots.inspections(end, new.inspection_time, end, new.cracks, unit="s", ax=ax),
    """Each line is a disk of new blades. A thick stretch is the time in which one
    crack appeared, or the number noted.""",
    alt="Horizontal lines sorted by length, a few of them with a thick stretch.",
)

# %% [markdown]
# No blade's life is known exactly. A cracked blade failed between the last clean inspection and the end of the run.
# Every other blade is a *survivor*, whose life is longer than the run.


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
# The paper gives a blade a *Weibull* life. Its *reliability*, the chance of lasting beyond age $t$, is
#
# $$R(t) = e^{-(t/\eta)^\beta}.$$
#
# The *characteristic life* $\eta$ sets the scale of time. If the *shape* $\beta$ is above 1, the risk of cracking rises
# with age, which is *wear-out*. Below 1 it falls, which is *early failure*.
#
# A crack between ages $t_1$ and $t_2$ has probability $R(t_1) - R(t_2)$, and survival has probability $R(t_2)$. **If
# blades crack independently**, these multiply to give the *likelihood* $L$, the probability of all that was seen. The
# estimates are the $\beta$ and $\eta$ that make it largest. For disks of $M$ blades with $r$ cracks, it is the paper's
# equation 5:
#
# $$\ln L = \sum_{\text{disks}} \left\{ r \ln\left[R(t_1) - R(t_2)\right] + (M - r) \ln R(t_2) \right\}.$$


# %% tags=["open", "story"]
def equation_5(beta, eta):
    r = smoothed.cracks.to_numpy()
    sound_at_t1 = np.exp(-((smoothed.inspection_time.to_numpy() / eta) ** beta))
    sound_at_t2 = np.exp(-((smoothed.test_time.to_numpy() / eta) ** beta))
    of_cracked = r * np.log(sound_at_t1 - sound_at_t2)
    return np.sum(of_cracked + (blades_per_disk - r) * np.log(sound_at_t2))


# %% [markdown]
# The package finds its peak. It also gives what the author asks for but doesn't print: *confidence intervals*, the
# ranges of values that the data allow.


# %% tags=["open"]
def pooled(some_disks):
    return sum(some_disks[1:], start=some_disks[0])


independent = {name: ru.fit(pooled(each)) for name, each in disks.items()}

# %% jupyter={"source_hidden": true} tags=["story"]
fit = independent["smoothed"]
assert np.isclose(equation_5(**fit.params), fit.loglik)
keys = {"old": "unchamfered", "smoothed": "blended", "all new": "all"}
rows = {}
for name, fit in independent.items():
    rows[name] = {
        "his β": report.published(f"{keys[name]}.beta"),
        "our β": fit.params["beta"],
        "his B1 (s)": report.published(f"{keys[name]}.b1"),
        "our B1 (s)": fit.b_life(1),
        "interval for B1": fit.interval("B1", level, seed=seed),
    }
table(rows, f"His three fits, with {percent(level)} intervals for independent blades.")

# %% [markdown]
# ## Do the blades on a disk crack independently?
#
# The likelihood counts each blade as a separate witness, as does the paper's formula for a whole disk. But a disk's
# blades share a history, so cracks may bunch on some disks.
#
# A *frailty* model lets each disk multiply its blades' risk by a factor of its own. The factors may follow any of three
# *families* of distribution. Unless `family` names one, our estimates take the gamma, and our bounds are the widest
# over all that the data allow.

# %% tags=["open"]
assumed = None if family == "any" else family
differing = {name: ru.fit_frailty(each, family=assumed) for name, each in disks.items()}


def by_formula(name, k, age):
    """The chance of at most k cracks on a disk, by the paper's equation 7."""
    R = independent[name].reliability(age)
    n = blades_per_disk
    return sum(special.comb(n, x) * R ** (n - x) * (1 - R) ** x for x in range(k + 1))


def if_disks_differ(name, k, age):
    return differing[name].group_reliability(age, blades_per_disk, blades_per_disk - k)


# %% jupyter={"source_hidden": true} tags=["story"]
ages = old.test_time.to_numpy()
at_most = {}
for label, k in {"none": 0, "1 or 2": 2, "3 to 5": 5}.items():
    at_most[label] = {
        "observed": np.sum(old.cracks <= k),
        "expected if blades are independent": by_formula("old", k, ages).sum(),
        "expected if disks differ": if_disks_differ("old", k, ages).sum(),
    }
at_most = pd.DataFrame(at_most).assign(more=len(old)).T
ax = plots.axes("Cracks on the disk", "Disks of old blades", height=3.2)
in_class = at_most - at_most.shift(fill_value=0)
in_class.plot.bar(color=[plots.GREY, plots.ORANGE, plots.BLUE], rot=0, ax=ax)
ax.margins(y=0.45)
show(
    ax,
    "The old disks, and what each model expects. Bunching raises both ends.",
    alt="Groups of three bars: the disks seen, and those that each model expects.",
)

# %% [markdown]
# Where cracks are rare, as on the smoothed disks, bunching makes both a clean disk and one with several cracks more
# likely than the formula says. The first error is on the safe side, and the second is not.

# %% tags=["open"]
chances = {}
for label, chance in {"formula": by_formula, "disks differ": if_disks_differ}.items():
    chances[label] = {
        "sound": chance("smoothed", allowed_cracks, mission_time),
        "three cracks or more": 1 - chance("smoothed", 2, mission_time),
    }

needed = blades_per_disk - allowed_cracks
system = ru.System(independent["smoothed"], blades_per_disk, needed)
is_right = np.isclose(chances["formula"]["sound"], system.reliability(mission_time))
p_alike = min(differing["old"].p_value, differing["smoothed"].p_value)

# %% jupyter={"source_hidden": true}
sound = f"at most {counted(allowed_cracks, 'crack')}" if allowed_cracks else "no crack"
shown = pd.DataFrame(chances).map(percent)
table(
    shown,
    f"""A smoothed disk's chances after {mission_time:,g} s. A sound one has {sound}.
    Were disks alike, so much bunching would have a chance, or p-value, of
    {number(differing["smoothed"].p_value, 1)}.""",
)
by_him, by_us = shown.loc["three cracks or more"]
these = "aren't, since cracks bunch on some disks" if p_alike < 1 - level else "may be"
report.conclude(
    "disk",
    is_right,
    f"""These {these}. The formula gives {by_him} of smoothed disks three cracks
    or more by {mission_time:,g} s, where we expect {by_us}.""",
    key=f"{by_him} against {by_us}",
    condition="only for independent blades",
)

# %% [markdown]
# ## Does the new blade last longer?
#
# The paper calls the difference significant, but reports no test. We ask that the *gain*, the new B1 life over the old,
# have a *lower bound* above 1. We take his "order of magnitude" to mean nearer to ten than to one or a hundred, on a
# logarithmic scale. Either claim fails only if the bounds exclude it.
#
# By default we judge him by his own model. Our answer lets disks differ, and uses the fullest record: a longer list of
# the new disks, which [Patil](patil_1986.ipynb) gave a year later.


# %% tags=["open"]
def gain(old_blades, new_blades, level=level):
    """The estimate, and a lower and an upper bound, each one-sided at `level`."""
    groups = {"old": old_blades, "new": new_blades}
    comparison = ru.compare_groups(groups, family=assumed)
    return comparison.ratio("B1", "new", "old", 2 * level - 1, seed)


compared = "all new" if with_odd_disk else "smoothed"
his_gain = gain(pooled(disks["old"]), pooled(disks[compared]))
if_differing = gain(disks["old"], disks[compared])

later = report.read("patil_1986/appendix2.csv")
later = later.assign(inspection_time=later.inspection_1, test_time=later.censoring_time)
fullest = pd.concat([later, unsmoothed])[["cracks", "inspection_time", "test_time"]]
if not use_inspections:
    fullest["inspection_time"] = 0
every_disk = [disk(run) for run in fullest.itertuples()]
later_disks = every_disk if with_odd_disk else every_disk[: len(later)]
our_gain = gain(disks["old"], later_disks)

by_our_model = disks_differ or with_odd_disk
ratio, low, high = if_differing if by_our_model else his_gain
significant = None if low <= 1 <= high else low > 1  # None: the data can't tell
tenfold = 10**0.5 < ratio < 10**1.5
if not tenfold and low < 10**1.5 and high > 10**0.5:
    tenfold = None

# %% jupyter={"source_hidden": true} tags=["story"]
surer = (1 + level) / 2
gains = {
    "blades independent, as in the paper": his_gain,
    "disks differ": if_differing,
    "that, on the later list": our_gain,
    f"the same, at {percent(surer)}": gain(disks["old"], later_disks, surer),
}
table(
    pd.DataFrame(gains, index=["gain", "at least", "at most"]).T,
    f"The gain of {compared} disks, with one-sided {percent(level)} bounds.",
    digits=2,
)

# %% jupyter={"source_hidden": true}
_, least, _ = if_differing
shown_gain = f"show a gain of at least {number(least, 2)} times"
if least <= 1:
    shown_gain = "are too few to prove a gain"
scope = "with one bad disk counted" if with_odd_disk else "with one bad disk left out"
if unsmoothed.empty:
    scope = "on these disks"
report.conclude(
    "redesign",
    [significant, tenfold],
    f"""His model gives {number(his_gain[0], 2)} times. Allowing that some disks are
    worse than others, his records alone {shown_gain}.""",
    key=f"{number(ratio, 2)} times, at least {number(low, 2)}",
    condition=scope if by_our_model else f"if disks are alike, {scope}",
)

# %% [markdown]
# ## Does one disk change the diagnosis?
#
# With the unsmoothed disk the paper's shape falls below 1, which it reads as early failure. But one bad disk looks just
# like blades that die young, if each blade is a separate witness. The frailty model's shape describes the blades within
# a disk, and tells the two apart. Across a fleet a few bad disks can still crack early, which is close to his reading.
#
# He says only that the change "appears" significant, so a failed test leaves that open.

# %% tags=["open"]
judged = differing if by_our_model else independent
stands_out = None
if len(unsmoothed):
    odd_disks = [disk(run) for run in unsmoothed.itertuples()]
    groups = {"smoothed": disks["smoothed"], "unsmoothed": odd_disks}
    if not by_our_model:
        groups = {name: pooled(each) for name, each in groups.items()}
    if ru.compare_groups(groups, seed=seed, family=assumed).p_value < (1 - level) / 2:
        stands_out = True

shape = judged["all new"].params["beta"]
least_shape, _ = judged["all new"].interval("beta", level, seed=seed)
fails_early = None if least_shape < 1 <= shape else shape < 1

# %% jupyter={"source_hidden": true} tags=["story", "rule-batches"]
estimates = {}
for name in runs:
    for label, fits in {"independent": independent, "disks differ": differing}.items():
        bounds = fits[name].interval("beta", level, seed=seed)
        estimates[f"{name}: {label}"] = (fits[name].params["beta"], *bounds)
colours = [plots.ORANGE, plots.BLUE] * len(runs)
label = "Shape β (early failure below 1, wear-out above)"
show(
    plots.intervals(estimates, label, reference=1, colours=colours),
    f"""The shape under both models, with {percent(level)} intervals. One that crosses
    the dotted line gives no diagnosis.""",
    alt="Six intervals for the shape, in pairs, with a dotted line at 1.",
)

# %% jupyter={"source_hidden": true}
if unsmoothed.empty:
    for conclusion in ("odd_disk", "diagnosis", "quality"):
        report.not_applicable(conclusion, "This run's data hold no unsmoothed disk.")
else:
    failing = 1 - judged["smoothed"].reliability(unsmoothed.test_time.to_numpy())
    shortened = judged["all new"].b_life(1) / judged["smoothed"].b_life(1)
    finding = f"""It had {counted(unsmoothed.cracks.sum(), "crack")}, where a smoothed
    disk would have {number(blades_per_disk * failing.sum(), 1)} on average. It shortens
    the B1 life by {percent(1 - shortened)}."""
    if not stands_out:
        finding += " That could be chance."
    report.conclude("odd_disk", stands_out, finding, key=f"B1 life × {shortened:.2f}")
    his_shape = number(independent["all new"].params["beta"], 2)
    our_shape = number(differing["all new"].params["beta"], 2)
    report.conclude(
        "diagnosis",
        fails_early,
        f"""His model gives {his_shape}. But one bad disk can mimic early failure: if
        disks may differ, the shape among one disk's blades is {our_shape}.""",
        key=f"shape {number(shape, 2)}",
        condition="within a disk" if by_our_model else "if all disks are alike",
    )
    finding = "One disk can't show the cause, as the author says too."
    report.conclude("quality", None, finding)

# %% [markdown]
# ## What life would we plan on?
#
# On a lower bound, from Patil's list and the unsmoothed disk. He may
# list some disks twice, so we try both readings. [The blades' page](blades.ipynb#Which-figure-would-we-sign?) gives the
# reasons. A disk's first crack comes much sooner than a blade's, so we fit that separately.

# %% tags=["open"]
has_crack = fullest.cracks > 0
twice = ~has_crack & fullest.test_time.isin(fullest.test_time[has_crack])
seeds = range(seed, seed + 5)  # a bound is simulated, so we take the least of several
bounds = []
for rows in (fullest, fullest[~twice]):
    blade = ru.fit_frailty([disk(run) for run in rows.itertuples()], family=assumed)
    bounds += [blade.interval("B1", level, side="lower", seed=s)[0] for s in seeds]

lower = fullest.inspection_time.where(has_crack, fullest.test_time)
first_crack = ru.fit(ru.LifeData(lower, fullest.test_time.where(has_crack, np.inf)))

# %% jupyter={"source_hidden": true}
note = f"It uses the {len(later)} disks of the fuller records, and the bad one."
if assumed:
    note += f" It holds only if they vary by the {family.replace('_g', ' G')} family."
blade_life = report.sign(
    "blade",
    min(bounds),
    what="A redesigned blade's B1 life",
    unit="s",
    level=level,
    note=note,
    records="" if assumed else report.save("blades", fullest),
    options=f"--batch-size {blades_per_disk} --seed {seed}",
)
note = """Don't use the blade's. A disk's first crack comes far sooner, too early for
these tests to bound."""
report.sign(
    "disk", None, what="A whole disk's B1 life", unit="s", level=level, note=note
)

# %% jupyter={"source_hidden": true} tags=["story"]
ages = np.linspace(0.01, 1, 16) ** 2 * fullest.test_time.max()
band = [first_crack.interval(f"R({t})", 2 * level - 1, seed=seed) for t in ages]
ax = plots.axes("Running time (s)", "Disks with a crack (%)", ylim=(0, 100))
ax.fill_between(ages, *(100 - 100 * np.transpose(band)), alpha=0.15, lw=0)
plots.life_line(ax, first_crack, ages, colour=plots.BLUE, label="a Weibull for disks")
steps = ru.turnbull(first_crack.data)
ax.plot(steps.time, 100 * (1 - steps.reliability), "o", label="the inspections alone")
ax.legend(loc="upper left")
least_disk_b1, _ = first_crack.interval("B1", level, side="lower", seed=seed)
show(
    ax,
    f"""The share of new disks with a crack, between one-sided {percent(level)} bounds.
    No crack was found before {fullest.test_time[has_crack].min():,g} s, so the bound on
    a disk's B1 life, {number(least_disk_b1, 2)} s, is an extrapolation. One launch
    takes about 500 s.""",
    alt="A rising curve in a wide band, with a few points near it.",
)

# %% jupyter={"source_hidden": true}
times, least, most = our_gain
headline = "Probably" if least > 1 else "That is not proven"
headline += f""", {scope}. Fuller records, published a year later, give a B1 life about
{number(times, 2)} times the old one, and at least {number(least, 2)} times with
{percent(level)} confidence."""
if 1 < least <= 10 <= most:
    headline += " The paper's tenfold is possible, but unproven."
if len(unsmoothed) and not with_odd_disk:
    _, least_with_it, _ = gain(disks["old"], every_disk)
    proof = "is still proven" if least_with_it > 1 else "could be chance"
    headline += f" Counting the bad disk, the gain {proof}."
lasts = "probably does crack" if least > 1 else "may crack"
tenfold_is = "unproven" if least < 10 else "proven"
report.summarise(
    headline,
    """Plan on the lower bound below, and not on the paper's estimates, which take all
    disks to be alike. If one cracked blade is a hazard, inspect the disks.""",
    verdict=f"""He says that a new blade lasts ten times as long. It {lasts} later,
    {scope}, but tenfold is {tenfold_is}.""",
)

ax = plots.axes("Running time (s)", "Blades cracked on the disk (%)", height=4.4)
for design, rows, fit, colour, marker in (
    ("old", old, differing["old"], plots.ORANGE, "s"),
    ("new", smoothed, differing[compared], plots.BLUE, "o"),
):
    shares = 100 * rows.cracks / blades_per_disk
    ax.plot(
        rows.test_time, shares, marker, c=colour, label=f"a disk of {design} blades"
    )
    ages = np.linspace(0, rows.test_time.max())
    plots.life_line(ax, fit, ages, colour=colour, label="their average, estimated")
for run in unsmoothed.itertuples():
    share = 100 * run.cracks / blades_per_disk
    ax.plot(run.test_time, share, "*", ms=13, c=plots.BLUE, label="new, but unsmoothed")
plots.reference_line(ax, y=1, label="1% cracked")
if blade_life:
    plots.reference_line(ax, x=blade_life, label=f"plan on {blade_life:,g} s")
ax.margins(y=0.12)
ax.set(xlim=(0, None), ylim=(-0.04 * ax.get_ylim()[1], None))
ax.legend(loc="upper right")
report.lead(
    ax,
    f"""Each mark is a disk at its last inspection. The blue curve is fitted {scope}.
    The life to plan on is far shorter, since it counts every disk and allows for chance.""",
    alt="The share of blades cracked on each disk against its running time.",
)

# %% [markdown]
# ## How do I use the method on my data?
#
# Give each design as a list of disks, lots or sites, with one `LifeData` for each. For units that share nothing, give
# one `LifeData` in place of each list.

# %% tags=["open", "story"]
designs = {"old": disks["old"], "new": disks["smoothed"]}  # put your own here
comparison = ru.compare_groups(designs, family=assumed)
times, least, _ = comparison.ratio("B1", "new", "old", 2 * level - 1, seed)
print(f"Gain {times:.1f}, and at least {least:.1f} with {level:.0%} confidence.")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the printed numbers hold, digit by digit?
#
# The paper calls the old blades *unchamfered*, the smoothed ones *blended*, and all the new ones *chamfered*. It drops
# the decimals of a B1 life instead of rounding them. The *hazard* is the failure rate among blades still running.

# %% tags=["open"]
answers = {}
for name, fit in independent.items():
    answers[f"{keys[name]}.eta"] = fit.params["eta"]
    answers[f"{keys[name]}.beta"] = fit.params["beta"]
    answers[f"{keys[name]}.b1"] = fit.b_life(1)

trends = []
for beta in (0.5, 1, 2):
    life = ru.Life("weibull", beta=beta, eta=1)
    changes = np.diff(life.hazard(np.linspace(0.05, 2, 100)))
    trends.append(set(np.sign(changes.round(12))))
reverses = shape < 1 < judged["smoothed"].params["beta"]

# %% jupyter={"source_hidden": true}
report.check(answers)
answers = {
    "eta.percent_failed": 100 * (1 - life.reliability(1)),
    "eta.percent_surviving": 100 * life.reliability(1),
    "shape.meaning": trends == [{-1}, {0}, {1}],
    "similar.b1": None,
    "similar.b01": None,
    "chamfer.significant": significant,
    "chamfer.tenfold": tenfold,
    "unblended.significant": stands_out,
    "unblended.reverses": None if unsmoothed.empty else reverses,
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How good a start did the calculator need?
#
# The author found the peak on a hand calculator, by *Newton-Raphson*: fit a quadratic surface to $\ln L$, jump to its
# flat point, and repeat. He says that it works from a close start. We try 49 starts within 10% of the smoothed blades'
# estimates.

# %% tags=["open"]
from itertools import product

from statsmodels.tools.numdiff import approx_fprime, approx_hess

peak = np.array(list(independent["smoothed"].params.values()))


def height(guess):
    """The guess is β and η, each as a multiple of its value at the peak."""
    return equation_5(*(guess * peak))


@np.errstate(all="ignore")  # from a bad start, β or η turns negative
def newton(guess):
    for _ in range(25):
        slope = approx_fprime(guess, height, centered=True)
        guess = guess - np.linalg.solve(approx_hess(guess, height), slope)
    return guess


starts = np.array(list(product(np.linspace(0.9, 1.1, 7), repeat=2)))
ends = [newton(start) for start in starts]

# %% jupyter={"source_hidden": true}
report.check({"newton.close_start": np.allclose(ends, 1, atol=1e-3)})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How reliable is a disk, new or used, by the paper's formulas?
#
# The paper leaves this arithmetic to the reader. With independent blades, the chance of at most $k$ cracks is its
# equation 7. A part that is sound at age $T_0$ lasts a further $T$ with the chance in its equation 8.
#
# $$R_D(k, t) = \sum_{x=0}^{k} \binom{M}{x} R(t)^{M-x} \left[1 - R(t)\right]^x$$
#
# $$R(T \mid T_0) = \frac{R(T_0 + T)}{R(T_0)}$$
#
# It adds that a disk's reliability is always below a blade's. We try that with one crack allowed.

# %% tags=["open"]
whole_disk = {}
for name, fit in independent.items():
    system = ru.System(fit, blades_per_disk, needed)
    whole_disk[name] = {
        "unused disk": system.reliability(mission_time),
        "used disk": system.reliability(mission_time, age=prior_service),
    }

ages = np.geomspace(10, old.test_time.max(), 600)
of_a_blade = independent["smoothed"].reliability(ages)
always_lower = np.all(by_formula("smoothed", 1, ages) <= of_a_blade)

# %% jupyter={"source_hidden": true}
table(
    whole_disk,
    f"""The chance of running {mission_time:,g} s with {sound}, by his estimates. The
    used disk starts with no crack at {prior_service:,g} s.""",
)
report.check({"disk.always_lower": always_lower})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
report.finish(["We add bounds, a test of the gain, and a model in which disks differ."])
