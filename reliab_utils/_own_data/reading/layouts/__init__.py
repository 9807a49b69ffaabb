"""Each layout is a function from the roles of a reading to lives. `roles` lists them."""
