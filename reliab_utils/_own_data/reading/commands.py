"""What the user ran, spelled again with more options: as a Python call, or as a command that pastes into any shell."""

from __future__ import annotations

import os
import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from .cells import Column
from .options import OPTIONS, Options, flag, several

# POSIX shells, cmd.exe and PowerShell agree on bare words of these characters, and on double quotes round most others.
BARE = re.compile(r"[A-Za-z0-9_./:=+-]+")
LIVE_IN_QUOTES = re.compile('["$`%!“”„]|\\\\(?=\\\\|$)')
TO_ESCAPE = re.compile('["$`%!“”„\\\\]')


@dataclass(frozen=True)
class Call:
    """A reading that was asked for: as the `words` of a command, or else by a Python `function`."""

    path: str | None  # None for a DataFrame
    given: Options
    function: str = ""
    words: Sequence[str] = ()

    def spelled(self, more: Options) -> str:
        """The whole command or call, with these options too."""
        if self.words:
            return _command(self.words, more)
        arguments = ["frame" if self.path is None else repr(self.path)]
        arguments += [f"{name}={value!r}" for name, value in by_name(merged(self.given, more)).items()]
        return f"ru.{self.function}({', '.join(arguments)})"

    def as_command(self, file: str, more: Options) -> str:
        """As `spelled`, but a Python call on a file becomes `reliab fit`."""
        if self.words or self.path is None:
            return self.spelled(more)
        return _command(["reliab", "fit", file], merged(self.given, more))


def merged(options: Options, more: Options) -> Options:
    """Both sets of options. One that may be repeated keeps the values of both."""
    both = {name: value for name, value in options.items() if value is not None}
    for name, value in more.items():
        if OPTIONS[name].many:
            values = list(dict.fromkeys(_as_list(options.get(name)) + _as_list(value)))
            both[name] = values[0] if len(values) == 1 else values
        else:
            both[name] = value
    return both


def _as_list(value: object) -> list[object]:
    if isinstance(value, Column):
        return [value]
    if isinstance(value, list):
        return value
    return list(several(value))


def by_name(options: Options) -> Options:
    """The options as a user gives them, with each column's handle in its place."""

    def handle(value: object) -> object:
        return value.handle if isinstance(value, Column) else value

    return {
        name: list(map(handle, value)) if isinstance(value, list) else handle(value) for name, value in options.items()
    }


def _command(words: Sequence[str], more: Options) -> str:
    end = words.index("--") if "--" in words else len(words)
    return " ".join(map(_quoted, [*words[:end], *_flags(more), *words[end:]]))


def _flags(options: Options) -> list[str]:
    words = []
    for name, given in options.items():
        if OPTIONS[name].value is None:
            words += [flag(name)] if given else []
            continue
        for value in map(_portable, _as_list(given)):
            if value.startswith("-"):  # apart from its flag, it would be taken for another
                words.append(f"{flag(name)}={value}")
            else:
                words += [flag(name), value]
    return words


def _portable(value: object) -> str:
    """A value that no shell or terminal will spoil: a column by its number if need be, and a text with escapes."""
    if isinstance(value, Column):
        safe = value.handle.isascii() and not TO_ESCAPE.search(value.handle)
        return value.handle if safe else str(value.position)
    text = TO_ESCAPE.sub(lambda match: f"\\u{ord(match[0]):04x}", str(value))
    if (getattr(sys.stderr, "encoding", None) or "utf-8").lower() not in ("utf-8", "utf8"):
        return text.encode("ascii", "backslashreplace").decode()
    return text


def _quoted(word: str) -> str:
    if BARE.fullmatch(word):
        return word
    if not LIVE_IN_QUOTES.search(word):
        return f'"{word}"'
    # Only what the user typed gets here, such as an odd file name, and no one spelling suits every shell.
    if os.name == "nt":
        return '"' + word.replace('"', '""') + '"'
    return shlex.quote(word)
