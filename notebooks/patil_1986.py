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
# S. A. Patil, *Statistical Analysis of Failure Data on Controllers and SSME Turbine Blade Failures*, NASA/ASEE Summer
# Faculty Research Fellowship Program, N87-16776, 1986.
#
# The paper fits *Weibull curves*, the usual model of how failures mount with age, to two parts of the Space Shuttle's
# main engine. A controller has two channels, and works while either does. Turbine blades run 78 to a *disk*, and
# crack between inspections. For both, the paper gives a *B1 life*, the age by which 1% have failed.

# %% jupyter={"source_hidden": true} tags=["parameters"]
level = 0.9
channels = 2
log_covers = "channel"
blades_per_disk = 78
hours = "lives"
controller_model = "weibull"
crack_times = "intervals"
disks_differ = False
with_odd_disk = False
repeats = 2000
seed = 1986

# %% jupyter={"source_hidden": true}
from reliab_utils import plots
from reliab_utils.report import Report, attempt, counted, number, percent, rate, say, show, span, table

report = Report("patil_1986", globals())
report.opening()

# %% [markdown]
# ## What happened to the controllers?
#
# The paper lists each controller's failure times, and the hours that it had then run without failing when the records
# closed. A unit that is still running is a *survivor*, and tells us only that its life is longer than its age. The
# paper takes every entry as a separate life, as if each repair made a controller new.
#
# Where a controller failed more than once, its times are listed in rising order. They may simply have been sorted. Or
# they may be readings of an hour meter, in which case the lives are their differences. In the code, `hours` chooses;
# it is one of [this run's parameters](#What-does-this-run-assume?). `report.read` loads a table of the paper,
# `report.published` gives a number that it prints, and `attempt` gives `None` where a fit has no estimate.

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import reliab_utils as ru

log = report.read("appendix1.csv")
times = log.failure_time
if hours == "meter":
    times = times.groupby(log.controller).diff().fillna(times)

failed = times.dropna().to_numpy()
running = log.censoring_time.dropna().to_numpy()
controllers = ru.LifeData.from_times(failed, running[running > 0])

# %% jupyter={"source_hidden": true} tags=["figure"]
show(
    plots.histories(controllers, unit="h", ax=plots.axes(height=4)),
    "Each line is one life of a controller, which ends in a failure or is still running.",
    alt="Fifty horizontal lines sorted by length, about half ending in a cross. Most are under 1,000 hours.",
)

# %% [markdown]
# ## Does a Weibull curve fit the controllers?
#
# The *reliability* $R(t)$ is the chance of lasting beyond age $t$. The paper writes the Weibull's as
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
    weighted_log = np.sum(all_ages**beta * np.log(all_ages)) / np.sum(all_ages**beta)
    return 1 / beta + np.log(failed).mean() - weighted_log


beta_by_hand = optimize.brentq(equation_41, 0.1, 10)
rate_by_hand = r / np.sum(all_ages**beta_by_hand)


def rate_of(life):
    """The package writes the Weibull with a characteristic life η in place of the rate."""
    return life.params["eta"] ** -life.params["beta"]


fit = ru.fit(controllers)
assert np.allclose([beta_by_hand, rate_by_hand], [fit.params["beta"], rate_of(fit)], atol=0)

# %% [markdown]
# We add *confidence intervals*, the range of values that the data allow. With so few failures the usual formulas run a
# little narrow, so ours are *calibrated* wherever the package can do that: their width is corrected by simulation.


# %% tags=["open"]
def interval(fit, what):
    method = "lr" if fit.calibration_refusal() else "calibrated"
    return fit.interval(what, level, method, seed=seed)


# %% jupyter={"source_hidden": true} tags=["figure"]
shape_low, shape_high = interval(fit, "beta")
if shape_low > 1:
    ageing = "do wear out"
elif shape_high < 1:
    ageing = "improve with age"
else:
    ageing = "may not age at all"
shape_interval = f"Its {percent(level)} interval is {number(shape_low)} to {number(shape_high)}."
say(f"The controllers {ageing}. The shape is {number(beta_by_hand)}. {shape_interval}")
show(
    plots.probability(fit, level=level, unit="h", ax=plots.axes(height=3.6), seed=seed),
    f"A Weibull plot of the controllers, whose axes make a Weibull a straight line, with the fit and its "
    f"{percent(level)} band. The points assume no model.",
    alt="Points rising along a straight line inside a shaded band that widens at early ages.",
)

# %% [markdown]
# The paper checks the fit with a *chi-square test*, which sorts failures into classes of age and compares each count
# with what the model expects. It doesn't print its classes, so we make our own, each expecting the same number. The
# *p-value* is the chance of so large a mismatch if the model is right.


