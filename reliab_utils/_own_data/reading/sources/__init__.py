"""From a file or a DataFrame to a grid of text (`loading`), and from the grid to the table in it (`table`)."""
