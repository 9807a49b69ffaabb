"""All that is decided about a user's records, which `reliab fit` prints and the report shows."""