# %% tags=["open"]
def expected_beyond(age, count):
    """The failures that the fit expects by this age, from all the running done before it, less a count."""
    return fit.cumulative_hazard(np.minimum(all_ages, age)).sum() - count


def chi_square_p(classes):
    counts_below = np.arange(1, classes) * r / classes
    cuts = [optimize.brentq(expected_beyond, 0, all_ages.max(), args=count) for count in counts_below]
    observed, _ = np.histogram(failed, [0, *cuts, np.inf])
    return stats.chisquare(observed, ddof=1).pvalue


chi_square = [chi_square_p(classes) for classes in (4, 5, 6)]
accepted = min(chi_square) > 0.05  # the paper's own limit

# %% jupyter={"source_hidden": true}
test_result = "passes" if accepted else "fails"
say(f"With four to six classes the p-value is at least {min(chi_square):.2f}, so the Weibull {test_result}.")

# %% [markdown]
# ## What does a logged failure mean?
#
# A controller works while either channel does, so the paper takes its reliability as $2R - R^2$. That is right if the
# log follows **one channel**, and the channels are independent. But the log is kept by controller. Each entry may be
# the **first of two** running channels to fail, in which case the other was a survivor at that age. Or an entry may be
# a failure of the **whole controller**. The paper doesn't say, so we work out all three.


# %% tags=["open"]
def controller_from(channel_count, covers):
    watched = channel_count if covers == "controller" else 1  # channels running behind each entry
    other_channels = np.repeat(failed, watched - 1)
    survivors = np.repeat(running[running > 0], watched)
    data = ru.LifeData.from_times(failed, np.append(survivors, other_channels))
    return ru.System(ru.fit(data, controller_model), units=channel_count, needed=1)


readings = {
    "the log follows one of two channels, as in the paper": controller_from(2, "channel"),
    "an entry is the first of two channels to fail": controller_from(2, "controller"),
    "an entry stops the whole controller": controller_from(1, "controller"),
}
controller = controller_from(channels, log_covers)
channel = controller.life

# %% [markdown]
# We judge the paper's figures as calculations, so they hold if ours are within 1%, as for any printed number.


# %% tags=["open"]
def agrees(ours, claim):
    return bool(abs(ours / report.published(claim) - 1) <= 0.01)


mean_agrees = agrees(channel.mean, "controllers.mean")
b1_agrees = agrees(controller.b_life(1), "controllers.b1")

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for reading, system in readings.items():
    rows[reading] = {
        "a channel's mean life (h)": system.life.mean,
        "the controller's B1 life (h)": system.b_life(1),
        "its interval": system.interval("B1", level),
    }
table(rows, f"Three readings of the same log. These {percent(level)} intervals are not calibrated.")

# %% jupyter={"source_hidden": true}
b1_by_reading = span(system.b_life(1) for system in readings.values())
if mean_agrees and b1_agrees:
    figures = f"""we get his figures. But the log doesn't say whether a channel or a whole controller failed, and the B1
    life is {b1_by_reading} h accordingly."""
else:
    figures = f"""this run gives a channel a mean life of {number(channel.mean)} h, and the controller a B1 life of
    {number(controller.b_life(1))} h."""
report.conclude(
    "controllers",
    [accepted, mean_agrees, b1_agrees],
    f"The Weibull {test_result} a test of fit, and {figures}",
    key=f"B1 life {number(controller.b_life(1))} h",
)

# %% [markdown]
# ## What happens if the survivors are ignored?
#
# The paper sets its mean life beside a much shorter one from a "simple exponential model", in which the risk of failing
# stays level. That figure is just the average age of the failures. The gap comes from leaving the survivors out and not
# from the model, as we see by giving the exponential the survivors too.

# %% tags=["open"]
failures_only = failed.mean()
with_survivors = ru.fit(controllers, "exponential").mean

log_fit = ru.fit(controllers, controller_model)
lowest_mean, _ = interval(log_fit, "mean")
misleads = True if failures_only < lowest_mean else None

# %% jupyter={"source_hidden": true}
say(f"With the survivors' hours counted, the exponential's mean life is {number(with_survivors)} h.")
shortfall = f"{percent(1 - failures_only / log_fit.mean)} too short"
finding = f"Leaving them out makes the controllers' mean life {shortfall}."
if not misleads:
    finding += " But at this run's confidence level, the data allow a mean as low as that."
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
lead = {name: fit.aicc - rival.aicc for name, rival in ranking.fits.items() if name != "weibull"}

if max(lead.values()) > CLEAR_GAP:
    another_is_better = True
elif max(lead.values()) < -CLEAR_GAP:
    another_is_better = False
