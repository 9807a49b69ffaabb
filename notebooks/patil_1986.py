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
# also has turbine *disks*, each of which holds 78 blades of a new design. From records of failures, the paper gives a
# controller and a blade a *B1 life*, the age by which 1% have failed.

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
from reliab_utils.report import Report, number, percent, show, span, table

report = Report("patil_1986", globals())
report.opening()

# %% [markdown]
# ## What happened to the controllers?
#
# The paper lists each controller's failure times, and the hours that it had then run without failing, as a *survivor*.
# It takes each entry as a separate life. But a controller's times are listed in rising order, so they may be readings
# of an hour meter. Section 5.1 also says that they are estimates, and no bound here allows for that.
#
# In the code, names such as `hours` are [this run's assumptions](#What-does-this-run-assume?).

# %% tags=["open"]
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import reliab_utils as ru

log = report.read("appendix1.csv")
differences = log.failure_time.groupby(log.controller).diff().fillna(log.failure_time)
failure_times = {"lives": log.failure_time.dropna(), "meter": differences.dropna()}
survivors = log.censoring_time[log.censoring_time > 0].to_numpy()

failed = failure_times[hours].to_numpy()
controllers = ru.LifeData.from_times(failed, survivors)

# %% [markdown]
# ## Does a Weibull curve fit the controllers?
#
# The paper gives the *reliability*, the chance of lasting beyond age $t$, a *Weibull* curve:
#
# $$R(t) = e^{-\lambda t^\beta}.$$
#
# The *rate* $\lambda$ sets how soon units fail. If the *shape* $\beta$ is above 1, they wear out. The estimates are the
# values that give the records the greatest probability, or *likelihood*.
#
# Its *chi-square test* compares the failures in classes of age with those expected. It prints no classes, so we try
# four to six that expect equal numbers.

# %% tags=["open"]
fit = ru.fit(controllers)
all_ages = controllers.lower
r = len(failed)


def expected_by(age, less=0):
    return fit.cumulative_hazard(np.minimum(all_ages, age)).sum() - less


def chi_square_p(classes):
    counts = np.arange(1, classes) * r / classes
    cuts = [optimize.brentq(expected_by, 0, all_ages.max(), args=n) for n in counts]
    observed, _ = np.histogram(failed, [0, *cuts, np.inf])
    return stats.chisquare(observed, ddof=1).pvalue


p_value = min(chi_square_p(classes) for classes in (4, 5, 6))
accepted = p_value > 0.05  # the paper's limit

# %% jupyter={"source_hidden": true} tags=["story"]
edges = np.linspace(0, np.ceil(all_ages.max() / 500) * 500, 10)
expected = np.diff([expected_by(edge) for edge in edges])
ax = plots.axes("Age at failure (h)", "Failures", height=3)
ax.hist(failed, edges, color=plots.COLOURS[5], edgecolor="white", label="observed")
ax.stairs(expected, edges, color=plots.ORANGE, lw=2, label="expected by the fit")
ax.legend()
show(
    ax,
    f"""His Figure iv, redrawn. The test's p-value, the chance of so large a mismatch if
    the Weibull is right, is at least {p_value:.2f}.""",
    alt="A histogram of the ages at failure, with the expected counts drawn as steps.",
)

# %% [markdown]
# ## What does a logged failure mean?
#
# The paper takes a controller's reliability as $2R - R^2$, which is right if the log follows **one channel** of two
# independent ones. But an entry may be the **first of two** channels to fail, or may have **stopped the controller**.
# The paper doesn't say, so we work out all three. His figure holds if ours is within 1%.


# %% tags=["open"]
def controller_if(covers):
    units = 1 if covers == "stoppage" else channels
    watched = units if covers == "controller" else 1  # channels behind each entry
    others = [*np.repeat(survivors, watched), *np.repeat(failed, watched - 1)]
    life = ru.fit(ru.LifeData.from_times(failed, others), controller_model)
    return ru.System(life, units, needed=1)


readings = {name: controller_if(name) for name in ("channel", "controller", "stoppage")}
controller = readings[log_covers]
our_hours = controller.b_life(1)
his_hours = report.published("controllers.b1")
hours_agree = np.isclose(our_hours, his_hours, rtol=0.01)

