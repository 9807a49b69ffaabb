"""Maximum likelihood for the models with one peak, the resulting `Fit`, and its default bounds."""
