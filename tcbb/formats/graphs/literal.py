"""A graph as Python or JSON data: dicts, lists and tuples. It is parsed, and never run."""

import ast
import re
import textwrap
import warnings
from typing import Any, NamedTuple

from tcbb.errors import InputError, quoted
from tcbb.formats.graphs.entries import Arc, EndPoint, Entries, Entry, Node, arc, estimate, fault, is_number
from tcbb.formats.graphs.matrix import matrix_entries

BEGINS = re.compile(r"(\s*(#.*|(from|import) .*)\n)*\s*(\w+\s*=\s*([\[{]|['\"])|\{|\[\s*[\[(])")
_INFINITIES = {"inf", "INF", "math.inf", "np.inf", "numpy.inf", "float('inf')", "Infinity"}
_SHAPES = "Give a dict such as {'S': {'A': 1}}, or a list such as [('S', 'A', 1)]."


class _Value(NamedTuple):
    """`content` is the text of a name or number, a list of values, or a dict as a list of pairs."""

    line: int
    kind: str
    content: Any


def literal_entries(text: str) -> tuple[Entries, list[str]]:
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(textwrap.dedent(text))
    except SyntaxError as error:
        raise fault(error.lineno, f"this is not valid Python or JSON: {error.msg}.") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError("This is nested too deeply, or holds too long a number.") from None
    reader = _Reader()
    for statement in module.body:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                reader.read(name, _value(value))
            case ast.Expr(value=value):
                reader.read("", _value(value))
            case ast.Import() | ast.ImportFrom():
                pass
            case _:
                raise fault(statement.lineno, "this is code, which is never run. Keep only the data.")
    return reader.entries, reader.notes


def _value(node: Any) -> _Value:
    match node:
        case ast.Constant(value=str(text)):
            return _Value(node.lineno, "text", text)
        case ast.Constant(value=None) | ast.Name(id="null"):
            return _Value(node.lineno, "number", "")
        case ast.Constant(value=int(size) | float(size)) if not isinstance(size, bool) and size < 1e30:
            return _Value(node.lineno, "number", str(size))
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant()):
            return _Value(node.lineno, "number", f"-{_value(node.operand).content}")
        case ast.List(elts=items) | ast.Set(elts=items) | ast.Tuple(elts=items):
            return _Value(
                node.lineno, "tuple" if isinstance(node, ast.Tuple) else "list", list(map(_value, items))
            )
        case ast.Dict(keys=keys, values=values) if None not in keys:
            return _Value(node.lineno, "dict", list(zip(map(_value, keys), map(_value, values), strict=True)))
        case (
            ast.Name()
            | ast.Attribute(value=ast.Name())
            | ast.Call(func=ast.Name(), args=[ast.Constant(value=str())], keywords=[])
        ):
            if ast.unparse(node) in _INFINITIES:
                return _Value(node.lineno, "number", "inf")
    raise fault(node.lineno, "this is code, which is never run. Write plain numbers, and names in quotes.")


def _plain(value: _Value) -> str:
    if value.kind not in ("text", "number") or not value.content.strip():
        raise InputError("a node's name or a number belongs here.")
    return value.content.strip()


def _sequence(value: _Value) -> bool:
    return value.kind in ("list", "tuple")