else:
    another_is_better = None

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for name, rival in ranking.fits.items():
    b1 = ru.System(rival, channels, needed=1).b_life(1)
    rows[name.replace("_", " ")] = {
        "AICc behind the best": f"{rival.aicc - ranking.best.aicc:.1f}",
        "channel's mean life (h)": rival.mean,
        "controller's B1 life (h)": b1 if b1 > 0 else "below zero",
    }
table(rows, "The five fits, by the paper's reading of the log. Curves that fit equally well can give different lives.")

# %% jupyter={"source_hidden": true}
ties = counted(sum(abs(gap) <= CLEAR_GAP for gap in lead.values()), "other family", "other families")
findings = {
    True: f"The {ranking.best.model} curve does fit clearly better than the Weibull.",
    False: "Every other curve fits clearly worse than the Weibull.",
    None: f"The {r} failures are too few to tell. The Weibull fits about as well as {ties}.",
}
report.conclude("gamma", another_is_better, findings[another_is_better], key=f"best: {ranking.best.model}")

# %% [markdown]
# ## How long does a turbine blade last?
#
# The blades are the redesigned ones that [Rheinfurth](rheinfurth_1985.ipynb) had studied a year before. Each crack
# appeared at some unknown time between two inspections. The other blades on the disk survived the run.


# %% tags=["open"]
def disk(cracks, clean_at, end):
    survivors = ru.LifeData([end], [np.inf], count=[blades_per_disk - cracks])
    if cracks == 0:
        return survivors
    return ru.LifeData([clean_at], [end], count=[cracks]) + survivors


def pooled(some_disks):
    """All their blades as one sample, with no record of which shared a disk."""
    return sum(some_disks[1:], start=some_disks[0])


runs = report.read("appendix2.csv")
disks = [disk(run.cracks, run.inspection_1, run.censoring_time) for run in runs.itertuples()]
inspected = pooled(disks)

