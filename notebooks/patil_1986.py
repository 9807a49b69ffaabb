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
# main engine. Its electronic controllers, which each have two channels so that one can fail, broke down at known times.
# Its turbine blades cracked at unknown times between inspections. For both, the paper gives a *B1 life*, the age by
# which 1% have failed, which an engineer might use as a limit on service.

# %% tags=["parameters"]
level = 0.9
channels = 2
blades_per_disk = 78
hours = "lives"
controller_model = "weibull"
crack_times = "intervals"
repeats = 2000
seed = 1986

# %%
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import reliab_utils as ru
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
# they may be readings of an hour meter, in which case the lives are their differences. The parameter `hours` chooses.

# %% tags=["open"]
log = report.read("appendix1.csv")
times = log.failure_time
if hours == "meter":
    times = times.groupby(log.controller).diff().fillna(times)

failed, running = times.dropna().to_numpy(), log.censoring_time.dropna().to_numpy()
controllers = ru.LifeData.from_times(failed, running[running > 0])

# %% tags=["figure"]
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
# The *rate* $\lambda$ (lambda) sets how soon units fail. The *shape* $\beta$ (beta) says whether they wear out: above
# 1 the risk of failing rises with age, and at 1 it stays level. The estimates are the values that make the records most
# probable. That probability is called the *likelihood*, and both failures and survivors enter it.

# %% tags=["open"]
fit = ru.fit(controllers)

# %% tags=["figure"]
shape = fit.interval("beta", level)
ageing = "do wear out" if shape[0] > 1 else "improve with age" if shape[1] < 1 else "may not age at all"
say(f"""The controllers {ageing}. The shape is {number(fit.params["beta"])}, and its {percent(level)} *confidence
interval*, the range of values that the data allow, is {span(shape)}.""")
show(
    plots.probability(controllers, fit, level=level, unit="h", ax=plots.axes(height=3.6)),
    "The controllers on Weibull paper, whose axes make a Weibull a straight line, with the fit and its "
    f"{percent(level)} "
    "band. The points assume no model: each stands halfway up one failure's step in the share failed.",
    alt="Points rising along a straight line inside a shaded band that widens at early ages.",
)

# %% [markdown]
# The paper checks the fit with a *chi-square test*, which sorts failures into classes of age and compares each count
# with what the model expects. It doesn't print its classes, so we make our own, each expecting the same number. The
# *p-value* is the chance of so large a mismatch if the model is right.


# %%
def expected_by(age):
    """The failures that the fit expects by this age, from all the running that was done before it."""
    return fit.cumulative_hazard(np.minimum(controllers.lower, age)).sum()


def chi_square_p(classes):
    each = failed.size / classes
    cuts = [optimize.brentq(lambda age, n=n: expected_by(age) - n * each, 0, 5000) for n in range(1, classes)]
    return stats.chisquare(np.histogram(failed, [0, *cuts, np.inf])[0], ddof=1).pvalue


chi_square = [chi_square_p(classes) for classes in (4, 5, 6)]
accepted = min(chi_square) > 0.05  # the paper's own limit
say(f"""With four, five or six classes the p-value is {span(chi_square, lambda p: number(p, 2))}, so the test
{"finds no fault" if accepted else "finds fault"} with the Weibull.""")

# %% [markdown]
# A controller has two redundant channels, and works while either does. So the paper takes its reliability as
# $2R - R^2$, which treats each listed failure as one channel's, and the channels as independent.

# %% tags=["open"]
channel = ru.fit(controllers, controller_model)
controller = ru.System(channel, units=channels, needed=1)

# %% tags=["figure"]
built = f"a controller of {counted(channels, 'channel')}"
lives = {
    "mean life of one channel": (report.published("controllers.mean"), channel.mean, channel.interval("mean", level)),
    "B1 life of one channel": (None, channel.b_life(1), channel.interval("B1", level)),
    f"B1 life of {built}": (report.published("controllers.b1"), controller.b_life(1), controller.interval("B1", level)),
}
table(
    {name: dict(zip(("the paper (h)", "ours (h)", "interval"), row, strict=True)) for name, row in lives.items()},
    f"The lives by the {controller_model.title()} curve, with {percent(level)} intervals, which the paper lacks.",
    digits=4,
)


# %%
def near(ours, theirs):
    """Close enough to lead an engineer to the same decision. The claims at the end are judged digit by digit."""
    return bool(abs(ours / theirs - 1) < 0.1)


