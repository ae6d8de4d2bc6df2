"""The formats that grid operators exchange, through powerio: the extra ``grids``."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.grids import psse
from nx_pigas.readwrite.grids.model import Grid
from nx_pigas.readwrite.grids.records import complaining
from nx_pigas.readwrite.opening import ZIP, open_zip, unzipped
from nx_pigas.readwrite.options import Malformed, ReadOptions, signature

# Our name for each format, what people call it, and powerio's name.
_FORMATS = {
    "psse": ("PSS/E RAW", "psse"),
    "rawx": ("PSS/E RAWX", "psse-rawx"),
    "cdf": ("IEEE Common Data Format", "ieee-cdf"),
    "cgmes": ("CGMES", "cgmes"),
    "xiidm": ("XIIDM", "xiidm"),
    "ucte": ("UCTE-DEF", "ucte"),
    "powerworld": ("PowerWorld AUX", "powerworld"),
    "pwb": ("PowerWorld PWB", "pwb"),
    "pslf": ("PSLF", "pslf"),
}
_BROKEN = re.compile("MALFORMED|RECORD_DROPPED|CONNECTIVITY_INSUFFICIENT")
_SKIPPED = re.compile(
    "SECTION_UNSUPPORTED|RETAINED_SOURCE_ONLY|(RECORD|ELEMENT)_(UNMAPPED|IGNORED)"
)
_CONNECTING = re.compile(
    r"(?i)3WXFormer|\bbreaker|disconnector|switch(?!ed)|\bGNE\b|SeriesCompensator|EquivalentBranch"
    r"|ACLineSegment|PowerTransformer\b|\btieLine\b"
    r"|(branch|transformer) (data|record)|DATA (Branch|Transformer)\b"
)


def _is_cgmes(data: bytes) -> bool:
    if data.startswith(ZIP):
        return any(re.search(r"(?i)EQ.*\.(xml|zip)$", name) for name in open_zip(data)[1])
    return bool(re.match(rb"\W*?(?=<)(?s:.*?)<rdf:RDF[^>]*iec\.ch/TC57", data[:8000]))


CLAIMS: dict[str, Callable[[Any], bool]] = {
    "psse": psse.claims,
    "rawx": signature(r'\A\s*\{(?s:.*?)"network"\s*:\s*\{\s*"(caseid|acline)"'),
    "cdf": signature(r"^BUS DATA FOLLOWS"),
    "cgmes": _is_cgmes,
    "xiidm": signature(r"\A\s*(?=<)(?s:.*?)<(\w+:)?network\s[^>]*/schema/iidm/"),
    "ucte": signature(r"\A\s*##C(?s:.*?)^##N"),
    "powerworld": signature(
        r"^[ \t]*(DATA[ \t]*\w*[ \t]*\(\s*\w+\s*,\s*\[|Bus[ \t]*\(\s*(Number|BusNum)\b)"
    ),
    "pwb": lambda _: False,
    "pslf": signature(r"^bus data\s*\[\s*\d+\s*\]"),
}


def read(name: str, content: str | bytes, options: ReadOptions) -> Iterator[Builder]:
    title, token = _FORMATS[name]
    try:
        import powerio
    except ImportError:
        raise Malformed(
            f'this is {title}, which needs powerio: in a checkout, pip install ".[grids]"'
        ) from None
    if isinstance(content, str):
        content = (psse.checked(content) if name == "psse" else content).encode()
    file = f"grid.{name}"
    if name == "cgmes":
        file = "grid.zip" if content.startswith(ZIP) and unzipped(content, options) else "grid.xml"
    try:
        module = powerio.parse(content, format=token, name=file)
    except (powerio.PowerIOError, ValueError) as error:
        raise Malformed(f"read as {title}: {' '.join(str(error).split())}") from None
    yield from_module(module).builder(options)


def from_module(module: Any) -> Grid:
    """The grid of a powerio module or network, unless its diagnostics say that a part is lost."""
    import powerio

    if not isinstance(module, powerio.PioModule):
        module = powerio.PioModule.from_value(module)
    if not isinstance(network := module.value, powerio.BalancedNetwork):
        raise Malformed(f"powerio gives a {type(network).__name__}, not a balanced network")
    grid = Grid()
    for finding in module.diagnostics:
        is_miscount = (
            "IEEE_CDF" in finding.code and "declares" in finding.message
        )  # as in IEEE's own
        is_lost = bool(_SKIPPED.search(finding.code) and _CONNECTING.search(finding.message[:90]))
        is_lost = is_lost or ("PANDAPOWER" in finding.code and "switch" in finding.message)
        if is_miscount:
            grid.notes.append(finding.message)
        elif is_lost or finding.severity == "error" or _BROKEN.search(finding.code):
            raise Malformed(f"a part that may connect buses is not understood: {finding.message}")
        elif _SKIPPED.search(finding.code) and re.search(r"(?i)\b(HV)?DC\b", finding.message[:60]):
            grid.leave_out_dc()
    with complaining("powerio's network"):
        _fill(
            grid,
            network,
            json.loads(powerio.serialize(module).text or "")["value"]["data"]["buses"],
        )
    return grid


def _fill(grid: Grid, network: Any, buses: list[Any]) -> None:
    """Only the serialised `buses` have their names."""
    for bus in buses:
        grid.add_bus(bus["id"], bus.get("name"), bus["kind"].lower() != "isolated")
    for load in network.loads:
        grid.add_load(load["bus"], load["in_service"] and load["p"] != 0)
    for row in network.generators:
        grid.add_generator(row["bus"], row["in_service"], row["pmin"], row["pmax"])
    for row in network.branches:
        grid.add_branch(row["from_id"], row["to_id"], row["x"], row["in_service"])
    for row in network.switches:
        grid.add_switch(row["from_id"], row["to_id"], row["closed"])
    for row in network.transformers_3w:
        live = [
            row["in_service"] and on for on in row["extras"].get("winding_in_service", [True] * 3)
        ]
        grid.add_three_windings(
            [w["bus"] for w in row["windings"]], [z["x"] for z in row["z"]], live
        )
    if network.hvdc:
        grid.leave_out_dc()
