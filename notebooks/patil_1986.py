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
# # Patil 1986: how long do engine controllers and turbine blades last?
#
# S. A. Patil, [*Statistical Analysis of Failure Data on Controllers and SSME Turbine Blade
# Failures*](https://ntrs.nasa.gov/search?q=N87-16776), NASA report N87-16776, 1986.
#
# The Space Shuttle's main engine has an electronic controller, which works while either of its two *channels* does. It
# also has turbine *disks*, each of which holds 78 blades. From records of failures, the paper gives a controller and a
# blade a *B1 life*, the age by which 1% have failed.

# %% tags=["parameters"]
# The assumptions. Change any of them, and then run all the cells.
level = 0.9  # The confidence of our bounds and intervals.
channels = 2  # Channels in a controller, of which one must work.
log_covers = "channel"  # What a logged failure is: channel, controller or stoppage.
blades_per_disk = 78  # Blades on one disk.
hours = "lives"  # Are a controller's times separate "lives", or "meter" readings?
controller_model = "weibull"  # The curve for the controllers' lives.
crack_times = "intervals"  # Or put each crack at its interval's "middle" or "right".
disks_differ = False  # Judge the blades' life by a model in which disks differ?
with_odd_disk = False  # Also count the unsmoothed disk that the paper omits?
family = "any"  # How disks vary: gamma, lognormal, inverse_gaussian or any.
repeats = 1000  # Of his quicker method.
seed = 1986  # For those repeats, and the simulations behind the bounds.

# %% jupyter={"source_hidden": true}
from reliab_utils import plots
from reliab_utils.report import (
    Report,
    attempt,
    counted,
    number,
    percent,
    rate,
    show,
    span,
    table,
)

report = Report("patil_1986", globals())
report.opening()

# %% [markdown]
# ## What happened to the controllers?
#
# The paper lists each controller's failure times, and the hours that it had then run without failing. A unit that is
# still running is a *survivor*, and tells us only that its life is longer than its age. The paper takes every entry as
# a separate life, as if each repair made a controller new.
#
# The times are less firm than they look. Section 5.1 says that they are themselves estimates, worked out from totals of
# factory and field testing, and no bound here allows for that. And where a controller failed more than once, its times
# are listed in rising order. They may have been sorted, or they may be readings of an hour meter, in which case the
# lives are their differences.
#
# In the code, `report.read` loads a table of the paper, and `report.published` gives a number that it prints. Names
# such as `hours` are [this run's assumptions](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import reliab_utils as ru

log = report.read("appendix1.csv")
differences = log.failure_time.groupby(log.controller).diff().fillna(log.failure_time)
failure_times = {"lives": log.failure_time.dropna(), "meter": differences.dropna()}
running = log.censoring_time.dropna().to_numpy()
survivors = running[running > 0]

failed = failure_times[hours].to_numpy()
controllers = ru.LifeData.from_times(failed, survivors)

# %% jupyter={"source_hidden": true} tags=["story"]
show(
    plots.histories(controllers, unit="h", ax=plots.axes(height=4)),
    "Each line is one life of a controller, which ends in a failure or is still "
    "running.",
    alt="Horizontal lines sorted by length, each ending in a cross or an arrow.",
)

# %% [markdown]
# ## Does a Weibull curve fit the controllers?
#
# The *reliability* $R(t)$ is the chance of lasting beyond age $t$. The paper fits a *Weibull* curve, the usual model of
# how failures mount with age:
#
# $$R(t) = e^{-\lambda t^\beta}.$$
#
# The *rate* $\lambda$ sets how soon units fail. The *shape* $\beta$, which is the slope of a Weibull plot, says whether
# they wear out: above 1 the risk of failing rises with age, and at 1 it stays level. The estimates are the values that
# make the records most probable. That probability is the *likelihood*, and both failures and survivors enter it.
#
# With $r$ failures, the paper reduces the search to one equation in $\beta$, its equation 41, after which $\lambda$
# follows. The sums run over all units unless they are marked.
#
# $$\frac{1}{\beta} + \frac{1}{r} \sum_{\text{failed}} \ln t - \frac{\sum t^\beta \ln t}{\sum t^\beta} = 0,
# \qquad \lambda = \frac{r}{\sum t^\beta}.$$

# %% tags=["open"]
all_ages = controllers.lower
r = len(failed)


def equation_41(beta):
    weighted_log = np.average(np.log(all_ages), weights=all_ages**beta)
    return 1 / beta + np.log(failed).mean() - weighted_log


beta_by_hand = optimize.brentq(equation_41, 0.1, 10)
rate_by_hand = r / np.sum(all_ages**beta_by_hand)


def rate_of(life):
    """The package gives a characteristic life η in place of the rate."""
    return life.params["eta"] ** -life.params["beta"]


fit = ru.fit(controllers)
assert np.isclose(beta_by_hand, fit.params["beta"])
assert np.isclose(rate_by_hand, rate_of(fit), atol=0)

# %% jupyter={"source_hidden": true} tags=["story"]
shapes_allowed = span(fit.interval("beta", level, seed=seed))
shape_interval = f"Its {percent(level)} confidence interval is {shapes_allowed}."
show(
    plots.probability(fit, level=level, unit="h", ax=plots.axes(height=3.6), seed=seed),
    "A Weibull plot of the controllers, whose axes make a Weibull a straight line. The "
    "points assume no model, and the band is the range that the data allow. The "
    "shape is "
    f"{number(beta_by_hand)}. {shape_interval}",
    alt="Points rising along a straight line inside a band that widens at early ages.",
)

# %% [markdown]
# The paper checks the fit with a *chi-square test*, which sorts failures into classes of age and compares each count
# with what the model expects. It doesn't print its classes, so we make our own, each expecting the same number. The
# *p-value* is the chance of so large a mismatch if the model is right.


# %% tags=["open"]
def expected_beyond(age, count):
    """The failures that the fit expects of all running up to an age, less a count."""
    return fit.cumulative_hazard(np.minimum(all_ages, age)).sum() - count


def chi_square_p(classes):
    counts_below = np.arange(1, classes) * r / classes
    oldest = all_ages.max()
    cuts = [optimize.brentq(expected_beyond, 0, oldest, args=n) for n in counts_below]
    observed, _ = np.histogram(failed, [0, *cuts, np.inf])
    return stats.chisquare(observed, ddof=1).pvalue


chi_square = [chi_square_p(classes) for classes in (4, 5, 6)]
accepted = min(chi_square) > 0.05  # the paper's own limit

