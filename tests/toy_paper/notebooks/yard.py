# %% [markdown]
# # Every block
#
# ## Why count?

# %%
from reliab_utils import plots
from reliab_utils.report import Report

report = Report("yard", globals())
report.opening()
hours = report.read("block/table1.csv").hours.sum()
report.lead(plots.axes(), "All of them.", alt="A picture of every block.")
report.finish(["There are many."], headline=f"They ran {hours} hours.", advice="Count them.")
