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
# Turbine blades in the Space Shuttle's main engine were cracking, so they were redesigned and smoothed. They are
# mounted 78 to a *disk*, and a crack was found only when a disk was inspected. From those records the paper estimates
# each design's *B1 life*, the running time by which 1% of blades have cracked.

# %% jupyter={"source_hidden": true} tags=["parameters"]
blades_per_disk = 78
level = 0.9
allowed_cracks = 0
mission_time = 3000.0
prior_service = 2000.0
disks_differ = False
with_odd_disk = False
leave_out = "none"
use_inspections = True
seed = 1985

# %% jupyter={"source_hidden": true}
from reliab_utils import plots
from reliab_utils.report import Report, counted, number, percent, say, show, table

report = Report("rheinfurth_1985", globals())
report.opening()

# %% [markdown]
# ## What was observed?
#
# The paper lists test runs of two designs. We call them the *old* blade and the *new* one. The new blade was
# *chamfered*, which means that an edge was cut back to a bevel, and then *blended*, or smoothed. One disk of new blades
# was never smoothed. We call it the *odd disk* and, like the paper, keep it apart at first.
#
# In the code, `report.read` loads a table of the paper. Names that no cell defines, such as `leave_out` and `level`,
# are [this run's parameters](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import optimize, stats

import reliab_utils as ru

old = report.read("table1.csv").assign(inspection_time=0)
uncracked = report.read("table2b.csv").assign(cracks=0, inspection_time=0, blended=True)
chamfered = pd.concat([report.read("table2a.csv"), uncracked], ignore_index=True)

if leave_out == "most_cracked":
    old = old.drop(old.cracks.idxmax())
elif leave_out == "longest":
    old = old.drop(old.test_time.idxmax())
if not use_inspections:
    chamfered["inspection_time"] = 0

runs = {"old": old, "new": chamfered[chamfered.blended], "new and odd": chamfered}
odd = chamfered[~chamfered.blended].iloc[0]

# %% jupyter={"source_hidden": true} tags=["figure"]
panels = plots.panels(2, height=4.2, sharex=True)
for ax, rows, title in zip(panels, (old, chamfered), ("Old blade", "New blade"), strict=True):
    plots.inspections(rows.test_time, rows.inspection_time, rows.test_time, rows.cracks, unit="s", ax=ax)
    ax.set(title=f"{title}: {len(rows)} disks, {rows.cracks.sum()} cracks", xlim=(0, 11500))
show(
    panels[0],
    "Each line is a disk. A thick stretch is the time in which one crack appeared, or the number noted. The new disk "
    f"with {odd.cracks} is the odd one.",
    alt="Two stacks of horizontal lines, one for each disk. Most old disks have cracks, and few new ones do.",
)

# %% [markdown]
# No blade's life is known exactly, so the data are said to be *censored*. A cracked blade failed at some time between
# the last clean inspection and the end of the run. Every other blade is a *survivor*, whose life is longer than the
# run. So each disk gives at most two rows of data, each with a count of blades.


# %% tags=["open"]
def disk(run):
    lower = np.array([run.inspection_time, run.test_time])
    upper = np.array([run.test_time, np.inf])
    count = np.array([run.cracks, blades_per_disk - run.cracks])  # the cracked blades, and the survivors
    return ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])


disks = {name: [disk(run) for run in rows.itertuples()] for name, rows in runs.items()}

