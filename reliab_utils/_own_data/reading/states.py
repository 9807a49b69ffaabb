"""What the words and codes for a unit's state mean. "Suspended" speaks for itself; 1 needs the header's help."""

from __future__ import annotations

import re
from collections.abc import Collection

from reliab_utils._statistics.errors import check_choice

from .cells import folded
from .names import BRACKETS, PATTERNS, VOCABULARY, understand, words

Meanings = dict[str, str]  # from the key of a cell to one of the states in TOLD

TOLD = {
    "failed": "failed",
    "before": "failed before that age",
    "between": "failed between the two ages",
    "running": "not failed",
}
INEXACT = ("before", "between")
OPPOSITE = {"failed": "running", "running": "failed"}

MEANING = dict.fromkeys(words("FAILED"), "failed") | dict.fromkeys(words("RUNNING"), "running")
MEANING |= {word: state for state in TOLD for word in VOCABULARY["states"][state]}
RUN_TOGETHER = {word.replace(" ", ""): word for word in MEANING}
TRUE = words("TRUE")
FALSE = words("FALSE")
UNKNOWN = frozenset(VOCABULARY["states"]["unknown"])
IN_SERVICE = frozenset(VOCABULARY["states"]["in_service"])
GONE = frozenset(VOCABULARY["states"]["gone"])
CODES = VOCABULARY["codes"]


def key(cell: str) -> str:
    """A state without its spelling: 1.0 is 1, "Still-running." is "running", and "NotFailed" is "not failed"."""
    text = folded(cell)
    if whole := re.fullmatch(r"(-?\d+)[.,]0*", text):
        return whole[1]
    spaced = re.sub(r"(?<=\w)[-_ ]+(?=\w)", " ", text)
    text = spaced.rstrip(".!") or text
    joined = re.sub(r"(?<=[a-z])[ .](?=[a-z])", "", text.removeprefix("still "))
    return RUN_TOGETHER.get(joined, text)


def says_running(word: str) -> bool:
    """Whether a cell among causes or dates marks a survivor. A lone letter may be the name of a cause."""
    return len(word) > 1 and (MEANING.get(word) == "running" or word in ("none", "no"))


def says_gone(word: str) -> bool:
    """Whether a survivor's cell says that it has left service."""
    return bool(PATTERNS["left_service"].search(word)) and not re.search(r"\b(?:not|never|to be)\b", word)


def may_be_running(word: str) -> bool:
    """Whether a cell among causes or remarks might mark a survivor."""
    if word in GONE or any(PATTERNS[name].search(word) for name in ("planned", "routine", "ended")):
        return True
    return any(MEANING.get(part) == "running" for part in [word, *re.findall(r"\w{3,}", word)])


def may_deny_failure(word: str) -> bool:
    """As `may_be_running`, or it begins as "no defect" does. A lone letter may be the name of a cause or a lot."""
    return len(word) > 1 and (may_be_running(word) or bool(PATTERNS["denial"].match(word)))


def coded_meanings(header: str, seen: set[str], scheme: str | None, two_ends: bool) -> Meanings:
    """The codes asked for, or those that no other program shares. The header or the two ends must bear them out."""
    if scheme is not None:
        check_choice("--codes", scheme, CODES)
        return CODES[scheme]
    if two_ends and {"0", "3"} <= seen <= CODES["r"].keys():
        return CODES["r"]
    telling = {"i"} if two_ends else set()
    if understand(header).has("CENSORING"):
        telling = {"l", "i"}
    if telling & seen and seen <= CODES["letters"].keys():
        return CODES["letters"]
    return {}


def own_meanings(header: str, seen: Collection[str]) -> Meanings:
    """What the states seen under this header mean without any option."""
    true_means = _true_means(header)
    censoring = understand(header).has("CENSORING")
    doubtful = _doubtful_words(set(seen), true_means, censoring)
    meanings = {word: state for word, state in MEANING.items() if word not in doubtful}
    if censoring:
        meanings["none"] = "failed"
    if true_means:
        false = FALSE | {"f"} if "t" in seen else FALSE
        meanings |= dict.fromkeys(TRUE, true_means)
        meanings |= dict.fromkeys(false, OPPOSITE[true_means])
    return meanings


def _doubtful_words(seen: set[str], true_means: str | None, censoring: bool) -> set[str]:
    """The words that may have another meaning in this company."""
    doubtful = set()
    if "t" in seen or (seen == {"f"} and true_means == "failed"):
        doubtful.add("f")  # false
    if "n" in seen:
        doubtful.add("s")  # sí, or sim
    if all(MEANING.get(word, "running") == "running" for word in seen - doubtful):
        doubtful.add("c")  # complete
    if not censoring and not seen & words("FAILED right interval exact censored"):
        doubtful.add("left")  # what a customer did
    return doubtful


def _true_means(header: str) -> str | None:
    """The state that the header gives to 1, yes and true."""
    negated = re.search(r"\bno[\W_]+(?!$)", folded(BRACKETS.sub("", header)))
    has_legend = re.search("=|[01] ?:|[01] (if|for|is)", header)
    if negated or has_legend:
        return None
    said = understand(header).words
    telling = said - words("PLAIN")
    if not telling:
        return "failed" if said == {"observed"} else None
    if telling <= words("FAILED"):
        return "failed"
    if telling <= words("RUNNING inservice"):
        return "running"
    return None
