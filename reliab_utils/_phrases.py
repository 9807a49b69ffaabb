"""Lists and counts as parts of a sentence, for every part of the package that writes one."""

from __future__ import annotations

from collections.abc import Iterable


def listed(items: Iterable[object], empty: str = "none", *, last: str = "and", most: int | None = None) -> str:
    """The items as "a, b and c".

    Parameters
    ----------
    items : iterable
        Words or numbers.
    empty : str
        What to say if there are no items.
    last : str
        The word before the last item, such as "and" or "or".
    most : int, optional
        How many items to name. Any others are only counted.

    Returns
    -------
    str

    Examples
    --------
    >>> ru.report.listed(["seals", "bearings", "shafts"])
    'seals, bearings and shafts'
    >>> ru.report.listed(range(1, 10), most=2)
    '1, 2 and 7 more'
    """
    everything = list(items)
    words = [_word(item) for item in everything[:most]]
    unnamed = len(everything) - len(words)
    if unnamed:
        words.append(f"{unnamed:,} more")
    if not words:
        return empty
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def _word(item: object) -> str:
    return f"{item:g}" if isinstance(item, float) else str(item)


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun, as "1 disk" or "1,200 disks".

    Parameters
    ----------
    count : int
        How many there are.
    noun : str
        What one of them is called.
    plural : str, optional
        What several are called, if adding an s doesn't give it.

    Returns
    -------
    str

    Examples
    --------
    >>> ru.report.counted(3, "batch", "batches")
    '3 batches'
    """
    if count == 1:
        return f"1 {noun}"
    several = plural or f"{noun}s"
    return f"{count:,} {several}"