# %% [markdown]
# ## How can a life be estimated that nobody saw end?
#
# The paper gives a blade a *Weibull* life. Its *reliability* $R$, the chance of lasting beyond age $t$, is
#
# $$R(t) = e^{-(t/\eta)^\beta}.$$
#
# The *characteristic life* $\eta$ sets the scale of time. The *shape* $\beta$, which is the slope of a Weibull plot,
# says how the risk of cracking changes with age. Above 1 the risk rises, which is *wear-out*. Below 1 it falls, which
# is *early failure*, and often points to faults in manufacture.
#
# A crack between ages $t_1$ and $t_2$ has probability $R(t_1) - R(t_2)$, and survival has probability $R(t_2)$. **If
# blades crack independently**, these multiply to give the *likelihood* $L$, the probability of all that was seen. For
# disks of $M$ blades with $r$ cracks, that is the paper's equation 5:
#
# $$\ln L = \sum_{\text{disks}} \left\{ r \ln\left[R(t_1) - R(t_2)\right] + (M - r) \ln R(t_2) \right\}.$$
#
# The estimates are the $\beta$ and $\eta$ that make it largest. The author found them on a programmable hand
# calculator. Here is the search for the new blades.


# %% tags=["open"]
def equation_5(beta, eta, rows):
    r = rows.cracks.to_numpy()
    sound_at_t1 = np.exp(-((rows.inspection_time.to_numpy() / eta) ** beta))
    sound_at_t2 = np.exp(-((rows.test_time.to_numpy() / eta) ** beta))
    return np.sum(r * np.log(sound_at_t1 - sound_at_t2) + (blades_per_disk - r) * np.log(sound_at_t2))


def minus_log_l(logs):
    beta, eta = np.exp(logs)
    return -equation_5(beta, eta, runs["new"])


search = optimize.minimize(minus_log_l, x0=np.log([1, 100_000]), method="Nelder-Mead")
beta_by_hand, eta_by_hand = np.exp(search.x)

# %% [markdown]
# The package finds the same peak, so we use it from here on.


# %% tags=["open"]
def pooled(some_disks):
    """All their blades as one sample, with no record of which shared a disk."""
    return sum(some_disks[1:], start=some_disks[0])


independent = {name: ru.fit(pooled(each)) for name, each in disks.items()}
assert np.allclose([beta_by_hand, eta_by_hand], list(independent["new"].params.values()), rtol=1e-3)

# %% [markdown]
# He warns that the estimates need *confidence intervals*, which are ranges that contain the true value in a stated
# share of repeated experiments, and he gives none. With so few cracks the usual formulas run a little narrow, so ours
# are *calibrated*: their width is corrected by simulating these same inspections.


# %% tags=["open"]
def interval(fit, what):
    return fit.interval(what, level, method="calibrated", seed=seed)


# %% jupyter={"source_hidden": true} tags=["figure"]
keys = {"old": "unchamfered", "new": "blended", "new and odd": "all"}
rows = {}
for name, fit in independent.items():
    rows[name] = {
        "his β": report.published(f"{keys[name]}.beta"),
        "our β": fit.params["beta"],
        "interval for β": interval(fit, "beta"),
    }
    rows[name]["his B1 (s)"] = report.published(f"{keys[name]}.b1")
    rows[name]["our B1 (s)"] = fit.b_life(1)
    rows[name]["interval for B1"] = interval(fit, "B1")
table(rows, f"The three fits, with {percent(level)} intervals. Like the paper, they assume independent blades.")

# %% [markdown]
# ## Do the blades on a disk crack independently?
#
# The likelihood counts each blade as a separate witness. So does the paper's formula for a whole disk, which is the
# binomial distribution, as for tosses of a coin. But the blades of a disk share a pump, a test history and perhaps a
# casting batch. If that matters, cracks will bunch on some disks and spare others.
#
# A *frailty* model allows for that. It lets each disk multiply the risk of all its blades by a factor of its own,
# drawn from a gamma distribution with mean 1. The variance of the factor is estimated too, and a variance of 0 is the
# paper's model. The *p-value* is the chance of so large a gain in likelihood if the disks are really alike.

# %% tags=["open"]
differing = {name: ru.fit_frailty(each) for name, each in disks.items()}
bunched = {name: differing[name].p_value < 1 - level for name in ("old", "new")}


def at_most_by_formula(name, cracks, age):
    return stats.binom.cdf(cracks, blades_per_disk, 1 - independent[name].reliability(age))