same = [near(channel.mean, report.published("controllers.mean"))]
same += [near(controller.b_life(1), report.published("controllers.b1"))]
source = "We get" if controller_model == "weibull" else f"The {controller_model} curve gives"
report.conclude(
    "controllers",
    [accepted, *same],
    f"""The Weibull {"passes" if accepted else "fails"} a test of fit. {source} a mean life of {number(channel.mean)} h
    for one channel, and a B1 life of {number(controller.b_life(1))} h for the whole controller.""",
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

# %%
misleads = failures_only < channel.interval("mean", level)[0]
say(f"With the survivors' hours counted, the exponential's mean life is {number(with_survivors)} h.")
report.conclude(
    "survivors",
    misleads,
    f"""The failures alone give a mean life of {number(failures_only)} h, which is
    {percent(1 - failures_only / channel.mean)} too short.
    {"" if misleads else "But at this run's confidence level, the data allow a mean as low as that."}""",
    key=f"{percent(1 - failures_only / channel.mean)} too short",
)

# %% [markdown]
# ## Would another curve fit better?
#
# The paper describes five families of curves, and ends by wondering whether the *gamma* would suit the controllers
# better. That was hard to compute in 1986. We fit all five, and score each by *AICc*, which rewards likelihood and
# charges for parameters. Lower is better, and a gap of under about 4 doesn't rule a model out.

# %% tags=["open"]
ranking = ru.rank_models(controllers)

# %% tags=["figure"]
table(
    {
        name.replace("_", " "): {
            "AICc behind the best": f"{each.aicc - ranking.best.aicc:.1f}",
            "channel's mean life (h)": each.mean,
            "controller's B1 life (h)": life if (life := ru.System(each, channels, 1).b_life(1)) > 0 else "below zero",
        }
        for name, each in ranking.fits.items()
    },
    "The five fits, best first. Curves that fit about equally well can still give different lives.",
)

# %%
lead = {name: fit.aicc - each.aicc for name, each in ranking.fits.items() if name != "weibull"}
better = True if max(lead.values()) > 4 else False if max(lead.values()) < -4 else None
rivals = counted(sum(abs(gap) <= 4 for gap in lead.values()), "other family", "other families")
findings = {
    True: f"The {ranking.best.model} curve does fit clearly better than the Weibull.",
    False: "Every other curve fits clearly worse than the Weibull.",
    None: f"The {failed.size} failures are too few to tell. The Weibull fits about as well as {rivals}.",
}
report.conclude("gamma", better, findings[better], key=f"best: {ranking.best.model}")

# %% [markdown]
# ## How long does a turbine blade last?
#
# The blades are the redesigned ones that [Rheinfurth](rheinfurth_1985.ipynb) had studied a year before. They ran in
# disks, and each crack appeared at some unknown time between two inspections. The other blades survived the run.


# %% tags=["open"]
def blades(cracks, clean_at, end):
    lower, upper = np.append(clean_at, end), np.append(end, np.inf + end)
    count = np.append(cracks, blades_per_disk - cracks)
    return ru.LifeData(lower[count > 0], upper[count > 0], count[count > 0])


runs = report.read("appendix2.csv")
inspected = blades(runs.cracks, runs.inspection_1, runs.censoring_time)

# %% tags=["figure"]
ax = plots.axes("Running time (s)", "Disks, by length of run", yticks=[], height=3.8)
for y, run in enumerate(runs.sort_values("censoring_time").itertuples()):
    ax.plot([0, run.censoring_time], [y, y], color="#b5b5b5", lw=1)
    if run.cracks:
        ax.plot([run.inspection_1, run.inspection_2], [y, y], color=plots.COLOURS[1], lw=2.5, solid_capstyle="butt")
    if run.cracks > 1:
        plots.note(ax, f"{run.cracks} cracks", (run.censoring_time, y))
show(
    ax,
    "Each line is a disk. A thick stretch is the time in which one crack appeared, or the number noted.",
    alt="Sixty-seven horizontal lines sorted by length. Ten have a thick stretch, most of them long.",
)

# %% [markdown]
# The likelihood needs no failure times, because a crack between $t_1$ and $t_2$ has probability $R(t_1) - R(t_2)$. The
# paper calls this the *grouped* fit. The author found its peak by trial, and says that this was hard.

# %% tags=["open"]
grouped = ru.fit(inspected)
blade = grouped if crack_times == "intervals" else ru.fit(ru.place_failures(inspected, crack_times))

# %% [markdown]
# He prints a shape, a rate and a B1 life. Any two of them fix the third, and the data fix the best rate for any shape.
# So we can ask whether his three numbers belong together.


# %%
def weibull(beta, lam):
    return ru.Life("weibull", beta=beta, eta=lam ** (-1 / beta))


def rate_of(life):
    return life.params["eta"] ** -life.params["beta"]


def best_at(beta):
    return ru.fit(inspected, fixed={"beta": beta})


his_beta, his_rate, his_b1 = (report.published(f"grouped.{name}") for name in ("beta", "lambda", "b1"))
his = weibull(his_beta, his_rate)

# %% tags=["figure"]
matching = best_at(optimize.brentq(lambda beta: np.log(rate_of(best_at(beta)) / his_rate), 1, 3))
candidates = {
    "his shape and his rate": his,
    "his shape, with the best rate for it": best_at(his_beta),
    "his rate, at the shape for which it is best": matching,
    "our fit, at the peak": grouped,
}
table(
    {
        name: {
            "β": each.params["beta"],
            "λ": rate_of(each),
            "log-likelihood below the peak": f"{grouped.loglik - each.log_likelihood(inspected):.3f}",
            "B1 life (s)": each.b_life(1),
        }
        for name, each in candidates.items()
    },
    f"Four curves for the blades. The paper prints a B1 life of {his_b1:,.0f} s.",
    digits=4,
)

# %% tags=["figure"]
if grouped.loglik - matching.loglik < 0.05:
    say(f"""His rate is the best one for a shape of {number(matching.params["beta"], 4)}, which is all but at the peak.
    So his search probably arrived, and the slip came afterwards: the printed shape, rate and B1 life contradict each
    other. With his rate, the printed life would need a shape of
    {number(np.log(-np.log(0.99) / his_rate) / np.log(his_b1))}. We can't tell which step went wrong.""")
b1_ends = blade.interval("B1", level, "calibrated", seed=seed)
place = "inside" if b1_ends[0] < his_b1 < b1_ends[1] else "outside"
place = "at about the top of" if abs(his_b1 / b1_ends[1] - 1) < 0.05 else place
say(f"""With only {inspected.failures} cracks, any estimate is loose. The {percent(level)} interval for the B1 life is
{span(b1_ends)} s, and the printed value lies {place} it. This
interval is *calibrated*, which means that its width is set by simulating these same inspections. We judge the printed
life as a calculation from these data, and not as a guess at the truth.""")

# %% [markdown]
# All of this, like the paper, takes the blades on a disk as independent.
# [Rheinfurth's report](rheinfurth_1985.ipynb#Do-the-blades-on-a-disk-crack-independently?) explains a *frailty* model,
# which lets some disks be worse than others.

# %% tags=["figure"]
disks = [blades(run.cracks, run.inspection_1, run.censoring_time) for run in runs.itertuples()]
frail, _ = attempt(ru.fit_frailty, disks)
alike_p = stats.chi2.sf(2 * (frail.loglik - grouped.loglik), 1) / 2 if frail else 1.0
frail_b1 = (frail or grouped).b_life(1)
say(f"""Here the disks {"do differ" if alike_p < 1 - level else "are not shown to differ"} (p = {number(alike_p, 2)}).
That model gives a B1 life of {number(frail_b1)} s.""")

# %%
excess = his_b1 / blade.b_life(1) - 1
error = f"{percent(abs(excess))} too {'long' if excess > 0 else 'short'}"
report.conclude(
    "blades",
    near(his_b1, blade.b_life(1)),
    f"""The data give {number(blade.b_life(1))} s, so the paper's figure is {error}. It doesn't follow from the
    paper's own fitted curve either, which gives {number(his.b_life(1))} s.""",
    key=f"B1 life {number(blade.b_life(1))} s",
)


# %% tags=["figure"]
def compare(ax, life, printed, unit):
    ours = life.b_life(1)
    ages = np.linspace(0, 1.45 * max(ours, printed), 100)
    ax.plot(ages, 100 * (1 - life.reliability(ages)), lw=2.2)
    ax.axhline(1, color="black", ls=":", lw=1)
    ax.plot(ours, 1, "o", ms=11, color=plots.COLOURS[0])
    ax.plot(printed, 1, "x", ms=8, mew=2.2, color=plots.COLOURS[1])
    plots.note(ax, f"ours\n{number(ours)} {unit}", (ours, 1), (-5, 7), plots.COLOURS[0])
    plots.note(ax, f"the paper\n{printed:,g} {unit}", (printed, 1), (4, -8), plots.COLOURS[1])
    ax.set(xlim=(0, ages[-1]), ylim=(0, 2.2), xlabel=f"Age ({unit})")


# %% tags=["figure"]
left, right = plots.panels(2, height=4.3, sharey=True, ylabel="Failed (%)")
compare(left, controller, report.published("controllers.b1"), "h")
compare(right, blade, his_b1, "s")
left.set_title(f"Controllers:\nthe paper's life {'is right' if same[1] else 'differs'}")
right.set_title(f"Turbine blades:\nthe paper's life is {error}")
report.lead(
    left,
    f"Our fitted curves reach 1% at the B1 life. If blades ran for {his_b1:,.0f} s, "
    f"{percent(1 - blade.reliability(his_b1))} of them would crack.",
    alt="Two rising curves. On each, a dot marks our B1 life and a cross the paper's. The blades' are far apart.",
)

# %% [markdown]
# ## Can random failure times stand in for the inspections?
#
# To avoid that hard search, the paper draws a time for each crack at random within its interval, and fits the draws as
# if they had been observed. It advises averaging over several draws, so we repeat the procedure many times.

# %% tags=["open"]
generator = np.random.default_rng(seed)
refits = [ru.fit(ru.place_failures(inspected, "random", generator)) for _ in range(repeats)]
draws = pd.DataFrame({"beta": each.params["beta"], "b1": each.b_life(1)} for each in refits)

# %% tags=["figure"]
import seaborn as sns

panels = plots.panels(2, sharey=True, height=3, ylabel="Simulated repeats")
marks = {
    "beta": ("Shape β", grouped.params["beta"], report.published("randomized.beta")),
    "b1": ("B1 life (s)", grouped.b_life(1), 3600 * report.published("randomized.b1_hours")),
}
for ax, (column, (label, peak, printed)) in zip(panels, marks.items(), strict=True):
    sns.histplot(draws[column], bins=40, element="step", color=plots.COLOURS[5], ax=ax).set_xlabel(label)
    ax.axvline(peak, color="black", label="grouped fit")
    ax.axvline(printed, color=plots.COLOURS[1], ls="--", label="the paper's draw")
panels[1].legend(loc="upper right")
show(
    panels[0],
    f"The shortcut, repeated {repeats:,} times on the same inspections with simulated failure times.",
    alt="Two histograms. Most estimates of the shape lie below the line that marks the grouped fit.",
)

# %% [markdown]
# Averaging removes the luck of the draw, but a bias would remain. A uniform draw supposes that a crack is as likely
# early in an interval as late, which is untrue of parts that wear out. To see what that costs, we simulate the whole
# test programme from the grouped fit, where we know the true shape, and analyse it both ways.

# %% tags=["figure"]
clean_at, end, shapes = runs.inspection_1.to_numpy(), runs.censoring_time.to_numpy(), []
chances = np.diff(1 - grouped.reliability([0 * end, clean_at, end, 1e9 + end]), axis=0).T
for early, late, spared in generator.multinomial(blades_per_disk, chances, (200, len(runs))).transpose(0, 2, 1):
    rows = np.hstack([[0 * end, clean_at, early], [clean_at, end, late], [end, np.inf + end, spared]])
    sample = ru.LifeData(*rows[:, rows[2] > 0])
    pair = [attempt(ru.fit, each)[0] for each in (sample, ru.place_failures(sample, "random", generator))]
    shapes += [[each.params["beta"] for each in pair]] if all(pair) else []
by_intervals, by_draws = np.median(shapes, axis=0)
say(f"""The true shape is {number(grouped.params["beta"])}, and the grouped fit typically gives {number(by_intervals)}.
The shortcut typically gives {number(by_draws)}. It is the lower of the two in
{rate(sum(drawn < right for right, drawn in shapes), len(shapes), level)} of the simulated programmes.""")

# %%
average = draws.mean()
his_draw, full = 3600 * report.published("randomized.b1_hours"), grouped.b_life(1)
report.conclude(
    "shortcut",
    [near(his_draw, full), near(average.b1, full)],
    f"""His one random draw {"happened to land near" if near(his_draw, full) else "is far from"} the {number(full)} s
    that we get without inventing times. On average the method gives {number(average.b1)} s, which is
    {percent(abs(average.b1 / full - 1))} too
    {"long, and so errs on the unsafe side" if average.b1 > full else "short"}.""",
    key=f"B1 life {number(average.b1)} s",
)

# %% [markdown] tags=["fold"]
# ## Are the formulas of the five models right?
#
# The *density* $f(t)$ is the rate at which the reliability falls. The *hazard* $h = f/R$ is the failure rate among
# units still running, and its integral is the *cumulative hazard*, $H = -\ln R$. Below, $\Phi$ is the standard normal
# distribution and $\Gamma_k$ the incomplete gamma function.
#
# | model | cumulative hazard | mean life |
# | --- | --- | --- |
# | exponential | $\lambda t$ | $1/\lambda$ |
# | gamma | $-\ln[1 - \Gamma_k(\lambda t)/\Gamma(k)]$ | $k/\lambda$ |
# | Weibull | $\lambda t^\beta$ | $\Gamma(1 + 1/\beta)/\lambda^{1/\beta}$ |
# | lognormal | $-\ln \Phi(-\ln t/\sigma)$ | $e^{\sigma^2/2}$ |
# | extreme value | $e^{t/a}$ | $-0.5772\,a$ |
#
# We evaluate each printed formula beside the package, at parameters with no special values.

# %%
t, lam, k, beta, sigma, a = np.linspace(0.05, 4, 80), 0.7, 2.5, 1.8, 0.6, 1.4
models = {
    "exponential": ru.Life("exponential", eta=1 / lam),
    "gamma": ru.Life("gamma", shape=k, scale=1 / lam),
    "weibull": weibull(beta, lam),
    "lognormal": ru.Life("lognormal", mu=0, sigma=sigma),
    "extreme_value": ru.Life("extreme_value", location=0, scale=a),
}
z, incomplete = np.log(t) / sigma, special.gammainc(k, lam * t) * special.gamma(k)
bell, kernel = np.exp(-(z**2) / 2) / (t * sigma * np.sqrt(2 * np.pi)), lam**k * t ** (k - 1) * np.exp(-lam * t)
power, rising, gamma_r = lam * t**beta, np.exp(t / a), 1 - incomplete / special.gamma(k)

# %%
printed = {  # the density, reliability, hazard and cumulative hazard of each model
    "exponential": [lam * np.exp(-lam * t), np.exp(-lam * t), lam, lam * t],
    "gamma": [kernel / special.gamma(k), gamma_r, kernel / (1 - incomplete), -np.log(gamma_r)],
    "weibull": [beta * power / t * np.exp(-power), np.exp(-power), beta * power / t, power],
    "lognormal": [bell, 1 - stats.norm.cdf(z), bell / stats.norm.cdf(-z), -np.log(stats.norm.cdf(-z))],
    "extreme_value": [rising * np.exp(-rising) / a, np.exp(-rising), rising / a, rising],
}
functions = ("density", "reliability", "hazard", "cumulative_hazard")
agrees = pd.DataFrame(
    {
        what: {n: np.allclose(printed[n][i], getattr(models[n], what)(t)) for n in models}
        for i, what in enumerate(functions)
    }
)
means = [1 / lam, k / lam, special.gamma(1 + 1 / beta) / lam ** (1 / beta), np.exp(sigma**2 / 2), -a * np.euler_gamma]
at_one = ru.Life("gamma", shape=1, scale=1 / lam), weibull(1, lam)
assert np.allclose(kernel / (special.gamma(k) - incomplete), models["gamma"].hazard(t))

# %%
report.check(
    {
        "models.densities": agrees.density.all(),
        "models.reliabilities": agrees.reliability.all(),
        "models.means": np.allclose(means, [model.mean for model in models.values()]),
        "models.hazards": agrees.hazard.drop("gamma").all(),
        "models.cumulative": agrees.cumulative_hazard.all(),
        "gamma.hazard_formula": agrees.hazard["gamma"],
        "models.exponential": np.allclose([model.reliability(t) for model in at_one], np.exp(-lam * t)),
        "extreme.weibull": np.allclose(np.exp(-rising), weibull(1 / a, 1).reliability(np.exp(t))),
    },
    notes={
        "models.means": "We read the scan's e σ²/2 in equation 26 as exp(σ²/2).",
        "models.hazards": "We read the scan's φ in equations 27 and 28 as Φ.",
        "gamma.hazard_formula": "The denominator has 1 where it needs Γ(k). With that change it is right.",
    },
)

# %% [markdown]
# The paper also says how each hazard changes with age.

# %%
families = {
    "Gamma": {f"k = {v}": ru.Life("gamma", shape=v, scale=1) for v in (0.5, 1, 3)},
    "Weibull": {f"β = {v}": weibull(v, 1) for v in (0.5, 1, 3)},
    "Lognormal": {f"σ = {v}": ru.Life("lognormal", mu=0, sigma=v) for v in (0.5, 1, 2)},
    "Extreme value": {f"a = {v}": ru.Life("extreme_value", location=0, scale=v) for v in (1, 2, 4)},
}
panels = plots.panels(2, 2, height=5.4)
for ax, (title, each) in zip(panels, families.items(), strict=True):
    plots.hazard(each, np.linspace(0.002, 4, 200), ax=ax).set(title=title, ylim=(0, 3))
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25), ncols=3, columnspacing=0.8, handlelength=1.4)
show(
    panels[0],
    "The hazards of four families. Our copy lacks the paper's figures, so the parameters are our choice.",
    alt="Gamma hazards level off, Weibull hazards don't, lognormal ones rise and fall, and extreme-value ones soar.",
)


