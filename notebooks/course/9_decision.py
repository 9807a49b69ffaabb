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
# # Lesson 9: From a file to a decision
#
# **Do the cooling fans meet their contract, and how many spares should we buy?** Your manager wants half a page by
# tomorrow. The contract asks for a B10 life of at least 9,000 hours, shown with 90% confidence. The next order of
# spares must last for 4,000 hours of running. All you have is a file from the workshop.
#
# The fans and their file are **simulated**.

# %%
import textwrap

import numpy as np
from IPython.display import HTML, display

import reliab_utils as ru
from reliab_utils import course, plots
from reliab_utils.course import check
from reliab_utils.report import listed, number, percent, say, show

plots.use_style()


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_fans():
    ax = plots.histories(
        ru.read_life_data(course.fans_file(), failed=1, count="Fans"), unit="h"
    )
    plots.reference_line(ax, x=9000)
    show(
        ax,
        "Simulated. Each line is one failure, or one delivery's survivors. No more than a tenth of the fans may fail "
        "before the dotted line, and most have not reached it yet.",
        alt="Thirty horizontal lines sorted by length, ending in crosses or arrows on both sides of "
        "a line at 9,000 hours.",
    )


show_fans()

# %% [markdown]
# After this lesson you will be able to
#
# - read an untidy file, and check that it was read as you meant;
# - judge a requirement as met, not met or undecided;
# - forecast the failures in a fleet of mixed ages, period by period;
# - write the answer down for someone who must act on it.

# %% [markdown]
# ## What is in the file?
#
# Always look before you compute. Here are its first lines and its last.

# %%
file = course.fans_file()
lines = file.read_text(encoding="utf-8").splitlines()
for line in [*lines[:10], "...", *lines[-3:]]:
    print(line)

# %% [markdown]
# The title, the semicolons and the total are only untidy, and the reader copes with them. Two other things are
# *ambiguous*. Some programs write 1 for a failure and others write 0. And "Fans" might be a quantity, or the number of
# a position in the cabinet. A wrong guess at either would still give a handsome plot. So the package never guesses what
# a column means from its values. It goes by the headers, and where they don't say, it asks.

# %%
try:
    ru.read_records(file)
except ru.DataError as question:
    for line in str(question).splitlines():
        print(textwrap.fill(line, 88))

# %% [markdown]
# No statistics can answer this, so you ring the workshop. They have fitted 240 fans and replaced "fewer than twenty".
# So "Fans" must be a quantity, and 1 must mean failed. Say so, and then check the account of the reading against what
# you know.

# %%
records = ru.read_records(file, failed=1, count="Fans")
records

# %% [markdown]
# ## Is the requirement met?
#
# An `Assessment` fits a Weibull and judges the requirement. With as few failures as these, its bounds are the
# calibrated ones of [lesson 5](5_three_failures.ipynb). It also asks whether the Weibull fits, and whether the
# deliveries differ. If either left a doubt, it would widen the bounds to allow for it.

# %%
answer = ru.Assessment(records, require="B10=9000", unit="hours")
fit = answer.fit
requirement = answer.requirements[0]
answer.figures

# %% [markdown]
# Look at the plot before you trust any number. On the Weibull paper of [lesson 3](3_weibull_paper.ipynb), a Weibull is
# a straight line.


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure and sentences
def show_fit():
    ax = plots.probability(fit, unit="h", ax=plots.axes(height=3.6))
    ax.plot(9000, 10, "*", color=plots.ORANGE, markersize=12)
    plots.note(ax, "requirement", (9000, 10), (-8, 6), plots.ORANGE)
    show(
        ax,
        "Simulated. The requirement is met if the true line passes below the star. The band is a 90% confidence band.",
        alt="Points along a line on Weibull paper. A star lies just above the line, inside its band.",
    )
    say(f"""The points follow the line, and the test of fit has no complaint: its p-value is
    {number(ru.goodness_of_fit(fit).p_value, 2)}, where one below 0.05 would speak against the model. The estimate of
    B10 is {number(fit.b_life(10))} h, which is above the goal. It is tempting to stop here.""")


show_fit()