# %% jupyter={"source_hidden": true} tags=["story"]
edges = np.linspace(0, np.ceil(all_ages.max() / 500) * 500, 10)
expected = np.diff([expected_beyond(edge, 0) for edge in edges])
ax = plots.axes("Age at failure (h)", "Failures", height=3)
ax.hist(failed, edges, color=plots.COLOURS[5], edgecolor="white", label="observed")
ax.stairs(expected, edges, color=plots.ORANGE, lw=2, label="expected by the fit")
ax.legend()
show(
    ax,
    "His Figure iv, the histogram of failures, in classes of our own. With four to six "
    "classes of equal expectation, the p-value is at least "
    f"{min(chi_square):.2f}. He accepts a fit above 0.05.",
    alt="A histogram of the ages at failure, with the expected counts drawn as steps.",
)

# %% [markdown]
# ## What does a logged failure mean?
#
# A controller works while either channel does, so the paper takes its reliability as $2R - R^2$. That is right if the
# log follows **one channel**, and the channels are independent. But the log is kept by controller. Each entry may be
# the **first of two** running channels to fail, in which case the other was a survivor at that age. Or an entry may
# have **stopped the whole controller**. The paper doesn't say, so we work out all three.
#
# We judge its B1 life as a calculation, so it holds if ours is within 1%, as for any printed number.


# %% tags=["open"]
def controller_if(covers):
    units = 1 if covers == "stoppage" else channels
    watched = units if covers == "controller" else 1  # channels behind each entry
    others = [*np.repeat(survivors, watched), *np.repeat(failed, watched - 1)]
    life = ru.fit(ru.LifeData.from_times(failed, others), controller_model)
    return ru.System(life, units, needed=1)


def agrees(ours, claim):
    return bool(abs(ours / report.published(claim) - 1) <= 0.01)


readings = {name: controller_if(name) for name in ("channel", "controller", "stoppage")}
controller = readings[log_covers]
channel = controller.life
b1_agrees = agrees(controller.b_life(1), "controllers.b1")


# %% jupyter={"source_hidden": true}
def error(figure, reference):
    direction = "long" if figure > reference else "short"
    return f"{abs(figure / reference - 1):.0%} too {direction}"


meanings = {
    "channel": "the records follow one given channel",
    "controller": "they list the first channel to fail",
    "stoppage": "each failure stopped a controller",
}
his_controller_b1 = report.published("controllers.b1")
controller_error = error(his_controller_b1, controller.b_life(1))
outcome = "passes" if accepted else "fails"
finding = f"The curve {outcome} a test of fit"
if b1_agrees:
    finding += f""", and we get his figure. But if each recorded failure stopped a whole
    controller, the B1 life is {number(readings["stoppage"].b_life(1), 2)} h."""
else:
    finding += f""". This run gives {number(controller.b_life(1))} h, by which his B1
    life is {controller_error}."""
report.conclude(
    "controllers",
    [accepted, b1_agrees],
    finding,
    key=f"B1 life {number(controller.b_life(1))} h",
    condition="as he reads the records" if accepted and b1_agrees else "",
)

# %% jupyter={"source_hidden": true} tags=["story"]
ages = np.linspace(0, all_ages.max(), 200)
ax = plots.axes("Age (h)", "The controller's reliability", height=3.8, ylim=(0, 1))
for (name, system), style in zip(readings.items(), ("-", "--", ":"), strict=True):
    label = f"{meanings[name]}: B1 life {number(system.b_life(1))} h"
    ax.plot(ages, system.reliability(ages), style, label=label)
ax.figure.legend(loc="outside upper center")
show(
    ax,
    "Three readings of the same log. The solid curve is the paper's, and redraws his "
    "Figure v. These are estimates.",
    alt="Three curves of reliability, each falling with age from 1.",
)

# %% [markdown]
# ## What happens if the survivors are ignored?
#
# The paper sets its mean life beside a much shorter one from a "simple exponential model", in which the risk of failing
# stays level. That figure is just the average age of the failures. To see whether the gap comes from the model or from
# leaving the survivors out, we give the exponential the survivors too.

# %% tags=["open"]
failures_only = failed.mean()
with_survivors = ru.fit(controllers, "exponential").mean

log_fit = ru.fit(controllers, controller_model)
lowest_mean, _ = log_fit.interval("mean", level, side="lower", seed=seed)
misleads = True if failures_only < lowest_mean else None  # None: the data can't tell

# %% jupyter={"source_hidden": true}
means = {
    "exponential, failures only": failures_only,
    "exponential, with the survivors": with_survivors,
    f"{controller_model}, with the survivors": log_fit.mean,
}
table(
    {name: {"mean life (h)": mean} for name, mean in means.items()},
    "Three mean lives from the same log.",
)
shortfall = f"{percent(1 - failures_only / log_fit.mean)} too short"
finding = f"Leaving them out makes the controllers' mean life {shortfall}."
if not misleads:
    finding += " But the data allow a mean as low as that."
report.conclude("survivors", misleads, finding, key=shortfall)

# %% [markdown]
# ## Would another curve fit better?
#
# The paper describes five families of curves, and ends by wondering whether the *gamma* would suit the controllers
# better. That was hard to compute in 1986. We fit all five, and score each by *AICc*, which rewards likelihood and
# charges for parameters. Lower is better, and by a common rule of thumb a gap of under 4 doesn't rule a model out.

# %% tags=["open"]
CLEAR_GAP = 4
ranking = ru.rank_models(controllers)
lead = {name: fit.aicc - rival.aicc for name, rival in ranking.fits.items()}
del lead["weibull"]

if max(lead.values()) > CLEAR_GAP:
    another_is_better = True
elif max(lead.values()) < -CLEAR_GAP:
    another_is_better = False
else:
    another_is_better = None

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {}
for name, rival in ranking.fits.items():
    b1 = ru.System(rival, channels, needed=1).b_life(1)
    rows[name.replace("_", " ")] = {
        "AICc behind the best": f"{rival.aicc - ranking.best.aicc:.1f}",
        "channel's mean life (h)": rival.mean,
        "controller's B1 life (h)": b1 if b1 > 0 else "below zero",
    }
table(rows, "The five fits, by the paper's reading of the log.")

