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

# %% jupyter={"source_hidden": true} tags=["parameters"]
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
periods = None
retire_at = None
new_units = 0
planned_cost = None
unplanned_cost = None
beta = None
beta_high = None
seed = 0

# %% jupyter={"source_hidden": true}
import json
import re

import numpy as np
from IPython.display import display

import reliab_utils as ru
from reliab_utils import plots
from reliab_utils.report import Report, say, show, text

report = Report("your_data", globals())

is_example = not data_file
if is_example:
    data_file = report.folder / "simulated_pumps.csv"
    group = group or "Supplier"
    requirements = requirements or "B10=2500; R(2000)=0.99"
    horizon = horizon or 1000.0
    periods = periods or 4
    planned_cost = planned_cost or 1000.0
    unplanned_cost = unplanned_cost or 8000.0
    say("""**No file was given, so this report is on simulated pumps, with made-up requirements and costs.**
    For your own file, run `reliab report FILE --out DIR`.""")

named = {"group": group, "failed": failed, "as_of": as_of, "zero_time": zero_time}
try:
    reading = named | json.loads(reader_options)
except (ValueError, TypeError):
    raise ru.DataError(
        'reader_options must be a JSON object, such as {"sheet": "Pumps"}.'
    ) from None

questions = {
    "require": [item for item in requirements.split(";") if item.strip()],
    "show": [item for item in quantities.split(";") if item.strip()],
    "beta": (beta, beta_high) if beta_high else beta,
    "horizon": horizon,
    "periods": periods,
    "retire_at": retire_at,
    "new_units": new_units,
    "planned_cost": planned_cost,
    "unplanned_cost": unplanned_cost,
}


def as_markdown(sentence):
    """It may hold the file's own text, so if Markdown would act on it, set it as typed."""
    has_markup = re.search(r"""[^\w ,.:;%()'"=−×-]|\b_""", sentence)
    return text(sentence) if has_markup else sentence


def show_figure(ax, caption, alt):
    """Every figure of the example says that its data are simulated."""
    if is_example:
        caption = f"Simulated data. {caption}"
    show(ax, caption, alt=alt)


# %% jupyter={"source_hidden": true}
records = ru.read_records(data_file, **reading)
found = ru.Assessment(records, level=level, seed=seed, flags=True, **questions)

if not is_example:
    # The folder may be sent on, so it gets only the columns on which the answer rests.
    extract, options = records.extract(also=found.deciding_columns)
    report.rerun_with(
        data_file=report.save("records", extract),
        reader_options=json.dumps(options),
        **dict.fromkeys(named),  # `options` has these too
    )

# %% jupyter={"source_hidden": true}
display(found.summary)

# %% jupyter={"source_hidden": true}
has_ages = records.data.last_seen.any()
has_groups = len(records.groups) > 1
if has_ages and found.method:
    caption = "The share that has failed by each age. A Weibull is a straight line on this paper."
    caption += " B1 and B10 are the ages by which 1% and 10% fail, and R(t) is the share that survives to age t."
    if found.requirements:
        caption += " A diamond is a requirement, and its bar is the range that the data allow for the weakest units."
    view = "groups" if has_groups else "all"
    show_figure(
        plots.assessment(found, view),
        caption,
        "The data and their fit, on Weibull paper.",
    )

# %% jupyter={"source_hidden": true}
if horizon or periods:
    say(as_markdown(found.forecast.sentences[0]))
if planned_cost:
    display(found.replacement)

# %% jupyter={"source_hidden": true}
if records.groups:
    display(found.groups)
else:
    display(found.figures)

# %% [markdown]
# ## Was the file read as you meant it?
#
# Everything rests on this reading, so check the columns and the counts. A *survivor* is a unit that had not failed when
# it was last seen. Survivors count: without them, life looks shorter than it is.

# %% jupyter={"source_hidden": true}
display(records)

# %% jupyter={"source_hidden": true}
if has_ages:
    caption = "Each line runs from when a unit was first watched to when it failed or was last seen."
    show_figure(
        plots.histories(records.data, unit=records.unit or ""),
        caption,
        "A line for each unit, sorted by age.",
    )

# %% jupyter={"source_hidden": true}
if horizon or periods:
    say("""## How many more will fail?

    A working unit of age $a$ fails within a further time $h$ with probability $1 - R(a + h)/R(a)$, where $R$ is the
    share that survives to an age. The sum over the units in service is the number to expect. The *prediction interval*
    allows both for luck and for the uncertainty of the fit. Units that replace the failed ones are not counted.""")
    display(found.forecast)
    if found.forecast.result and len(found.forecast.result.periods) > 1:
        caption = "The failures to expect, and their prediction interval."
        show_figure(
            plots.forecast(found),
            caption,
            "The number of failures expected as the running goes on.",
        )

