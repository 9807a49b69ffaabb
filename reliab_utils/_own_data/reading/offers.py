"""A question becomes a refusal that offers each reading as a whole command, with what it would mean."""

import shlex
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError

from .cells import Column, Question, counted
from .options import OPTIONS, Options, flag, several

MOST_OFFERS = 12


@dataclass(frozen=True)
class Call:
    """What the user ran: the `words` of a command, or else the opening of a Python call, and the options `given`."""

    given: Options
    opening: str = ""
    words: tuple[str, ...] = ()
    path: str | None = None

    def spelled(self, more: Options) -> str:
        """The whole command or call, with these options too."""
        if not self.words:
            keywords = [f"{name}={value!r}" for name, value in _merged(self.given, more).items() if value is not None]
            return f"{', '.join([self.opening, *keywords])})"
        end = self.words.index("--") if "--" in self.words else len(self.words)
        return shlex.join([*self.words[:end], *_flags(more), *self.words[end:]])


def _flags(options: Options) -> list[str]:
    words = []
    for name, values in options.items():
        for value in several(values):
            joined = value.startswith("-")  # apart from its flag, it would be taken for another
            words += [flag(name)] if values is True else [f"{flag(name)}={value}"] if joined else [flag(name), value]
    return words


def _merged(options: Options, more: Mapping[str, object]) -> Options:
    merged = dict(options)
    for name, value in more.items():
        values = value if isinstance(value, list) else [value]
        items = [item.handle if isinstance(item, Column) else item for item in values]
        if OPTIONS[name].many:
            items = list(dict.fromkeys([*several(options.get(name)), *items]))
        if items:
            merged[name] = items if len(items) > 1 else items[0]
    return merged


def with_offers(question: Question, call: Call, attempt: Callable[[Options], LifeData]) -> str:
    """Try each answer, and each answer to the questions that follow from it. Only those that read are offered."""
    waiting = [(label, _merged({}, more)) for label, more in question.answers.items()][: 2 * MOST_OFFERS]
    tried: list[Options] = [{}]
    offers: list[str] = []
    faults = {}
    while waiting:
        label, more = waiting.pop(0)
        more = {name: value for name, value in more.items() if call.given.get(name) != value}
        if more in tried:
            continue
        tried.append(more)
        try:
            meaning = _meaning(attempt(_merged(call.given, more)))
        except DataError as error:
            if not isinstance(error, Question) or not error.answers:
                faults[label] = f"It can't be that {label}: {error}"
                continue
            if len(offers) + len(waiting) + len(error.answers) <= MOST_OFFERS and len(tried) < 4 * MOST_OFFERS:
                waiting[:0] = [(f"{label}, and {also}", _merged(more, step)) for also, step in error.answers.items()]
                continue
            meaning = f"there is one more question, for {error}"
        offers.append(f"{_wrapped(f'If {label}, {meaning}:')}\n    {call.spelled(more)}")
    told = [fault for label, fault in faults.items() if label in question.answers or not offers]
    return "\n\n".join([str(question), *offers, *map(_wrapped, told[:3])])


def _meaning(data: LifeData) -> str:
    inspected, late = (int(data.count[rows].sum()) for rows in (data.is_inspected, data.entry > 0))
    text = f"that is {counted(data.units, 'unit')}, of which {data.failures:,} failed"
    text += f" ({inspected:,} at an age not known exactly)" * bool(inspected)
    return text + f" and {late:,} entered late" * bool(late) + f", at ages up to {data.last_seen.max():,.6g}"


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 80, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
