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
# # Notation and terms
#
# The five papers, and the libraries that you may use next, write the same distribution in different ways. This page
# maps them to the one form used throughout the course and the reports:
#
# $$R(t) = e^{-(t/\eta)^\beta}.$$
#
# ## What do the symbols mean?
#
# | symbol | in code | meaning |
# | --- | --- | --- |
# | $\beta$ | `beta` | shape, or slope on Weibull paper |
# | $\eta$ | `eta` | characteristic life: the age by which 63.2% have failed |
# | $t_0$ | `t0` | an age before which nothing fails; $\eta$ is then counted from it |
# | $R(t)$ | `reliability` | the chance of lasting beyond age $t$ |
# | $F(t)$ | | the fraction failed, $1 - R(t)$ |
# | $f(t)$ | `density` | the rate at which $F$ rises |
# | $h(t)$ | `hazard` | the failure rate among units still running, $f/R$ |
# | $H(t)$ | `cumulative_hazard` | $-\ln R(t)$ |
# | B10 | `b_life(10)` | the age by which 10% have failed |
# | $w$ | `weight` | the share of a mixture's units that belong to mode $a$, the one with the smaller $\beta$ |
#
# ## How do the papers write them?
#
# | paper | as printed | in our terms |
# | --- | --- | --- |
# | Rheinfurth, Gray | $\beta$, $\eta$; Gray also $t_0$ | the same |
# | Patil | $R = e^{-\lambda t^\beta}$ | $\lambda = \eta^{-\beta}$, so $\eta = \lambda^{-1/\beta}$. It is a failure rate only when $\beta = 1$ |
# | Patil, gamma model | $k$, $\lambda$ | `shape` is $k$, and `scale` is $1/\lambda$ |
# | Abernethy | $\beta$, $\eta$ | the same, except in section 1's $f(t)$ and $F(t)$, whose $\eta$ is our $1/\eta$ |
# | Powell | $\gamma$ | the `weight` of mode $a$. It has nothing to do with the gamma distribution |
# | Powell | critical life $\eta$; $t_1$ | $\eta$; $t_0$ |
#
# ## How do the libraries write them?
#
# | our model | SciPy (`scipy.stats`) | R | lifelines |
# | --- | --- | --- | --- |
# | `weibull` | `weibull_min(c=beta, scale=eta)` | `dweibull(shape=beta, scale=eta)` | `WeibullFitter`: `rho_` is `beta`, `lambda_` is `eta` |
# | `weibull3` | `weibull_min(c=beta, scale=eta, loc=t0)` | | |
# | `exponential` | `expon(scale=eta)` | `dexp(rate=1/eta)` | `ExponentialFitter`: `lambda_` is `eta` |
# | `gamma` | `gamma(a=shape, scale=scale)` | `dgamma(shape=shape, scale=scale)` | |
# | `lognormal` | `lognorm(s=sigma, scale=exp(mu))` | `dlnorm(meanlog=mu, sdlog=sigma)` | `LogNormalFitter`: `mu_`, `sigma_` |
# | `extreme_value` | `gumbel_l(loc=location, scale=scale)` | | |
#
# Four traps:
#
# - lifelines' `lambda_` is a time, and Patil's $\lambda$ is not.
# - R's `survreg` fits the logarithm of life. Its intercept is $\ln \eta$, and what it calls `scale` is $1/\beta$.
# - SciPy's `weibull_min.fit` also fits $t_0$ unless you pass `floc=0`.
# - In R and lifelines, a status of 1 means failed. In JMP and surpyval, it means still running.
#
# The cells below test the SciPy column and Patil's $\lambda$ whenever this page is built. R and lifelines are not
# dependencies, so their columns are not tested.

# %%
import numpy as np
from scipy import stats

import reliab_utils as ru

t = np.array([50.0, 400.0, 1500.0])


def confirm(ours, theirs):
    np.testing.assert_allclose(ours.reliability(t), theirs.sf(t))
    print(f"{ours.model} agrees with SciPy's {theirs.dist.name}")


