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
# # One set of blades, every method: what life would we sign for?
#
# Rheinfurth and Patil both list tests of a redesigned turbine blade for the Space Shuttle's main engine. Each *disk*
# holds 78 blades, and on one disk their edges were left unsmoothed. We estimate the *B1 life*, the running time by
# which 1% of blades have cracked, in many ways, and then choose a figure to plan on.

# %% tags=["parameters"]
# The assumptions. Change any of them, and then run all the cells.
records = "patil"  # Whose list of disks: "patil", or the shorter "rheinfurth".
family = "any"  # How disks vary: gamma, lognormal, inverse_gaussian or any.
level = 0.9  # The confidence of every bound.
seed = 1986  # For the random dates, and the simulations behind the bounds.

# %% jupyter={"source_hidden": true}
from reliab_utils import plots
from reliab_utils.report import Report, attempt, counted, number, percent, span, table

report = Report("blades", globals())
report.opening()

# %% [markdown]
# ## What are the records?
#
# [Rheinfurth](rheinfurth_1985.ipynb) listed the disks in 1985, and [Patil](patil_1986.ipynb) listed them again with
# another year's running. A crack was found only at an inspection. Rheinfurth also marks one disk whose blades were
# never smoothed, and prints his fit both with and without it. Patil doesn't list it, or say which of his runs were
# smoothed. We take all to be, and each run to be a separate disk.
#
# In the code, `report.read` loads a table, and names such as `level` are [this run's
# assumptions](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd

import reliab_utils as ru

BLADES = 78  # on a disk

cracked = report.read("rheinfurth_1985/table2a.csv")
clean = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
if records == "patil":
    runs = report.read("patil_1986/appendix2.csv")
    runs = runs.assign(inspection_time=runs.inspection_1, test_time=runs.censoring_time)
else:
    runs = pd.concat([cracked[cracked.blended], clean])
fullest = pd.concat([runs, cracked[~cracked.blended]], ignore_index=True)
fullest = fullest[["cracks", "inspection_time", "test_time"]]


def disks_of(rows):
    """For each disk, its cracked blades and then its survivors."""
    disks = []
    for run in rows.itertuples():
        lower = np.array([run.inspection_time, run.test_time])
        upper = np.array([run.test_time, np.inf])
        count = np.array([run.cracks, BLADES - run.cracks])
        kept = count != 0
        disks.append(ru.LifeData(lower[kept], upper[kept], count[kept]))
    return disks


disks = disks_of(runs)

# %% jupyter={"source_hidden": true}
rows = {}
for name, each in {"listed": runs, "with the unsmoothed disk": fullest}.items():
    rows[name] = {
        "disks": len(each),
        "disks with a crack": np.count_nonzero(each.cracks),
        "cracks": each.cracks.sum(),
    }
table(
    rows, "The records. The second row joins two lists, so it gives no fleet's rates."
)

# %% [markdown]
# ## Which choices matter?
#
# Every method fits a *Weibull* life, whose *shape* says how fast the risk grows with age. Most seek the greatest
# *likelihood*, which is the probability of what was seen. Both papers take blades to crack independently, but [cracks
# bunch on some disks](rheinfurth_1985.ipynb#Do-the-blades-on-a-disk-crack-independently?). A *frailty* model gives each
# disk its own level of risk. We try each choice under both models, so that like is compared with like.

# %% tags=["open"]
assumed = None if family == "any" else family


def pooled(some_disks):
    """All their blades as one sample, with no record of which shared a disk."""
    return sum(some_disks[1:], start=some_disks[0])


def independent(some_disks, fixed=None):
    return ru.fit(pooled(some_disks), fixed=fixed)


def differing(some_disks, fixed=None):
    return ru.fit_frailty(some_disks, fixed, assumed)


models = {"blades independent": independent, "disks differ": differing}

# %% [markdown]
# Rheinfurth uses only what was seen: that each crack came between two inspections.
# [Abernethy](abernethy_1985.ipynb#Does-it-matter-where-a-failure-is-placed?) and
# [Patil](patil_1986.ipynb#Can-random-failure-times-stand-in-for-the-inspections?) also *date* each failure, at an
# invented time within its interval. [Gray](gray_1985.ipynb#How-does-the-handbook's-method-work?) draws a line through
# the ranks of such times. That paper also recommends borrowing the shape from an earlier design, which here is
# Rheinfurth's old blade.

# %% tags=["open"]
old_runs = report.read("rheinfurth_1985/table1.csv").assign(inspection_time=0)
rng = np.random.default_rng(seed)
dates = {"midway": "middle", "at the end": "right", "evenly": "even"}


