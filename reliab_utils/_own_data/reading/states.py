"""What became of each row's units. A word such as "suspended" speaks for itself; 1 needs the header or an option."""

import re

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.errors import DataError, check_choice

from .cells import Answers, Column, Question, folded, listed, quoted
from .names import BRACKETS, PATTERNS, VOCABULARY, understand, words
from .options import Options

States = NDArray[np.str_]  # "failed", "running", failed "before" or "between" the ages given, or "" if not said
TOLD = {"failed": "failed", "before": "failed before that age", "between": "failed between the two ages"}
TOLD["running"] = "not failed"
MEANING = dict.fromkeys(words("FAILED"), "failed") | dict.fromkeys(words("RUNNING"), "running")
MEANING |= {word: state for state in TOLD for word in VOCABULARY["states"][state]}
RUN_TOGETHER = {word.replace(" ", ""): word for word in MEANING}
INEXACT = ("before", "between")
OPPOSITE = {"failed": "running", "running": "failed"}
TRUE, FALSE, UNKNOWN = words("TRUE"), words("FALSE"), frozenset(VOCABULARY["states"]["unknown"])
LEGEND = re.compile(r"(\w+) ?[=:] ?([^\W\d][^,;/()\[\]=]*?|\d)(?= ?(?:[,;/)\]]|$|\w+ ?=))")  # as in "1 = failed"
IN_SERVICE, GONE = frozenset(VOCABULARY["states"]["in_service"]), frozenset(VOCABULARY["states"]["gone"])
CODES = VOCABULARY["codes"]


def key(cell: str) -> str:
    """A state without its spelling: 1.0 is 1, "Still-running." is "running", and "NotFailed" is "not failed"."""
    text = folded(cell)
    if whole := re.fullmatch(r"(-?\d+)[.,]0*", text):
        return whole[1]
    text = re.sub(r"(?<=\w)[-_ ]+(?=\w)", " ", text).rstrip(".!").removeprefix("still ") or text
    return RUN_TOGETHER.get(re.sub(r"(?<=[a-z])[ .](?=[a-z])", "", text), text)


def speaks(column: Column) -> bool:
    """Whether the cells are all states. Left and right alone may be the sides of a vehicle."""
    seen = set(map(key, column.sample))
    return seen <= MEANING.keys() | TRUE | FALSE and not seen <= {"left", "right"}


def any_state(column: Column) -> bool:
    return any(key(cell) in MEANING or key(cell) in TRUE | FALSE for cell in column.sample)


def needs_two_ends(column: Column) -> bool:
    """Whether some of the states, in words or in codes, say that a unit failed between two ages."""
    seen = set(map(key, column.sample))
    return "between" in map((MEANING | _coded(column.name, seen, None, two_ends=True)).get, seen)


def says_running(word: str) -> bool:
    """Whether a cell among causes or dates marks a survivor. A lone letter may be the name of a cause."""
    return len(word) > 1 and (MEANING.get(word) == "running" or word in ("none", "no"))


def says_gone(word: str) -> bool:
    """Whether a survivor's cell says that it has left service."""
    return bool(PATTERNS["left_service"].search(word)) and not re.search(r"\b(?:not|never|to be)\b", word)


def named_states(values: list[str], column: Column) -> set[str]:
    return _named(values, {key(cell): cell for cell in column.levels[0]}) if values else set()


def may_be_running(word: str) -> bool:
    hinted = any(MEANING.get(part) == "running" for part in [word, *re.findall(r"\w{3,}", word)])
    return hinted or word in UNKNOWN | GONE | {"0"} or any(PATTERNS[name].search(word) for name in ("planned", "ended"))


