"""Which bounds a fit gets when no method is asked for. Every interval, table, verdict and plot comes through here."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, check_interval_method, check_whole
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, quantity_named

from .few_failures import Pair


class Fitted(Life):
    """A life that was estimated from `data` by maximum likelihood, and so has bounds."""

    data: LifeData

    @property
    def free_count(self) -> int:
        """The number of parameters that were estimated."""
        raise NotImplementedError

    @property
    def is_worth_calibrating(self) -> bool:
        """Whether a plain bound would be too far off to serve as the default."""
        raise NotImplementedError

    @property
    def is_large(self) -> bool:
        """Whether Wald bounds are close enough to likelihood-ratio ones to serve as the default."""
        raise NotImplementedError

    @property
    def default_method(self) -> str | None:
        """The `method` that `interval` uses unless it is given one, or None if the data give no bound.

        That is so with fewer failures than parameters. One failure, for example, fits a Weibull of any shape, and the
        likelihood's preference among them comes only from where the running happened to stop.
        """
        if self.data.failures < self.free_count:
            return None
        if self.is_worth_calibrating:
            return "calibrated"
        return "wald" if self.is_large else "lr"

    def interval(
        self, what: str, level: float = 0.9, method: str | None = None, side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        """A confidence interval for a parameter, a B-life, a reliability or the mean life.

        Parameters
        ----------
        what : str
            A parameter's name, "mean", a B-life such as "B10", a reliability such as "R(500)", or "R(500|3000)" for
            500 more at age 3000.
        level : float
            The confidence level: 0.9 for 90%.
        method : {"calibrated", "lr", "wald"}, optional
            "lr" keeps the values that a likelihood-ratio test doesn't reject, and "wald" goes by the standard error.
            Both suppose many failures. "calibrated" corrects the test for a sample like this one, and is the default
            up to 150 failures. With fewer failures than parameters, the default gives no bound.
        side : {"two-sided", "lower", "upper"}
            Both ends, or a one-sided bound.
        seed : int
            For the simulation behind "calibrated".

        Returns
        -------
        low, high : float
            An end that doesn't exist, or wasn't asked for, is the edge of the quantity's range, such as 0 or infinity.

        Examples
        --------
        >>> fit = ru.fit(ru.LifeData.from_times([410, 620, 700, 830, 1110]))
        >>> low, high = fit.interval("B10", side="lower")
        >>> print(f"{round(low, -2):.0f} {high}")
        200 inf
        """
        quantity = quantity_named(self.family, what)
        scores = normal_scores(level, side)
        check_whole("seed", seed, 0)
        if method is None:
            method = self.default_method
            if method is None:
                return quantity.span.low, quantity.span.high
        check_interval_method(method)
        if method == "calibrated" and (reason := self.calibration_refusal()):
            raise DataError(reason)
        with np.errstate(all="ignore"):
            return self.bounds(quantity, scores, method, seed)

    def calibration_refusal(self) -> str | None:
        """Why `interval` can't use method="calibrated" for this fit.

        Returns
        -------
        str or None
            The reason, or None if it can.

        Examples
        --------
        >>> print(ru.fit(ru.LifeData.from_times([410, 620, 700])).calibration_refusal())
        None
        """
        if self.data.failures < self.free_count:
            return f"Calibrated bounds on {self.free_count} parameters need {self.free_count} or more failures."
        return None

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        """The interval for a checked request."""
        raise NotImplementedError
