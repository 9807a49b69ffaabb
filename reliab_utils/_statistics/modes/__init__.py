"""Several failure modes whose causes are not known: their prior, posterior and number.

`problem` joins the data to a `prior`. `exploration` finds the posterior's peaks, and `importance` fits a `proposal`
around them: a distribution that is easy to draw from. A draw's *weight* is the posterior's density over the proposal's.
The mean weight is the marginal likelihood, which `count` compares between numbers of modes. `chains` uses the same
draws as moves, and `sampling` runs the chains to give a `posterior`.

The sizes of rounds and the spreads of starts decide how soon a run converges, and not what it converges to.
The maximum-likelihood fit is in multimodal/.
"""