def at_most_if_disks_differ(name, cracks, age):
    return differing[name].group_reliability(age, blades_per_disk, needed=blades_per_disk - cracks)


# %% [markdown]
# We can see the bunching by counting the old disks with no crack, with a few and with many, beside what each model
# expects of runs of those lengths.

# %% tags=["open", "figure"]
most_cracks = np.array([0, 2, 5])  # in each class but the last
lengths = old.test_time.to_numpy()
disks_with_at_most = {
    "observed": [np.sum(old.cracks <= k) for k in most_cracks],
    "expected if blades are independent": [at_most_by_formula("old", k, lengths).sum() for k in most_cracks],
    "expected if disks differ": [at_most_if_disks_differ("old", k, lengths).sum() for k in most_cracks],
}
disks_in_class = {model: np.diff([0, *counts, len(old)]) for model, counts in disks_with_at_most.items()}

# %% jupyter={"source_hidden": true} tags=["figure"]
ax = plots.axes("Cracks on the disk", "Disks of old blades", height=3.2)
colours = [plots.GREY, plots.ORANGE, plots.BLUE]
for (model, counts), shift, colour in zip(disks_in_class.items(), (-0.27, 0, 0.27), colours, strict=True):
    ax.bar(np.arange(4) + shift, counts, 0.25, color=colour, label=model)
ax.set_xticks(range(4), ["none", "1 or 2", "3 to 5", "6 or more"])
ax.grid(False, axis="x")
ax.margins(y=0.45)
ax.legend(loc="upper right")
seen_clean, by_formula, if_differing = (counts[0] for counts in disks_in_class.values())
show(
    ax,
    f"The test had {counted(seen_clean, 'old disk')} with no crack. The paper's model expects {by_formula:.1f}, and "
    f"the frailty model {if_differing:.1f}.",
    alt="Groups of three bars. The observed count of clean disks is far above what independent blades would give.",
)
say(f"""The p-value for alike disks is {number(differing["old"].p_value, 1)} for the old blades, and
{number(differing["new"].p_value, 1)} for the new ones without the odd disk.""")

# %% [markdown]
# Bunching makes both a clean disk and a badly cracked one more likely. So the paper's formula errs in both directions,
# and the second error is the unsafe one.

# %% tags=["open"]
chances = {}
for model, at_most in {"by the formula": at_most_by_formula, "if disks differ": at_most_if_disks_differ}.items():
    chances[model] = {
        "old, sound": at_most("old", allowed_cracks, mission_time),
        "new, sound": at_most("new", allowed_cracks, mission_time),
        "new, three or more": 1 - at_most("new", 2, mission_time),
    }

# %% jupyter={"source_hidden": true}
sound = "no crack" if allowed_cracks == 0 else f"at most {counted(allowed_cracks, 'crack')}"
events = {
    "old, sound": f"an old disk has {sound}",
    "new, sound": f"a new disk has {sound}",
    "new, three or more": "a new disk has three or more",
}
rows = {}
for event, words in events.items():
    rows[words] = {model: percent(each[event]) for model, each in chances.items()}
table(rows, f"The chances after {mission_time:,g} s of running.")

by_formula, if_differing = rows[events["new, three or more"]].values()
if all(bunched.values()):
    pattern = "Cracks bunch on some disks."
elif any(bunched.values()):
    pattern = "Cracks bunch on some disks, clearly so for one design."
else:
    pattern = "At this level, bunching is not established."
report.conclude(
    "disk",
    [False if bunches else None for bunches in bunched.values()],
    f"""{pattern} The formula gives three or more cracks on {by_formula} of new disks by {mission_time:,g} s. Allowing
    for bunching, it is {if_differing}.""",
    key=f"{by_formula} against {if_differing}",
)

# %% [markdown]
# A blade's life is not a disk's, either. A disk has many blades, and the first crack among them comes much sooner.

