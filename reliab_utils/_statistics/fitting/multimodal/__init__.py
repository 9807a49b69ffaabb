"""Maximum likelihood for the mixture, competing and limited models, whose likelihoods have several peaks."""