# %%
def trend(model):
    """-1 if the hazard only falls, 1 if it only rises, 0 if it is level, and None if it turns."""
    signs = set(np.sign(np.diff(model.hazard(t)).round(10)))
    return signs.pop() if len(signs) == 1 else None


trends = {name: list(map(trend, each.values())) for name, each in families.items()}
report.check(
    {
        "exponential.level": trend(models["exponential"]) == 0,
        "gamma.trend": trends["Gamma"] == [-1, 0, 1],
        "weibull.trend": trends["Weibull"] == [-1, 0, 1],
        "lognormal.trend": None,
        "extreme.trend": np.allclose(np.diff(np.log(models["extreme_value"].hazard(t))), (t[1] - t[0]) / a),
    },
    notes={
        "lognormal.trend": "The sentence gives no σ, and may mean only the case of many early failures. The hazard "
        "always rises before it falls, but for a large σ the peak is so early that it seems to fall throughout."
    },
)

# %% [markdown] tags=["fold"]
# ## Which model does a hazard plot suggest?
#
# Nelson's method estimates the cumulative hazard $H$ with no model: at each failure, add 1 over the number of units
# that lasted at least that long. Each model makes some function of $H$ a straight line. We measure straightness by
# $r^2$, the squared correlation of the points, which is 1 for a perfect line.