confirm(ru.Life("weibull", beta=2, eta=900), stats.weibull_min(c=2, scale=900))
confirm(
    ru.Life("weibull3", beta=2, eta=900, t0=30),
    stats.weibull_min(c=2, scale=900, loc=30),
)
confirm(ru.Life("exponential", eta=900), stats.expon(scale=900))
confirm(ru.Life("gamma", shape=2.5, scale=300), stats.gamma(a=2.5, scale=300))
confirm(ru.Life("lognormal", mu=6, sigma=0.8), stats.lognorm(s=0.8, scale=np.exp(6)))
confirm(
    ru.Life("extreme_value", location=900, scale=300),
    stats.gumbel_l(loc=900, scale=300),
)

# %%
patils_lambda = 3e-4
beta = 1.1
ours = ru.Life("weibull", beta=beta, eta=patils_lambda ** (-1 / beta))
np.testing.assert_allclose(ours.reliability(t), np.exp(-patils_lambda * t**beta))
print("weibull agrees with Patil's formula")

# %% [markdown]
# ## What do the terms mean?
#
# | term | meaning | lesson |
# | --- | --- | --- |
# | adjusted rank | a failure's place in order, allowing for survivors younger than it | [3](3_weibull_paper.ipynb) |
# | AICc | a score for comparing models, which charges for each parameter; lower is better | [7](7_bends.ipynb) |
# | at risk | working at the start of a period, or just before a failure | [3](3_weibull_paper.ipynb), [4](4_inspections.ipynb) |
# | batch | units that may fail together, such as the blades of one disk | [7](7_bends.ipynb) |
# | bias | an error that remains on average over many samples | [1](1_survivors.ipynb) |
# | calibrated bound | a likelihood-ratio bound whose cut-off is found by simulation; the default when failures are few | [5](5_three_failures.ipynb) |
# | censored | known only to end after an age (right), before one (left), or between two (interval) | [2](2_censoring.ipynb) |
# | competing modes | several ways to fail, all open to every unit; called causes once each failure is labelled | [7](7_bends.ipynb), [8](8_causes.ipynb) |
# | conditional reliability | the chance of lasting a further mission, for a unit that has reached some age | [9](9_decision.ipynb) |
# | confidence bound | a limit that lies on the proper side of the true value in a stated share of samples | [5](5_three_failures.ipynb) |
# | coverage | how often a method's intervals contain the true value | [4](4_inspections.ipynb) |
# | frailty | an unknown factor on the hazard, shared by a batch of units | [7](7_bends.ipynb) |
# | informative censoring | removal for a reason that is related to the life left | [7](7_bends.ipynb) |
# | Kaplan-Meier estimate | a reliability curve that assumes no distribution | [3](3_weibull_paper.ipynb) |
# | likelihood | the probability of the data, as a function of the parameters | [2](2_censoring.ipynb) |
# | likelihood-ratio bound | the value at which the profile log-likelihood has dropped by a set amount; too hopeful when failures are few | [5](5_three_failures.ipynb) |
# | lognormal | a distribution in which the logarithm of life is normal | [8](8_causes.ipynb) |
# | median rank | the fraction failed at which a point is plotted | [3](3_weibull_paper.ipynb) |
# | mixture | a population made of several kinds of unit | [7](7_bends.ipynb) |
# | Monte Carlo error | the standard error of a figure found by simulation | [5](5_three_failures.ipynb) |
# | p-value | how often a true model would give data that fit as badly as these | [8](8_causes.ipynb) |
# | prediction interval | a range that holds a future count with a stated chance | [9](9_decision.ipynb) |
# | profile | the best log-likelihood at each value of one quantity | [5](5_three_failures.ipynb) |
# | rank regression | a least-squares line on Weibull paper | [3](3_weibull_paper.ipynb) |
# | survivor | a unit that has not failed; elsewhere called a suspension or a run-out | [1](1_survivors.ipynb) |
# | truncation | units missing from the records because of when they failed | [2](2_censoring.ipynb) |
# | Turnbull's estimate | Kaplan-Meier's counterpart for inspection data | [4](4_inspections.ipynb) |
# | Type I, Type II censoring | stopping a test at a fixed age, or at a fixed number of failures | [2](2_censoring.ipynb) |
# | Wald bound | the estimate plus or minus so many standard errors | [5](5_three_failures.ipynb) |
# | Weibayes | a Weibull analysis with the shape assumed | [6](6_no_failures.ipynb) |
