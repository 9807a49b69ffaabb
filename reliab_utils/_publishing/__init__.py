"""From notebooks to pages.

`project`, `notebooks`, `parameters`, `combinations` and `tables` find and read the sources. `build` checks a request
and hands each notebook to `running`. `finished` gathers what the runs handed over. `folder` then writes what `pages`
and `front_page` make of that, and keeps the list in `written`.
"""