# %%
nelson = ru.nelson_hazard(controllers)
ages, H = nelson.time, nelson.cumulative_hazard
views = {
    "exponential": (ages, H, "Age (h)", "H"),
    "Weibull": (np.log(ages), np.log(H), "ln of age in h", "ln H"),
    "lognormal": (np.log(ages), stats.norm.ppf(1 - np.exp(-H)), "ln of age in h", "Φ⁻¹(1 − exp(−H))"),
}
straightness = {name: np.corrcoef(x, y)[0, 1] ** 2 for name, (x, y, *_) in views.items()}

# %%
panels = plots.panels(3, height=2.8)
for ax, (name, (x, y, xlabel, ylabel)) in zip(panels, views.items(), strict=True):
    sns.regplot(x=x, y=y, ci=None, scatter_kws={"s": 12}, line_kws={"color": plots.COLOURS[1], "lw": 1.2}, ax=ax)
    ax.set(title=f"{name}: r² = {straightness[name]:.3f}", xlabel=xlabel, ylabel=ylabel)
show(
    panels[0],
    "Hazard plots of the controllers, each with its least-squares line. The paper shows only the middle one.",
    alt="Three scatter plots, each close to a straight line.",
)
say(f"""The {max(straightness, key=straightness.get)} plot is the straightest, but all three are nearly straight. So the
plots suggest no one model, and the likelihood said the same.""")