# %% tags=["open", "figure"]
new_blade = differing["new"]
disks_cracked_at_b1 = 1 - new_blade.batch_reliability(new_blade.b_life(1))
disk_b1 = optimize.brentq(lambda age: new_blade.batch_reliability(age) - 0.99, 0, new_blade.b_life(1))

# %% jupyter={"source_hidden": true} tags=["figure"]
disk_life = f"""By the new blade's B1 life of {number(new_blade.b_life(1))} s, {percent(disks_cracked_at_b1)} of disks
have a crack. One disk in a hundred has one by about {number(disk_b1, 2)} s."""
say(f"{disk_life} Both figures let disks differ.")

# %% [markdown]
# ## Does the new blade last longer?
#
# The paper calls the difference significant, but reports no test. We take the *gain*, which is the new B1 life over the
# old, and call it significant if its interval lies above 1. The lower end of that interval combines how far the new
# life could be too high with how far the old could be too low, as one adds independent errors.


# %% tags=["open"]
def gain(fits, new):
    """The ratio of the B1 lives, and the lower end of its interval."""
    new_b1 = fits[new].b_life(1)
    old_b1 = fits["old"].b_life(1)
    new_low, _ = interval(fits[new], "B1")
    _, old_high = interval(fits["old"], "B1")
    if new_low == 0:
        return new_b1 / old_b1, 0
    margin = np.hypot(np.log(new_b1 / new_low), np.log(old_high / old_b1))
    return new_b1 / old_b1, new_b1 / old_b1 / np.exp(margin)


gains = {
    "blades independent, as in the paper": gain(independent, "new"),
    "disks differ": gain(differing, "new"),
    "disks differ, and the odd one counts": gain(differing, "new and odd"),
}

# %% [markdown]
# We judge the paper by its own model and its own choice of disks, unless `disks_differ` or `with_odd_disk` says
# otherwise. Its words for the gain are "an order of magnitude", which we take to mean nearer to ten times than to one
# or a hundred, on a logarithmic scale.

# %% tags=["open"]
if with_odd_disk:  # with that disk the evidence that disks differ is overwhelming
    assumed = "disks differ, and the odd one counts"
elif disks_differ:
    assumed = "disks differ"
else:
    assumed = "blades independent, as in the paper"

ratio, least_ratio = gains[assumed]
significant = least_ratio > 1
tenfold = round(np.log10(ratio)) == 1

# %% jupyter={"source_hidden": true} tags=["figure"]
compared = [(independent, "new"), (differing, "new"), (differing, "new and odd")]
rows = {}
for (name, (times, least)), (fits, new) in zip(gains.items(), compared, strict=True):
    rows[name] = {"old B1 (s)": fits["old"].b_life(1), "new B1 (s)": fits[new].b_life(1)}
    rows[name] |= {"gain": number(times, 2), "at least": number(least, 2)}
table(rows, f"The two designs compared. The last column is the lower end of a {percent(level)} interval.")
if independent["old"].b_life(1) < old.test_time.min():
    gain_at_b2 = independent["new"].b_life(2) / independent["old"].b_life(2)
    say(f"""The paper's gain leans on an extrapolation, its old B1 life: the shortest old run was
    {old.test_time.min():,g} s. By the same model, the gain in the age at which 2% have cracked is
    {number(gain_at_b2, 2)}.""")

# %% jupyter={"source_hidden": true}
certainty = "more than chance explains" if significant else "which could be chance"
if with_odd_disk:
    finding = f"Counting the unsmoothed disk, the gain is {number(ratio, 2)} times, {certainty}."
elif disks_differ:
    finding = f"Letting disks differ, smoothed blades last {number(ratio, 2)} times as long, {certainty}."
else:
    finding = f"""By the paper's model, smoothed blades last {number(ratio, 2)} times as long, {certainty}. A model that
    lets disks differ gives {number(gains["disks differ"][0], 2)}."""
