"""The ways in which a table can give lives. Each module has `claims`, the columns that fit it, and `read`."""