def dated(where, some_disks=disks):
    return [ru.place_failures(disk, where, rng) for disk in some_disks]


evenly_dated = dated("even", disks_of(fullest))
fits = {}
for name, model in models.items():
    found = fits[name] = {"between inspections": model(disks)}
    for words, where in dates.items():
        found[f"dated {words}"], _ = attempt(model, dated(where))  # None: no estimate
    draws = [attempt(model, dated("random"))[0] for _ in range(41)]
    draws = sorted(filter(None, draws), key=lambda fit: fit.b_life(1))
    found["dated at random"] = draws[len(draws) // 2]

    old_shape = model(disks_of(old_runs)).params["beta"]
    found["old blade's shape borrowed"] = model(disks, {"beta": old_shape})
    found["unsmoothed disk counted"] = model(disks_of(fullest))
    found["that, and dated evenly"], _ = attempt(model, evenly_dated)

plain = fits["blades independent"]
plain["line through ranks"] = ru.fit_ranks(pooled(dated("even")))

# %% jupyter={"source_hidden": true} tags=["rule-assumptions"]
rows = {choice: {} for choice in plain}
for name, found in fits.items():
    for choice, fit in found.items():
        if fit:
            times = fit.b_life([1, 0.1]) / found["between inspections"].b_life([1, 0.1])
            label = name.removeprefix("blades ")
            rows[choice][f"{label}: shape"] = number(fit.params["beta"], 2)
            rows[choice][f"{label}: B1"] = f"× {times[0]:.2f}"
            rows[choice][f"{label}: B0.1"] = f"× {times[1]:.2f}"
first_row = [number(found["between inspections"].b_life(1)) for found in fits.values()]
table(
    rows,
    "What each choice does to the estimates, with blades independent and with disks "
    "that "
    "differ. Lives are multiples of those in the first row, whose B1 lives are "
    f"{first_row[0]} s and {first_row[1]} s. B0.1 is the age by which 0.1% have "
    "cracked. "
    "The random dates are the middle draw of 41. A blank has no estimate.",
)

# %% [markdown]
# The data fix the share cracked at the ages tested, and the B1 life lies among those ages. So dating the cracks, which
# tilts the curve about that point, changes the shape more than the B1 life. That is why Abernethy, who studied the
# shape, found that dating failures at the ends of their intervals matters greatly. A borrowed shape tilts the curve
# much further, and so lengthens one life while it shortens another.
#
# ## Which figure would we sign?
#
# We would sign a *lower bound*, the least life that the data allow at a stated confidence, and not an estimate. It
# should use the intervals as they are, estimate its own shape, and let disks differ. It should count the unsmoothed
# disk: one disk [can't show](rheinfurth_1985.ipynb#Does-one-disk-change-the-diagnosis?) that the lack of smoothing was
# the cause, so nothing in the records says that it won't happen again.
#
# One thing is still open: how disks vary. Three *families* of distribution are in common use. Under the gamma, some
# disks are nearly immune. Under the inverse Gaussian, none is, but a few are very bad. The lognormal lies between. We
# take the least bound among the families that the data allow, which are those whose log-likelihood is within 3 of the
# best.

# %% tags=["open"]
families = {}
for name in ("gamma", "lognormal", "inverse_gaussian"):
    families[name] = ru.fit_frailty(disks_of(fullest), family=name)


def bound(fit, method=None):
    return fit.interval("B1", level, method, side="lower", seed=seed)[0]


chosen = differing(disks_of(fullest))
seeds = range(seed, seed + 10)  # a bound is simulated, so we take the least of ten
least_b1 = min(chosen.interval("B1", level, side="lower", seed=s)[0] for s in seeds)

# %% jupyter={"source_hidden": true}
rows = {}
for name, fit in families.items():
    rows[name.replace("_g", " G")] = {
        "log-likelihood": f"{fit.loglik:.2f}".replace("-", "−"),
        "counted": name in chosen.families,
        "B1 life (s)": fit.b_life(1),
        "plain bound": bound(fit, "lr"),
        "calibrated bound": bound(fit),
    }
table(
    rows,
    f"The three families, with {percent(level)} lower bounds. A higher log-likelihood "
    "is "
    "a better fit. A plain bound is too hopeful when cracks and cracked disks are few, "
    "and a calibrated one is corrected for that.",
)

note = f"It uses {len(fullest)} disks, and may be too high if bad ones went unreported."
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
    records="" if assumed else report.save("disks", fullest),
    options=f"--batch-size {BLADES} --seed {seed}",
)

