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
# # One set of blades, every method
#
# Four of the five papers bear on the same redesigned turbine blades of the Space Shuttle's main engine. The blades run
# 78 to a *disk*, and a crack is found only at an inspection. Here we estimate their *B1 life*, the running time by
# which 1% have cracked, by every method in those papers. Which choices matter, and which figure would we sign?

# %% jupyter={"source_hidden": true} tags=["parameters"]
records = "patil"
level = 0.9
seed = 1986

# %% jupyter={"source_hidden": true}
from reliab_utils import plots
from reliab_utils.report import Report, number, percent, say, table

report = Report("blades", globals())
report.opening()

# %% [markdown]
# ## What are the records?
#
# [Rheinfurth](rheinfurth_1985.ipynb) listed the disks in 1985, and [Patil](patil_1986.ipynb) listed them again with
# another year's running. We use the later list, unless [the parameter](#What-does-this-run-assume?) `records` asks for
# the earlier. Rheinfurth also had one disk whose blades were never smoothed, and which cracked badly. Both authors'
# main figures leave out that *bad disk*. In the code, `report.read` loads a table.

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import optimize

import reliab_utils as ru

BLADES_PER_DISK = 78

cracked_runs = report.read("rheinfurth_1985/table2a.csv")
if records == "patil":
    runs = report.read("patil_1986/appendix2.csv")
    runs = runs.rename(columns={"inspection_1": "inspection_time", "censoring_time": "test_time"})
else:
    clean_runs = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
    runs = pd.concat([cracked_runs[cracked_runs.blended], clean_runs])
bad_run = cracked_runs[~cracked_runs.blended].iloc[0]


def disk(run):
    survivors = ru.LifeData([run.test_time], [np.inf], count=[BLADES_PER_DISK - run.cracks])
    if run.cracks == 0:
        return survivors
    cracked = ru.LifeData([run.inspection_time], [run.test_time], count=[run.cracks])
    return cracked + survivors


def pooled(some_disks):
    """All their blades as one sample, with no record of which shared a disk."""
    return sum(some_disks[1:], start=some_disks[0])


disks = [disk(run) for run in runs.itertuples()]
blades = pooled(disks)

joined = "disks_1986.csv" if records == "patil" else "disks_1985.csv"  # the same rows, ready for `reliab fit`
in_file = report.read(joined)
assert np.array_equal(in_file, [*runs[in_file.columns].to_numpy(), bad_run[in_file.columns]])

# %% jupyter={"source_hidden": true}
say(f"""That is {len(disks)} disks, of which {np.sum(runs.cracks > 0)} had cracks, {blades.failures} in all. The odd
disk had {bad_run.cracks} more, within {bad_run.test_time:,} s.""")

# %% [markdown]
# ## What does each method give?
#
# Every method fits a *Weibull* life, whose *shape* says how fast the risk grows with age. It is the slope of a Weibull
# plot. Rheinfurth's method uses only what was seen: that each crack came between two inspections.

# %% tags=["open"]
fits = {"between inspections": ru.fit(blades)}

# %% [markdown]
# [Abernethy](abernethy_1985.ipynb#Does-it-matter-where-a-failure-is-placed?) and
# [Patil](patil_1986.ipynb#Can-random-failure-times-stand-in-for-the-inspections?) also *place* each crack at an
# invented time within its interval. No crack can be placed at age zero, so "at the start" leaves such intervals as they
# are. For random times we take the draw with the median B1 life of 101, since single draws vary widely.

# %% tags=["open"]
placements = {"at the start": "left", "midway": "middle", "at the end": "right", "evenly": "even"}
for words, where in placements.items():
    fits[f"dated {words}"] = ru.fit(ru.place_failures(blades, where))

rng = np.random.default_rng(seed)
draws = [ru.fit(ru.place_failures(blades, "random", rng)) for _ in range(101)]
draws.sort(key=lambda fit: fit.b_life(1))
fits["dated at random"] = draws[50]

# %% [markdown]
# [Gray](gray_1985.ipynb#How-does-the-handbook's-method-work?) draws a line through the ranks of the failures, which
# needs times, so we space the cracks evenly. That paper also recommends *Weibayes*, which takes the shape from an
# earlier design and estimates only the life. The earlier design here is Rheinfurth's old blade.