# %% jupyter={"source_hidden": true} tags=["figure"]
show(
    plots.inspections(runs.censoring_time, runs.inspection_1, runs.censoring_time, runs.cracks, unit="s"),
    "Each line is a disk. A thick stretch is the time in which one crack appeared, or the number noted.",
    alt="Sixty-seven horizontal lines sorted by length. Ten have a thick stretch, most of them long.",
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

matched_beta = optimize.brentq(lambda beta: np.log(rate_of(best_at(beta)) / his_rate), 1, 3)
curves = {
    "his shape and his rate": his_curve,
    "his shape, with the best rate for it": best_at(his_beta),
    "his rate, at the shape for which it is best": best_at(matched_beta),
    "our fit, at the peak": grouped,
}

# %% jupyter={"source_hidden": true} tags=["figure"]
rows = {}
for name, curve in curves.items():
    below_peak = grouped.loglik - curve.log_likelihood(inspected)
    rows[name] = {"β": curve.params["beta"], "λ": rate_of(curve), "ln L below the peak": f"{below_peak:.3f}"}
    rows[name]["B1 life (s)"] = curve.b_life(1)
table(rows, f"Four curves for the blades. The paper prints a B1 life of {his_b1:,.0f} s.", digits=4)
if grouped.loglik - best_at(matched_beta).loglik < 0.05:
    say(f"""His rate is the best one for a shape of {number(matched_beta, 4)}, which is all but at the peak. So his
    search probably arrived, and the slip came afterwards: the printed shape, rate and B1 life contradict each other.
    We can't tell which step went wrong.""")

# %% [markdown]
# Two assumptions remain. The paper assumes that blades crack independently, though [cracks bunch on some
# disks](rheinfurth_1985.ipynb#Do-the-blades-on-a-disk-crack-independently?). A *frailty* model gives each disk its own
# level of risk. And the paper doesn't list Rheinfurth's *odd disk*, which was never smoothed and had 13 cracks.
#
# We judge the printed lives on the paper's own terms, unless `disks_differ`, `with_odd_disk` or `crack_times` says
# otherwise. The frailty model always keeps the intervals: cracks placed at one instant would give it no estimate.

# %% tags=["open"]
earlier_runs = report.read("rheinfurth_1985/table2a.csv")
odd = earlier_runs[~earlier_runs.blended].iloc[0]
odd_cracks = min(odd.cracks, blades_per_disk - 1)  # a rerun may have very small disks
odd_disk = disk(odd_cracks, odd.inspection_time, odd.test_time)

differing = ru.fit_frailty(disks)
differing_with_odd = ru.fit_frailty([*disks, odd_disk])

if with_odd_disk:
    blade = differing_with_odd
elif disks_differ:
    blade = differing
elif crack_times == "intervals":
    blade = grouped
else:
    blade = ru.fit(ru.place_failures(inspected, crack_times))

lives_agree = [agrees(blade.b_life(1), "grouped.b1")]
if blade.model == "weibull":  # a frailty model's mean life can be infinite
    lives_agree.append(agrees(blade.mean, "grouped.mean"))

# %% jupyter={"source_hidden": true} tags=["figure"]
models = {
    "blades independent, as in the paper": grouped,
    "disks differ": differing,
    "disks differ, and the odd one counts": differing_with_odd,
}
rows = {name: {"B1 life (s)": each.b_life(1), "interval": interval(each, "B1")} for name, each in models.items()}
table(rows, f"The blades' life, with {percent(level)} intervals. A blade's B1 life is far longer than a whole disk's.")
evidence = "do differ" if differing.p_value < 1 - level else "are not shown to differ"
say(f"""Even without the odd one, these disks {evidence} (p = {number(differing.p_value, 2)}). Any mean life is a long
extrapolation: the paper's is {report.published("grouped.mean") / runs.censoring_time.max():.0f} times the longest
run.""")


# %% jupyter={"source_hidden": true}
def error(figure, reference):
    direction = "long" if figure > reference else "short"
    return f"{abs(figure / reference - 1):.0%} too {direction}"


b1_error = error(his_b1, blade.b_life(1))
finding = f"His B1 life is {b1_error}: the data give {number(blade.b_life(1))} s."
if len(lives_agree) > 1:
    finding += f" His mean life is {error(report.published('grouped.mean'), blade.mean)}."
    finding += " Neither follows from his own fitted curve."
report.conclude("blades", lives_agree, finding, key=f"B1 life {number(blade.b_life(1))} s")

# %% jupyter={"source_hidden": true} tags=["figure"]
ax = plots.probability(blade, level=level, unit="s", ax=plots.axes(height=4.6), seed=seed, exact_at=[1])
safe_b1, _ = interval(differing, "B1")
plots.reference_line(ax, y=1)
plots.mark(ax, (blade.b_life(1), 1), f"the data give\n{number(blade.b_life(1))} s", (-2, 9))
plots.mark(ax, (his_b1, 1), f"by his fit\n{his_b1:,.0f} s", (0, -9), printed=True)
ax.plot(safe_b1, 1, ">", ms=9, color=plots.GREEN)
plots.note(ax, f"lower bound if\ndisks differ\n{number(safe_b1, 2)} s", (safe_b1, 1), (-8, 4), plots.GREEN)
ax.set(xlabel="Running time (s)", ylabel="Blades cracked (%)", title=f"His fit's B1 life for the blades is {b1_error}")
his_second_b1 = 3600 * report.published("randomized.b1_hours")
plots.mark(ax, (his_second_b1, 1), f"by his shortcut\n{his_second_b1:,.0f} s", (0, -14), printed=True)
ax.set_xlim(right=1.3 * max(his_b1, blade.b_life(1)))
report.lead(
    ax,
    f"A Weibull plot of the blades. The small dots come straight from the inspections, which found "
    f"{blade.data.failures} cracks. The line is our fit, with its {percent(level)} confidence band, and it reaches 1% "
    "at the B1 life. We judge his figure as a calculation, not by whether it lies in the band.",
    alt="A rising line through a few points. It crosses 1% well before the age that the paper prints.",
)

# %% [markdown]
# ## Can random failure times stand in for the inspections?
#
# To avoid that hard search, the paper draws a time for each crack at random within its interval, and fits the draws as
# if they had been observed. It advises averaging over several draws, so we repeat the procedure many times. He sets no
# tolerance, so we ask that the averages stay within the confidence intervals of the grouped fit, and that in simulated
# tests the shortcut errs as often one way as the other.

# %% tags=["open"]
rng = np.random.default_rng(seed)
refits = [ru.fit(ru.place_failures(inspected, "random", rng)) for _ in range(repeats)]
draws = pd.DataFrame({"beta": each.params["beta"], "B1": each.b_life(1), "B0.1": each.b_life(0.1)} for each in refits)
average = draws.mean()

within_interval = []
for what in draws:
    low, high = interval(grouped, what)
    within_interval.append(low < average[what] < high)

# %% jupyter={"source_hidden": true} tags=["figure"]
import seaborn as sns

panels = plots.panels(2, sharey=True, height=3, ylabel="Simulated repeats")
marks = {
    "beta": ("Shape β", grouped.params["beta"], report.published("randomized.beta")),
    "B1": ("B1 life (s)", grouped.b_life(1), 3600 * report.published("randomized.b1_hours")),
}
for ax, (column, (label, peak, printed)) in zip(panels, marks.items(), strict=True):
    sns.histplot(draws[column], bins=40, element="step", color=plots.COLOURS[5], ax=ax).set_xlabel(label)
    ax.axvline(peak, color="black", label="grouped fit")
    ax.axvline(printed, color=plots.ORANGE, ls="--", label="the paper's draw")
panels[1].legend(loc="upper right")
show(
    panels[0],
    f"The shortcut, repeated {repeats:,} times on the same inspections with simulated failure times.",
    alt="Two histograms. Most estimates of the shape lie below the line that marks the grouped fit.",
)

# %% [markdown]
# Averaging removes the luck of the draw, but a bias remains. A uniform draw supposes that a crack is as likely early in
# an interval as late, which is untrue of parts that wear out. To see what that costs, we simulate the whole test
# programme from the grouped fit, where we know the true shape, and analyse it both ways. No earlier inspection is
# printed for the clean runs, so we give them none. If they had some, this overstates the bias.

# %% tags=["open"]
clean_at = runs.inspection_1.to_numpy()
end = runs.censoring_time.to_numpy()
lower = np.column_stack([np.zeros(len(runs)), clean_at, end])  # before the first inspection, after it, or never
upper = np.column_stack([clean_at, end, np.full(len(runs), np.inf)])
chances = grouped.reliability(lower) - grouped.reliability(upper)

shapes = []
for _ in range(200):
    count = rng.multinomial(blades_per_disk, chances)
    programme = ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])
    by_intervals, _ = attempt(ru.fit, programme)  # None if there is no estimate
    by_shortcut, _ = attempt(ru.fit, ru.place_failures(programme, "random", rng))
    if by_intervals and by_shortcut:
        shapes.append({"intervals": by_intervals.params["beta"], "shortcut": by_shortcut.params["beta"]})
