"""From a life distribution to what will happen: systems, forecasts and replacement."""