# %% tags=["open"]
fits["line through ranks"] = ru.fit_ranks(ru.place_failures(blades, "even"))

old_runs = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
old_disks = [disk(run) for run in old_runs.itertuples()]
old_shape = ru.fit(pooled(old_disks)).params["beta"]
fits["old blade's shape borrowed"] = ru.fit(blades, fixed={"beta": old_shape})

# %% [markdown]
# All of those assume that blades crack independently, but [cracks bunch on some
# disks](rheinfurth_1985.ipynb#Do-the-blades-on-a-disk-crack-independently?). A *frailty* model gives each disk its own
# level of risk. We borrow the shape under that model too. Last, we put the bad disk back.

# %% tags=["open"]
fits["disks differ"] = ru.fit_frailty(disks)
old_shape_within_disk = ru.fit_frailty(old_disks).params["beta"]
fits["shape borrowed, disks differ"] = ru.fit_frailty(disks, fixed={"beta": old_shape_within_disk})
fits["with the bad disk"] = ru.fit(blades + disk(bad_run))
fits["with the bad disk, disks differ"] = ru.fit_frailty([*disks, disk(bad_run)])

# %% [markdown]
# Each estimate gets a *confidence interval*, the range that the data allow if that method's assumptions are right. It
# is [calibrated](abernethy_1985.ipynb#When-does-a-lower-bound-need-more-care?) for few failures wherever the package
# can do that. A line through ranks has no interval.


# %% tags=["open"]
def b1_interval(name):
    if name == "line through ranks":
        return np.nan, np.nan
    method = "lr" if fits[name].calibration_refusal() else "calibrated"
    return fits[name].interval("B1", level, method, seed=seed)


found = {}
for name, fit in fits.items():
    found[name] = [fit.params["beta"], fit.b_life(1), *b1_interval(name)]
results = pd.DataFrame(found, index=["shape", "b1", "low", "high"]).T