shapes = pd.DataFrame(shapes)

times_lower = np.sum(shapes.shortcut < shapes.intervals)
even_handed = stats.binomtest(times_lower, len(shapes)).pvalue > 1 - level

# %% jupyter={"source_hidden": true} tags=["figure"]
shortcut_is_lower = rate(times_lower, len(shapes), level)
say(f"""The true shape is {number(grouped.params["beta"])}, and the grouped fit typically gives
{number(shapes.intervals.median())}. The shortcut typically gives {number(shapes.shortcut.median())}. It is the lower of
the two in {shortcut_is_lower} of the simulated programmes. The grouped fit is no longer hard to compute, so there is no
reason to accept that bias.""")

# %% jupyter={"source_hidden": true}
stays = "stay within" if all(within_interval) else "don't all stay within"
shortcut_error = error(average["B1"], grouped.b_life(1))
finding = f"""Its averages {stays} the wide uncertainty. But it finds less wear-out in {times_lower} of {len(shapes)}
simulated tests. On the real data, its B1 life averages {shortcut_error}, and the age by which 0.1%
crack is {error(average["B0.1"], grouped.b_life(0.1))}."""
report.conclude(
    "shortcut",
    [all(within_interval), even_handed],
    finding,
    key=f"B1 life {shortcut_error}",
)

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
printed_means = [1 / lam, k / lam, weibull_mean, np.exp(sigma**2 / 2), -a * np.euler_gamma]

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
    right[name] = {what: np.allclose(values, getattr(model, what)(t)) for what, values in printed[name].items()}
right = pd.DataFrame(right).T

assert np.allclose(kernel / (special.gamma(k) - incomplete_gamma), models["gamma"].hazard(t))  # equation 15, mended
at_shape_one = [ru.Life("gamma", shape=1, scale=1 / lam).reliability(t), weibull(1, lam).reliability(t)]
weibull_of_exp = weibull(1 / a, 1).reliability(np.exp(t))

# %% jupyter={"source_hidden": true}
answers = {
    "models.densities": right.density.all(),
    "models.reliabilities": right.reliability.all(),
    "models.hazards": right.hazard.drop("gamma").all(),
    "models.cumulative": right.cumulative_hazard.all(),
    "gamma.hazard_formula": right.hazard["gamma"],
}
answers["models.means"] = np.allclose(printed_means, [model.mean for model in models.values()])
answers["models.exponential"] = np.allclose(at_shape_one, np.exp(-lam * t))
answers["extreme.weibull"] = np.allclose(np.exp(-rising), weibull_of_exp)
notes = {
    "models.means": "We read the scan's e σ²/2 in equation 26 as exp(σ²/2).",
    "models.hazards": "We read the scan's φ in equations 27 and 28 as Φ.",
    "gamma.hazard_formula": "The denominator has 1 where it needs Γ(k). With that change it is right.",
}
report.check(answers, notes)

# %% [markdown]
# The paper also says how each hazard changes with age.

