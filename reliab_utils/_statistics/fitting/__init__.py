"""Maximum likelihood for each kind of model, and the estimates that need no model."""