# %% jupyter={"source_hidden": true} tags=["story"]
ages = np.linspace(0, all_ages.max(), 200)
ax = plots.axes("Age (h)", "The controller's reliability", height=3.4, ylim=(0, 1))
ax.plot(ages, readings["channel"].reliability(ages), "-", label="one channel")
ax.plot(ages, readings["controller"].reliability(ages), "--", label="first to fail")
ax.plot(ages, readings["stoppage"].reliability(ages), ":", label="a stoppage")
ax.legend()
show(
    ax,
    "Three readings of the log. The solid curve redraws his Figure v.",
    alt="Three curves of reliability, each falling with age from 1.",
)


# %% jupyter={"source_hidden": true}
def error(figure, reference):
    if figure > 2 * reference:
        return f"{number(figure / reference, 2)} times too long"
    direction = "long" if figure > reference else "short"
    return f"{abs(figure / reference - 1):.0%} too {direction}"


side = "unsafe" if his_hours > our_hours else "safe"
finding = f"""This run gives {number(our_hours)} h, so his figure is
{error(his_hours, our_hours)}, on the {side} side."""
if hours_agree:
    finding = f"We get {number(our_hours)} h too, but he doesn't say what was recorded."
outcome = "passes" if accepted else "fails"
report.conclude(
    "controllers",
    accepted and hours_agree,
    f"The curve {outcome} a test of fit. {finding}",
    key=f"{number(our_hours)} h",
    condition="as he reads the records" if hours_agree else "in this run",
)

# %% [markdown]
# ## What happens if the survivors are ignored?
#
# The paper also gives a much shorter mean life from a "simple exponential model", in which the risk stays level. That
# is just the average age of the failures. Is the gap due to the model, or to leaving out the survivors?

# %% tags=["open"]
log_fit = ru.fit(controllers, controller_model)
means = {
    "exponential, failures only": failed.mean(),
    "exponential, with survivors": ru.fit(controllers, "exponential").mean,
    f"{controller_model}, with survivors": log_fit.mean,
}
least_mean, _ = log_fit.interval("mean", level, side="lower", seed=seed)
misleads = True if failed.mean() < least_mean else None  # None: the data can't tell

# %% jupyter={"source_hidden": true}
table(pd.DataFrame({"mean life (h)": means}), "Mean lives from the same log.")
shortfall = error(failed.mean(), log_fit.mean)
finding = f"Leaving them out makes the controllers' mean life {shortfall}."
if not misleads:
    finding += " But the data allow a mean as low as that."
report.conclude("survivors", misleads, finding, key=shortfall)

# %% [markdown]
# ## Would another curve fit better?
#
# The paper describes five curves, and wonders whether the *gamma* would fit better. We score each by *AICc*, which
# rewards likelihood and charges for parameters. Lower is better, and a gap of under 4 settles nothing.

# %% tags=["open"]
CLEAR_GAP = 4
ranking = ru.rank_models(controllers)
aicc = pd.Series({name: rival.aicc for name, rival in ranking.fits.items()})


def beats_weibull(score):
    gap = fit.aicc - score
    return gap > 0 if abs(gap) > CLEAR_GAP else None


# %% jupyter={"source_hidden": true}
behind = (
    (aicc - aicc.min()).map("{:.1f}".format).rename({"extreme_value": "extreme value"})
)
table(behind.to_frame("AICc behind the best"), "The five fits.")
is_better = beats_weibull(aicc.drop("weibull").min())
finding = f"The {ranking.best.model} curve fits best."
if is_better is None:
    finding += f" But with only {r} failures, that could be chance."
report.conclude("gamma", is_better, finding, key=f"best: {ranking.best.model}")

# %% [markdown]
# ## How long does a turbine blade last?
#
# These are the redesigned blades that [Rheinfurth](rheinfurth_1985.ipynb) had studied. A crack that appeared between
# inspections at $t_1$ and $t_2$ has probability $R(t_1) - R(t_2)$. The paper calls this the *grouped* fit. Its printed
# shape, rate and B1 life [contradict each other](#Do-the-blades'-numbers-hold,-digit-by-digit?).
#
# It omits Rheinfurth's bad disk, and takes blades to crack independently. A *frailty* model instead gives each disk its
# own level of risk. We judge him on his own terms, unless a parameter says otherwise.


# %% tags=["open"]
def disk(run):
    lower = np.array([run.inspection_time, run.test_time])
    upper = np.array([run.test_time, np.inf])
    count = np.array([run.cracks, blades_per_disk - run.cracks])
    return ru.LifeData(lower[count != 0], upper[count != 0], count[count != 0])


runs = report.read("appendix2.csv")
runs = runs.assign(inspection_time=runs.inspection_1, test_time=runs.censoring_time)
disks = [disk(run) for run in runs.itertuples()]
inspected = sum(disks[1:], start=disks[0])
grouped = ru.fit(inspected)