# %% [markdown]
# But an estimate lands above the truth about half the time, and the contract asks for 90% confidence. That gives three
# possible verdicts, from a lower and an upper bound that each hold with 90% confidence.
#
# | verdict | when |
# | --- | --- |
# | *met* | even the lower bound reaches the goal |
# | *not met* | even the upper bound falls short of it |
# | *undecided* | the goal lies between the two bounds |
#
# Each bound is one-sided, so the two lie a little inside the two-sided 90% band in the picture.

# %%
answer.summary

# %% [markdown]
# Undecided is an answer, and a common one. It doesn't say that the fans are bad. It says that nobody can yet promise
# that they are good enough. Resist trying other models or levels until one passes, because a bound chosen in that way
# no longer keeps its promise. The same goes for looking again each month until the verdict is *met*. Decide now when
# you will next look, and judge it once.
#
# ## How risky is a fan that has already run?
#
# The fans in service are not new. A fan of age $a$ lasts a further mission $m$ with the *conditional reliability*
#
# $$\frac{R(a + m)}{R(a)}.$$
#
# The division is the one that corrected for late entry in [lesson 2](2_censoring.ipynb): we know that the fan got this
# far. If the hazard were level, the age would cancel out.

# %%
risk = {}
for age in (0, 13_000):
    risk[age] = 1 - fit.reliability(age + 4000) / fit.reliability(age)
    print(f"aged {age:,} h: {risk[age]:.1%} fail in the next 4,000 h")

# %% [markdown]
# ## How many spares should we buy?
#
# Add up that risk over all the survivors, each at its own age. The sum is the number of failures to expect.

# %%
is_running = records.data.upper == np.inf
ages = records.data.lower[is_running]
fans = records.data.count[is_running]

risks = 1 - ru.conditional_reliability(fit, mission=4000, age=ages)
expected = np.sum(fans * risks)
print(f"{expected:.1f} failures expected")

# %% [markdown]
# If you bought just that many, you would run out nearly half the time. The count is uncertain for two reasons: failures
# come by chance, and the fit itself may be out. A *prediction interval* allows for both.

# %%
forecast = ru.forecast_failures(fit, horizon=4000, level=0.9)
forecast


# %% jupyter={"source_hidden": true} tags=["fold"]
# Figure
def show_forecast():
    horizons = np.linspace(0, 8000, 9)
    means = [0]
    with_doubt = [(0, 0)]
    luck_alone = [(0, 0)]
    for horizon in horizons[1:]:
        ahead = ru.forecast_failures(fit, horizon)
        means.append(ahead.expected)
        with_doubt.append(ahead.interval)
        luck_alone.append(ahead.interval_if_known)

    ax = plots.axes("Further running (h)", "Failures", height=3.2, xlim=(0, 8000))
    for bounds, label, shade in [
        (with_doubt, "90% prediction", 0.2),
        (luck_alone, "if the fit were exact", 0.35),
    ]:
        lows, highs = np.transpose(bounds)
        ax.fill_between(
            horizons,
            lows,
            highs,
            color=plots.BLUE,
            alpha=shade,
            linewidth=0,
            label=label,
        )
    ax.plot(horizons, means, label="expected")
    plots.reference_line(ax, x=4000)
    ax.legend(loc="upper left")
    show(
        ax,
        "Simulated. The further ahead you look, the more of the doubt comes from the fit, and the less from chance.",
        alt="A rising line inside two widening bands. The outer band widens much faster.",
    )


show_forecast()

# %% [markdown]
# Only the upper end matters for spares, and it is exceeded at most about one time in twenty. The forecast leaves out
# failures of the replacements themselves. They add little here, because new fans seldom fail so soon.
#
# ## When will the spares be needed?
#
# Stores would rather take four deliveries than one. So cut the 4,000 hours into four periods of 1,000.

# %%
by_period = ru.forecast_failures(fit, horizon=4000, periods=4)
by_period

# %% [markdown]
# The fans wear out, so each period expects more failures than the last. Don't add up the periods' upper ends: that
# would suppose bad luck in all four. Spares left over from one period serve the next, so what matters is the upper end
# of the running total.

# %%
needed_so_far = [period.cumulative_interval[1] for period in by_period.periods]
deliveries = np.diff(needed_so_far, prepend=0)
sum_of_upper_ends = sum(period.interval[1] for period in by_period.periods)

# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
say(f"""Deliveries of {listed(deliveries)} spares, one at the start of each period, make {deliveries.sum()} in all.
Adding the upper ends would have ordered {sum_of_upper_ends}.""")

# %% [markdown]
# ## What do you tell the manager?
#
# Put the answers first, in the manager's words. Then give what they rest on, and what would change them. Leave out β.
# Write your own half page before you open ours. In JupyterLab, double-click the next cell and type over it.

# %% [markdown]
# > **Your half page**
# >
# > *The verdict and the order, in one line:* …
# >
# > *What can be promised, and with what confidence:* …
# >
# > *The failures to expect, and the risk of running out:* …
# >
# > *What this rests on, and when you will look again:* …


# %% jupyter={"source_hidden": true} tags=["fold"]
# Sentences
def show_half_page():
    assert requirement.verdict == "undecided"
    low, high = forecast.interval
    estimate = round(fit.b_life(10), -2)
    promise = requirement.bound // 100 * 100  # a bound is rounded down
    ours = f"""<p><b>Cooling fans: the contract life is not yet shown. Order {high} spares.</b></p>

    <p>The contract allows one fan in ten to fail by 9,000 hours. Our best estimate is that this point comes at about
    {estimate:,.0f} hours, but with 90% confidence we can promise only {promise:,.0f}. The records neither confirm the
    supplier's claim nor refute it, so we should not sign the acceptance yet.</p>

    <p>Over the next 4,000 hours, expect about {forecast.expected:.0f} of the {fans.sum()} original fans to fail, and
    anything from {low} to {high}. With {high} spares, the chance of running out is about one in twenty. The fans wear
    out: the risk over that time is about {percent(risk[13_000], 1)} for the oldest, and {percent(risk[0], 1)} for a new
    one.</p>

    <p>This rests on {records.data.failures} failures among {records.data.units} fans, none older than {ages.max():,.0f}
    hours. It assumes that all deliveries are alike, that the duty stays the same, and that wear goes on as it has so
    far. The workshop confirmed how its file is coded. I will repeat the analysis when the next order is due.</p>"""
    display(
        HTML(
            f"<details><summary>Our half page</summary><blockquote>{ours}</blockquote></details>"
        )
    )


show_half_page()

# %% [markdown]
# From a terminal, one command gives the verdict, and a second writes the whole analysis as a page. In place of FILE,
# put the path that `print(file)` shows.
#
# ```sh
# reliab fit FILE --failed 1 --count Fans --require B10=9000
# reliab report FILE --failed 1 --count Fans --horizon 4000 --periods 4 --out fans
# ```
#
# Rheinfurth's report applies conditional reliability to
# [a used disk](../rheinfurth_1985.ipynb#How-reliable-is-a-disk,-new-or-used,-by-the-paper's-formulas?).
# You are now ready for [your own data](../your_data.ipynb).
#
# ## Exercises

# %% [markdown]
# **Exercise 9.1.** Another contract asks for a B10 life of 12,000 h. The one-sided 90% bounds are 7,100 h and 11,300 h.
# Is it `"met"`, `"not met"` or `"undecided"`?

# %%
check("9.1", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Even the upper bound falls short, so more running is unlikely to help.
check("9.1", "not met")

# %% [markdown]
# **Exercise 9.2.** One of our fans has run for 11,000 h. By the fitted $\beta$ and $\eta$, what is the chance, in
# percent, that it fails in the next 3,000 h?

# %%
check("9.2", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# The fan has reached its age, so divide by the chance of that.
reaches_11_000 = np.exp(-((11_000 / 29_827) ** 1.96))
reaches_14_000 = np.exp(-((14_000 / 29_827) ** 1.96))
check("9.2", 100 * (1 - reaches_14_000 / reaches_11_000))

# %% [markdown]
# **Exercise 9.3.** A fleet has 60 new pumps, and 40 that have run for 800 h. Take $\beta = 2$ and $\eta = 1000$ h. How
# many failures do you expect if each runs for 300 h more? Don't round to a whole number.

# %%
check("9.3", ...)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Worked solution
# Each group has its own conditional risk.
# The old pumps are fewer, and give most of the failures.
new_risk = 1 - np.exp(-(0.3**2))
old_risk = 1 - np.exp(-(1.1**2)) / np.exp(-(0.8**2))
check("9.3", 60 * new_risk + 40 * old_risk)