# %% jupyter={"source_hidden": true}
ties = counted(
    sum(abs(gap) <= CLEAR_GAP for gap in lead.values()),
    "other family",
    "other families",
)
findings = {
    True: f"The {ranking.best.model} curve does fit clearly better than the Weibull.",
    False: "Every other curve fits clearly worse than the Weibull.",
    None: f"The {r} failures are too few to tell. The Weibull fits about as well as "
    f"{ties}.",
}
report.conclude(
    "gamma",
    another_is_better,
    findings[another_is_better],
    key=f"best: {ranking.best.model}",
)

# %% [markdown]
# ## How long does a turbine blade last?
#
# The blades are the redesigned ones that [Rheinfurth](rheinfurth_1985.ipynb) had studied a year before. Each crack
# appeared at some unknown time between two inspections. The other blades on the disk survived the run.


# %% tags=["open"]
def disk(run):
    lower = np.array([run.inspection_time, run.test_time])
    upper = np.array([run.test_time, np.inf])
    count = np.array([run.cracks, blades_per_disk - run.cracks])
    return ru.LifeData(lower[count != 0], upper[count != 0], count[count != 0])


runs = report.read("appendix2.csv")
runs = runs.assign(inspection_time=runs.inspection_1, test_time=runs.censoring_time)
disks = [disk(run) for run in runs.itertuples()]
inspected = sum(disks[1:], start=disks[0])  # with no record of which shared a disk

# %% jupyter={"source_hidden": true} tags=["story"]
end = runs.test_time
show(
    plots.inspections(end, runs.inspection_time, end, runs.cracks, unit="s"),
    "Each line is a disk. A thick stretch is the time in which one crack appeared, or "
    "the number noted.",
    alt="Horizontal lines sorted by length, a few of them with a thick stretch.",
)

# %% [markdown]
# The likelihood needs no failure times, because a crack between $t_1$ and $t_2$ has probability $R(t_1) - R(t_2)$. The
# paper calls this the *grouped* fit. The author found its peak by trial, and says that this was hard.
#
# He prints a shape, a rate and a B1 life. Any two of them fix the third, and the data fix the best rate for any shape.
# So we can ask whether his three numbers belong together.

# %% tags=["open"]
grouped = ru.fit(inspected)


def weibull(beta, lam):
    return ru.Life("weibull", beta=beta, eta=lam ** (-1 / beta))


def best_at(beta):
    return ru.fit(inspected, fixed={"beta": beta})


his_beta = report.published("grouped.beta")
his_rate = report.published("grouped.lambda")
his_b1 = report.published("grouped.b1")
his_curve = weibull(his_beta, his_rate)


# %% tags=["open", "story"]
def from_his_rate(beta):
    return np.log(rate_of(best_at(beta)) / his_rate)


matched_beta = optimize.brentq(from_his_rate, 1, 3)
curves = {
    "his shape and his rate": his_curve,
    "his shape, with the best rate for it": best_at(his_beta),
    "his rate, at the shape for which it is best": best_at(matched_beta),
    "our fit, at the peak": grouped,
}

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {}
for name, curve in curves.items():
    below_peak = grouped.loglik - curve.log_likelihood(inspected)
    rows[name] = {
        "β": curve.params["beta"],
        "λ": rate_of(curve),
        "ln L below the peak": f"{below_peak:.3f}",
        "B1 life (s)": curve.b_life(1),
    }
table(rows, f"Four curves for the blades. He prints {his_b1:,.0f} s.", digits=4)

# %% [markdown]
# On the printed data, his rate is the best one for a shape that lies all but at the peak. So his search probably
# arrived, and the slip came afterwards: his shape, rate and B1 life contradict each other.
#
# The paper assumes that blades crack independently, though [cracks bunch on some
# disks](rheinfurth_1985.ipynb#Do-the-blades-on-a-disk-crack-independently?). A *frailty* model gives each disk its own
# level of risk. The paper also omits Rheinfurth's one disk of unsmoothed blades. We judge the printed life on the
# paper's own terms, unless `disks_differ`, `with_odd_disk` or `crack_times` says otherwise.

# %% tags=["open"]
earlier = report.read("rheinfurth_1985/table2a.csv")
fullest = pd.concat([runs, earlier[~earlier.blended]], ignore_index=True)
fullest = fullest[["cracks", "inspection_time", "test_time"]]
fullest["cracks"] = fullest.cracks.clip(upper=blades_per_disk)  # for very small disks

assumed = None if family == "any" else family
every_disk = ru.fit_frailty([disk(run) for run in fullest.itertuples()], family=assumed)

if with_odd_disk:
    blade = every_disk
elif disks_differ:
    blade = ru.fit_frailty(disks, family=assumed)
elif crack_times == "intervals":
    blade = grouped
else:
    blade = ru.fit(ru.place_failures(inspected, crack_times))

life_agrees = agrees(blade.b_life(1), "grouped.b1")


# %% jupyter={"source_hidden": true}
b1_error = error(his_b1, grouped.b_life(1))
finding = f"His B1 life is {b1_error}: his data give {number(grouped.b_life(1))} s."
fits = blade.families.values() if blade.model == "frailty" else [blade]
blade_b1 = span(each.b_life(1) for each in fits)
if blade is not grouped:
    finding += f" On this run's assumptions we estimate {blade_b1} s."
elif not agrees(his_curve.b_life(1), "grouped.b1"):
    finding += " Nor does his own curve give his figure."
report.conclude(
    "blades", life_agrees, finding, key=f"B1 life {number(blade.b_life(1))} s"
)

# %% [markdown]
# ## Can random failure times stand in for the inspections?
#
# To avoid that hard search, the paper offers a quicker method. It draws a time for each crack at random within its
# interval, and fits the draws as if they had been observed. It advises averaging over several draws, so we repeat the
# procedure many times. He sets no tolerance, so we ask only that the averages stay within the confidence intervals of
# the grouped fit.

# %% tags=["open"]
rng = np.random.default_rng(seed)
refits = [ru.fit(ru.place_failures(inspected, "random", rng)) for _ in range(repeats)]
draws = [[each.params["beta"], *each.b_life([1, 0.1])] for each in refits]
draws = pd.DataFrame(draws, columns=["beta", "B1", "B0.1"])
average = draws.mean()

within_interval = []
for what in draws:
    low, high = grouped.interval(what, level, seed=seed)
    within_interval.append(low < average[what] < high)

# %% jupyter={"source_hidden": true} tags=["story", "rule-intervals"]
import seaborn as sns

