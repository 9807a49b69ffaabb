"""The life distributions, the one likelihood, and the quantities that can be asked of them."""
