"""Notes for a query that compares a view's configuration with text that no row can have.

Such a query is valid and finds nothing, so the database has no reason to complain. This module
reads just enough SQL to find the plain comparisons. Where it cannot be sure that a column is a
view's, it says nothing, since a host's own table may hold any spelling.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy.exc import DBAPIError

from termdb.common.columns import VIEWS
from termdb.common.wording import advice
from termdb.db.backends import Transaction
from termdb.db.reading.query import quoted_pattern
from termdb.db.tables.models import configurations
from termdb.errors import InputError, first_few
from termdb.notation import as_configuration, read
from termdb.notation.size import abridge

_COLUMNS = ("configuration", "configuration_a", "configuration_b")
_UNQUOTED_TOKEN = r"[?$]\d+|\w+|[<>=!|:]+|\S"
_EQUAL = ("=", "==", "is")
_UNEQUAL = ("<>", "!=")
# A comparison is plain if one of these stands before it. Anything else may be a part of it.
_BEFORE_CONDITION = {"", ",", "select", "where", "on", "having", "when", "and", "or", "not"}
_AFTER_FROM = {"where", "group", "having", "window", "order", "limit", "offset", "fetch"}
# A WITH clause may give a view's name to something else.
_REDEFINED_VIEW = re.compile(
    r"\btermdb_\w+\s*(\([^()]*\)\s*)?as\s*(not\s+)?(materialized\s*)?\(", re.IGNORECASE
)
_DEEPEST_BRACKETS = 100


@dataclass
class _Token:
    """A name, a keyword, a sign, a value, or a pair of brackets with all that they hold."""

    word: str = ""  # A name, keyword or sign, in lower case.
    qualifier: str | None = None  # The t of t.configuration.
    text: str | None = None  # The value of quoted text, or of a parameter that is text.
    inside: list["_Token"] | None = None


@dataclass
class _Scope:
    """The tables that one SELECT reads."""

    columns: dict[str, set[str]] = field(default_factory=dict)  # Those of each view, by its alias.
    has_other_tables: bool = False
    merges_columns: bool = False  # Whether a join has USING or NATURAL.

    def is_view_column(self, token: _Token) -> bool:
        if token.word not in _COLUMNS:
            return False
        if token.qualifier is not None:
            return token.word in self.columns.get(token.qualifier, ())
        # If another table had this column too, the query would fail, unless the join merges them.
        if self.has_other_tables and self.merges_columns:
            return False
        return any(token.word in names for names in self.columns.values())


@dataclass(frozen=True)
class _ComparedText:
    text: str
    is_negated: bool = False
    is_converted: bool = False  # Whether the text is the argument of termdb_canonical.


def notes(tx: Transaction, sql: str, values: Sequence[Any]) -> list[str]:
    """Return a note for each text that cannot match. `sql` and `values` come from `prepare`."""
    if "configuration" not in sql.lower() or _REDEFINED_VIEW.search(sql):
        return []
    tokens = _tokens(sql, values, tx.connection.dialect.name)
    found = []
    wanted = []
    for comparison in dict.fromkeys(_comparisons(tokens, _Scope())):
        shown = abridge(repr(comparison.text), 100)
        try:
            name = str(as_configuration(read(comparison.text).spec))
        except InputError as error:
            if not comparison.is_negated and not comparison.is_converted:
                found.append(f"no configuration in the views equals {shown}: {error}")
            continue
        if name != comparison.text and not comparison.is_converted:
            found.append(
                f"no configuration in the views equals {shown}: write '{name}', or "
                f"canonical({shown})"
            )
        if not comparison.is_negated:
            wanted.append(name)

    for name in _not_stored(tx, list(dict.fromkeys(wanted))):
        add = advice(command_line=f'run `termdb add "{name}"`', python=f'call `add("{name}")`')
        found.append(
            f"{name} is not stored, so the views have no row for it: {add}, or use a function "
            f"such as termdb_n_levels('{name}')"
        )
    return first_few(list(dict.fromkeys(found)))


def _not_stored(tx: Transaction, names: list[str]) -> list[str]:
    # A role may be allowed only some views. Its query must still run, with no note.
    if names:
        with suppress(DBAPIError), tx.connection.begin_nested():
            return tx.absent(configurations.c.configuration, names)
    return []


def _tokens(sql: str, values: Sequence[Any], dialect: str) -> list[_Token]:
    """Cut a query into tokens, nested by its brackets. Unbalanced brackets give none."""
    levels: list[list[_Token]] = [[]]
    pattern = f"{quoted_pattern(dialect)}|{_UNQUOTED_TOKEN}"
    for match in re.finditer(pattern, sql, flags=re.IGNORECASE | re.DOTALL):
        piece = match[0]
        current = levels[-1]
        if piece.startswith(("--", "/*")):
            continue
        if piece == "(":
            levels.append([])
            current.append(_Token("(", inside=levels[-1]))
        elif piece == ")":
            levels.pop()
        else:
            token = _make_token(piece, values)
            if len(current) > 1 and current[-1].word == ".":
                current.pop()
                token.qualifier = current.pop().word
            current.append(token)
        if not 0 < len(levels) <= _DEEPEST_BRACKETS:
            return []
    return levels[0]


def _make_token(piece: str, values: Sequence[Any]) -> _Token:
    if piece.startswith("'"):
        return _Token("'", text=piece[1:-1].replace("''", "'"))
    if re.fullmatch(r"[?$][0-9]{1,9}", piece) and 0 < int(piece[1:]) <= len(values):
        value = values[int(piece[1:]) - 1]
        return _Token("?", text=value if isinstance(value, str) else None)
    return _Token(piece.strip('"').lower())


def _comparisons(tokens: list[_Token], scope: _Scope) -> Iterator[_ComparedText]:
    """Yield the comparisons at this depth of brackets and below it."""
    for position, token in enumerate(tokens):
        if token.word == "select":
            scope = _read_scope(tokens[position + 1 :])
        before = tokens[position - 1].word if position else ""
        if before in _BEFORE_CONDITION:
            yield from _read_condition(tokens[position : position + 5], scope)
        if token.inside:
            yield from _comparisons(token.inside, scope)


def _read_scope(tokens: list[_Token]) -> _Scope:
    """Read the FROM clause among the tokens that follow a SELECT."""
    scope = _Scope()
    in_from = False
    for position, token in enumerate(tokens):
        if token.word == "select" or (in_from and token.word in _AFTER_FROM):
            break
        if token.word in ("using", "natural"):
            scope.merges_columns = True
        # IS DISTINCT FROM does not begin the clause.
        if token.word == "from" and tokens[position - 1].word != "distinct":
            in_from = True
        if in_from and token.word in ("from", "join", ","):
            _add_table(scope, tokens[position + 1 : position + 5])
    return scope


def _add_table(scope: _Scope, tokens: list[_Token]) -> None:
    """Add the table that the tokens begin with, under its name and under its alias."""
    table, alias, after_alias = _first(3, [token for token in tokens if token.word != "as"])
    view = table.word.removeprefix("termdb_")
    # A view in a named schema may belong to another termdb, and brackets may rename its columns.
    is_view = view != table.word and view in VIEWS and table.qualifier is None
    is_renamed = after_alias.word == "(" and alias.word not in ("where", "on", "using", "join")
    if not is_view or is_renamed:
        scope.has_other_tables = True
        return
    # The next word may be a keyword and no alias. That is harmless, as no column is named by it.
    names = {column.name for column in VIEWS[view]}
    scope.columns[table.word] = names
    scope.columns[alias.word] = names


def _read_condition(tokens: list[_Token], scope: _Scope) -> Iterator[_ComparedText]:
    """Yield the texts of a condition that begins at the first token, if it is a plain one."""
    first, sign, second, third, fourth = _first(5, tokens)
    is_negated = sign.word in _UNEQUAL
    if first.text is not None:
        if sign.word in _EQUAL + _UNEQUAL and scope.is_view_column(second) and _ends(third):
            yield _ComparedText(first.text, is_negated)
    elif not scope.is_view_column(first):
        return
    elif sign.word == "in":
        yield from _read_list(second, is_negated=False)
    elif sign.word == "not" and second.word == "in":
        yield from _read_list(third, is_negated=True)
    elif sign.word in _EQUAL + _UNEQUAL:
        if second.text is not None and _ends(third):
            yield _ComparedText(second.text, is_negated)
        elif second.word == "termdb_canonical" and _ends(fourth):
            yield from _read_list(third, is_negated, is_converted=True)


def _read_list(
    brackets: _Token, is_negated: bool, is_converted: bool = False
) -> Iterator[_ComparedText]:
    """Yield the texts in brackets that hold nothing but texts and commas."""
    items = [token for token in brackets.inside or () if token.word != ","]
    commas = len(brackets.inside or ()) - len(items)
    texts = [token.text for token in items if token.text is not None]
    if len(texts) == len(items) == commas + 1:
        for text in texts:
            yield _ComparedText(text, is_negated, is_converted)


def _ends(token: _Token) -> bool:
    """Return whether a comparison ends before this token, so that the token cannot change it."""
    if token.word in ("", ",", ";"):
        return True
    return token.word.isidentifier() and token.word != "collate"


def _first(count: int, tokens: list[_Token]) -> list[_Token]:
    """Return the first `count` tokens, with empty ones in place of any that are missing."""
    padding = [_Token()] * count
    return (tokens + padding)[:count]