panels = plots.panels(2, sharey=True, height=3, ylabel="Simulated repeats")
marks = {
    "beta": ("Shape β", grouped.params["beta"], report.published("randomized.beta")),
    "B1": (
        "B1 life (s)",
        grouped.b_life(1),
        3600 * report.published("randomized.b1_hours"),
    ),
}
for ax, (column, (label, peak, printed)) in zip(panels, marks.items(), strict=True):
    sns.histplot(
        draws[column], bins=40, element="step", color=plots.COLOURS[5], ax=ax
    ).set_xlabel(label)
    ax.axvline(peak, color="black", label="grouped fit")
    ax.axvline(printed, color=plots.ORANGE, ls="--", label="the paper's draw")
panels[1].legend(loc="upper right")
show(
    panels[0],
    f"His quicker method, repeated {repeats:,} times with simulated failure times.",
    alt="Two histograms, with lines at the grouped fit and at the paper's draw.",
)

# %% [markdown]
# Averaging removes the luck of the draw, but not a bias. A uniform draw supposes that a crack is as likely early in
# an interval as late, which is untrue of parts that wear out. To see what that costs, we simulate the whole test
# programme from the grouped fit, where we know the true shape, and analyse it both ways. No earlier inspection is
# printed for the clean runs, so we give them none. If they had some, this overstates the bias.

# %% tags=["open", "story"]
clean_at = runs.inspection_1.to_numpy()
end = runs.censoring_time.to_numpy()
# A blade cracks before the first inspection, after it, or not at all.
lower = np.column_stack([np.zeros(len(runs)), clean_at, end])
upper = np.column_stack([clean_at, end, np.full(len(runs), np.inf)])
chances = grouped.reliability(lower) - grouped.reliability(upper)

shapes = []
for _ in range(200):
    count = rng.multinomial(blades_per_disk, chances)
    programme = ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])
    by_intervals, _ = attempt(ru.fit, programme)  # None if there is no estimate
    by_shortcut, _ = attempt(ru.fit, ru.place_failures(programme, "random", rng))
    if by_intervals and by_shortcut:
        shapes.append([by_intervals.params["beta"], by_shortcut.params["beta"]])
shapes = pd.DataFrame(shapes, columns=["intervals", "shortcut"])

times_lower = np.sum(shapes.shortcut < shapes.intervals)

# %% jupyter={"source_hidden": true} tags=["story"]
rows = {
    "the truth": grouped.params["beta"],
    "grouped fit, median": shapes.intervals.median(),
    "quicker method, median": shapes.shortcut.median(),
}
table(
    {name: {"shape": shape} for name, shape in rows.items()},
    "Simulated test programmes. The quicker method gives the lower shape in "
    f"{rate(times_lower, len(shapes), level)}.",
)

# %% jupyter={"source_hidden": true}
his_second_b1 = 3600 * report.published("randomized.b1_hours")
shortcut_error = error(average["B1"], grouped.b_life(1))
finding = f"His own try gave a B1 life of {his_second_b1:,.0f} s"
if abs(his_second_b1 / grouped.b_life(1) - 1) <= 0.01:
    finding += ", which is close, by luck"
report.conclude(
    "shortcut",
    all(within_interval),
    f"{finding}. On average the method's B1 life is {shortcut_error}.",
    key=f"B1 life {shortcut_error}",
    condition="within the wide uncertainty" if all(within_interval) else "",
)

# %% [markdown]
# ## What lives would we plan on?
#
# All those lives are estimates. A figure to plan on should be a *lower bound*, the least life that the data allow at a
# stated confidence, and it should not rest on a hopeful reading of the records.
#
# For a controller, the worst reading is that each entry stopped it. The hours may be lives or meter readings, and
# several curves fit about as well as the best, so we take the least bound over all of those. It lies far below the
# first failure, so it rests on the curves' forms, and is a cautious floor that no record confirms.


# %% tags=["open"]
def lower_b1(fit, seed):
    return fit.interval("B1", level, side="lower", seed=seed)[0]


def safe_b1(fit):
    """A bound may be simulated, so we take the least from ten seeds."""
    return min(lower_b1(fit, seed + further) for further in range(10))


candidates = {}
for reading, times in failure_times.items():
    rivals = ru.rank_models(ru.LifeData.from_times(times, survivors))
    for model, rival in rivals.fits.items():
        if rival.aicc <= rivals.best.aicc + CLEAR_GAP:
            candidates[reading, model] = rival

bounds = {key: lower_b1(rival, seed) for key, rival in candidates.items()}
worst = min(bounds, key=bounds.get)

# %% [markdown]
# For a blade, we let disks differ and count the unsmoothed one. [The blades'
# page](blades.ipynb#Which-figure-would-we-sign?) gives the reasons. It also shows that Rheinfurth's shorter list, taken
# alone, gives a lower figure. In preferring the longer one, we trust that Patil left out no other bad disk.
#
# A disk's first crack comes much sooner than a blade's. [Its bound](rheinfurth_1985.ipynb#What-life-would-we-plan-on?)
# is an extrapolation, as the controller's is. At 90% confidence it is also shorter than one launch, so we give none.

# %% tags=["open"]
least_b1 = safe_b1(every_disk)

# %% jupyter={"source_hidden": true}
hours_are = {"lives": "separate lives", "meter": "meter readings"}
rows = {words: {} for words in hours_are.values()}
for (reading, model), bound in bounds.items():
    rows[hours_are[reading]][model] = bound
table(
    rows,
    f"Lower bounds on a controller's B1 life in hours, with {percent(level)} "
    "confidence, "
    "if each entry stopped it. The earliest listed failure is at "
    f"{log.failure_time.min():g}"
    " h, so these rest on the curves' forms.",
)