def read_states(column: Column, options: Options, causes: bool, two_ends: bool) -> tuple[States, str]:
    """Each row's state, and how the cells were read. In a column of `causes`, any plain word is a failure."""
    cells, index = column.levels
    keys = [key(cell) for cell in cells]
    spelling = dict(zip(keys[::-1], cells[::-1], strict=True))
    seen = [word for word in dict.fromkeys(keys) if word]
    failed, running = (_named(options[name], spelling) for name in ("failed", "running"))
    running |= _named(options["gone"], spelling)
    if both := failed & running:
        raise DataError(f"--failed and --running both name {quoted(min(both))}. Give it to one of them.")
    if causes:
        means = {word: "running" for word in seen if says_running(word)}
        if all(map(may_be_running, failed)):
            means |= {word: "failed" for word in seen if word not in means and not may_be_running(word)}
    else:
        means = _by_themselves(column.name, seen) | _coded(column.name, set(seen), options["codes"], two_ends)
        if failed or "failed" in map(means.get, seen):
            means |= dict.fromkeys(GONE, "running")
    given = dict.fromkeys(running, "running") | dict.fromkeys(failed, "failed")
    for truth, opposite in ((TRUE, FALSE), (FALSE, TRUE)) if not causes else ():
        for word in truth & given.keys():
            means |= dict.fromkeys(truth, given[word]) | dict.fromkeys(opposite, OPPOSITE[given[word]])
    named = [word for word in seen if word in given]
    if len(seen) == 2 and len(named) == 1 and "" not in given:  # to name one of two states is to name the other
        other, rest = seen[seen[0] == named[0]], OPPOSITE[given[named[0]]]
        if other not in UNKNOWN and (other not in means or (means.get(named[0]) == rest and not causes)):
            means[other] = rest
    elif absent := sorted(given.keys() - spelling.keys() - means.keys()):
        choices = listed([quoted(spelling[word]) for word in seen], "or")
        raise DataError(f"no cell of {column} holds {quoted(absent[0])}. Give --failed and --running one of {choices}.")
    # A unit that failed before an age has failed, but --failed must not make that the age of its failure.
    means |= {word: state for word, state in given.items() if state == "running" or means.get(word) not in INEXACT}
    if unknown := [word for word in seen if word not in means and not (options["skip_incomplete"] and word in UNKNOWN)]:
        row = column.rows[np.argmax(index == keys.index(unknown[0]))]
        problem = f"in row {row}, {column} holds {quoted(spelling[unknown[0]])}, which is not a known state."
        if len(unknown) == len(seen):
            names = listed([quoted(spelling[word]) for word in seen])
            problem = f"{column} holds {names}, and its name doesn't say which means failed."
        raise Question(problem, _answers(column, {word: spelling[word] for word in seen}, means, causes, two_ends))
    told = {state: [word for word in dict.fromkeys(keys) if means.get(word) == state] for state in TOLD}
    account = [
        f"{listed([quoted(spelling[word]) if word else 'an empty cell' for word in found], 'or')} means {TOLD[state]}"
        for state, found in told.items()
        if found
    ]
    return np.array([means.get(word, "") for word in keys])[index], ", ".join(account)


def _named(values: list[str], present: dict[str, str]) -> set[str]:
    parts = (part for value in values for part in ([value] if key(value) in present else value.split(",")))
    return {"" if key(part) == "blank" and "blank" not in present else key(part) for part in parts}


def _coded(header: str, seen: set[str], scheme: str | None, two_ends: bool) -> dict[str, str]:
    """The codes asked for, or those that no other program shares. The header or the two ends must bear them out."""
    telling = {"i"} if two_ends else set()
    telling |= {"l", "i"} if understand(header).has("CENSORING") else set()
    if scheme is not None:
        check_choice("--codes", scheme, CODES)
    elif two_ends and {"0", "3"} <= seen <= CODES["r"].keys():
        scheme = "r"
    elif telling & seen and seen <= CODES["letters"].keys():
        scheme = "letters"
    return CODES.get(scheme, {})


