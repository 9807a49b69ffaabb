"""The figures of an assessment. `plots` gives them their public names, and loads them on first use."""