# %%
exact = {name: model.cumulative_hazard(t) for name, model in models.items()}
scores = sigma * stats.norm.ppf(1 - np.exp(-exact["lognormal"]))
assert np.allclose(np.log(t), (np.log(exact["weibull"]) - np.log(lam)) / beta) and np.allclose(np.log(t), scores)
report.check(
    {
        "plot.exponential_formula": np.allclose(t, exact["exponential"] / lam),
        "plot.weibull_formula": np.allclose(np.log(t), np.log(exact["weibull"]) / beta + np.log(lam)),
        "plot.lognormal_formula": np.allclose(t, scores),
        "plot.straight": straightness["Weibull"] > 0.9 or None,
    },
    notes={
        "plot.weibull_formula": "The intercept is −(ln λ)/β, not ln λ. The plot is straight either way.",
        "plot.lognormal_formula": "The left side must be ln t, not t. A plot of t would bend even for lognormal data.",
        "plot.straight": f"r² is {number(straightness['Weibull'])}. He sets no limit, and we count 0.9 as enough.",
    },
)

# %% [markdown] tags=["fold"]
# ## Do the controllers' numbers hold, digit by digit?
#
# The paper gives four likelihoods: for failures alone, with survivors of one age, with survivors of any ages, and for
# failures found in intervals. We write each out with SciPy, and compare it with the package's single likelihood.

