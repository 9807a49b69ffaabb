"""Everything in the package that a user can reach by a public name, found by following the type annotations."""

import ast
import inspect
import itertools
import re
import sys
import textwrap
import typing
from functools import cache, cached_property

import reliab_utils as ru

MODULES = (ru, ru.plots, ru.report, ru.course)
INTERNAL = "Internal:"  # a docstring that starts so keeps a member out of the promise


def is_our_class(value):
    return inspect.isclass(value) and value.__module__.startswith("reliab_utils")


def top_level():
    """The public functions and classes, by their full names."""
    return {f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__}


def is_made_by_users(kind):
    """Results, such as a Fit, come from functions. Their constructors are private."""
    if not is_our_class(kind) or kind is ru.Fit or issubclass(kind, Exception):
        return False
    return kind in top_level().values()


def function_behind(member):
    """The function that a method or a property runs, or None for a plain attribute."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    if isinstance(member, classmethod | staticmethod):
        return member.__func__
    return member if inspect.isfunction(member) else None


def is_method(member):
    return function_behind(member) is not None and not isinstance(member, property | cached_property)


def _syntax(kind):
    return ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0]


def _internal_attributes(kind):
    """The attributes whose annotation is followed by a string that marks them as internal."""
    names = set()
    for statement, following in itertools.pairwise(_syntax(kind).body):
        if isinstance(statement, ast.AnnAssign) and isinstance(following, ast.Expr):
            text = getattr(following.value, "value", "")
            if str(text).startswith(INTERNAL):
                names.add(statement.target.id)
    return names


def _attributes_set_on_self(kind):
    targets = [node for node in ast.walk(_syntax(kind)) if isinstance(node, ast.Attribute)]
    return {node.attr for node in targets if isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"}


@cache
def _internal_names(kind):
    """The members that this class, or one that it inherits from, marks as internal."""
    names = set()
    for ancestor in filter(is_our_class, kind.__mro__):
        names |= _internal_attributes(ancestor)
        for name, member in vars(ancestor).items():
            function = function_behind(member)
            if function and (function.__doc__ or "").startswith(INTERNAL):
                names.add(name)
    return names


@cache
def own_members(kind):
    """The public members that this class itself declares. A plain attribute's value is None."""
    members = dict.fromkeys([*inspect.get_annotations(kind), *_attributes_set_on_self(kind)])
    for name, member in vars(kind).items():
        members[name] = member if function_behind(member) else None
    hidden = _internal_names(kind)
    return {name: member for name, member in members.items() if not name.startswith("_") and name not in hidden}


def all_members(kind):
    """Its public members, the inherited ones too."""
    members = {}
    for ancestor in filter(is_our_class, reversed(kind.__mro__)):
        members |= own_members(ancestor)
    return members


def _classes_in(hint):
    kind = typing.get_origin(hint) or hint
    found = [kind] if is_our_class(kind) else []
    return found + [each for part in typing.get_args(hint) for each in _classes_in(part)]


def _classes_named(annotation, module):
    """Our classes in an annotation, which may be text and may name what is imported only for mypy."""
    if not isinstance(annotation, str):
        return _classes_in(annotation)
    namespace = vars(sys.modules[module])
    return [kind for word in re.findall(r"\w+", annotation) for kind in _classes_in(namespace.get(word))]


def _classes_returned(function):
    return _classes_named(function.__annotations__.get("return"), function.__module__)


@cache
def classes():
    """Every class that is public, or that something public returns."""
    waiting = []
    for value in top_level().values():
        waiting += _classes_returned(value) if inspect.isfunction(value) else _classes_in(value)
    found = set()
    while waiting:
        kind = waiting.pop()
        if kind in found:
            continue
        found.add(kind)
        for ancestor in filter(is_our_class, kind.__mro__):
            annotations = inspect.get_annotations(ancestor)
            for name, member in own_members(ancestor).items():
                if member is None:
                    waiting += _classes_named(annotations.get(name), ancestor.__module__)
                else:
                    waiting += _classes_returned(function_behind(member))
        waiting += [base for base in kind.__mro__[1:] if is_our_class(base) and own_members(base)]
    return sorted(found, key=lambda kind: kind.__name__)
