"""Small made-up records, for the tests of what is said about a user's file."""

import numpy as np
import pandas as pd
from scipy import stats

import reliab_utils as ru


def spread(beta, units, eta=1000):
    """Lives at even quantiles, which stand for a typical sample."""
    return eta * stats.weibull_min(beta).ppf((np.arange(units) + 0.5) / units)


def frame(lives, until=np.inf, **columns):
    states = np.where(np.less_equal(lives, until), "failed", "running")
    return pd.DataFrame({"hours": np.minimum(lives, until), "state": states, **columns})


def assessed(table, reading=None, **options):
    return ru.Assessment(ru.read_records(table, **(reading or {})), **options)


def chance_of_failing(params, age, more):
    life = stats.weibull_min(params["beta"], scale=params["eta"])
    return 1 - life.sf(np.add(age, more)) / life.sf(age)