# %% tags=["open"]
families = {}
families["Gamma"] = {f"k = {v}": ru.Life("gamma", shape=v, scale=1) for v in (0.5, 1, 3)}
families["Weibull"] = {f"β = {v}": weibull(v, 1) for v in (0.5, 1, 3)}
families["Lognormal"] = {f"σ = {v}": ru.Life("lognormal", mu=0, sigma=v) for v in (0.5, 1, 2)}
families["Extreme value"] = {f"a = {v}": ru.Life("extreme_value", location=0, scale=v) for v in (1, 2, 4)}


def trend(model):
    """-1 if the hazard only falls, 1 if it only rises, 0 if it is level, and None if it turns."""
    signs = set(np.sign(np.diff(model.hazard(t)).round(10)))
    return signs.pop() if len(signs) == 1 else None


trends = {name: [trend(model) for model in family.values()] for name, family in families.items()}
growth = np.diff(np.log(models["extreme_value"].hazard(t)))

# %% jupyter={"source_hidden": true}
panels = plots.panels(2, 2, height=5.4)
for ax, (title, family) in zip(panels, families.items(), strict=True):
    plots.hazard(family, np.linspace(0.002, 4, 200), ax=ax).set(title=title, ylim=(0, 3))
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25), ncols=3, columnspacing=0.8, handlelength=1.4)
show(
    panels[0],
    "The hazards of four families. Our copy lacks the paper's figures, so the parameters are our choice.",
    alt="Gamma hazards level off, Weibull hazards don't, lognormal ones rise and fall, and extreme-value ones soar.",
)
answers = {
    "exponential.level": trend(models["exponential"]) == 0,
    "gamma.trend": trends["Gamma"] == [-1, 0, 1],
    "weibull.trend": trends["Weibull"] == [-1, 0, 1],
    "lognormal.trend": None,
    "extreme.trend": np.allclose(growth, growth[0]),
}
note = (
    "The sentence gives no σ, and may mean only the case of many early failures. The hazard always rises before it "
    "falls, but for a large σ the peak is so early that it seems to fall throughout."
)
report.check(answers, {"lognormal.trend": note})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Which model does a hazard plot suggest?
#
# Nelson's method estimates the cumulative hazard $H$ with no model: at each failure, add 1 over the number of units
# that lasted at least that long. Each model makes some function of $H$ a straight line. We measure straightness by
# $r^2$, the squared correlation of the points, which is 1 for a perfect line. We also try the paper's equation for each
# line on that model's exact $H$.


# %% tags=["open"]
def normal_score(hazard):
    return stats.norm.ppf(1 - np.exp(-hazard))


nelson = ru.nelson_hazard(controllers)
views = {
    "exponential": (nelson.time, nelson.cumulative_hazard),
    "Weibull": (np.log(nelson.time), np.log(nelson.cumulative_hazard)),
    "lognormal": (np.log(nelson.time), normal_score(nelson.cumulative_hazard)),
}
straightness = {name: np.corrcoef(x, y)[0, 1] ** 2 for name, (x, y) in views.items()}

exact = {name: model.cumulative_hazard(t) for name, model in models.items()}
equation_35 = exact["exponential"] / lam
equation_36 = np.log(exact["weibull"]) / beta + np.log(lam)
equation_37 = sigma * normal_score(exact["lognormal"])
assert np.allclose(np.log(t), (np.log(exact["weibull"]) - np.log(lam)) / beta)  # equation 36, mended
assert np.allclose(np.log(t), equation_37)  # and 37

# %% jupyter={"source_hidden": true}
labels = [("Age (h)", "H"), ("ln of age in h", "ln H"), ("ln of age in h", "Φ⁻¹(1 − exp(−H))")]
panels = plots.panels(3, height=2.8)
for ax, (name, (x, y)), (xlabel, ylabel) in zip(panels, views.items(), labels, strict=True):
    sns.regplot(x=x, y=y, ci=None, scatter_kws={"s": 12}, line_kws={"color": plots.ORANGE, "lw": 1.2}, ax=ax)
    ax.set(title=f"{name}: r² = {straightness[name]:.3f}", xlabel=xlabel, ylabel=ylabel)
