"""Finding the maximum of a likelihood, and following its profile down to a bound.

`existence` refuses data that have no maximum. `surface` sets up the likelihood, with derivatives from `lines` or
`differences`. `newton` maximises it, within `planes` if anything is held, and `maximum` measures the curvature there.
`profile` goes down from there to a bound, and `tangent` is its short cut.

A *linked* value, or one on the *link scale*, has been mapped onto the whole line: a life by its logarithm, for example.
A name such as `by_a` is a derivative with respect to a, and `by_ab` is a second derivative.
"""