class _Reader:
    def __init__(self) -> None:
        self.entries: Entries = []
        self.notes: list[str] = []
        self._has_graph = False

    def read(self, name: str, value: _Value) -> None:
        self._line = value.line
        try:
            self._read(name.lower(), value)
        except InputError as error:
            raise error if str(error).startswith("Line ") else fault(self._line, error) from None

    def _add(self, where: _Value, entry: Entry) -> None:
        self.entries.append((where.line, entry))

    def _read(self, name: str, value: _Value) -> None:
        role = re.match("start|goal", name)
        pairs = value.content if value.kind == "dict" else []
        if role and value.kind != "dict":
            for node in value.content if _sequence(value) else [value]:
                self._add(node, EndPoint(role[0], _plain(node)))
        elif pairs and all(key.kind != "tuple" and item.kind == "number" for key, item in pairs):
            if not re.fullmatch(r"h|h_.*|.*heur.*|.*estimat.*|sld|straight.*", name):
                raise InputError(
                    "these numbers could be h-values, or something else. Name them h if they are."
                )
            for key, item in pairs:
                self._line = key.line
                self._add(key, estimate(_plain(key), _plain(item)))
        elif any(key.content in ("graph", "edges") and item.kind != "text" for key, item in pairs):
            for key, item in pairs:
                self.read(_plain(key), item)
        elif self._has_graph:
            raise InputError("this is a second graph. Keep one.")
        else:
            self._has_graph = True
            self._graph(value)

    def _graph(self, value: _Value) -> None:
        if value.kind == "dict":
            self._adjacency(value.content)
        elif not (_sequence(value) and value.content and all(map(_sequence, value.content))):
            raise InputError(f"this is not a graph. {_SHAPES}")
        elif self._is_matrix(value.content):
            rows = [(row.line, [cell.content for cell in row.content]) for row in value.content]
            entries, self.notes = matrix_entries([str(at) for at in range(len(rows))], rows)
            self.entries += entries
        else:
            for row in value.content:
                self._line, cells = row.line, list(map(_plain, row.content))
                if len(cells) not in (2, 3):
                    raise InputError(f"an arc has two nodes and a cost, but this has {len(cells)} entries.")
                self._add(row, arc(cells[0], cells[1], cells[2] if len(cells) == 3 else None))

    def _is_matrix(self, rows: list[_Value]) -> bool:
        is_square = all(row.kind == "list" and len(row.content) == len(rows) for row in rows)
        if not is_square or any(cell.kind != "number" for row in rows for cell in row.content):
            return False
        if len(rows) > 3:
            return True
        if all(row.content[at].content in ("0", "inf", "") for at, row in enumerate(rows)):
            raise InputError("this could be a matrix or a list of arcs. Use a dict, or tuples for arcs.")
        return False

    def _adjacency(self, pairs: list[tuple[_Value, _Value]]) -> None:
        tails: set[str] = set()
        for key, below in pairs:
            self._line = key.line
            if key.kind == "tuple" and len(key.content) == 2 and below.kind == "number":
                self._add(key, arc(_plain(key.content[0]), _plain(key.content[1]), _plain(below)))
                continue
            if (tail := _plain(key)) in tails:
                raise InputError(
                    f"{quoted(tail)} is a key twice, and Python would keep only the last. Keep one."
                )
            tails.add(tail)
            self._add(key, Node(tail))
            for head, cost in _successors(below):
                self._line = head.line
                self._add(head, arc(tail, _plain(head), cost and _plain(cost)))
        numbered = [
            (line, entry) for line, entry in self.entries if isinstance(entry, Arc) and entry.cost is not None
        ]
        strays = [line for line, entry in numbered if entry.head not in tails and is_number(entry.head)]
        if strays and all(str(entry.cost) in tails for _, entry in numbered):
            raise fault(
                strays[0], "these pairs could be (node, cost) or (cost, node). Give every node a key."
            )


def _successors(below: _Value) -> list[tuple[_Value, _Value | None]]:
    if below.kind == "dict":
        return [(head, _cost_in(cost)) for head, cost in below.content]
    if not _sequence(below):
        if below.content == "":
            return []
        raise InputError(f"a list or dict of successors belongs here. {_SHAPES}")
    if below.kind == "tuple" and [item.kind for item in below.content] == ["text", "number"]:
        below = _Value(below.line, "list", [below])
    if {"text", "number"} <= {item.kind for item in below.content}:
        raise InputError("a number among names could be a cost or a node. Write pairs, as in [('A', 1)].")
    found: list[tuple[_Value, _Value | None]] = []
    for item in below.content:
        if _sequence(item) and len(item.content) == 2:
            first, second = item.content
            is_cost_first = (first.kind, second.kind) == ("number", "text")
            found.append((second, first) if is_cost_first else (first, second))
        else:
            found.append((item, None))
    return found


def _cost_in(value: _Value) -> _Value | None:
    """NetworkX writes an arc's cost inside a dict of its own."""
    if value.kind != "dict":
        return value
    costs = [item for key, item in value.content if key.content in ("cost", "weight")]
    if len(costs) != 1 and value.content:
        raise InputError("an arc's dict needs one cost or weight.")
    return costs[0] if costs else None
