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
# # Your own data: how the units fail, and what to do about it

# %% tags=["parameters"]
data_file = ""
group = None
failed = None
as_of = None
zero_time = None
reader_options = "{}"
requirements = ""
quantities = ""
level = 0.9
horizon = None
planned_cost = None
unplanned_cost = None
beta = None
beta_high = None
seed = 0

# %%
import json
import re

import numpy as np

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, attempt, counted, number, percent, say, show, table, text

report = Report("your_data", globals())

# %%
example = not data_file
if example:
    data_file, group, horizon = report.folder / "simulated_pumps.csv", group or "Supplier", horizon or 1000.0
    planned_cost, unplanned_cost = planned_cost or 1000.0, unplanned_cost or 8000.0
    requirements = requirements or "B10=2500; R(2000)=0.99"
    say("""**No file was given, so this report is on simulated pumps, with made-up requirements and costs.**
    For your own file, run `reliab report FILE --out DIR`.""")

# %%
try:
    options = {"group": group, "failed": failed, "as_of": as_of, "zero_time": zero_time} | json.loads(reader_options)
except (ValueError, TypeError):
    raise ru.DataError('reader_options must be a JSON object, such as {"sheet": "Pumps"}.') from None
records = ru.read_records(data_file, **options)
data, unit = records.data, records.unit or ""

# %%
found = ru.Assessment(
    records,
    require=re.findall(r"[^;\s][^;]*", requirements),
    show=re.findall(r"[^;\s][^;]*", quantities),
    beta=(beta, beta_high) if beta_high else beta,
    level=level,
    seed=seed,
    horizon=horizon,
    planned_cost=planned_cost,
    unplanned_cost=unplanned_cost,
)
answer, confidence, simulated = found.answer, percent(level), "Simulated data. " * example
counts = f"{counted(data.failures, 'failure')} among {counted(data.units, 'unit')}"

# %%
found.summary

# %%
paper = attempt(plots.assessment, found)[0] if answer.method else None
if paper:
    has_points = paper.get_lines()[0].get_xdata().size > 0
    caption = [
        f"{simulated}The share that has failed by each age, from {counts}.",
        "The points are estimated from the data, and a Weibull is a straight line." * has_points,
        "B1 and B10 are the ages by which 1% and 10% fail"
        + ", and R(t) the share that survives to age t" * ("R" in requirements.upper())
        + ".",
        "A diamond is a requirement, and its bar is the range that the data allow." * bool(found.requirements),
    ]
    show(paper, " ".join(caption), alt="The Weibull plot of all the units.")

# %%
names = {"beta": "shape β", "eta": "characteristic life η", "mean": "mean life"}
columns = {"estimate": answer.estimates, f"{confidence} bounds": answer.intervals, "worst shape": answer.worst_shapes}
figures = {
    names.get(name, name): {title: column[name] for title, column in columns.items() if name in column}
    for name in answer.estimates | answer.intervals
}
model = "the assumed shape" if beta else "one Weibull" + ", which is in doubt" * bool(found.doubts)
if figures:
    table(figures, f"{simulated}The figures by {model}." + f" Lives are in {unit}." * bool(unit))

# %%
found.details

# %%
if not figures and attempt(ru.weibayes, data, 1, level)[0]:
    bounds = {f"β = {shape:g}": ru.weibayes(data, shape, level) for shape in (0.5, 1, 2, 4)}
    rows = {name: {f"B{share} is at least": each.b_life(share) for share in (1, 10)} for name, each in bounds.items()}
    table(
        rows, f"Bounds with {confidence} confidence, if the shape is known. Beyond the ages seen they rest on it alone."
    )

# %% [markdown]
# ## Was the file read as you meant it?
#
# Everything rests on this reading, so check the columns and the counts. A *survivor* is a unit that had not failed when
# it was last seen. Survivors count: without them, life looks shorter than it is.

# %%
records

# %%
show(
    plots.histories(data, unit=unit),
    f"{simulated}Each line runs from when a unit was first watched to when it failed or was last seen.",
    alt=f"Lines sorted by age, for {counts}.",
)

# %% [markdown]
# ## What do the figures mean?
#
# A *Weibull* distribution gives the *reliability*, which is the chance of surviving to age $t$, as
#
# $$R(t) = e^{-(t/\eta)^\beta}.$$
#
# The *characteristic life* $\eta$ (eta) is the age by which 63% have failed. The *shape* $\beta$ (beta) says how the
# failure rate changes with age. Below 1 it falls, which points to manufacture or fitting. At 1 it is level, which
# points to causes other than age. Above 1 it rises, and replacing by age may pay. *B1* and *B10* are the ages by which
# 1% and 10% have failed.
#
# *Confidence bounds* give the range of values that the data leave plausible. A requirement is judged by one end at a
# time, so its bounds lie a little inside those of the table above.

# %%
methods = {
    "calibrated": """With so few failures the usual bounds are too narrow, so these are *calibrated*: their width is set
    by simulating data like yours. The band in the first plot is not calibrated, and so is somewhat narrow.""",
    "lr": "These are *likelihood-ratio* bounds: the values that make the data nearly as probable as the best does.",
    "wald": "These are *Wald* bounds, from the standard errors, which serve well with so many failures.",
    "weibayes": """Once the shape is assumed, the running time on record bounds the life from below, even if nothing has
    failed. This is called *Weibayes*, and it is only as good as the shape assumed.""",
    "": """These data give no estimate. A shape known from like parts can still bound the life from below, by the
    method called *Weibayes*. Pass it as `--beta 2`, or pass a range as `--beta 1.5:3`.""",
}
say(methods[answer.method])