# %% jupyter={"source_hidden": true}
if planned_cost:
    say(r"""## How is the best age to replace found?

    Suppose each unit is replaced at age $T$ for a cost $c_p$, or on failure for a cost $c_u$ if that comes first. In
    the long run, the cost for each unit of running time is

    $$C(T) = \frac{c_p R(T) + c_u \left[1 - R(T)\right]}{\int_0^T R(t)\,dt}.$$

    Replacing early can pay only if the failure rate rises with age and a failure costs more than a planned replacement.
    This weighs money only: where a failure is a danger, set the age from the lower bound on a B-life.""")

# %% jupyter={"source_hidden": true}
policies = found.replacement.result
if (
    policies
    and not records.groups
    and policies["the estimate"].age <= records.data.last_seen.max()
):
    ages = policies["the estimate"].age * np.geomspace(0.25, 4, 120)
    unit = f" ({records.unit})" if records.unit else ""
    ax = plots.axes(
        f"Age at replacement{unit}", "Cost (% of running to failure)", height=3.2
    )
    for (name, policy), style in zip(policies.items(), ["-", "--", ":"], strict=False):
        cost_of_never = policy.cost_rate(np.inf)
        if cost_of_never > 0:
            ax.plot(
                ages,
                100 * policy.cost_rate(ages) / cost_of_never,
                style,
                label=f"β at {name}",
            )
    plots.reference_line(ax, y=100)
    ax.set(xlim=(0, ages[-1]), ylim=(0, 160))
    ax.legend(loc="lower right")
    caption = "The cost of each age of replacement. Below 100 it pays."
    show_figure(
        ax,
        caption,
        "Cost against the age of replacement, at the estimate of the shape and at its bounds.",
    )

# %% jupyter={"source_hidden": true}
if records.batches:
    say("""## Do units of one batch fail together?

    Units that share a disk, a lot or a site may share a weakness. Ten failures in one batch then say less than ten
    spread over many, and bounds that take the units as independent are too narrow.""")
    display(found.batches)

# %% jupyter={"source_hidden": true}
if len(records.causes) > 1:
    say("""## What does each cause of failure contribute?

    Each cause gets a Weibull of its own. A unit that failed of one cause had survived the others until then, so it
    counts as a survivor for them. The whole unit lasts only as long as it survives every cause.""")
    display(found.causes)
if len(records.causes) > 1 and found.causes.result and found.causes.result.fits:
    caption = "Each cause as if it acted alone, and the unit that is open to them all."
    show_figure(
        plots.assessment(found, "causes"),
        caption,
        "A line for each cause, below a curve for the whole unit.",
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
# A *confidence bound* is the limit of what the data allow: a 90% lower bound is too high in one sample of ten.
# With few failures the usual bounds are too narrow, so these are *calibrated*: corrected for a sample like yours. If
# the shape is assumed, running time alone bounds the life from below, by the method called *Weibayes*.
#
# Data seldom settle everything, such as which model is right or whether a failure ended the running. A *reading* is one
# way to take them. The bounds here are the widest over the readings that stay open, so *met* means met under each.
#
# A *p-value* is the chance of so large a difference or misfit if there were really none. Below 0.05 we take it as real.

# %% jupyter={"source_hidden": true}
if found.doubts and found.models.result and not beta:
    say("""## Which models fit?

    *AICc* scores a model by how probable it makes the data, less a charge for each parameter. One Weibull doesn't
    describe these data, so the bounds are the widest over the models within 6 of the best.""")
    display(found.models)

# %% [markdown]
# ## What can the file not show?
#
# All of this assumes that units fail independently, apart from any batches that were named. It assumes that those taken
# out of service unfailed were no nearer to failing than the rest, and that the future's duty is like the past's. Only
# knowledge of the hardware can settle these.

# %% [markdown] jp-MarkdownHeadingCollapsed=true tags=["fold"]
# ## What does this run assume?

# %% jupyter={"source_hidden": true}
report

# %% jupyter={"source_hidden": true}
if is_example:
    title = "A report on your own data: an example"
    subject = "simulated pumps"
else:
    title = records.name
    subject = text(records.name)

report.finish(
    [
        as_markdown(sentence)
        for sentence in [*found.summary.sentences, *found.details.sentences]
    ],
    title=title,
    answer=found.as_json(),
    spreadsheet=found.as_csv(),
    new=f"The same methods on a file of your own, shown on {subject}. Run `reliab report FILE --out DIR`.",
)
