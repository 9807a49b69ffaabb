# %% [markdown]
# # A toy
#
# ## Is $x^2$ right?

# %% tags=["parameters"]
side = 3
shout = False
label = "plain"

# %%
from reliab_utils import plots
from reliab_utils.report import Report, say, show, table, text

report = Report("toy", globals())
report

# %%
show(plots.axes(label, xscale="log"), label, alt=label)
table({label: {"area": side**2}}, label)
say(f"Typed: {text(label)}")
report.check({"area": side**2})

# %%
report.finish([f"The area is {side**2}."], new="It held.")