omitted = report.read("rheinfurth_1985/table2a.csv").query("not blended")
fullest = pd.concat([runs, omitted])[["cracks", "inspection_time", "test_time"]]
fullest["cracks"] = fullest.cracks.clip(upper=blades_per_disk)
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

his_b1 = report.published("grouped.b1")
life_agrees = np.isclose(blade.b_life(1), his_b1, rtol=0.01)

# %% jupyter={"source_hidden": true}
b1_error = error(his_b1, grouped.b_life(1))
finding = f"His B1 life is {b1_error}: his data give {number(grouped.b_life(1))} s."
fits = blade.families.values() if blade.model == "frailty" else [blade]
our_b1 = span(each.b_life(1) for each in fits)
if blade is not grouped:
    finding += f" On this run's assumptions we estimate {our_b1} s."
report.conclude("blades", life_agrees, finding, key=f"{number(blade.b_life(1))} s")

# %% [markdown]
# ## Can random failure times stand in for the inspections?
#
# The paper's quicker method draws a random time for each crack, fits those, and averages several tries. He sets no
# tolerance, so we ask only that the averages lie in the grouped fit's *confidence intervals*, the ranges that the data
# allow. A draw makes a crack as likely early as late, which is untrue of parts that wear out. Averaging removes the
# luck of the draw, but not that bias.

# %% tags=["open"]
rng = np.random.default_rng(seed)
refits = [ru.fit(ru.place_failures(inspected, "random", rng)) for _ in range(repeats)]
draws = [[each.params["beta"], *each.b_life([1, 0.1])] for each in refits]
draws = pd.DataFrame(draws, columns=["beta", "B1", "B0.1"])

will_do = True
for what, average in draws.mean().items():
    low, high = grouped.interval(what, level, seed=seed)
    will_do &= low < average < high

# %% jupyter={"source_hidden": true} tags=["story", "rule-intervals"]
import seaborn as sns

ax = plots.axes("Shape β", "Tries", height=3)
sns.histplot(
    draws.beta.to_numpy(), bins=40, element="step", color=plots.COLOURS[5], ax=ax
)
ax.axvline(grouped.params["beta"], c="black", label="from the intervals")
his_drawn_beta = report.published("randomized.beta")
ax.axvline(his_drawn_beta, c=plots.ORANGE, ls="--", label="his one try")
ax.legend(loc="upper left")
show(
    ax,
    f"""The shape from {repeats:,} tries with random crack times. The gap between their
    centre and the solid line is the method's bias.""",
    alt="A histogram, with lines at the grouped fit and at the paper's try.",
)

# %% jupyter={"source_hidden": true}
his_quick_b1 = 3600 * report.published("randomized.b1_hours")
on_average = error(draws.B1.mean(), grouped.b_life(1))
report.conclude(
    "shortcut",
    will_do,
    f"""His one try gave {his_quick_b1:,.0f} s, which is
    {error(his_quick_b1, grouped.b_life(1))}. But a try depends on luck, and on average
    the B1 life is {on_average}.""",
    key=on_average,
    condition="roughly" if will_do else "",
)

# %% [markdown]
# ## What lives would we plan on?
#
# On *lower bounds*, the least lives that the data allow. For a controller we take each entry to have stopped it, and
# try every curve that fits. If the hours are meter readings, a repair may leave it as good as new, or as old as it was.
#
# For a blade we let disks differ and count the bad one, as [the blades' page](blades.ipynb#Which-figure-would-we-sign?)
# explains. A few running times are listed both as cracked and as clean, so we try that with and without the clean runs.
# [A disk's bound](rheinfurth_1985.ipynb#What-life-would-we-plan-on?) is too short to use.


# %% tags=["open"]
def least_b1(fit, tries):
    """A bound may be simulated, so we take the least of several."""
    seeds = range(seed, seed + tries)
    return min(fit.interval("B1", level, side="lower", seed=s)[0] for s in seeds)


ended = log.failure_time.dropna()
by_controller = log.groupby("controller").max().query("censoring_time > 0")
last_repair = by_controller.failure_time.fillna(0)
as_old = ru.LifeData(
    lower=[*ended, *(last_repair + by_controller.censoring_time)],
    upper=[*ended, *np.full(len(last_repair), np.inf)],
    entry=[*(ended - failure_times["meter"]), *last_repair],
)
logs = {
    "separate lives": ru.LifeData.from_times(failure_times["lives"], survivors),
    "meter, as good as new": ru.LifeData.from_times(failure_times["meter"], survivors),
    "meter, as old as it was": as_old,
}
candidates = {}
for reading, lives in logs.items():
    rivals = ru.rank_models(lives)
    for model, rival in rivals.fits.items():
        if rival.aicc <= rivals.best.aicc + CLEAR_GAP:
            candidates[reading, model] = rival

