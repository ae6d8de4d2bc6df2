"""Reading the topology of a MATPOWER case, without running it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.source import line_at

DAMPED_BY = "pigas_damped_by"

# The columns that matter, by MATPOWER's names and numbers.
_COLUMNS = {
    "bus": {"BUS_I": 1, "BUS_TYPE": 2, "PD": 3},
    "gen": {"GEN_BUS": 1, "GEN_STATUS": 8},
    "branch": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 11},
}
_ISOLATED = 4
_COMMENT = re.compile(r"""('[^'\n]*'|"[^"\n]*")|[%#].*""")
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_ASSIGNMENT = re.compile(
    r"(?:^|;)[ \t]*(?:\w+\.)?(bus|gen|branch|dcline|bus_name)[ \t]*(\([^=\n]*\))?[ \t]*=(?!=)\s*",
    re.MULTILINE,
)
_Table = list[tuple[int, list[float]]]


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    builder = Builder(options)
    tables, names = _tables(_without_comments(text), builder)
    in_service = {}
    for position, (line, (bus, kind, demand)) in enumerate(tables["bus"]):
        if bus in in_service or not bus.is_integer():
            raise Malformed(f"the bus number {bus:g} is repeated or not whole", line)
        in_service[bus] = kind != _ISOLATED
        if in_service[bus]:
            builder.nodes[int(bus)] = {"generator": False, "load": demand != 0, "damped": False}
            if len(names) == len(tables["bus"]):
                builder.nodes[int(bus)]["name"] = names[position]

    def working(table: str) -> Iterator[list[int]]:
        for line, (*buses, status) in tables[table]:
            for bus in buses:
                if bus not in in_service:
                    raise Malformed(f"bus {bus:g} is not in the bus table", line)
            if status > 0 and all(in_service[bus] for bus in buses):
                yield [int(bus) for bus in buses]

    generators = [bus for (bus,) in working("gen")]
    for node in generators:
        builder.nodes[node].update(generator=True, damped=True)
    for u, v in working("branch"):
        builder.add_edge(u, v, {})
    builder.graph[DAMPED_BY] = "generator"
    gone = "out of service left out"
    builder.note(len(in_service) - len(builder.nodes), "isolated bus", "left out", "isolated buses")
    builder.note(len(tables["branch"]) - len(builder.edges), "branch", gone, "branches")
    builder.note(len(tables["gen"]) - len(generators), "generator", gone)
    yield builder


def _without_comments(text: str) -> str:
    parts, depth, position = [], 0, 0
    for mark in _BLOCK_COMMENT.finditer(text) if "%{" in text or "#{" in text else ():
        part, position = text[position : mark.end()], mark.end()
        parts.append("\n" * part.count("\n") if depth else part)
        depth = depth + 1 if mark[1] == "{" else max(0, depth - 1)
    text = "".join(parts) + ("" if depth else text[position:])
    return "\n".join(
        _COMMENT.sub(r"\1", row) if "%" in row or "#" in row else row for row in text.split("\n")
    )


def _tables(text: str, builder: Builder) -> tuple[dict[str, _Table], list[str]]:
    tables: dict[str, _Table] = {}
    names: list[str] = []
    position, line, counted_to = 0, 1, 0
    while match := _ASSIGNMENT.search(text, position):
        (name, index), position = match.groups(), match.end()
        line, counted_to = line + text.count("\n", counted_to, position), position
        if name == "bus_name":
            end = text.find("}", position)
            names = [n.strip() for n in re.findall(r"'((?:[^'\n]|'')*)'", text[position:end])]
        elif name == "dcline":
            builder.notes.append("DC lines left out")
        elif index and not _touches(index, _COLUMNS[name]):
            if (note := "code that changes other columns not run") not in builder.notes:
                builder.notes.append(note)
        elif not index and text.startswith("[", position):
            end = text.find("]", position)
            if end < 0 or "=" in text[position:end]:
                raise Malformed(f"the {name} table is cut off: its '[' is never closed", line)
            if not re.match(r"[ \t]*([;,\n]|$)", text[end + 1 : end + 80]):
                raise _needs_running(name, line_at(text, end))
            tables[name], position = _table(name, text[position + 1 : end], line), end
        else:
            raise _needs_running(name, line)
    for name in _COLUMNS:
        if name not in tables:
            raise Malformed(f"no mpc.{name} table: cut off, or not a MATPOWER case")
    return tables, names


def _needs_running(name: str, line: int) -> Malformed:
    cause = f"code changes the {name} table, and code is never run; save the case with savecase"
    return Malformed(cause, line)


def _touches(index: str, columns: dict[str, int]) -> bool:
    """Whether an assignment at `index` may change the topology. Loads are often rescaled."""
    rows, _, selected = index[1:-1].partition(",")
    if not re.fullmatch(r"[\w\s,\[\]]+", selected) or re.search("[a-z]", selected):
        return True
    words = set(re.findall(r"\w+", selected))
    if rows.strip() == ":":
        words -= {"PD", "3"}
    return any(name in words or str(column) in words for name, column in columns.items())


def _table(name: str, body: str, first_line: int) -> _Table:
    wanted = [column - 1 for column in _COLUMNS[name].values()]
    table: _Table = []
    width, held = 0, []
    for line, content in enumerate(body.replace(",", " ").split("\n"), first_line):
        content, continued, _ = content.partition("...")
        held.append(content)
        if continued:
            continue
        content, held = " ".join(held), []
        for cells in filter(None, map(str.split, content.split(";"))):
            width = width or max(len(cells), wanted[-1] + 1)
            if len(cells) != width:
                raise Malformed(f"this {name} row has {len(cells)} columns, not {width}", line)
            try:
                values = [float(cells[column]) for column in wanted]
            except ValueError as error:
                raise Malformed(f"in the {name} table: {error}", line) from None
            if (total := sum(values)) != total:
                raise Malformed(f"this {name} row has NaN where a number is needed", line)
            table.append((line, values))
    return table