show(
    panels[0],
    "Hazard plots of the controllers, each with its least-squares line. The paper shows only the middle one.",
    alt="Three scatter plots, each close to a straight line.",
)
say(f"""The {max(straightness, key=straightness.get)} plot is the straightest, but all three are nearly straight. So the
plots suggest no one model, and the likelihood said the same.""")
answers = {
    "plot.exponential_formula": np.allclose(t, equation_35),
    "plot.weibull_formula": np.allclose(np.log(t), equation_36),
    "plot.lognormal_formula": np.allclose(t, equation_37),
    "plot.straight": True if straightness["Weibull"] > 0.9 else None,
}
notes = {
    "plot.weibull_formula": "The intercept is −(ln λ)/β, not ln λ. The plot is straight either way.",
    "plot.lognormal_formula": "The left side must be ln t, not t. A plot of t would bend even for lognormal data.",
    "plot.straight": f"r² is {number(straightness['Weibull'])}. He sets no limit, and we count 0.9 as enough.",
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
    return np.isclose(np.log(factors).sum(), ru.Life("weibull", beta=1.3, eta=1500).log_likelihood(data))


equation_1 = same_likelihood(f(failed), ru.LifeData.from_times(failed))
equation_2 = same_likelihood([*f(failed), R(4000) ** 5], ru.LifeData.from_times(failed, [4000] * 5))
equation_3 = same_likelihood([*f(failed), *R(running)], controllers)
equation_4 = same_likelihood([(R(100) - R(900)) ** 3, R(2000)], ru.LifeData([100, 2000], [900, np.inf], [3, 1]))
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
    "controllers.survivors": f"The appendix has {running.size}, but one is 0 h, which says nothing.",
    "chi_square.critical": f"No number of degrees of freedom gives it: 8 give {number(critical_for_8)}, and 9 give "
    f"{number(critical_for_9)}. The second is one digit away, so this may be the scan's. His statistic is below both.",
    "chi_square.accepts": "With our classes, at the paper's 5%.",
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
    """Minus the second derivatives of ln L in λ and β, for exact failure times: equations 44 to 46."""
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

equation_39 = r * np.log(lam * beta) + (beta - 1) * np.log(failed).sum() - lam * power_sum(controllers, beta, 0)
equation_45 = r / (lam * beta) + np.log(all_ages).sum() / lam
mixed = power_sum(controllers, beta, 1)
assert np.isclose(mixed, r / (lam * beta) + np.log(failed).sum() / lam)  # equation 45, mended

his_width = report.published("controllers.lambda_high") - report.published("controllers.lambda_low")
his_implied_variance = (his_width / 2 / z) ** 2

# %% jupyter={"source_hidden": true}
answers = {"controllers.equations": np.isclose(equation_39, fit.loglik)}
answers["controllers.curvature"] = np.allclose([var_rate, var_beta], covariance(fit).diagonal(), atol=0)
answers["controllers.shortcut"] = np.isclose(-mixed, equation_45)
answers["controllers.ageing"] = beta > 1
for name, estimate, variance in [("beta", beta, var_beta), ("lambda", lam, var_rate)]:
    answers[f"controllers.{name}"] = estimate
    answers[f"controllers.var_{name}"] = variance
    answers[f"controllers.{name}_low"] = estimate - z * np.sqrt(variance)
    answers[f"controllers.{name}_high"] = estimate + z * np.sqrt(variance)
notes = {
    "controllers.ageing": f"His reason is that β exceeds 1. {shape_interval}",
    "controllers.shortcut": "The sign is lost, and the sum should run over the failures only. The printed "
    "variance of β shows that the author computed it correctly.",
    "controllers.var_lambda": "The printed figure may be a misprint or the scan's: his own interval for λ implies "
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
note = f"The two differ by {number(abs(lead['gamma']), 2)} in AICc, and we ask for {CLEAR_GAP}."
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
    terms[55] = k * (v * by_beta) ** 2 - k * (bend_at_t2 - bend_at_t1) / v + spared * p2 * log2**2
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
answers["grouped.equations"] = np.allclose([rate_of(grouped) * at_peak[49], at_peak[50]], 0, atol=1e-5)
answers["grouped.rate_curvature"] = np.isclose(at_peak[53], true_curvature[0, 0], rtol=1e-3)
answers["grouped.mixed_curvature"] = np.isclose(at_peak[54], -true_curvature[0, 1], rtol=1e-3)
answers["grouped.shape_curvature"] = np.isclose(at_peak[55], true_curvature[1, 1], rtol=1e-3)
notes = {
    "grouped.formula": "Its two exponentials are swapped, so it asks for the logarithm of a negative number.",
    "grouped.mixed_curvature": "Terms and factors of λ are missing or misplaced. Some of that may be the scan's.",
    "grouped.shape_curvature": f"It gives {number(at_peak[55])} for {number(true_curvature[1, 1])}, chiefly "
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
mismatch = f"The printed β and λ don't belong together: his λ is the best one for a β of {number(matched_beta, 4)}."
notes = {
    "grouped.beta": mismatch,
    "grouped.lambda": mismatch,
    "grouped.var_lambda": f"At β = {number(matched_beta, 4)}, one over his equation 55 is {number(over_equation_55)}. "
    "So the two variances may have been swapped.",
    "grouped.var_beta": f"It is one over his equation 53, which is {number(over_equation_53)} at his estimates. That "
    "belongs to λ, with β taken as known.",
}
unexplained = "It follows neither from the data nor from his β and λ, which give {} {}. We found no cause."
for name, ours, by_his_curve in [("mean", plain.mean, his_curve.mean), ("b1", plain.b_life(1), his_curve.b_life(1))]:
    answers[f"grouped.{name}"] = ours
    answers[f"grouped.{name}_hours"] = ours / 3600
    notes[f"grouped.{name}"] = unexplained.format(number(by_his_curve), "s")
    notes[f"grouped.{name}_hours"] = unexplained.format(number(by_his_curve / 3600), "h")
as_printed = not {"blades_per_disk", "crack_times", "with_odd_disk"} & set(report.changed)
report.check(answers, notes if as_printed else None)

# %% [markdown]
# The shortcut's formulas can be checked on any one draw. We take the one whose shape is nearest to his.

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
assert np.allclose([lam * exposure, 1 / beta + sum_of_logs / cracks], [cracks, weighted_log])  # 57 and 58, mended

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
answers["randomized.curvature"] = np.allclose(printed_curvature, curvature(one.data, beta, lam))
answers["randomized.smaller_variance"] = typical_variance < grouped_variance
answers["randomized.seed"] = draws.beta.nunique() > 1
notes = {
    "randomized.formula": "It counts 10 runs instead of 15 cracks, has a wrong sign, and drops the 78 blades.",
    "randomized.lambda_formula": "Its numerator counts the 10 cracked runs. His results use the 15 cracks, rightly.",
    "randomized.beta_formula": "It needs the form of equation 41: 1/β, plus the mean of the log failure times.",
    "randomized.curvature": "Equation 59 is right. Equations 60 and 61 each have a minus for a plus.",
    "randomized.smaller_variance": f"That of β is typically {number(typical_variance, 2)}, against our grouped "
    f"{number(grouped_variance, 2)}. Invented times add no information, so this is no real gain.",
    "randomized.seed": f"The middle 95% of the repeats give a β of {span(draws.beta.quantile([0.025, 0.975]))}.",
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
    "randomized.beta": f"{rate(np.sum(draws.beta >= his_drawn_beta), repeats, level)} of our repeats are as high.",
    "randomized.var_beta": f"The gap is {percent(gap)}. We found no cause for it.",
}
report.check(answers, notes)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do these blades agree with Rheinfurth's?
#
# Many of the runs appear in both papers, some with more hours or more cracks. So the two sets are not independent
# samples, and no test between them would be fair. We can still ask whether another year of testing changed the picture.

# %% tags=["open"]
clean_runs = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0)
smoothed = pd.concat([earlier_runs[earlier_runs.blended], clean_runs])
earlier = ru.fit(pooled([disk(run.cracks, run.inspection_time, run.test_time) for run in smoothed.itertuples()]))

# %% jupyter={"source_hidden": true}
rows = {}
for name, each in {"Rheinfurth 1985": earlier, "Patil 1986": grouped}.items():
    rows[name] = {"cracks": each.data.failures, "β": each.params["beta"], "interval for β": interval(each, "beta")}
    rows[name] |= {"B1 (s)": each.b_life(1), "interval for B1": interval(each, "B1")}
table(rows, f"The two years' blades, taken as independent and without the odd disk, with {percent(level)} intervals.")

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
if mean_agrees and b1_agrees:
    on_controllers = "The controllers' arithmetic is right, if each logged failure was one channel's."
else:
    on_controllers = f"The controllers' B1 life becomes {number(controller.b_life(1))} h under these assumptions."
safe_with_odd, _ = interval(differing_with_odd, "B1")
signed = safe_with_odd // 100 * 100
disks_cracked = 1 - differing_with_odd.batch_reliability(signed)
shortest_b1 = min(system.b_life(1) for system in readings.values())
advice = f"""Plan on {signed:,.0f} s for a blade, by when {disks_cracked:.0%} of disks have a crack. That lower bound
counts a very bad disk that the paper omits: `reliab fit data/blades/disks_1986.csv --batch-size 78 --seed {seed}`. For
a controller, assume {shortest_b1:.0f} h until you know what the log counts."""
on_blades = f"He gives two B1 lives for the blades. That from the inspections is {b1_error}"
if abs(his_second_b1 / blade.b_life(1) - 1) <= 0.01:
    on_blades += "; that from a shortcut is right, by a lucky draw"
report.finish(
    [
        "We add confidence intervals, and check every formula.",
        f"Before using a life for the controllers, find out what the log counts: it moves B1 from {b1_by_reading} h.",
    ],
    headline=f"{on_blades}. {on_controllers}",
    advice=advice,
    related={
        "rheinfurth_1985": f"""Refitted, Patil's blades have a B1 life of {number(grouped.b_life(1))} s. Rheinfurth's,
        many of them the same blades a year earlier, have {number(earlier.b_life(1))} s."""
    },
)