def _by_themselves(header: str, seen: list[str]) -> dict[str, str]:
    """What the states mean without any option."""
    means, true, false = dict(MEANING), _true_means(header), FALSE
    if "t" in seen or (seen == ["f"] and true == "failed"):  # F is then false, or might be
        del means["f"]
        false = FALSE | {"f"} if "t" in seen else FALSE
    if "n" in seen:  # S is then sí or sim
        del means["s"]
    if "c" in seen and all(means.get(word, "running") == "running" for word in seen):  # C may then be complete
        del means["c"]
    if not understand(header).has("CENSORING") and not words("FAILED right interval exact censored") & set(seen):
        del means["left"]  # it may be what a customer did
    if understand(header).has("CENSORING"):
        means["none"] = "failed"
    if true:
        means |= dict.fromkeys(TRUE, true) | dict.fromkeys(false, OPPOSITE[true])
    legend = {}
    for left, right in LEGEND.findall(folded(header)):
        code, word = (right, left) if right.isdigit() else (left, key(right))
        if word in MEANING:
            legend[code] = MEANING[word]
        elif word in TRUE | FALSE and (plain := _true_means(BRACKETS.sub("", header))):
            legend[code] = plain if word in TRUE else OPPOSITE[plain]
    if len(legend) == 1 and (code := min(legend)) in ("0", "1") and set(seen) <= {"0", "1"}:
        legend["10"[int(code)]] = OPPOSITE.get(legend[code], "running")
    return means | legend


def _true_means(header: str) -> str | None:
    """The state that the header gives to 1, yes and true."""
    said = understand(header).words
    negated = re.search(r"\bno[\W_]+(?!$)", folded(BRACKETS.sub("", header)))
    if negated or re.search("=|[01] ?:|[01] (if|for|is)", header):
        return None
    if not (telling := said - words("PLAIN")):
        return "failed" if said == {"observed"} else None
    return "failed" if telling <= words("FAILED") else "running" if telling <= words("RUNNING inservice") else None


def _answers(column: Column, seen: dict[str, str], means: dict[str, str], causes: bool, two_ends: bool) -> Answers:
    """Every way in which the unknown states could be meant. `seen` has the spelling of each state."""
    unknown = [cell for word, cell in seen.items() if word not in means][:50]
    settled, name = {means[word] for word in seen if word in means}, understand(column.name)
    numbers = all(re.fullmatch("-?[0-9]{1,15}", word) for word in seen) and not seen.keys() <= {"0", "1"}
    counts = numbers and name.has("FAILED") and not name.has("code") and not name.only("event") and not causes
    answers: Answers = {"it counts the units that failed at exactly each age": {"count": column}} if counts else {}
    for scheme, codes in CODES.items() if not causes and not counts else ():
        if seen.keys() <= codes.keys() and {codes[word] for word in seen} - OPPOSITE.keys():
            answers[listed([f"{word} means {TOLD[codes[word]]}" for word in sorted(seen)])] = {"codes": scheme}
    if answers and (two_ends or counts) and len(unknown) > 1:
        return answers
    if len(unknown) == 1 or (len(seen) == 2 and not settled):
        answers |= {f"{quoted(cell)} means failed": {"failed": cell} for cell in unknown}
    if len(unknown) == 1 or "failed" in settled:
        answers[f"{listed([*map(quoted, unknown)], 'or')} means not failed"] = {"running": unknown}
    if len(unknown) > 1 and causes:
        answers[f"{listed([*map(quoted, unknown)])} are causes of failure too"] = {"failed": unknown}
    elif len(unknown) > 1 and not seen.keys() <= TRUE | FALSE:
        likely = [cell for word, cell in seen.items() if may_be_running(word)][:50]
        for survivors in [likely, *([[cell] for cell in unknown[:6]] if not likely and len(seen) > 2 else [])]:
            rest = f"{listed([*map(quoted, survivors)], 'or')} means not failed and the rest" if survivors else "these"
            answers[f"{rest} are causes of failure"] = {"cause": column, "running": survivors}
    if {*map(key, unknown)} <= UNKNOWN:
        answers["such rows should be left out"] = {"skip_incomplete": True}
    return answers
