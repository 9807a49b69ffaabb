"""From notebooks to pages.

`build` checks a request and hands each notebook to `running`. `folder` then writes what `pages` and `front_page` make
of the executed notebooks. `project`, `notebooks` and `parameters` find and read the sources.
"""