# %%
life, scipy_life = ru.Life("weibull", beta=1.3, eta=1500), stats.weibull_min(1.3, scale=1500)
f, R = scipy_life.pdf, scipy_life.sf
equations = [
    (f(failed), ru.LifeData.from_times(failed)),
    ([*f(failed), R(4000) ** 5], ru.LifeData.from_times(failed, [4000] * 5)),
    ([*f(failed), *R(running)], controllers),
    ([(R(100) - R(900)) ** 3, R(2000)], ru.LifeData([100, 2000], [900, np.inf], [3, 1])),
]
alike = [np.isclose(np.log(terms).sum(), life.log_likelihood(data)) for terms, data in equations]

# %%
points = stats.chi2.ppf(0.95, [8, 9])
report.check(
    {
        "likelihoods.nested": all(alike[:3]),
        "likelihoods.grouped": alike[3],
        "controllers.failures": controllers.failures,
        "controllers.survivors": controllers.survivors,
        "controllers.n": controllers.units,
        "controllers.failure_hours": failed.sum(),
        "controllers.survivor_hours": running.sum(),
        "chi_square.statistic": None,
        "chi_square.critical": points[1],
        "chi_square.accepts": accepted,
    },
    notes={
        "controllers.survivors": f"The appendix has {running.size}, but one is 0 h, which says nothing.",
        "chi_square.critical": f"No number of degrees of freedom gives it: 8 give {number(points[0])}, and 9 give "
        f"{number(points[1])}. The second is one digit away, so this may be the scan's. His statistic is below both.",
        "chi_square.accepts": "With our classes, at the paper's 5%.",
    },
)

# %% [markdown]
# With $r$ failures, the paper reduces the search to one equation in $\beta$, its equation 41, after which $\lambda$
# follows. The sums run over all units unless they are marked.
#
# $$\frac{1}{\beta} + \frac{1}{r} \sum_{\text{failed}} \ln t - \frac{\sum t^\beta \ln t}{\sum t^\beta} = 0,
# \qquad \lambda = \frac{r}{\sum t^\beta}.$$

# %% tags=["open"]
every, r = controllers.lower, failed.size
logs, failed_logs = np.log(every), np.log(failed)
beta = optimize.brentq(lambda b: 1 / b + failed_logs.mean() - np.average(logs, weights=every**b), 0.1, 10)
lam = r / (every**beta).sum()

# %% [markdown]
# The variances come from the curvature of the log-likelihood at its peak: the sharper the peak, the surer the
# estimate. The paper's intervals are the estimate plus or minus 1.96 standard errors. That for $\lambda$ runs below
# zero, where no rate can be, which is one reason why our own intervals follow the likelihood instead.

# %% tags=["open"]
mixed = (every**beta * logs).sum()
curvature = [[r / lam**2, mixed], [mixed, r / beta**2 + lam * (every**beta * logs**2).sum()]]
var_rate, var_beta = np.linalg.inv(curvature).diagonal()
reach = stats.norm.ppf(0.975) * np.sqrt([var_rate, var_beta])


# %%
def variances(fit):
    """Of λ and β, from the package's covariance of β and η."""
    beta, eta = fit.params.values()
    slopes = -rate_of(fit) * np.array([np.log(eta), beta / eta])
    return slopes @ fit.covariance @ slopes, fit.covariance[0, 0]


equation_39 = r * np.log(lam * beta) + (beta - 1) * failed_logs.sum() - lam * (every**beta).sum()
at_peak = np.allclose([beta, lam, equation_39], [fit.params["beta"], rate_of(fit), fit.loglik], atol=0)
assert np.isclose(mixed, r / (lam * beta) + failed_logs.sum() / lam)
width = report.published("controllers.lambda_high") - report.published("controllers.lambda_low")

# %%
report.check(
    {
        "controllers.equations": at_peak,
        "controllers.beta": beta,
        "controllers.lambda": lam,
        "controllers.ageing": beta > 1,
        "controllers.curvature": np.allclose([var_rate, var_beta], variances(fit), atol=0),
        "controllers.shortcut": np.isclose(-mixed, r / (lam * beta) + logs.sum() / lam),
        "controllers.var_lambda": var_rate,
        "controllers.var_beta": var_beta,
        "controllers.lambda_low": lam - reach[0],
        "controllers.lambda_high": lam + reach[0],
        "controllers.beta_low": beta - reach[1],
        "controllers.beta_high": beta + reach[1],
    },
    notes={
        "controllers.ageing": f"His reason is that β exceeds 1. Its {percent(level)} interval is {span(shape)}.",
        "controllers.shortcut": "The sign is lost, and the sum should run over the failures only. The printed "
        "variance of β shows that the author computed it correctly.",
        "controllers.var_lambda": "The printed figure may be a misprint or the scan's: his own interval for λ implies "
        f"{number((width / 2 / stats.norm.ppf(0.975)) ** 2)}.",
    },
)

# %%
report.check(
    {
        "controllers.mean": channel.mean,
        "controllers.mean_rounded": channel.mean,
        "controllers.b1": controller.b_life(1),
        "controllers.simple_mean": failures_only,
        "controllers.gamma": None if abs(lead["gamma"]) <= 4 else lead["gamma"] > 0,
    },
    notes={"controllers.gamma": f"The two differ by {number(abs(lead['gamma']), 2)} in AICc, and we ask for 4."},
)