report.conclude(
    "redesign", [significant, tenfold], finding, key=f"{number(ratio, 2)} times, at least {number(least_ratio, 2)}"
)

# %% jupyter={"source_hidden": true} tags=["figure"]
ax = plots.axes("Running time (s)", "Blades cracked (%)", height=4.7)
step = 100 * odd.cracks / blades_per_disk / 12  # the spacing of the two bars below the data
for name, colour, marker, row in (("old", plots.ORANGE, "s", -step), ("new", plots.BLUE, "o", -2 * step)):
    rows = runs[name]
    cracked = 100 * rows.cracks / blades_per_disk
    ax.plot(rows.test_time, cracked, marker, color=colour, alpha=0.8, label=f"a disk of {name} blades")
    plots.life_line(ax, differing[name], np.linspace(rows.test_time.min(), rows.test_time.max()), colour=colour)
    low, high = np.minimum(interval(differing[name], "B1"), rows.test_time.max())
    b1 = differing[name].b_life(1)
    ax.plot([low, high], [row, row], lw=3, color=colour, solid_capstyle="butt")
    ax.plot(b1, row, "D", ms=7, color=colour)
    plots.note(ax, f"B1 life {number(b1)} s", (high, row), (5, 0), colour)
odd_point = (odd.test_time, 100 * odd.cracks / blades_per_disk)
ax.plot(*odd_point, "o", ms=9, mew=2, mfc="white", color=plots.BLUE)
plots.note(ax, "new, but not smoothed", odd_point, (0, 8), plots.BLUE)
plots.reference_line(ax, y=1, label="1% cracked")
ax.set_yticks([tick for tick in ax.get_yticks() if tick >= 0])
ax.set(xlim=(0, 11000), ylim=(-2.7 * step, 14 * step))
ax.legend(loc="upper right")
if gains["disks differ"][1] > 1:
    title = "Smoothed new blades crack less than old ones"
else:
    title = "Smoothed new blades seem to crack less than old ones"
if odd.cracks >= old.cracks.max():
    title += ",\nbut the one unsmoothed disk was as bad as any"
ax.set_title(title)
report.lead(
    ax,
    "Each mark is a disk at its last inspection. The curves are our fits, which let disks differ and leave out the "
    f"unsmoothed one. The bars below are their B1 lives, with {percent(level)} confidence intervals.",
    alt="The share of blades cracked on each disk. New disks lie near zero, but for one; old ones are widely spread.",
)

# %% [markdown]
# ## Does one disk change the diagnosis?
#
# The paper finds that adding the odd disk changes the result significantly. To test whether that disk is really
# different, we give it a risk of its own and see how much the likelihood gains. If disks differ anyway, it must stand
# out even among them. A frailty fit needs two disks, so we fit two copies of the odd one and halve the result; its
# shape is immaterial, since it was inspected once. Here and below, `None` means that the data can't tell.


# %% tags=["open"]
def log_l_apart(variance):
    """The new disks with one fit, and the odd disk with a life of its own."""
    others = ru.fit_frailty(disks["new"], fixed={"variance": variance}).loglik
    if odd.cracks == blades_per_disk:  # a short enough life then explains it perfectly
        return others
    twice_over = ru.fit_frailty([disk(odd)] * 2, fixed={"beta": 1, "variance": variance})
    return others + twice_over.loglik / 2


if disks_differ or with_odd_disk:
    judged = differing
    apart = -optimize.minimize_scalar(lambda variance: -log_l_apart(variance), bounds=(0, 15)).fun
else:
    judged = independent
    apart = log_l_apart(variance=0)

odd_p = stats.chi2.sf(2 * (apart - judged["new and odd"].loglik), df=1)
stands_out = True if odd_p < 1 - level else None  # he says only that it appears to
expected_cracks = blades_per_disk * (1 - judged["new"].reliability(odd.test_time))

