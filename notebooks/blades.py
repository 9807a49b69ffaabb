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
from reliab_utils.report import Report, attempt, number, percent, say, span, table

report = Report("blades", globals())
report.opening()

# %% [markdown]
# ## What are the records?
#
# [Rheinfurth](rheinfurth_1985.ipynb) listed the disks in 1985, and [Patil](patil_1986.ipynb) gave a longer list a year
# later. A crack was found only at an inspection. Rheinfurth also marks one disk whose blades were never smoothed. Patil
# doesn't list it, or say which of his runs were smoothed. We take all to be, and each run to be a separate disk.
#
# In the code, names such as `level` are [this run's assumptions](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd

import reliab_utils as ru

BLADES = 78  # on a disk

cracked = report.read("rheinfurth_1985/table2a.csv")
clean = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
later = report.read("patil_1986/appendix2.csv")
later = later.assign(inspection_time=later.inspection_1, test_time=later.censoring_time)
lists = {"rheinfurth": pd.concat([cracked[cracked.blended], clean]), "patil": later}


def with_unsmoothed(rows):
    joined = pd.concat([rows, cracked[~cracked.blended]], ignore_index=True)
    return joined[["cracks", "inspection_time", "test_time"]]


def disk(run):
    lower = np.array([run.inspection_time, run.test_time])
    upper = np.array([run.test_time, np.inf])
    count = np.array([run.cracks, BLADES - run.cracks])
    return ru.LifeData(lower[count != 0], upper[count != 0], count[count != 0])


def disks_of(rows):
    return [disk(run) for run in rows.itertuples()]


every_run = with_unsmoothed(lists[records])
smoothed = disks_of(lists[records])
every_disk = disks_of(every_run)

# %% jupyter={"source_hidden": true}
rows = {}
for name, each in {"smoothed": lists[records], "all": every_run}.items():
    rows[name] = {
        "disks": len(each),
        "disks with a crack": np.count_nonzero(each.cracks),
        "cracks": each.cracks.sum(),
    }
table(rows, "The records. They can't say how common bad disks are in a fleet.")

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


def dated(where, some_disks=smoothed):
    return [ru.place_failures(each, where, rng) for each in some_disks]


evenly_dated = dated("even", every_disk)
fits = {}
for name, model in models.items():
    found = fits[name] = {"between inspections": model(smoothed)}
    for words, where in dates.items():
        found[f"dated {words}"], _ = attempt(model, dated(where))  # None: no estimate
    draws = [attempt(model, dated("random"))[0] for _ in range(41)]
    draws = sorted(filter(None, draws), key=lambda fit: fit.b_life(1))
    found["dated at random"] = draws[len(draws) // 2]

    old_shape = model(disks_of(old_runs)).params["beta"]
    found["old blade's shape borrowed"] = model(smoothed, {"beta": old_shape})
    found["unsmoothed disk counted"] = model(every_disk)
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
    f"""What each choice does, with blades independent and with disks that differ. Lives
    are multiples of those in the first row, whose B1 lives are {first_row[0]} s and
    {first_row[1]} s. B0.1 is the age by which 0.1% have cracked. The random dates are
    the middle draw of 41. A blank has no estimate.""",
)

# %% [markdown]
# The data fix the share cracked at the ages tested, and the B1 life lies among those ages. So dating the cracks, which
# tilts the curve about that point, changes the shape more than the B1 life. It matters more where inspections are
# [further apart](abernethy_1985.ipynb#Does-it-matter-where-a-failure-is-placed?), as they were for the old blades. A
# borrowed shape tilts the curve much further, and so lengthens one life while it shortens another.
#
# ## Which figure would we sign?
#
# We would sign a *lower bound*, the least life that the data allow at a stated confidence, and not an estimate. It
# should use the intervals as they are, estimate its own shape, and let disks differ. It should count the unsmoothed
# disk: one disk [can't show](rheinfurth_1985.ipynb#Does-one-disk-change-the-diagnosis?) that the lack of smoothing was
# the cause, so nothing in the records says that it won't happen again.
#
# Two things are still open, and we take the least bound over both. One is how disks vary. Three *families* of
# distribution are in common use. Under the gamma, some disks are nearly immune. Under the inverse Gaussian, none is,
# but a few are very bad. The lognormal lies between. We count those whose log-likelihood is within 3 of the best. The
# inverse Gaussian's bound also allows for rare disks far worse than any yet seen, unless the data rule those out.
#
# The other is that Patil lists a few running times both as a cracked run and as a clean one. Each pair may be two
# disks, or one disk counted twice.

# %% tags=["open"]
families = {}
for name in ("gamma", "lognormal", "inverse_gaussian"):
    families[name] = ru.fit_frailty(every_disk, family=name)


def bound(fit, method=None, seed=seed):
    return fit.interval("B1", level, method, side="lower", seed=seed)[0]


has_crack = every_run.cracks > 0
twice = ~has_crack & every_run.test_time.isin(every_run.test_time[has_crack])
chosen = differing(every_disk)
each_once = differing(disks_of(every_run[~twice]))