# %% [markdown] tags=["fold"]
# ## Do the blades' numbers hold, digit by digit?
#
# With $k$ cracks between $t_1$ and $t_2$ on a disk of $M$ blades, the log-likelihood is
#
# $$\ln L = \sum_{\text{runs}} \left\{ k \ln\left(e^{-\lambda t_1^\beta} - e^{-\lambda t_2^\beta}\right)
# - (M - k)\, \lambda t_2^\beta \right\}.$$
#
# The paper prints its slopes as equations 49 and 50, and its curvatures as equations 53 to 55. We evaluate each as it
# reads in our copy.

# %%
k, t1, t2 = (runs[column].to_numpy(float) for column in ("cracks", "inspection_1", "censoring_time"))
spared, log1, log2 = blades_per_disk - k, np.log(np.maximum(t1, 1)), np.log(t2)


def printed_equations(beta, lam):
    p1, p2 = t1**beta, t2**beta
    v1, v2 = np.exp(-lam * p1), np.exp(-lam * p2)
    v, by_rate, by_beta = v1 - v2, p2 * v2 - p1 * v1, lam * (p2 * log2 * v2 - p1 * log1 * v1)
    bends = lam * (p2 * log2**2 * (1 - lam * p2) - p1 * log1**2 * v1 * (1 - lam * p1))
    terms = {
        49: k * by_rate / v - spared * p2,
        50: k * by_beta / v - lam * spared * p2 * log2,
        53: k * (by_rate / v) ** 2 - k * (p1**2 * v1 - p2**2 * v2) / v,
        54: -k * (p2 * v2 - lam * p1 * v1) / v + lam * (blades_per_disk - (k > 0)) * p2 * log2,
        55: k * (v * by_beta) ** 2 - k * bends / v + spared * p2 * log2**2,
    }
    return {equation: each.sum() for equation, each in terms.items()}


# %%
beta, lam = grouped.params["beta"], rate_of(grouped)
at_ours = printed_equations(beta, lam)
change = np.array([[-lam * np.log(grouped.params["eta"]), -lam * beta / grouped.params["eta"]], [1, 0]])
true_curvature = np.linalg.inv(change @ grouped.covariance @ change.T)  # in λ and β
report.check(
    {
        "blades.runs": len(runs),
        "blades.cracked_runs": (k > 0).sum(),
        "blades.cracks": k.sum(),
        "blades.clean_runs": (k == 0).sum(),
        "grouped.formula": (grouped.reliability(t2) > grouped.reliability(t1))[k > 0].all(),
        "grouped.equations": np.allclose([lam * at_ours[49], at_ours[50]], 0, atol=1e-5),
        "grouped.rate_curvature": np.isclose(at_ours[53], true_curvature[0, 0], rtol=1e-3),
        "grouped.mixed_curvature": np.isclose(at_ours[54], -true_curvature[0, 1], rtol=1e-3),
        "grouped.shape_curvature": np.isclose(at_ours[55], true_curvature[1, 1], rtol=1e-3),
    },
    notes={
        "grouped.formula": "Its two exponentials are swapped, so it asks for the logarithm of a negative number.",
        "grouped.mixed_curvature": "Terms and factors of λ are missing or misplaced. Some of that may be the scan's.",
        "grouped.shape_curvature": f"It gives {number(at_ours[55])} for {number(true_curvature[1, 1])}, chiefly "
        "because its last term lacks a factor λ.",
    },
)

# %%
matched_beta = matching.params["beta"]
mismatch = f"The printed β and λ don't belong together: his λ is the best one for a β of {number(matched_beta, 4)}."
unexplained = "It follows neither from the data nor from his β and λ, which give {}. We found no cause."
notes = {
    "grouped.beta": mismatch,
    "grouped.lambda": mismatch,
    "grouped.var_lambda": f"At β = {number(matched_beta, 4)}, one over his equation 55 is "
    f"{number(1 / printed_equations(matched_beta, his_rate)[55])}. So the two variances may have been swapped.",
    "grouped.var_beta": "It is one over his equation 53, which is "
    f"{number(1 / printed_equations(his_beta, his_rate)[53])} at his estimates. That belongs to λ, with β taken "
    "as known.",
    "grouped.mean": unexplained.format(f"{number(his.mean)} s"),
    "grouped.mean_hours": unexplained.format(f"{number(his.mean / 3600)} h"),
    "grouped.b1": unexplained.format(f"{number(his.b_life(1))} s"),
    "grouped.b1_hours": unexplained.format(f"{number(his.b_life(1) / 3600)} h"),
}
values = [blade.params["beta"], rate_of(blade), *variances(blade)]
values += [blade.mean, blade.mean / 3600, blade.b_life(1), blade.b_life(1) / 3600]
as_printed = blades_per_disk == 78 and crack_times == "intervals"
report.check(dict(zip(notes, values, strict=True)), notes if as_printed else None)

# %% [markdown]
# The shortcut's formulas can be checked on any one draw. We take the one whose shape is nearest to his.

