"""Weibull analysis for few failures and many survivors.

A short tour
------------
Give the ages of the units that failed, and of those still running. `read_life_data` reads them from a file.

>>> import reliab_utils as ru
>>> data = ru.LifeData.from_times(failures=[310, 545, 980, 1120], survivors=[700, 1200, 1500, 1500])

Fit a Weibull, and ask for the B10 life: the age by which 10% of units will have failed.

>>> fit = ru.fit(data)
>>> round(fit.b_life(10))
418

With few failures the estimate is rough, so act on a lower bound. It is set by simulation, so that a 90% bound is too
high only one time in ten.

>>> low, _ = fit.interval("B10", level=0.9, side="lower")
>>> 50 < low < 150
True

Draw the data and the fit on Weibull paper.

>>> ax = ru.plots.probability(fit, unit="h")

Where next
----------
summarise, Assessment
    The whole answer, with a verdict on each requirement.
weibayes, plan_test
    Bounds and test plans when few or none have failed, and the shape is known.
compare_groups, fit_causes, fit_frailty, count_modes
    Units that are not all alike.
forecast_failures, best_replacement, System
    What will happen next, and what to do about it.
simulate
    How often a method misses.

Each has help of its own, with an example.
"""

import lazy_loader

# `__init__.pyi` lists the public names. Each loads on first use, so a fit never waits for pandas or matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