note = (
    f"It allows that some disks are worse than others. It adds to his {len(runs)} a "
    "bad one that he omits, and may be too high if he omits more."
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
report.sign(
    "disk",
    None,
    what="A whole disk's B1 life",
    unit="s",
    level=level,
    note=f"""Don't use the blade's figure: the first crack among a disk's
    {blades_per_disk} blades comes far sooner.""",
)
worst_hours, worst_model = worst
entries = [(time, "failed") for time in failure_times[worst_hours]]
entries += [(time, "running") for time in survivors]
counted_from = "new" if worst_hours == "meter" else "each repair"
controller_life = report.sign(
    "controller",
    max(safe_b1(candidates[worst]), 0),
    what="A controller's B1 life",
    unit="h",
    level=level,
    note=f"""It is the worst case that we tried: each failure stopped a controller,
    hours count from {counted_from}, and the curve
    is the {worst_model}. It is extrapolated far below the failure times, which are
    themselves estimates.""",
    records=report.save(
        f"controllers-{worst_hours}", pd.DataFrame(entries, columns=["hours", "state"])
    ),
    options=f"--model {worst_model} --seed {seed}",
)

# %% jupyter={"source_hidden": true}
basis = "this run's assumptions" if report.changed else "his data and assumptions"
on_blades = (
    "as he says" if life_agrees else f"not by the {his_b1:,.0f} s that he prints"
)
on_controllers = f"where he prints {his_controller_b1:g} h"
if b1_agrees:
    shortest = min(each.b_life(1) for each in candidates.values())
    on_controllers = f"""as he says, but the records can be read in ways that give as
    little as {number(shortest, 2)} h"""
report.summarise(
    f"""On {basis}, 1% of blades crack by {blade_b1} s, {on_blades}. And 1% of
    controllers fail by {number(controller.b_life(1))} h, {on_controllers}.""",
    """Those are estimates, so plan on the lower bounds below, which don't take his
    assumptions for granted. To do better for a controller, find out what a recorded
    failure means.""",
    verdict=f"""His figure for the blades' life is {b1_error}. That for the controllers
    depends on how the records are read.""",
)

both_ends = 2 * level - 1
of_blades = {
    "his main figure": his_b1,
    "his quicker method": his_second_b1,
    f"on {basis}": blade,
    "if disks differ, with one he omits": every_disk,
}
of_controllers = {"his figure": his_controller_b1}
of_controllers |= {f"if {meanings[name]}": each for name, each in readings.items()}
of_controllers["that, with the worst hours and curve"] = candidates[worst]
panels = plots.panels(1, 2, height=5)
for ax, lives, signed, part, unit in (
    (panels[0], of_blades, blade_life, "blade", "s"),
    (panels[1], of_controllers, controller_life, "controller", "h"),
):
    estimates = {}
    for name, life in lives.items():
        if isinstance(life, float):
            estimates[name] = (life, life, life)
        else:
            ends = life.interval("B1", both_ends, seed=seed)
            estimates[name] = (life.b_life(1), *ends)
    colours = [plots.ORANGE if name[:3] == "his" else plots.BLUE for name in lives]
    label = f"A {part}'s B1 life ({unit})"
    plots.intervals(
        estimates, label, log=True, reference=signed, colours=colours, ax=ax
    )
    ax.set_ylim(top=-1.2)
    if signed:
        plots.note(ax, f"plan on {signed:,g} {unit}", (signed, -0.8), (4, 0))
report.lead(
    panels[0],
    "The paper's figures are orange, and our estimates blue. Each bar runs from a "
    f"lower to an upper bound, each with {percent(level)} confidence. The life to "
    "plan on is the start of each last bar, rounded down.",
    alt="Two rows of estimates, for blades and controllers, with the lives to plan on.",
)

# %% [markdown]
# ## How do I use the method on my data?
#
# The paper chooses a model by Nelson's *hazard plot*. At each failure, add 1 over the number of units that lasted at
# least that long. That total, the *cumulative hazard* $H$, assumes no model, and each model makes it a straight line on
# axes of its own. The paper shows only the Weibull's.

# %% tags=["open", "story"]
mine = controllers  # put your own here: ru.LifeData.from_times(failures, survivors)

papers = ["exponential", "weibull", "lognormal"]
panels = plots.panels(3)
for ax, model in zip(panels, papers, strict=True):
    plots.hazard_plot(mine, ru.fit(mine, model), paper=model, unit="h", ax=ax)
    ax.set_title(f"{model} axes")
    ax.get_legend().remove()
caption = "Points that follow the line suit its model."
show(ax, caption, alt="Three hazard plots, each with points near a line.")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Are the formulas of the five models right?
#
# The *density* $f(t)$ is the rate at which the reliability falls. The *hazard* $h = f/R$ is the failure rate among
# units still running, and its integral is the *cumulative hazard*, $H = -\ln R$. We write out each printed formula, at
# parameters with no special values, and compare it with the package's.

# %% tags=["open"]
t = np.linspace(0.05, 4, 80)
lam = 0.7
k = 2.5
beta = 1.8
sigma = 0.6
a = 1.4
printed = {}

printed["exponential"] = {
    "density": lam * np.exp(-lam * t),
    "reliability": np.exp(-lam * t),
    "hazard": lam,
    "cumulative_hazard": lam * t,
}

incomplete_gamma = special.gammainc(k, lam * t) * special.gamma(k)
kernel = lam**k * t ** (k - 1) * np.exp(-lam * t)
gamma_reliability = 1 - incomplete_gamma / special.gamma(k)
printed["gamma"] = {
    "density": kernel / special.gamma(k),
    "reliability": gamma_reliability,
    "hazard": kernel / (1 - incomplete_gamma),
    "cumulative_hazard": -np.log(gamma_reliability),
}

power = lam * t**beta
printed["weibull"] = {
    "density": beta * power / t * np.exp(-power),
    "reliability": np.exp(-power),
    "hazard": beta * power / t,
    "cumulative_hazard": power,
}

z = np.log(t) / sigma
bell = np.exp(-(z**2) / 2) / (t * sigma * np.sqrt(2 * np.pi))
upper_tail = stats.norm.cdf(-z)
printed["lognormal"] = {
    "density": bell,
    "reliability": upper_tail,
    "hazard": bell / upper_tail,
    "cumulative_hazard": -np.log(upper_tail),
}

rising = np.exp(t / a)
printed["extreme_value"] = {
    "density": rising * np.exp(-rising) / a,
    "reliability": np.exp(-rising),
    "hazard": rising / a,
    "cumulative_hazard": rising,
}

weibull_mean = special.gamma(1 + 1 / beta) / lam ** (1 / beta)
printed_means = [
    1 / lam,
    k / lam,
    weibull_mean,
    np.exp(sigma**2 / 2),
    -a * np.euler_gamma,
]

# %% tags=["open"]
models = {
    "exponential": ru.Life("exponential", eta=1 / lam),
    "gamma": ru.Life("gamma", shape=k, scale=1 / lam),
    "weibull": weibull(beta, lam),
    "lognormal": ru.Life("lognormal", mu=0, sigma=sigma),
    "extreme_value": ru.Life("extreme_value", location=0, scale=a),
}
right = {}
for name, model in models.items():
    right[name] = {
        what: np.allclose(values, getattr(model, what)(t))
        for what, values in printed[name].items()
    }
right = pd.DataFrame(right).T

assert np.allclose(
    kernel / (special.gamma(k) - incomplete_gamma), models["gamma"].hazard(t)
)  # equation 15, mended
at_shape_one = [
    ru.Life("gamma", shape=1, scale=1 / lam).reliability(t),
    weibull(1, lam).reliability(t),
]
weibull_of_exp = weibull(1 / a, 1).reliability(np.exp(t))

# %% jupyter={"source_hidden": true}
answers = {
    "models.densities": right.density.all(),
    "models.reliabilities": right.reliability.all(),
    "models.hazards": right.hazard.drop("gamma").all(),
    "models.cumulative": right.cumulative_hazard.all(),
    "gamma.hazard_formula": right.hazard["gamma"],
}
answers["models.means"] = np.allclose(
    printed_means, [model.mean for model in models.values()]
)
answers["models.exponential"] = np.allclose(at_shape_one, np.exp(-lam * t))
answers["extreme.weibull"] = np.allclose(np.exp(-rising), weibull_of_exp)
report.check(answers)

# %% [markdown]
# The paper also says how each hazard changes with age.

# %% tags=["open"]
families = {}
families["Gamma"] = {
    f"k = {v}": ru.Life("gamma", shape=v, scale=1) for v in (0.5, 1, 3)
}
families["Weibull"] = {f"β = {v}": weibull(v, 1) for v in (0.5, 1, 3)}
families["Lognormal"] = {
    f"σ = {v}": ru.Life("lognormal", mu=0, sigma=v) for v in (0.5, 1, 2)
}
families["Extreme value"] = {
    f"a = {v}": ru.Life("extreme_value", location=0, scale=v) for v in (1, 2, 4)
}


def trend(model):
    """-1 if the hazard only falls, 1 if it only rises, 0 if level, or else None."""
    signs = set(np.sign(np.diff(model.hazard(t)).round(10)))
    return signs.pop() if len(signs) == 1 else None


trends = {
    name: [trend(model) for model in lives.values()] for name, lives in families.items()
}
growth = np.diff(np.log(models["extreme_value"].hazard(t)))

# %% jupyter={"source_hidden": true}
panels = plots.panels(2, 2, height=5.4)
for ax, (title, lives) in zip(panels, families.items(), strict=True):
    plots.hazard(lives, np.linspace(0.002, 4, 200), ax=ax).set(title=title, ylim=(0, 3))
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.25),
        ncols=3,
        columnspacing=0.8,
        handlelength=1.4,
    )