seeds = range(seed, seed + 5)  # a bound is simulated, so we take the least of several
bounds = {
    "every run": [bound(chosen, seed=s) for s in seeds],
    f"without {twice.sum()} clean runs": [bound(each_once, seed=s) for s in seeds],
}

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
    f"""The three families, with {percent(level)} lower bounds. A higher log-likelihood
    is a better fit. A plain bound is too hopeful when cracked disks are few, and a
    calibrated one is corrected for that, and for the unseen bad disks.""",
)
table(
    {name: {"calibrated bound": span(each)} for name, each in bounds.items()},
    "The two readings of the runs: the least bound over the families, from five seeds.",
)

note = f"It rests on Patil's {len(later)} disks and the unsmoothed one."
if records == "rheinfurth":
    note = f"""It is from Rheinfurth's shorter list of {len(every_run)} disks, and not
    from the fullest record."""
if assumed:
    note += f" It holds only if they vary by the {family.replace('_g', ' G')} family."
blade_life = report.sign(
    "blade",
    np.min(list(bounds.values())),
    what="A redesigned blade's B1 life",
    unit="s",
    level=level,
    note=note,
    records="" if assumed else report.save("disks", every_run),
    options=f"--batch-size {BLADES} --seed {seed}",
)
note = """Don't use the blade's. A disk's first crack comes far sooner, too early for
these tests to bound."""
report.sign(
    "disk", None, what="A whole disk's B1 life", unit="s", level=level, note=note
)

# %% [markdown]
# [Rheinfurth's page](rheinfurth_1985.ipynb#What-life-would-we-plan-on?) shows why a disk gets no figure. The project's
# `docs/error-rates.md` gives, under "Batches", how often this kind of bound is too high in simulated tests like these.
#
# ## Why does the shorter list give less?
#
# Rheinfurth's list alone gives a lower figure. Either the two lists disagree, or that is the cost of having fewer
# disks. To find out, we draw as many disks as he had from Patil's list at random, and add the unsmoothed one, as he
# does. We fit the inverse Gaussian, the most cautious family, and compare plain bounds, which are quick.


# %% tags=["open"]
def cautious(rows):
    return ru.fit_frailty(disks_of(with_unsmoothed(rows)), family="inverse_gaussian")


shorter = lists["rheinfurth"]
whole = {name: cautious(rows) for name, rows in lists.items()}
subsets = [cautious(later.sample(len(shorter), random_state=rng)) for _ in range(40)]
subset_bounds = np.array([bound(fit, "lr") for fit in subsets])

gaps = np.subtract.outer(shorter.test_time.to_numpy(), later.test_time.to_numpy())
reappears = abs(gaps).min(axis=1) <= 1

# %% jupyter={"source_hidden": true}
rows = {}
for name, fit in whole.items():
    rows[f"{name.title()}'s list"] = {
        "disks": len(fit.batches),
        "B1 life (s)": fit.b_life(1),
        "plain bound": bound(fit, "lr"),
        "calibrated bound": bound(fit),
    }
rows["drawn from Patil's, median"] = {
    "disks": len(shorter) + 1,
    "B1 life (s)": np.median([fit.b_life(1) for fit in subsets]),
    "plain bound": np.median(subset_bounds),
}
table(rows, "The two lists, and the random draws, each with the unsmoothed disk.")
as_low = np.sum(subset_bounds <= bound(whole["rheinfurth"], "lr"))
say(f"""Of the {len(subsets)} draws, {as_low} give a plain bound no higher than
Rheinfurth's. Of his {len(shorter)} smoothed runs, {reappears.sum()} are in Patil's list
with the same running time, to a second.""")

# %% [markdown]
# So, on the printed tables, the lower figure is simply what fewer disks cost: the two estimates are close, and his
# bound is an ordinary one for a list of that size. Patil's list repeats most of the earlier runs, with no further
# running, and adds others. The lists agree, and we sign from the longer.

# %% jupyter={"source_hidden": true}
ways = {
    "gamma": "some disks nearly immune (gamma)",
    "lognormal": "some good, some bad (lognormal)",
    "inverse_gaussian": "a few very bad (inverse Gaussian)",
}
groups = {
    "smoothed disks, taken as alike": {
        "Rheinfurth's and Patil's method": plain["between inspections"],
        "cracks spread evenly between inspections": plain["dated evenly"],
        "if risk grew with age as in the old design": plain[
            "old blade's shape borrowed"
        ],
    },
    "smoothed disks, which may differ": {
        "smoothed disks, allowed to differ": fits["disks differ"]["between inspections"]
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
    f"""Each dot is one method's estimate. With {percent(level)} confidence, the life is
    above the left end of its bar. The green rows are three ways in which disks may vary.
    Their lowest bound is {number(bound(chosen))} s. It falls further without a few
    runs that may be listed twice, and we sign that.""",
    alt="Seven estimates with their bounds, and a line at the life that we would sign.",
)

answer = f"A B1 life of {blade_life:,g} s." if blade_life else "None that we can show."
if records == "rheinfurth":
    answer += " That is from Rheinfurth's shorter list."
papers_way = number(plain["between inspections"].b_life(1))
ours = span(fit.b_life(1) for fit in chosen.families.values())
report.summarise(
    f"""{answer} The papers' method estimates {papers_way} s, but it leaves out the
    unsmoothed disk and treats the rest as alike. Without those assumptions our models
    estimate {ours} s. We commit to far less, because an estimate from so few cracked disks
    could be much too high.""",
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