bounds = pd.Series({key: least_b1(rival, 1) for key, rival in candidates.items()})
worst = bounds.idxmin()

has_crack = fullest.cracks > 0
twice = ~has_crack & fullest.test_time.isin(fullest.test_time[has_crack])
once = [disk(run) for run in fullest[~twice].itertuples()]
each_once = ru.fit_frailty(once, family=assumed)
least_seconds = min(least_b1(every_disk, 5), least_b1(each_once, 5))

# %% jupyter={"source_hidden": true}
table(
    bounds.unstack(sort=False),
    f"""Lower {percent(level)} bounds on a controller's B1 life, in hours. The first
    listed failure is at {log.failure_time.min():g} h, so they rest on the curves. A
    blank curve fits less well.""",
)

note = "It lets disks differ, and counts a badly cracked one that he omits."
if assumed:
    note += f" It holds only if they vary by the {family.replace('_g', ' G')} family."
blade_life = report.sign(
    "blade",
    least_seconds,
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

note = f"""At worst the lower bound is only
{number(max(bounds.min(), 0), 1)} h, and even that is an extrapolation."""
report.sign(
    "controller", None, what="A controller's B1 life", unit="h", level=level, note=note
)

# %% jupyter={"source_hidden": true}
is_rerun = report.changed or report.changed_data
basis = "this run's assumptions" if is_rerun else "his data and assumptions"
versus = f"where he prints {his_hours:g} h"
if hours_agree:
    shortest = min(each.b_life(1) for each in candidates.values())
    if_stopped = number(readings["stoppage"].b_life(1), 2)
    versus = f"""as he says. But if each recorded failure stopped a whole controller,
    that becomes {if_stopped} h, and at worst {shortest:.0f} h"""
report.summarise(
    f"""On {basis}, 1% of blades crack by {our_b1} s, where he prints {his_b1:,.0f} s.
    And 1% of controllers fail by {number(our_hours)} h, {versus}.""",
    """Those are estimates, with no margin. For a blade, use the lower bound
    below. For a controller, first find out what each recorded failure was.""",
    verdict=f"""He gives a life for each. The blades' is {b1_error}, and the
    controllers' depends on what their records mean.""",
)


def draw(ax, part, unit, signed, his, ours):
    estimates = {name: (life, life, life) for name, life in his.items()}
    for name, life in ours.items():
        ends = life.interval("B1", 2 * level - 1, seed=seed)
        estimates[name] = (life.b_life(1), *ends)
    colours = [plots.ORANGE] * len(his) + [plots.BLUE] * len(ours)
    label = f"A {part}'s B1 life ({unit})"
    plots.intervals(
        estimates, label, log=True, reference=signed, colours=colours, ax=ax
    )
    ax.set_ylim(top=-1.2)
    if signed:
        ax.set_xlim(left=min(ax.get_xlim()[0], signed / 1.2))
        plots.note(ax, f"plan on {signed:,g} {unit}", (signed, -0.8), (4, 0))


above, below = plots.panels(1, 2, height=5)
his = {"his main figure": his_b1, "his quicker method": his_quick_b1}
ours = {f"on {basis}": blade, "if disks differ, with the omitted one": every_disk}
draw(above, "blade", "s", blade_life, his, ours)
ours = {
    "if records follow just one channel": readings["channel"],
    "if they follow both channels": readings["controller"],
    "if each failure stopped a controller": readings["stoppage"],
    "that, at worst": candidates[worst],
}
draw(below, "controller", "h", None, {"his figure": his_hours}, ours)
report.lead(
    above,
    f"""His figures are orange, and our estimates blue. With {percent(level)} confidence,
    a life is above the left end of its bar.""",
    alt="Two rows of estimates, for blades and controllers, with the lives to plan on.",
)

# %% [markdown]
# ## How do I use the method on my data?
#
# The paper chooses a model by a *hazard plot*. At each failure, add 1 over the number of units that lasted so long.
# Each model makes that total a straight line, on axes of its own.

# %% tags=["open", "story"]
mine = controllers  # put your own here: ru.LifeData.from_times(failures, survivors)

papers = ["exponential", "weibull", "lognormal"]
for ax, model in zip(plots.panels(3), papers, strict=True):
    plots.hazard_plot(mine, ru.fit(mine, model), paper=model, unit="h", ax=ax)
    ax.set_title(f"{model} axes")
    ax.get_legend().remove()
show(
    ax, "Points that follow the line suit its model.", alt="Hazard plots on three axes."
)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Are the formulas of the five models right?
#
# The *density* $f$ is the rate at which the reliability falls. The *hazard* $h = f/R$ is the failure rate among units
# still running, and its integral is the *cumulative hazard*, $H = -\ln R$. We write out the printed $f$, $R$, $h$ and
# $H$, at parameters with no special values, and compare them with the package's.

# %% tags=["open"]
t = np.linspace(0.05, 4, 80)
lam = 0.7
k = 2.5
beta = 1.8
sigma = 0.6
a = 1.4

decay = np.exp(-lam * t)
printed = {"exponential": [lam * decay, decay, lam, lam * t]}

whole = special.gamma(k)
incomplete = special.gammainc(k, lam * t) * whole
kernel = lam**k * t ** (k - 1) * decay
R = 1 - incomplete / whole
printed["gamma"] = [kernel / whole, R, kernel / (1 - incomplete), -np.log(R)]

H = lam * t**beta
printed["weibull"] = [beta * H / t * np.exp(-H), np.exp(-H), beta * H / t, H]

z = np.log(t) / sigma
f = np.exp(-(z**2) / 2) / (t * sigma * np.sqrt(2 * np.pi))
R = stats.norm.cdf(-z)
printed["lognormal"] = [f, R, f / R, -np.log(R)]

H = np.exp(t / a)
printed["extreme_value"] = [H * np.exp(-H) / a, np.exp(-H), H / a, H]

weibull_mean = special.gamma(1 + 1 / beta) / lam ** (1 / beta)
means = [1 / lam, k / lam, weibull_mean, np.exp(sigma**2 / 2), -a * np.euler_gamma]


def weibull(beta, lam):
    return ru.Life("weibull", beta=beta, eta=lam ** (-1 / beta))


def gamma(k):
    return ru.Life("gamma", shape=k, scale=1 / lam)


models = {
    "exponential": ru.Life("exponential", eta=1 / lam),
    "gamma": gamma(k),
    "weibull": weibull(beta, lam),
    "lognormal": ru.Life("lognormal", mu=0, sigma=sigma),
    "extreme_value": ru.Life("extreme_value", location=0, scale=a),
}
right = {}
for name, life in models.items():
    ours = [life.density, life.reliability, life.hazard, life.cumulative_hazard]
    pairs = zip(printed[name], ours, strict=True)
    right[name] = [np.allclose(values, function(t)) for values, function in pairs]
right = pd.DataFrame(right, index=["f", "R", "h", "H"]).T
assert np.allclose(kernel / (whole - incomplete), gamma(k).hazard(t))  # 15, mended
at_shape_one = [gamma(1).reliability(t), weibull(1, lam).reliability(t)]
weibull_of_exp = weibull(1 / a, 1).reliability(np.exp(t))
means_agree = np.allclose(means, [life.mean for life in models.values()])

# %% jupyter={"source_hidden": true}
answers = {
    "models.densities": right.f.all(),
    "models.reliabilities": right.R.all(),
    "models.hazards": right.h.drop("gamma").all(),
    "models.cumulative": right.H.all(),
    "gamma.hazard_formula": right.h["gamma"],
    "models.means": means_agree,
}
answers["models.exponential"] = np.allclose(at_shape_one, decay)
answers["extreme.weibull"] = np.allclose(np.exp(-H), weibull_of_exp)
report.check(answers)

# %% [markdown]
# The paper also says how each hazard changes with age.


# %% tags=["open"]
def trend(life):
    """-1 if the hazard only falls, 1 if it only rises, 0 if level, or else None."""
    signs = set(np.sign(np.diff(life.hazard(t)).round(10)))
    return signs.pop() if len(signs) == 1 else None


of_gamma = [trend(gamma(shape)) for shape in (0.5, 1, 3)]
of_weibull = [trend(weibull(shape, 1)) for shape in (0.5, 1, 3)]
growth = np.diff(np.log(models["extreme_value"].hazard(t)))

# %% jupyter={"source_hidden": true}
answers = {
    "exponential.level": trend(models["exponential"]) == 0,
    "gamma.trend": of_gamma == [-1, 0, 1],
    "weibull.trend": of_weibull == [-1, 0, 1],
    "lognormal.trend": None,
    "extreme.trend": np.allclose(growth, growth[0]),
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Are the hazard plot's formulas right?
#
# We try the paper's equation for each line on that model's exact $H$. We measure the straightness of his Weibull plot
# by $r^2$, the squared correlation of its points.

# %% tags=["open"]
H = {name: life.cumulative_hazard(t) for name, life in models.items()}
equation_35 = H["exponential"] / lam
equation_36 = np.log(H["weibull"]) / beta + np.log(lam)
equation_37 = sigma * stats.norm.ppf(1 - np.exp(-H["lognormal"]))
assert np.allclose(np.log(t), np.log(H["weibull"] / lam) / beta)  # 36, mended
assert np.allclose(np.log(t), equation_37)  # 37, mended

nelson = ru.nelson_hazard(controllers)
r_squared = np.corrcoef(np.log([nelson.time, nelson.cumulative_hazard]))[0, 1] ** 2

# %% jupyter={"source_hidden": true}
answers = {
    "plot.exponential_formula": np.allclose(t, equation_35),
    "plot.weibull_formula": np.allclose(np.log(t), equation_36),
    "plot.lognormal_formula": np.allclose(t, equation_37),
    "plot.straight": True if r_squared > 0.9 else None,
}
report.check(answers, {"plot.straight": f"r² is {number(r_squared)}."})

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the controllers' numbers hold, digit by digit?
#
# The paper gives four likelihoods: for failures alone, with survivors of one age, with survivors of any ages, and for
# failures found in intervals. We write each out with SciPy, and compare it with the package's.

# %% tags=["open"]
f = stats.weibull_min(1.3, scale=1500).pdf
R = stats.weibull_min(1.3, scale=1500).sf


def same_likelihood(factors, data):
    ours = ru.Life("weibull", beta=1.3, eta=1500).log_likelihood(data)
    return np.isclose(np.log(factors).sum(), ours)


stopped_at_once = ru.LifeData.from_times(failed, [4000] * 5)
in_groups = ru.LifeData([100, 2000], [900, np.inf], [3, 1])
equation_1 = same_likelihood(f(failed), ru.LifeData.from_times(failed))
equation_2 = same_likelihood([*f(failed), R(4000) ** 5], stopped_at_once)
equation_3 = same_likelihood([*f(failed), *R(survivors)], controllers)
equation_4 = same_likelihood([(R(100) - R(900)) ** 3, R(2000)], in_groups)

# %% jupyter={"source_hidden": true}
answers = {
    "likelihoods.nested": equation_1 and equation_2 and equation_3,
    "likelihoods.grouped": equation_4,
    "controllers.failures": controllers.failures,
    "controllers.survivors": controllers.survivors,
    "controllers.n": controllers.units,
    "controllers.failure_hours": failed.sum(),
    "controllers.survivor_hours": survivors.sum(),
    "chi_square.critical": stats.chi2.ppf(0.95, 9),
    "chi_square.accepts": accepted,
}
report.check(answers)
answers = {
    "controllers.mean": controller.life.mean,
    "controllers.mean_rounded": controller.life.mean,
    "controllers.b1": our_hours,
    "controllers.simple_mean": failed.mean(),
    "controllers.gamma": beats_weibull(aicc["gamma"]),
}
report.check(answers)

# %% [markdown]
# With $r$ failures, the paper finds the peak from its equations 40 and 41. The sums are over all units unless marked.
#
# $$\frac{1}{\beta} + \frac{1}{r} \sum_{\text{failed}} \ln t - \frac{\sum t^\beta \ln t}{\sum t^\beta} = 0,
# \qquad \lambda = \frac{r}{\sum t^\beta}.$$
#
# Its variances come from the curvature there, and its intervals are the estimate plus or minus 1.96 standard errors.
# That for $\lambda$ runs below zero, where no rate can be, so our own intervals follow the likelihood instead.


# %% tags=["open"]
def power_sum(data, beta, power):
    """The sum over all units of t^β (ln t)^power."""
    return np.sum(data.count * data.lower**beta * np.log(data.lower) ** power)


def equation_41(beta):
    weighted_log = np.average(np.log(all_ages), weights=all_ages**beta)
    return 1 / beta + np.log(failed).mean() - weighted_log


def curvature(data, beta, lam):
    """Minus the second derivatives of ln L in λ and β: equations 44 to 46."""
    mixed = power_sum(data, beta, 1)
    in_beta = data.failures / beta**2 + lam * power_sum(data, beta, 2)
    return np.array([[data.failures / lam**2, mixed], [mixed, in_beta]])


def rate_of(life):
    """The package gives a characteristic life η in place of the rate."""
    return life.params["eta"] ** -life.params["beta"]


def covariance(fit):
    """Of λ and β, from the package's covariance of β and η."""
    beta, eta = fit.params.values()
    change = np.array([-rate_of(fit) * np.array([np.log(eta), beta / eta]), [1, 0]])
    return change @ fit.covariance @ change.T


beta = optimize.brentq(equation_41, 0.1, 10)
lam = r / power_sum(controllers, beta, 0)
variances = np.linalg.inv(curvature(controllers, beta, lam)).diagonal()

logs = np.log(failed).sum()
equation_39 = r * np.log(lam * beta) + (beta - 1) * logs - lam * np.sum(all_ages**beta)
equation_45 = r / (lam * beta) + np.log(all_ages).sum() / lam
mixed = power_sum(controllers, beta, 1)
assert np.isclose(mixed, r / (lam * beta) + logs / lam)  # 45, mended

answers = {
    "controllers.equations": np.isclose(equation_39, fit.loglik),
    "controllers.curvature": np.allclose(variances, covariance(fit).diagonal(), atol=0),
    "controllers.shortcut": np.isclose(-mixed, equation_45),
    "controllers.ageing": beta > 1,
}
z = stats.norm.ppf(0.975)
for name, value, variance in zip(
    ["lambda", "beta"], [lam, beta], variances, strict=True
):
    answers[f"controllers.{name}"] = value
    answers[f"controllers.var_{name}"] = variance
    answers[f"controllers.{name}_low"] = value - z * np.sqrt(variance)
    answers[f"controllers.{name}_high"] = value + z * np.sqrt(variance)

# %% jupyter={"source_hidden": true}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Do the blades' numbers hold, digit by digit?
#
# With $k$ cracks between $t_1$ and $t_2$ on a disk of $M$ blades, the log-likelihood is
#
# $$\ln L = \sum_{\text{runs}} \left\{ k \ln\left(e^{-\lambda t_1^\beta} - e^{-\lambda t_2^\beta}\right)
# - (M - k)\, \lambda t_2^\beta \right\}.$$
#
# The paper prints its first derivatives as equations 49 and 50, and its second as 53 to 55. We evaluate each as it
# reads in our copy.

# %% tags=["open"]
k = runs.cracks.to_numpy(float)
spared = blades_per_disk - k
t1 = runs.inspection_time.to_numpy(float)
t2 = runs.test_time.to_numpy(float)
log1 = np.log(np.maximum(t1, 1))  # where t1 is 0, its terms vanish anyway
log2 = np.log(t2)


def printed_equations(life):
    lam = rate_of(life)
    p1 = t1 ** life.params["beta"]
    p2 = t2 ** life.params["beta"]
    v1 = life.reliability(t1)
    v2 = life.reliability(t2)
    v = v1 - v2
    by_rate = p2 * v2 - p1 * v1
    by_beta = lam * (p2 * log2 * v2 - p1 * log1 * v1)
    bend = lam * p2 * log2**2 * (1 - lam * p2)
    bend -= lam * p1 * log1**2 * v1 * (1 - lam * p1)
    terms = {}
    terms[49] = k * by_rate / v - spared * p2
    terms[50] = k * by_beta / v - lam * spared * p2 * log2
    terms[53] = k * (by_rate / v) ** 2 - k * (p1**2 * v1 - p2**2 * v2) / v
    terms[54] = -k * (p2 * v2 - lam * p1 * v1) / v
    terms[54] += lam * (blades_per_disk - (k > 0)) * p2 * log2
    terms[55] = k * (v * by_beta) ** 2 - k * bend / v + spared * p2 * log2**2
    return {equation: each.sum() for equation, each in terms.items()}


at_peak = printed_equations(grouped)
slopes = [rate_of(grouped) * at_peak[49], at_peak[50]]
true = np.linalg.inv(covariance(grouped))
in_equation_48 = (grouped.reliability(t2) - grouped.reliability(t1))[k > 0]

# %% jupyter={"source_hidden": true}
answers = {
    "blades.runs": len(runs),
    "blades.cracked_runs": np.sum(k > 0),
    "blades.cracks": k.sum(),
    "blades.clean_runs": np.sum(k == 0),
    "grouped.formula": np.all(in_equation_48 > 0),
}
report.check(answers)
answers = {
    "grouped.equations": np.allclose(slopes, 0, atol=1e-5),
    "grouped.rate_curvature": np.isclose(at_peak[53], true[0, 0], rtol=1e-3),
    "grouped.mixed_curvature": np.isclose(at_peak[54], -true[0, 1], rtol=1e-3),
    "grouped.shape_curvature": np.isclose(at_peak[55], true[1, 1], rtol=1e-3),
}
report.check(answers)

# %% [markdown]
# Any two of his shape, rate and B1 life fix the third, and the data fix the best rate for any shape. So we can ask
# whether his numbers belong together, and where his variances came from.


# %% tags=["open"]
def best_at(beta):
    return ru.fit(inspected, fixed={"beta": beta})


his_rate = report.published("grouped.lambda")
matched = optimize.brentq(lambda beta: np.log(rate_of(best_at(beta)) / his_rate), 1, 3)
curves = {
    "his β and λ": weibull(report.published("grouped.beta"), his_rate),
    "the β that suits his λ": best_at(matched),
    "our fit": grouped,
}
plain = blade.independent if disks_differ or with_odd_disk else blade

# %% jupyter={"source_hidden": true}
rows = {}
for name, curve in curves.items():
    rows[name] = {
        "β": curve.params["beta"],
        "λ": rate_of(curve),
        "B1 (s)": curve.b_life(1),
        "mean (s)": curve.mean,
        "1 / eq. 53": 1 / printed_equations(curve)[53],
        "1 / eq. 55": 1 / printed_equations(curve)[55],
    }
table(rows, "Three curves for the blades.", digits=4)
answers = {
    "grouped.beta": plain.params["beta"],
    "grouped.lambda": rate_of(plain),
    "grouped.var_lambda": covariance(plain)[0, 0],
    "grouped.var_beta": covariance(plain)[1, 1],
    "grouped.mean": plain.mean,
    "grouped.mean_hours": plain.mean / 3600,
    "grouped.b1": plain.b_life(1),
    "grouped.b1_hours": plain.b_life(1) / 3600,
}
report.check(answers)

# %% [markdown]
# We check the quicker method's formulas on the try whose shape is nearest to his.

# %% tags=["open"]
one = refits[abs(draws.beta - his_drawn_beta).idxmin()]
beta = one.params["beta"]
lam = rate_of(one)
cracks = one.data.failures
drawn = one.data.lower[one.data.is_exact]
logs = np.log(drawn).sum()
exposure = power_sum(one.data, beta, 0)
weighted_log = power_sum(one.data, beta, 1) / exposure
assert np.isclose(lam * exposure, cracks)  # 57, mended
assert np.isclose(1 / beta + logs / cracks, weighted_log)  # 58, mended

exposure_56 = np.sum(drawn**beta) + np.sum((1 - k) * t2**beta)
equation_56 = 10 * np.log(lam * beta) - (beta - 1) * logs - lam * exposure_56
equation_60 = (cracks / beta - logs) / lam
equation_61 = cracks / beta**2 - lam * power_sum(one.data, beta, 2)
his_curvature = [[cracks / lam**2, equation_60], [equation_60, equation_61]]
curvature_agrees = np.allclose(his_curvature, curvature(one.data, beta, lam))
typical_variance = np.median([each.covariance[0, 0] for each in refits[:200]])

# %% jupyter={"source_hidden": true}
answers = {
    "randomized.formula": np.isclose(equation_56, one.loglik),
    "randomized.lambda_formula": np.isclose(10 / exposure, lam, atol=0),
    "randomized.beta_formula": np.isclose(10 / beta - logs, weighted_log),
    "randomized.curvature": curvature_agrees,
    "randomized.seed": draws.beta.nunique() > 1,
}
answers["randomized.smaller_variance"] = typical_variance < grouped.covariance[0, 0]
report.check(answers)

# %% [markdown]
# We judge his shape against the range of our tries. Given that shape, his other figures hardly depend on the draw,
# because the survivors supply nearly all the running time. So we compute them from it, and judge them by their digits.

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
    "randomized.b1_hours": implied.b_life(1) / 3600,
    "randomized.b1_rounded": implied.b_life(1) / 3600,
}
report.check(answers)

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## Every claim, with the seed and versions

# %% jupyter={"source_hidden": true}
report.finish(
    ["We add bounds, read the log in three ways, and check every formula."],
    related={"rheinfurth_1985": "Patil lists many of the same disks, a year later."},
)