# %% jupyter={"source_hidden": true}
b1_without = number(judged["new"].b_life(1))
b1_with = number(judged["new and odd"].b_life(1))
if stands_out:
    finding = f"It had {odd.cracks} cracks where the others would lead us to expect {number(expected_cracks, 1)}."
else:
    finding = f"At this level, its {odd.cracks} cracks could be one of the usual differences between disks."
report.conclude(
    "odd_disk",
    stands_out,
    f"{finding} It takes the B1 life from {b1_without} s to {b1_with} s.",
    key=f"B1 life {b1_without} s, then {b1_with} s",
)

# %% [markdown]
# With the odd disk, the paper's shape falls below 1, which it reads as early failure. It rightly adds that a firm
# diagnosis needs the interval. But a bad disk that happens to be opened early looks just like blades that die young, if
# each of its blades is counted as a separate witness. So we take the diagnosis from the model that lets disks differ.
# Its shape describes the blades on any one disk. Across a fleet, a few bad disks can still crack early, which is close
# to his own reading.

# %% tags=["open"]
shape_without = judged["new"].params["beta"]
shape_with = judged["new and odd"].params["beta"]

better_fit = differing["new and odd"].loglik - independent["new and odd"].loglik
shape_low, shape_high = interval(differing["new and odd"], "beta")
if shape_high < 1:
    early_failure = True
elif shape_low > 1:
    early_failure = False
else:
    early_failure = None  # the interval contains 1, so the data can't tell

# %% jupyter={"source_hidden": true} tags=["figure"]
estimates = {}
for name in runs:
    for label, fit in {"blades independent": independent[name], "disks differ": differing[name]}.items():
        estimates[f"{name}: {label}"] = (fit.params["beta"], *interval(fit, "beta"))
colours = [plots.ORANGE, plots.BLUE] * len(runs)
show(
    plots.intervals(estimates, "Shape β (early failure below 1, wear-out above)", reference=1, colours=colours),
    f"The shape under both models, with {percent(level)} intervals. One that crosses the dotted line gives no "
    f"diagnosis. With the odd disk, letting disks differ raises ln L by {better_fit:.1f}, where 2 would be notable.",
    alt="Six intervals for the shape, in pairs. In each pair the interval that lets disks differ is the wider.",
)

# %% jupyter={"source_hidden": true}
readings = {True: "is early failure", False: "is wear-out", None: "is too uncertain for a diagnosis"}
frailty_shape = number(differing["new and odd"].params["beta"], 2)
finding = f"Letting disks differ fits far better, and gives {frailty_shape} within a disk, "
finding += f"which {readings[early_failure]}."
if judged is independent:
    finding = f"""His model, which counts that disk as {blades_per_disk} separate tests, gives {number(shape_with, 2)}.
    {finding}"""
report.conclude("diagnosis", [shape_with < 1, early_failure], finding, key=f"shape {number(shape_with, 2)}")

# %% [markdown]
# ## Why was the odd disk so bad?
#
# The author suggests a fault in quality control, and adds that a single disk can't show whether smoothing is the cause.
# We agree. Any other thing that was special to that disk would explain its cracks as well, and could happen again.