show(
    panels[0],
    "The hazards of four families. Our copy lacks the paper's figures, so the "
    "parameters are our choice.",
    alt="Gamma hazards level off, Weibull hazards don't, lognormal ones rise and "
    "fall, and extreme-value ones soar.",
)
answers = {
    "exponential.level": trend(models["exponential"]) == 0,
    "gamma.trend": trends["Gamma"] == [-1, 0, 1],
    "weibull.trend": trends["Weibull"] == [-1, 0, 1],
    "lognormal.trend": None,
    "extreme.trend": np.allclose(growth, growth[0]),
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Are the hazard plot's formulas right?
#
# We try the paper's equation for each line on that model's exact $H$. We measure the straightness of his Weibull plot
# by
# $r^2$, the squared correlation of its points, which is 1 for a perfect line.


# %% tags=["open"]
def normal_score(hazard):
    return stats.norm.ppf(1 - np.exp(-hazard))


nelson = ru.nelson_hazard(controllers)
straightness = np.corrcoef(np.log([nelson.time, nelson.cumulative_hazard]))[0, 1] ** 2

exact = {name: model.cumulative_hazard(t) for name, model in models.items()}
equation_35 = exact["exponential"] / lam
equation_36 = np.log(exact["weibull"]) / beta + np.log(lam)
equation_37 = sigma * normal_score(exact["lognormal"])
assert np.allclose(
    np.log(t), (np.log(exact["weibull"]) - np.log(lam)) / beta
)  # equation 36, mended
assert np.allclose(np.log(t), equation_37)  # and 37

# %% jupyter={"source_hidden": true}
answers = {
    "plot.exponential_formula": np.allclose(t, equation_35),
    "plot.weibull_formula": np.allclose(np.log(t), equation_36),
    "plot.lognormal_formula": np.allclose(t, equation_37),
    "plot.straight": True if straightness > 0.9 else None,
}
notes = {
    "plot.straight": f"r² is {number(straightness)}. He sets no limit, and we count "
    "0.9 as enough.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the controllers' numbers hold, digit by digit?
#
# The paper gives four likelihoods: for failures alone, with survivors of one age, with survivors of any ages, and for
# failures found in intervals. We write each out with SciPy, and compare it with the package's single likelihood.

# %% tags=["open"]
f = stats.weibull_min(1.3, scale=1500).pdf
R = stats.weibull_min(1.3, scale=1500).sf


def same_likelihood(factors, data):
    return np.isclose(
        np.log(factors).sum(),
        ru.Life("weibull", beta=1.3, eta=1500).log_likelihood(data),
    )


equation_1 = same_likelihood(f(failed), ru.LifeData.from_times(failed))
equation_2 = same_likelihood(
    [*f(failed), R(4000) ** 5], ru.LifeData.from_times(failed, [4000] * 5)
)
equation_3 = same_likelihood([*f(failed), *R(running)], controllers)
equation_4 = same_likelihood(
    [(R(100) - R(900)) ** 3, R(2000)], ru.LifeData([100, 2000], [900, np.inf], [3, 1])
)
critical_for_8, critical_for_9 = stats.chi2.ppf(0.95, [8, 9])

# %% jupyter={"source_hidden": true}
answers = {
    "likelihoods.nested": equation_1 and equation_2 and equation_3,
    "likelihoods.grouped": equation_4,
    "controllers.failures": controllers.failures,
    "controllers.survivors": controllers.survivors,
    "controllers.n": controllers.units,
    "controllers.failure_hours": failed.sum(),
    "controllers.survivor_hours": running.sum(),
    "chi_square.statistic": None,
    "chi_square.critical": critical_for_9,
    "chi_square.accepts": accepted,
}
notes = {
    "controllers.survivors": f"The appendix has {running.size}, but one is 0 h, which "
    "says nothing.",
    "chi_square.critical": "No number of degrees of freedom gives it: 8 give "
    f"{number(critical_for_8)}, and 9 give "
    f"{number(critical_for_9)}. The second is one digit away, so this may be the "
    "scan's. His statistic is below both.",
}
report.check(answers, notes)

# %% [markdown]
# The variances come from the curvature of the log-likelihood at its peak: the sharper the peak, the surer the
# estimate. The paper's intervals are the estimate plus or minus 1.96 standard errors. That for $\lambda$ runs below
# zero, where no rate can be, which is one reason why our own intervals follow the likelihood instead.


# %% tags=["open"]
def power_sum(data, beta, power):
    """The sum over all units of t^β (ln t)^power."""
    return np.sum(data.count * data.lower**beta * np.log(data.lower) ** power)


def curvature(data, beta, lam):
    """Minus the second derivatives of ln L in λ and β: equations 44 to 46."""
    mixed = power_sum(data, beta, 1)
    in_beta = data.failures / beta**2 + lam * power_sum(data, beta, 2)
    return np.array([[data.failures / lam**2, mixed], [mixed, in_beta]])


def covariance(fit):
    """Of λ and β, from the package's covariance of β and η."""
    beta = fit.params["beta"]
    eta = fit.params["eta"]
    rate_gradient = -rate_of(fit) * np.array([np.log(eta), beta / eta])
    change = np.array([rate_gradient, [1, 0]])
    return change @ fit.covariance @ change.T


beta = beta_by_hand
lam = rate_by_hand
var_rate, var_beta = np.linalg.inv(curvature(controllers, beta, lam)).diagonal()
z = stats.norm.ppf(0.975)

equation_39 = (
    r * np.log(lam * beta)
    + (beta - 1) * np.log(failed).sum()
    - lam * power_sum(controllers, beta, 0)
)
equation_45 = r / (lam * beta) + np.log(all_ages).sum() / lam
mixed = power_sum(controllers, beta, 1)
assert np.isclose(
    mixed, r / (lam * beta) + np.log(failed).sum() / lam
)  # equation 45, mended

his_width = report.published("controllers.lambda_high") - report.published(
    "controllers.lambda_low"
)
his_implied_variance = (his_width / 2 / z) ** 2

# %% jupyter={"source_hidden": true}
answers = {"controllers.equations": np.isclose(equation_39, fit.loglik)}
answers["controllers.curvature"] = np.allclose(
    [var_rate, var_beta], covariance(fit).diagonal(), atol=0
)
answers["controllers.shortcut"] = np.isclose(-mixed, equation_45)
answers["controllers.ageing"] = beta > 1
for name, estimate, variance in [("beta", beta, var_beta), ("lambda", lam, var_rate)]:
    answers[f"controllers.{name}"] = estimate
    answers[f"controllers.var_{name}"] = variance
    answers[f"controllers.{name}_low"] = estimate - z * np.sqrt(variance)
    answers[f"controllers.{name}_high"] = estimate + z * np.sqrt(variance)
notes = {
    "controllers.ageing": f"His reason is that β exceeds 1. {shape_interval}",
    "controllers.var_lambda": "The printed figure may be a misprint or the scan's: "
    "his own interval for λ implies "
    f"{number(his_implied_variance)}.",
}
report.check(answers, notes)

answers = {
    "controllers.mean": channel.mean,
    "controllers.mean_rounded": channel.mean,
    "controllers.b1": controller.b_life(1),
    "controllers.simple_mean": failures_only,
    "controllers.gamma": None if abs(lead["gamma"]) <= CLEAR_GAP else lead["gamma"] > 0,
}
note = (
    f"The two differ by {number(abs(lead['gamma']), 2)} in AICc, and we ask for "
    f"{CLEAR_GAP}."
)
report.check(answers, {"controllers.gamma": note})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the blades' numbers hold, digit by digit?
#
# With $k$ cracks between $t_1$ and $t_2$ on a disk of $M$ blades, the log-likelihood is
#
# $$\ln L = \sum_{\text{runs}} \left\{ k \ln\left(e^{-\lambda t_1^\beta} - e^{-\lambda t_2^\beta}\right)
# - (M - k)\, \lambda t_2^\beta \right\}.$$
#
# The paper prints its first derivatives as equations 49 and 50, and its second as equations 53 to 55. We evaluate each
# as it reads in our copy.

# %% tags=["open"]
k = runs.cracks.to_numpy(float)
spared = blades_per_disk - k
t1 = runs.inspection_1.to_numpy(float)
t2 = runs.censoring_time.to_numpy(float)
log1 = np.log(np.maximum(t1, 1))  # where t1 is 0, its terms vanish anyway
log2 = np.log(t2)


def printed_equations(beta, lam):
    p1 = t1**beta
    p2 = t2**beta
    v1 = np.exp(-lam * p1)
    v2 = np.exp(-lam * p2)
    v = v1 - v2
    by_rate = p2 * v2 - p1 * v1
    by_beta = lam * (p2 * log2 * v2 - p1 * log1 * v1)
    bend_at_t1 = lam * p1 * log1**2 * v1 * (1 - lam * p1)
    bend_at_t2 = lam * p2 * log2**2 * (1 - lam * p2)
    terms = {}
    terms[49] = k * by_rate / v - spared * p2
    terms[50] = k * by_beta / v - lam * spared * p2 * log2
    terms[53] = k * (by_rate / v) ** 2 - k * (p1**2 * v1 - p2**2 * v2) / v
    terms[54] = -k * (p2 * v2 - lam * p1 * v1) / v
    terms[54] += lam * (blades_per_disk - (k > 0)) * p2 * log2
    terms[55] = (
        k * (v * by_beta) ** 2
        - k * (bend_at_t2 - bend_at_t1) / v
        + spared * p2 * log2**2
    )
    return {equation: each.sum() for equation, each in terms.items()}


at_peak = printed_equations(grouped.params["beta"], rate_of(grouped))
true_curvature = np.linalg.inv(covariance(grouped))
equation_48_terms = grouped.reliability(t2) - grouped.reliability(t1)

# %% jupyter={"source_hidden": true}
answers = {
    "blades.runs": len(runs),
    "blades.cracked_runs": np.sum(k > 0),
    "blades.cracks": k.sum(),
    "blades.clean_runs": np.sum(k == 0),
}
answers["grouped.formula"] = np.all(equation_48_terms[k > 0] > 0)
answers["grouped.equations"] = np.allclose(
    [rate_of(grouped) * at_peak[49], at_peak[50]], 0, atol=1e-5
)
answers["grouped.rate_curvature"] = np.isclose(
    at_peak[53], true_curvature[0, 0], rtol=1e-3
)
answers["grouped.mixed_curvature"] = np.isclose(
    at_peak[54], -true_curvature[0, 1], rtol=1e-3
)
answers["grouped.shape_curvature"] = np.isclose(
    at_peak[55], true_curvature[1, 1], rtol=1e-3
)
notes = {
    "grouped.shape_curvature": f"It gives {number(at_peak[55])} for "
    f"{number(true_curvature[1, 1])}, chiefly "
    "because its last term lacks a factor λ.",
}
report.check(answers, notes)

# %% [markdown]
# His estimates are those of one Weibull for independent blades, so we check them against that.

# %% tags=["open"]
plain = blade.independent if disks_differ or with_odd_disk else blade
var_rate, var_beta = covariance(plain).diagonal()
over_equation_55 = 1 / printed_equations(matched_beta, his_rate)[55]
over_equation_53 = 1 / printed_equations(his_beta, his_rate)[53]

# %% jupyter={"source_hidden": true}
answers = {
    "grouped.beta": plain.params["beta"],
    "grouped.lambda": rate_of(plain),
    "grouped.var_lambda": var_rate,
    "grouped.var_beta": var_beta,
}
mismatch = (
    "The printed β and λ don't belong together: his λ is the best one for a β of "
    f"{number(matched_beta, 4)}."
)
notes = {
    "grouped.beta": mismatch,
    "grouped.lambda": mismatch,
    "grouped.var_lambda": f"At β = {number(matched_beta, 4)}, one over his equation "
    f"55 is {number(over_equation_55)}. "
    "So the two variances may have been swapped.",
    "grouped.var_beta": "It is one over his equation 53, which is "
    f"{number(over_equation_53)} at his estimates. That "
    "belongs to λ, with β taken as known.",
}
unexplained = (
    "It follows neither from the data nor from his β and λ, which give {} {}. We "
    "found no cause."
)
for name, ours, by_his_curve in [
    ("mean", plain.mean, his_curve.mean),
    ("b1", plain.b_life(1), his_curve.b_life(1)),
]:
    answers[f"grouped.{name}"] = ours
    answers[f"grouped.{name}_hours"] = ours / 3600
    notes[f"grouped.{name}"] = unexplained.format(number(by_his_curve), "s")
    notes[f"grouped.{name}_hours"] = unexplained.format(
        number(by_his_curve / 3600), "h"
    )
as_printed = not {"blades_per_disk", "crack_times", "with_odd_disk"} & set(
    report.changed
)
report.check(answers, notes if as_printed and not report.changed_data else None)

# %% [markdown]
# The quicker method's formulas can be checked on any one draw. We take the one whose shape is nearest to his.

# %% tags=["open"]
his_drawn_beta = report.published("randomized.beta")
one = refits[abs(draws.beta - his_drawn_beta).idxmin()]
beta = one.params["beta"]
lam = rate_of(one)
cracks = one.data.failures
drawn = one.data.lower[one.data.is_exact]
sum_of_logs = np.log(drawn).sum()
exposure = power_sum(one.data, beta, 0)
weighted_log = power_sum(one.data, beta, 1) / exposure
assert np.allclose(
    [lam * exposure, 1 / beta + sum_of_logs / cracks], [cracks, weighted_log]
)  # 57 and 58, mended

exposure_56 = np.sum(drawn**beta) + np.sum((1 - k) * t2**beta)
equation_56 = 10 * np.log(lam * beta) - (beta - 1) * sum_of_logs - lam * exposure_56
equation_57 = 10 / exposure
equation_58 = 10 / beta - sum_of_logs - weighted_log
equation_59 = cracks / lam**2
equation_60 = (cracks / beta - sum_of_logs) / lam
equation_61 = cracks / beta**2 - lam * power_sum(one.data, beta, 2)
printed_curvature = [[equation_59, equation_60], [equation_60, equation_61]]

typical_variance = np.median([each.covariance[0, 0] for each in refits[:200]])
grouped_variance = grouped.covariance[0, 0]

# %% jupyter={"source_hidden": true}
answers = {
    "randomized.formula": np.isclose(equation_56, one.loglik),
    "randomized.lambda_formula": np.isclose(equation_57, lam, atol=0),
    "randomized.beta_formula": np.isclose(equation_58, 0),
}
answers["randomized.curvature"] = np.allclose(
    printed_curvature, curvature(one.data, beta, lam)
)
answers["randomized.smaller_variance"] = typical_variance < grouped_variance
answers["randomized.seed"] = draws.beta.nunique() > 1
notes = {
    "randomized.smaller_variance": "That of β is typically "
    f"{number(typical_variance, 2)}, against our grouped "
    f"{number(grouped_variance, 2)}. Invented times add no information, so this is no "
    "real gain.",
    "randomized.seed": "The middle 95% of the repeats give a β of "
    f"{span(draws.beta.quantile([0.025, 0.975]))}.",
}
report.check(answers, notes)

# %% [markdown]
# The paper prints the results of one draw. We judge its shape as a draw, against the range of our repeats. Given that
# shape, the other figures hardly depend on the draw, because the survivors supply nearly all the running time. So we
# compute them from his shape, and judge them by their digits.

# %% tags=["open"]
lam = cracks / power_sum(one.data, his_drawn_beta, 0)
implied = weibull(his_drawn_beta, lam)
var_rate, var_beta = np.linalg.inv(curvature(one.data, his_drawn_beta, lam)).diagonal()

# %% jupyter={"source_hidden": true}
answers = {
    "randomized.beta": draws.beta.to_numpy(),
    "randomized.lambda": lam,
    "randomized.eta": implied.params["eta"],
    "randomized.var_beta": var_beta,
    "randomized.var_lambda": var_rate,
    "randomized.mean": implied.mean,
    "randomized.mean_hours": implied.mean / 3600,
}
answers["randomized.b1_hours"] = implied.b_life(1) / 3600
answers["randomized.b1_rounded"] = implied.b_life(1) / 3600
gap = abs(var_beta / report.published("randomized.var_beta") - 1)
notes = {
    "randomized.beta": f"{rate(np.sum(draws.beta >= his_drawn_beta), repeats, level)} "
    "of our repeats are as high.",
    "randomized.var_beta": f"The gap is {percent(gap)}. We found no cause for it.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
report.finish(
    [
        "We add bounds, read the controllers' log in three ways, and check every "
        "formula."
    ],
    related={"rheinfurth_1985": "Patil lists many of the same disks, a year later."},
)
