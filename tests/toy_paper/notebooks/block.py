# %% [markdown]
# # Is the block small?

# %% tags=["parameters"]
side = 3
depth = 1
core = "solid"
label = "plain"

# %% jupyter={"source_hidden": true}
from pathlib import Path

from reliab_utils import plots
from reliab_utils.report import Report, show

report = Report("block", globals())
report.opening()

# %% [markdown]
# ## Is the block's face small?

# %% tags=["open"]
assert "area" not in globals(), "an earlier run's names are still here"
area = side**2
weight = area * depth / (2 if core == "hollow" else 1)
runs = report.read("table1.csv")

# %% jupyter={"source_hidden": true} tags=["story", "rule-twice"]
Path(f"drawn {side}").touch()
show(plots.axes(), "An aside.", alt="A picture of nothing much.")

# %% [markdown] tags=["fold"]
# ### An aside

# %%
Path(f"folded {side}").touch()

# %% [markdown]
# ### The answer

# %%
report.conclude("small", area < 10, f"The area is {area}.", key=f"area {area}")
report.conclude("light", weight < 40, f"It weighs {weight:g}.", condition="if dry")
failures = runs.hours[runs.state == "failed"]
if failures.empty:
    report.not_applicable("first", "Nothing failed.")
else:
    report.conclude("first", failures.min() < 500, f"The first was at {failures.min()}.")
report.lead(plots.axes(title=f"Area {area}"), f"A face of {area}.", alt="A picture of the block's face.")
records = report.save("runs", runs.assign(hours=runs.hours * depth))
report.sign("life", 10.99 * depth, what="The life", unit="h", level=0.9, records=records, require="B10")
report.sign("coat", None, what="The coat's life", unit="h", level=0.9, note="None was tested.")
report.summarise(f"Its area is {area}.", f"Allow **{weight:g}** for it.", verdict="Sound.")

# %%
Path(f"finished {side}").touch()
report.check({"first": failures.min() if len(failures) else None, "last": runs.hours.max()})
report.finish(["Blocks are square."])