# %%
one = refits[abs(draws.beta - report.published("randomized.beta")).idxmin()]
drawn = one.data.lower[one.data.upper < np.inf]
ages, counts, cracks = np.append(drawn, t2), np.append(np.ones(drawn.size), spared), drawn.size
beta, lam, sum_of_logs = one.params["beta"], rate_of(one), np.log(drawn).sum()
exposure, first, second = ((counts * ages**beta * np.log(ages) ** power).sum() for power in (0, 1, 2))
assert np.allclose([lam * exposure, 1 / beta + sum_of_logs / cracks], [cracks, first / exposure])
exposure_56 = (drawn**beta).sum() + ((1 - k) * t2**beta).sum()
equation_56 = 10 * np.log(lam * beta) - (beta - 1) * sum_of_logs - lam * exposure_56
equations_59_to_61 = [cracks / lam**2, (cracks / beta - sum_of_logs) / lam, cracks / beta**2 - lam * second]
typical_variance = np.median([each.covariance[0, 0] for each in refits[:200]])

# %%
report.check(
    {
        "randomized.formula": np.isclose(equation_56, one.loglik),
        "randomized.lambda_formula": np.isclose(10 / exposure, lam, atol=0),
        "randomized.beta_formula": np.isclose(10 / beta - sum_of_logs, first / exposure),
        "randomized.curvature": np.allclose(
            equations_59_to_61, [cracks / lam**2, first, cracks / beta**2 + lam * second]
        ),
        "randomized.smaller_variance": typical_variance < variances(grouped)[1],
        "randomized.seed": draws.beta.nunique() > 1,
    },
    notes={
        "randomized.formula": "It counts 10 runs instead of 15 cracks, has a wrong sign, and drops the 78 blades.",
        "randomized.lambda_formula": "Its numerator counts the 10 cracked runs. His results use the 15 cracks, "
        "rightly.",
        "randomized.beta_formula": "It needs the form of equation 41: 1/β, plus the mean of the log failure times.",
        "randomized.curvature": "Equation 59 is right. Equations 60 and 61 each have a minus for a plus.",
        "randomized.smaller_variance": f"That of β is typically {number(typical_variance, 2)}, against our grouped "
        f"{number(variances(grouped)[1], 2)}. Invented times add no information, so this is no real gain.",
        "randomized.seed": f"The middle 95% of the repeats give a β of {span(draws.beta.quantile([0.025, 0.975]))}.",
    },
)

# %% [markdown]
# The paper prints the results of one draw. We judge its shape as a draw, against the range of our repeats. Given that
# shape, the other figures hardly depend on the draw, because the survivors supply nearly all the running time. So we
# compute them from his shape, and judge them by their digits.

# %%
beta = report.published("randomized.beta")
exposure, first, second = ((counts * ages**beta * np.log(ages) ** power).sum() for power in (0, 1, 2))
lam = cracks / exposure
implied = weibull(beta, lam)
var_rate, var_beta = np.linalg.inv([[cracks / lam**2, first], [first, cracks / beta**2 + lam * second]]).diagonal()
following = {"lambda": lam, "eta": implied.params["eta"], "var_beta": var_beta, "var_lambda": var_rate}
following |= {"mean": implied.mean, "mean_hours": implied.mean / 3600}
following |= dict.fromkeys(["b1_hours", "b1_rounded"], implied.b_life(1) / 3600)
report.check(
    {"randomized.beta": draws.beta.to_numpy()} | {f"randomized.{name}": value for name, value in following.items()},
    notes={
        "randomized.beta": f"{rate((draws.beta >= beta).sum(), repeats, level)} of our repeats are as high.",
        "randomized.var_beta": f"The gap is {percent(abs(var_beta / report.published('randomized.var_beta') - 1))}. "
        "We found no cause for it.",
    },
)

# %% [markdown] tags=["fold"]
# ## Do these blades agree with Rheinfurth's?
#
# Many of the runs appear in both papers, some with more hours or more cracks. So the two sets are not independent
# samples, and no test between them would be fair. We can still ask whether another year of testing changed the picture.

# %%
clean = report.read("rheinfurth_1985/table2b.csv").assign(cracks=0, inspection_time=0, blended=True)
before = pd.concat([report.read("rheinfurth_1985/table2a.csv"), clean]).query("blended")
earlier = ru.fit(blades(before.cracks, before.inspection_time, before.test_time))
table(
    {
        name: {
            "cracks": each.data.failures,
            "β": each.params["beta"],
            "interval for β": each.interval("beta", level, "calibrated", seed=seed),
            "B1 (s)": each.b_life(1),
            "interval for B1": each.interval("B1", level, "calibrated", seed=seed),
        }
        for name, each in {"Rheinfurth 1985": earlier, "Patil 1986": grouped}.items()
    },
    f"The two years' blades, with calibrated {percent(level)} intervals. Rheinfurth's odd disk, with 13 cracks, is in "
    "neither row: Patil doesn't list it.",
)

# %% [markdown] tags=["fold"]
# ## What does this run assume?

# %%
report

# %% [markdown] tags=["fold"]
# ## Every claim, with the seed and versions

# %%
report.finish(
    [
        "We add confidence intervals, and check every formula.",
        f"The paper takes blades as independent. Allowing for bad disks gives a B1 life of {number(frail_b1)} s.",
    ],
    headline=f"""The controllers' figures {"are right" if all(same) else "change under these assumptions"}. The main
    figure for the blades is {"about right" if near(his_b1, blade.b_life(1)) else error}.""",
    related={
        "rheinfurth_1985": f"""Refitted, Patil's blades have a B1 life of {number(grouped.b_life(1))} s. Rheinfurth's,
        many of them the same blades a year earlier, have {number(earlier.b_life(1))} s."""
    },
)
