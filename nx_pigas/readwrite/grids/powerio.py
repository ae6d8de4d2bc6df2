"""PSS/E, IEEE CDF, PowerWorld and PSLF, through powerio. It is part of the extra ``grids``."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.grids import cgmes, diagnostics, psse, ucte, xiidm
from nx_pigas.readwrite.grids.model import Grid, star_legs
from nx_pigas.readwrite.grids.records import complaining, missing_extra
from nx_pigas.readwrite.options import Malformed, ReadOptions, signature

_POWERWORLD_SWITCHES = (
    "breaker",
    "disconnect",
    "load break disconnect",
    "ground disconnect",
    "fuse",
    "zbr",
)
# The head of a block of lines or transformers whose fields include a reactance.
_POWERWORLD_BRANCHES = re.compile(
    r"^([ \t]*(?:DATA[ \t]*\w*[ \t]*\(\s*)?)(?:Transformer|Line)"
    r"(?=\s*[(,][^{}]*?\b(?:X|LineX|Xxfbase)\b[^{}]*\{)",
    re.IGNORECASE | re.MULTILINE,
)
_AFTER_CDF_BRANCHES = re.compile(
    r"^-999.*\n\s*(?=LOSS ZONES|INTERCHANGE DATA|TIE LINES)(?!(?s:.*)^(BUS|BRANCH) DATA)",
    re.MULTILINE,
)


def _as_branches(text: str) -> str:
    """powerio drops a transformer without a word, unless it stands in a block of branches."""
    return _POWERWORLD_BRANCHES.sub(r"\1Branch", text)


def _without_appendices(text: str) -> str:
    """What follows the branches connects nothing, and is out of order in IEEE's own files."""
    end = _AFTER_CDF_BRANCHES.search(text)
    return text[: end.end()] + "END OF DATA\n" if end else text


class Dialect(NamedTuple):
    """What people call a format, powerio's name for it, and what we do to a file first."""

    title: str
    token: str
    claims: Callable[[Any], bool]
    prepare: Callable[[Any], Any] = lambda content: content


DIALECTS = {
    "psse": Dialect("PSS/E RAW", "psse", psse.claims, psse.checked),
    "rawx": Dialect("PSS/E RAWX", "psse-rawx", psse.claims_rawx, psse.checked_rawx),
    "cdf": Dialect(
        "IEEE Common Data Format", "ieee-cdf", signature(r"^BUS DATA FOLLOWS"), _without_appendices
    ),
    "powerworld": Dialect(
        "PowerWorld AUX",
        "powerworld",
        signature(r"^[ \t]*(DATA[ \t]*\w*[ \t]*\(\s*\w+\s*,\s*\[|Bus[ \t]*\(\s*(Number|BusNum)\b)"),
        _as_branches,
    ),
    "pwb": Dialect("PowerWorld PWB", "pwb", lambda _: False),
    "pslf": Dialect("PSLF", "pslf", signature(r"^bus data\s*\[\s*\d+\s*\]")),
}


def read(dialect: Dialect, content: str | bytes, options: ReadOptions) -> Iterator[Builder]:
    yield _from_file(dialect, content, options).builder(options)


def _from_file(dialect: Dialect, content: str | bytes, options: ReadOptions) -> Grid:
    try:
        import powerio
    except ImportError:
        raise missing_extra(dialect.title, "powerio") from None
    content = dialect.prepare(content)
    data = content.encode() if isinstance(content, str) else content
    try:
        module = powerio.parse(data, format=dialect.token, name="grid")
    except (powerio.PowerIOError, ValueError) as error:
        raise Malformed(f"read as {dialect.title}: {' '.join(str(error).split())}") from None
    return _from_parsed(module, options, content if isinstance(content, str) else "")


def from_module(module: Any, options: ReadOptions) -> Grid:
    """The grid of a powerio module or network: the same as that of the file it came from."""
    import powerio

    if not isinstance(module, powerio.PioModule):
        module = powerio.PioModule.from_value(module)
    network = module.value
    if not isinstance(network, powerio.BalancedNetwork):
        raise Malformed(f"powerio gives a {type(network).__name__}, not a balanced network")
    with complaining("powerio's network"):
        if network.source_format == "cgmes":
            files = powerio.emit(module, "cgmes").artifacts
            return cgmes.from_files({file.name: file.data or b"" for file in files}, options)
        if network.source_format in ("xiidm", "jiidm"):
            return xiidm.from_text(powerio.emit(module, "xiidm").text or "", options)
        if network.source_format == "ucte":
            return ucte.from_text(powerio.emit(module, "ucte").text or "", options)
        for dialect in (DIALECTS["psse"], DIALECTS["rawx"], DIALECTS["powerworld"]):
            if network.source_format == dialect.token:
                source = powerio.emit(module, dialect.token)
                if source.fidelity == "exact_same_format":  # the text that it was read from
                    return _from_file(dialect, source.text or "", options)
    psse.refuse_unchecked_devices(module.diagnostics)
    return _from_parsed(module, options)


def _from_parsed(module: Any, options: ReadOptions, text: str = "") -> Grid:
    import powerio

    grid = Grid()
    diagnostics.review(module.diagnostics, grid)
    with complaining("powerio's network"):
        # Only this form has the names of the buses, and the kinds of branch.
        tables = json.loads(powerio.serialize(module).text or "")["value"]["data"]
        if not psse.is_switched(tables):
            _fill(grid, module.value, tables)
            return grid
        options.check_nodes(len(tables["buses"]))
        return psse.from_node_breaker(text, tables)


def _fill(grid: Grid, network: Any, tables: Mapping[str, Any]) -> None:
    for bus in tables["buses"]:
        grid.add_bus(bus["id"], bus.get("name"), bus["kind"].lower() != "isolated")
    for load in network.loads:
        grid.add_load(load["bus"], load["in_service"] and load["p"] != 0)
    for row in network.generators:
        grid.add_generator(row["bus"], row["in_service"], row["pmin"], row["pmax"])
    for row in tables["branches"]:
        if str(row["extras"].get("BranchDeviceType")).strip().lower() in _POWERWORLD_SWITCHES:
            grid.add_switch(row["from"], row["to"], row["in_service"])
        else:
            grid.add_branch(row["from"], row["to"], float(row["x"]), row["in_service"])
    for row in network.switches:
        grid.add_switch(row["from_id"], row["to_id"], row["closed"])
    for row in network.transformers_3w:
        windings = row["extras"].get("winding_in_service", [True] * 3)
        grid.add_three_windings(
            [winding["bus"] for winding in row["windings"]],
            star_legs(*(pair["x"] for pair in row["z"])),
            [row["in_service"] and is_on for is_on in windings],
        )
    if network.hvdc:
        grid.leave_out_dc()
