"""Several failure modes whose causes are not known: their fit, prior, posterior and number."""