# %% [markdown]
# ## Does one Weibull describe these data?
#
# The *test of fit* cuts age into bands, and asks whether letting the failure rate step between them explains the data
# better than chance would. Its *p-value* is the chance of so large a gain if the Weibull were right, and we take a
# value below 0.05 as a misfit.
#
# *AICc* scores a model by how probable it makes the data, less a charge for each parameter. Models within 2 of the best
# are about as good, and those more than 10 behind have almost no support. Models with three parameters or more are
# tried from ten failures on.

# %%
found.models

# %% [markdown]
# A weak batch mixed with sound units makes two *populations*, and a single line through both misleads about each. As in
# [Powell's report](powell_2011.ipynb), we weigh two Weibull populations against one, which may also be lognormal or
# gamma. All four start as equally likely, and the data move the odds.

# %%
found.populations

# %% [markdown]
# ## What does each cause of failure contribute?
#
# Each cause gets a Weibull of its own. A unit that failed of one cause had survived the others until then, so it counts
# as a survivor for them. The whole unit lasts only as long as it survives every cause.

# %%
found.causes

# %%
if found.causes.result and found.causes.result.fits:
    caption = f"{simulated}Each of the commonest causes as if it acted alone, and the unit that is open to them all."
    show(plots.assessment(found, "causes"), caption, alt="A line for each cause, below a curve for the whole unit.")

# %% [markdown]
# ## Do the groups differ?
#
# A *likelihood-ratio test* asks whether a Weibull for each group explains the data better than one for all, by more
# than chance would. We take a p-value below 0.05 as a difference. A larger one doesn't show that the groups are alike:
# the bounds on the ratio of their lives say how far apart they could be.

# %%
found.groups

# %%
if found.groups.result:
    caption = f"{simulated}Each group with its own fit, for up to six groups."
    show(plots.assessment(found, "groups"), caption, alt="A line for each group, on Weibull paper.")

# %% [markdown]
# ## How many more will fail?
#
# A survivor of age $a$ fails within a further time $h$ with probability $1 - R(a + h)/R(a)$. The sum over all survivors
# is the number to expect. The *prediction interval* allows both for luck and for the uncertainty of the fit. Units that
# replace the failed ones are not counted.

# %%
found.forecast

# %%
if found.forecast.result:
    steps, fit = np.linspace(0, horizon, 13), ru.fit(data)
    path = [ru.forecast_failures(fit, step, level=level) for step in steps[1:]]
    ax = plots.axes(f"Further running time{f' ({unit})' if unit else ''}", "Failures among the survivors", height=3.2)
    ax.fill_between(steps, *np.transpose([(0, 0), *(each.interval for each in path)]), step="mid", alpha=0.15, lw=0)
    ax.plot(steps, [0, *(each.expected for each in path)])
    ax.set(xlim=(0, horizon), ylim=(0, None))
    ax.yaxis.get_major_locator().set_params(integer=True)
    caption = f"{simulated}The failures to expect, and their {confidence} prediction interval."
    show(ax, caption, alt=f"A line that rises to {number(path[-1].expected, 2)} failures, inside a shaded band.")

# %% [markdown]
# ## When should a unit be replaced?
#
# Suppose each unit is replaced at age $T$ for a cost $c_p$, or on failure for a cost $c_u$ if that comes first. In the
# long run, the cost for each unit of running time is
#
# $$C(T) = \frac{c_p R(T) + c_u \left[1 - R(T)\right]}{\int_0^T R(t)\,dt}.$$
#
# Replacing early can pay only if the failure rate rises with age and a failure costs more than a planned replacement.
# This weighs money only: where a failure is a danger, set the age from the lower bound on a B-life.

# %%
found.replacement

# %%
policies = found.replacement.result
if policies and policies["the estimate"].age <= data.lower.max():
    ages = policies["the estimate"].age * np.geomspace(0.25, 4, 120)
    ax = plots.axes(f"Age at replacement{f' ({unit})' if unit else ''}", "Cost (% of running to failure)", height=3.2)
    for (name, each), style in zip(policies.items(), ("-", "--", ":"), strict=False):
        if each.cost_rate(np.inf) > 0:
            ax.plot(ages, 100 * each.cost_rate(ages) / each.cost_rate(np.inf), style, label=f"β at {name}")
    ax.axhline(100, color=plots.COLOURS[-1], lw=0.8)
    ax.set(xlim=(0, ages[-1]), ylim=(0, 160))
    ax.legend(loc="lower right")
    caption = f"{simulated}The cost of each age of replacement. Below 100 it pays."
    show(ax, caption, alt="Cost against the age of replacement, for each of the shapes in the table.")

# %% [markdown]
# ## What can the file not show?
#
# All of this assumes that units fail independently, that those taken out of service unfailed were no nearer to failing
# than the rest, and that the future's duty is like the past's. Only knowledge of the hardware can settle these.

# %% [markdown] tags=["fold"]
# ## What does this run assume?

# %%
report

# %%
sentences = [*found.summary.sentences, *found.details.sentences]
report.finish(
    [
        each if re.fullmatch(r"""[\w ,.:;%()'"=−×-]*""", each) and not re.search(r"\b_", each) else text(each)
        for each in sentences
    ],
    title="Your own data, shown on simulated pumps" if example else records.name,
    answer=found.as_json(),
    new=f"The same methods on a file of your own, shown on {'simulated pumps' if example else text(records.name)}.",
)