# %% [markdown]
# That rule has been tried on simulated tests of 68 disks, 200 for each family. At a stated 90%, its bound was too high
# in 2.5% of them under the gamma, 11% under the lognormal and 8% under the inverse Gaussian
# (`benchmarks/batch_rates.py`).
#
# Three doubts about the records remain, and no bound allows for them. Patil omits one bad disk, so he may have omitted
# later ones, and only Rheinfurth's shorter list is known to include such a disk. Patil lists some running times both as
# a cracked run and as a clean one, which may be one disk counted twice. And an examination of the unsmoothed disk might
# find a cause that can be removed. The first doubt matters most for safety: Rheinfurth's list alone gives a lower
# figure. We prefer Patil's for its further year of running, and so trust that he left out no other bad disk.

# %% tags=["open"]
has_crack = fullest.cracks > 0
listed_twice = ~has_crack & fullest.test_time.isin(fullest.test_time[has_crack])
doubts = {
    "every disk": fullest,
    "Rheinfurth's list alone": pd.concat([cracked, clean]),
    "without those clean runs": fullest[~listed_twice],
    "without the unsmoothed disk": runs,
}
bounds = {name: bound(differing(disks_of(rows))) for name, rows in doubts.items()}

# %% jupyter={"source_hidden": true}
table(
    {name: {"lower bound on the B1 life (s)": each} for name, each in bounds.items()},
    "The bound from one seed. The third row drops "
    f"{counted(listed_twice.sum(), 'run')}.",
)

# %% [markdown]
# That figure is for a blade. A disk's first crack comes much sooner, and [these few disks support no useful
# bound](rheinfurth_1985.ipynb#What-life-would-we-plan-on?) on the age by which 1% of disks have one.

# %% jupyter={"source_hidden": true}
report.sign(
    "disk",
    None,
    what="A whole disk's B1 life",
    unit="s",
    level=level,
    note=f"""Don't use the blade's figure: the first crack among a disk's
    {BLADES} blades comes far sooner.""",
)

ways = {
    "gamma": "some disks nearly immune (gamma)",
    "lognormal": "some good, some bad (lognormal)",
    "inverse_gaussian": "a few very bad (inverse Gaussian)",
}
groups = {
    "smoothed disks, taken as alike": {
        "Rheinfurth's and Patil's method": plain["between inspections"],
        "cracks spread evenly between inspections": plain["dated evenly"],
        "if they aged as the old blades did": plain["old blade's shape borrowed"],
    },
    "smoothed disks, which may differ": {
        "some disks worse than others": fits["disks differ"]["between inspections"]
    },
    "all disks, which may differ": {ways[name]: families[name] for name in ways},
}
estimates = {}
colours = []
key = dict(zip(groups, [plots.GREY, plots.BLUE, plots.GREEN], strict=True))
for group, members in groups.items():
    for name, fit in members.items():
        estimates[name] = (fit.b_life(1), *fit.interval("B1", 2 * level - 1, seed=seed))
        colours.append(key[group])
ax = plots.axes(height=4.2)
plots.intervals(estimates, "A blade's B1 life (s)", log=True, colours=colours, ax=ax)
if blade_life:
    ax.set_xlim(left=min(ax.get_xlim()[0], blade_life / 1.2))
    plots.reference_line(ax, x=blade_life, label=f"we would sign {blade_life:,g} s")
ax.set_ylim(top=-1.2)
for group, colour in key.items():
    ax.plot([], [], "o-", color=colour, label=group)
ax.figure.legend(loc="outside lower center", ncols=3, columnspacing=1, handlelength=1.2)
report.lead(
    ax,
    "Each dot is an estimate of the same blades' life. Its bar starts at the lower "
    "bound "
    f"and ends at the upper, each with {percent(level)} confidence. The green rows are "
    "three ways in which disks may vary. We sign the lowest of their bounds.",
    alt="Seven estimates with their bounds, and a line at the life that we would sign.",
)

answer = f"A B1 life of {blade_life:,g} s." if blade_life else "None that we can show."
papers_way = number(plain["between inspections"].b_life(1))
ours = span(fit.b_life(1) for fit in chosen.families.values())
report.summarise(
    f"""{answer} The papers' method, which takes the smoothed disks alone and as all
    alike, estimates {papers_way} s. Counting every disk, and allowing that some are
    worse, we estimate {ours} s. We sign a lower bound, not an estimate.""",
    "Plan on the bound below. If one cracked blade is a hazard, inspect the disks.",
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## The seed and versions

# %% jupyter={"source_hidden": true}
lives = [fit.b_life(1) for found in fits.values() for fit in found.values() if fit]
report.finish([f"The methods' estimates of the B1 life run from {span(lives)} s."])