# %% jupyter={"source_hidden": true}
report.conclude(
    "quality",
    None,
    "With only one such disk, the data can't tell the lack of smoothing from any other cause. The author says so too.",
    key=counted((~chamfered.blended).sum(), "such disk"),
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the printed numbers hold, digit by digit?
#
# The paper prints nine estimates. It calls the old blades *unchamfered*, the new ones *blended*, and the new ones with
# the odd disk *all chamfered*. It drops the decimals of a B1 life instead of rounding them.

# %% jupyter={"source_hidden": true}
estimates = {}
for name, fit in independent.items():
    estimates[f"{keys[name]}.eta"] = fit.params["eta"]
    estimates[f"{keys[name]}.beta"] = fit.params["beta"]
    estimates[f"{keys[name]}.b1"] = fit.b_life(1)
report.check(estimates)
worst = max(abs(value / report.published(claim) - 1) for claim, value in estimates.items())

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
    "unblended.reverses": shape_with < 1 < shape_without,
    "unblended.cause": None,
}
notes = {
    "chamfer.significant": f"The gain in B1 life is at least {number(least_ratio, 2)} times.",
    "chamfer.tenfold": f"The ratio is {number(ratio)}. We take an order of magnitude as the nearest power of ten.",
    "unblended.significant": f"The p-value is {number(odd_p, 1)}.",
    "unblended.reverses": f"The shape goes from {number(shape_without)} to {number(shape_with)}.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How well do the curves fit, and why is η so loose?
#
# A *Weibull plot* has axes on which a Weibull life is a straight line. The points below come from *Turnbull's
# estimate*, the staircase that fits the inspections best with no model at all. Each stands in the middle of a level
# stretch.

# %% jupyter={"source_hidden": true}
ax = plots.weibull_paper(unit="s")
for name in ("old", "new"):
    plots.probability(independent[name], level=level, label=f"{name} blade", ax=ax, seed=seed)
show(
    ax,
    f"The paper's fits beside the inspections, with {percent(level)} bands that assume independent blades.",
    alt="A Weibull plot with two lines and their points. The old blade's line is higher and shallower.",
)

# %% [markdown]
# The data fix the share cracked at the ages tested, and lines of many shapes pass through that spot. A shallower line
# has much further to go to reach $\eta$, the age at which 63.2% have failed. The paper remarks on this: very different
# parameters give only slightly different B1 or B0.1 lives. It names no fits, so the ones below are our illustration.

# %% tags=["open"]
fit = independent["new"]
low, high = fit.interval("beta", level)
allowed = {}
for label, beta in {"shallowest allowed": low, "best": fit.params["beta"], "steepest allowed": high}.items():
    line = ru.fit(fit.data, fixed={"beta": beta})
    allowed[label] = {"β": beta, "η (s)": line.params["eta"], "B1 (s)": line.b_life(1), "B0.1 (s)": line.b_life(0.1)}
allowed = pd.DataFrame(allowed).T
varies_by = allowed.max() / allowed.min()

# %% jupyter={"source_hidden": true}
table(allowed, "Three lines that the new blades allow.")
notes = {}
for claim, column in {"similar.b1": "B1 (s)", "similar.b01": "B0.1 (s)"}.items():
    notes[claim] = (
        f"He names no fits and no tolerance. In our illustration η varies by a factor of "
        f"{number(varies_by['η (s)'], 2)}, and this life by a factor of {number(varies_by[column], 2)}."
    )
report.check(dict.fromkeys(notes), notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How good a start did the calculator need?
#
# The author climbed to the peak by *Newton-Raphson*: fit a quadratic surface to $\ln L$ at the current guess, jump to
# its flat point, and repeat. He reports that it works from a close start. We try it on the new blades.

# %% tags=["open"]
from statsmodels.tools.numdiff import approx_fprime, approx_hess

peak = np.array(list(independent["new"].params.values()))
new_runs = runs["new"]


def height(guess):
    """The guess is β and η, each as a multiple of its value at the peak."""
    return equation_5(*(guess * peak), new_runs)


def arrives(guess):
    for _ in range(25):
        with np.errstate(all="ignore"):  # from a bad start, β or η turns negative
            curvature = approx_hess(guess, height)
            if not np.isfinite(curvature).all() or np.linalg.det(curvature) == 0:
                return False
            guess = guess - np.linalg.solve(curvature, approx_fprime(guess, height, centered=True))
        if np.allclose(guess, 1, atol=1e-3):
            return True
    return False


arriving = {}
for distance in (0.001, 0.01, 0.1, 0.5):
    multiples = np.linspace(1 - distance, 1 + distance, 7)
    arriving[distance] = sum(arrives(np.array([beta, eta])) for beta in multiples for eta in multiples)

# %% jupyter={"source_hidden": true}
rows = {f"within {percent(distance)}": {"starts that arrive": count} for distance, count in arriving.items()}
table(rows, "Newton-Raphson in at most 25 steps, from a grid of 49 starts around the answer.")
report.check({"newton.close_start": max(arriving.values()) == 49})

# %% [markdown]
# Distant starts sometimes fail, and the cause lies in the coordinates. In $\beta$ and $\beta \ln \eta$ the same surface
# curves downward in every direction, so each step points uphill. The package works there, and asks for no start.

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## How reliable is a disk, new or used, by the paper's formulas?
#
# The paper leaves this arithmetic to the reader. With independent blades, the chance of at most $k$ cracks is its
# equation 7. A part that is sound at age $T_0$ lasts a further $T$ with the chance in its equation 8.
#
# $$R_D(k, t) = \sum_{x=0}^{k} \binom{M}{x} R(t)^{M-x} \left[1 - R(t)\right]^x, \qquad
# R(T \mid T_0) = \frac{R(T_0 + T)}{R(T_0)}.$$

# %% tags=["open"]
whole_disk = {}
for name, fit in independent.items():
    system = ru.System(fit, blades_per_disk, needed=blades_per_disk - allowed_cracks)
    whole_disk[name] = {
        "unused disk": system.reliability(mission_time),
        "interval, unused": system.interval(f"R({mission_time})", level),
        "used disk": system.reliability(mission_time, age=prior_service),
        "interval, used": system.interval(f"R({mission_time}|{prior_service})", level),
    }

# %% jupyter={"source_hidden": true}
table(
    whole_disk,
    f"The chance of running {mission_time:,g} s with {sound}. The {percent(level)} intervals assume independent "
    f"blades, and are not calibrated. The used disk starts with no crack at {prior_service:,g} s.",
)
if prior_service + mission_time > chamfered.test_time.max():
    say(f"**These ages go beyond the data.** The longest run of new blades was {chamfered.test_time.max():,g} s.")

# %% [markdown]
# The paper adds that this reliability is always below that of a single blade. That must be so if no crack is allowed,
# but equation 7 allows any number.

# %% tags=["open"]
ages = np.geomspace(10, old.test_time.max(), 600)
disk_is_safer = ages[at_most_by_formula("new", 1, ages) > independent["new"].reliability(ages)]

# %% jupyter={"source_hidden": true}
note = (
    "It is true if no crack is allowed, which may be all that he meant. With one allowed, a disk of new blades is "
    f"more reliable than a single blade up to about {number(disk_is_safer.max(initial=0), 2)} s."
)
report.check({"disk.always_lower": disk_is_safer.size == 0}, {"disk.always_lower": note})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
smoothed_gain, smoothed_least = gains["disks differ"]
odd_gain, odd_least = gains["disks differ, and the odd one counts"]
opening = "Yes, if one bad, unsmoothed disk is left out" if smoothed_least > 1 else "Perhaps, without one bad disk"
headline = f"""{opening}: about {number(smoothed_gain, 2)} times as long, once we allow that some disks are worse than
others. With that disk the gain is {number(odd_gain, 2)} times"""
headline += "." if odd_least > 1 else ", and could be chance."

if worst < 0.005:
    agreement = f"We recompute all nine of the paper's estimates, and match them to {percent(worst, 1)}."
else:
    agreement = f"Under this run's assumptions, the nine estimates lie up to {percent(worst)} from those printed."
low_with, _ = interval(differing["new and odd"], "B1")
advice = f"""Plan on a B1 life of {low_with // 100 * 100:,.0f} s for a new blade, the lower bound with the bad disk
counted: `reliab fit data/blades/disks_1985.csv --batch-size 78`. A whole disk cracks far sooner: even among smoothed
ones, 1% have a crack by {number(disk_b1)} s. [Later records](blades.ipynb) support a little more."""
report.finish(
    [agreement, disk_life],
    headline=headline,
    advice=advice,
)
