"""Units that come in batches, such as blades on a disk, where each batch has a failure rate of its own.

`factors` has the three families by which batches may vary. `quadrature` averages over a batch's unknown factor,
`frailty_likelihood` builds the likelihood on that, and `frailty_surface` maximises it. `few_batches` corrects the
bounds, `widest` takes them over the families, and `frailty` is the fit that users see. `bunching` and `between_groups`
hold the tests.
"""