def rounded_down(age):
    return int(age // 100 * 100)


signed = rounded_down(results.low["with the bad disk, disks differ"])

# %% jupyter={"source_hidden": true}
rows = {}
for name, row in results.iterrows():
    rows[name] = {"shape": number(row["shape"], 2), "B1 life (s)": row.b1, "interval": "none"}
    if name != "line through ranks":
        rows[name]["interval"] = (row.low, row.high)
table(rows, f"Every method, with {percent(level)} intervals. That for the first borrowed shape is not calibrated.")

# %% [markdown]
# ## Which choices matter?
#
# We measure each choice by the factor by which it moves the estimate, with the model otherwise unchanged.

# %% tags=["open"]
ratio = results.b1 / results.b1["between inspections"]
factor = np.maximum(ratio, 1 / ratio)
by_placing = factor[factor.index.str.startswith("dated")].max()
by_ranks = factor["line through ranks"]
by_borrowing = factor["old blade's shape borrowed"]
by_disks = factor["disks differ"]
by_borrowing_if_differ = results.b1["shape borrowed, disks differ"] / results.b1["disks differ"]
by_bad_disk_if_alike = factor["with the bad disk"]
by_bad_disk = results.b1["disks differ"] / results.b1["with the bad disk, disks differ"]

longest_run = runs.test_time.max()
loss_by_borrowing = fits["between inspections"].loglik - fits["old blade's shape borrowed"].loglik

# %% jupyter={"source_hidden": true}
choices = {
    "dating the cracks, at worst": [by_placing, None],
    "a line through ranks": [by_ranks, None],
    "letting disks differ": [by_disks, None],
    "leaving out the bad disk": [by_bad_disk_if_alike, by_bad_disk],
    "borrowing the old blade's shape": [by_borrowing, by_borrowing_if_differ],
}
rows = {
    choice: dict(zip(["blades independent", "disks differ"], pair, strict=True)) for choice, pair in choices.items()
}
table(rows, "The factor by which each choice moves the B1 life, under each model.")
unlucky_draw = draws[95].b_life(1) / results.b1["between inspections"]
bound_lost = 1 - results.low["disks differ"] / results.low["between inspections"]
placed_shapes = results["shape"].filter(like="dated")
say(f"""**Placing the cracks matters little at the B1 life, which lies among the ages tested.** But the placements give
shapes from {placed_shapes.min():.1f} to {placed_shapes.max():.1f}, so they disagree about earlier and later lives.
And one random draw in twenty lengthens the B1 life by {unlucky_draw - 1:.0%} or more.""")

borrowed_b1 = results.b1["old blade's shape borrowed"]
say(f"""**A borrowed shape errs on the unsafe side here.** The old blade's {old_shape:.2f} puts the B1 life at
{number(borrowed_b1)} s, where the longest run was {longest_run:,g} s. If blades are independent, it lowers the
logarithm of the likelihood by {loss_by_borrowing:.1f}, where 2 would be notable.""")

say(f"""**Letting disks differ lowers the bound by {bound_lost:.0%}**, because the evidence is {len(disks)} disks and
not {blades.units:,} blades.""")

# %% jupyter={"source_hidden": true}
estimates = {}
colours = []
for name, row in results.iterrows():
    estimates[name] = (row.b1, row.b1, row.b1) if name == "line through ranks" else (row.b1, row.low, row.high)
    colours.append(plots.BLUE if "disks differ" in name else plots.GREY)
ax = plots.intervals(estimates, "B1 life (s)", log=True, colours=colours, ax=plots.axes(height=4.8))
ax.set_xlim(left=max(signed, 100) / 1.4)
plots.reference_line(ax, x=signed, label=f"we would sign {signed:,} s")
ax.set_ylim(top=-1.2)
assumptions_matter_most = min(by_borrowing_if_differ, by_bad_disk) > max(by_placing, by_ranks)
if assumptions_matter_most:
    ax.figure.suptitle("A borrowed shape or one omitted disk matters more than the way of fitting")
else:
    ax.figure.suptitle(
        f"The same blades have a B1 life of {number(results.b1.min())} s to {number(results.b1.max())} s"
    )
report.lead(
    ax,
    f"Each dot is an estimate from the same {len(disks)} disks, and its bar is a {percent(level)} confidence interval. "
    "The first method uses only that each crack came between two inspections; the next five invent a time for it. "
    "Grey methods assume that blades crack independently, and blue ones let disks differ.",
    alt="Twelve estimates. Most agree; a borrowed shape lies above them, and the bad disk pulls them down.",
)

# %% [markdown]
# ## Which figure would we sign?
#
# We would sign a lower bound and not an estimate, from the model that the data support. That model uses the intervals
# as they are, estimates its own shape, and lets disks differ. We would keep the bad disk. One disk [can't
# show](rheinfurth_1985.ipynb#Why-was-the-odd-disk-so-bad?) that the lack of smoothing was the cause, so nothing in the
# records says that it won't happen again.

# %% tags=["open"]
chosen = fits["with the bad disk, disks differ"]
signed_if_explained = rounded_down(results.low["disks differ"])
disks_cracked = 1 - chosen.batch_reliability(signed)
disk_b1 = optimize.brentq(lambda age: chosen.batch_reliability(age) - 0.99, 0, chosen.b_life(1))

# %% jupyter={"source_hidden": true}
say(f"""That gives **{signed:,} s**, the lower end of the {percent(level)} interval, rounded down. If an examination
of the bad disk found its cause, and the cause were removed, we would sign {signed_if_explained:,} s.

The figure is for a blade. By that age, an estimated {percent(disks_cracked)} of disks have at least one crack. If a
single crack is a hazard, the limit must be set for the disk: an estimated 1% of disks have one by
{number(disk_b1)} s. Rheinfurth's report gives lower bounds than Patil's because it has fewer disks.""")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## The seed and versions

# %% jupyter={"source_hidden": true}
headline = f"""How the cracks are dated or the line is fitted typically moves the B1 life by
{max(by_placing, by_ranks) - 1:.0%} or less. Once disks may differ, borrowing the old design's Weibull shape (how fast
risk grows with age) multiplies it by {by_borrowing_if_differ:.1f}, and leaving out one bad disk by
{by_bad_disk:.1f}."""
command = f"reliab fit data/blades/{joined} --batch-size 78 --level {level:g} --seed {seed}"
report.finish(
    [f"The methods put the B1 life anywhere from {number(results.b1.min())} s to {number(results.b1.max())} s."],
    headline=headline,
    advice=f"""Sign for a blade's B1 life of {signed:,} s: the lower bound from `{command}`, rounded down. That is no
    limit for a disk, since about {percent(disks_cracked)} of disks have a crack by then.""",
)
