"""CGMES: one grid in several XML files, called profiles, each of which may be zipped."""

from __future__ import annotations

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from nx_pigas.core.text import counted, listed
from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.decoding import decode
from nx_pigas.readwrite.formats.xmltree import Element, elements, for_another_parser
from nx_pigas.readwrite.grids import powsybl
from nx_pigas.readwrite.grids.model import Grid
from nx_pigas.readwrite.opening import ZIP, unzipped, zip_names
from nx_pigas.readwrite.options import Malformed, ReadOptions

# A bus of the solved case, and a point between switches. A terminal may be on one of each.
_BUS = "topologicalnode"
_POINT = "connectivitynode"
_TAGS = ("fullmodel", "terminal", "voltagelevel", "basevoltage", _BUS, _POINT)


def claims(data: bytes) -> bool:
    """Whether this is a profile, or a zip that has an equipment profile."""
    if data.startswith(ZIP):
        return any(re.search(r"(?i)EQ.*\.(xml|zip)$", name) for name in zip_names(data))
    head = data[:16000].replace(b"\0", b"")  # as it is in UTF-16 too
    return bool(re.match(rb"\W*?(?=<)(?s:.*?)<rdf:RDF[^>]*iec\.ch/TC57", head))


def read(data: bytes, options: ReadOptions) -> Iterator[Builder]:
    files = unzipped(data, options) if data.startswith(ZIP) else {"grid_EQ.xml": data}
    yield from_files(files, options).builder(options)


def from_files(files: Mapping[str, bytes], options: ReadOptions) -> Grid:
    """PowSyBl gets a zip of just the text that we have checked."""
    outline = _Outline()
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for number, (name, data) in enumerate(_profiles(files, options)):
            try:
                text, _ = decode(data, options)
                outline.add_profile(text, options)
                archive.writestr(f"{number}_{name}", for_another_parser(text))
            except Malformed as error:
                place = f"{name}, line {error.line}" if error.line else name
                raise error if len(files) == 1 else Malformed(f"{place}: {error}") from None
    options.check_nodes(len(outline.names[_BUS] or outline.names[_POINT]))
    outline.check_complete()
    network = powsybl.load("CGMES", "grid.zip", checked.getvalue())
    grid = powsybl.from_network(network, outline.bus_names(network))
    if not outline.has_state:
        grid.notes.append("no SSH profile, so switches are in their normal state and loads unknown")
    return grid


def _profiles(files: Mapping[str, bytes], options: ReadOptions) -> Iterator[tuple[str, bytes]]:
    """The XML files, and those in zips among them. The limit is on all together."""
    size = 0
    for path, data in files.items():
        members = unzipped(data, options) if path.lower().endswith(".zip") else {path: data}
        size += sum(map(len, members.values()))
        options.check("max_bytes", size, "bytes")
        for member, content in members.items():
            if member.lower().endswith(".xml"):
                yield PurePosixPath(member).stem + ".xml", content
            elif member.lower().endswith(".zip"):
                raise Malformed(f"{member} is a zip in a zip in a zip; unpack it")


@dataclass
class _Outline:
    """What the profiles define and refer to: enough to miss a file, and to name the buses."""

    models: set[str] = field(default_factory=set)
    needed_models: set[str] = field(default_factory=set)
    needed_voltages: set[str] = field(default_factory=set)
    has_state: bool = False
    names: dict[str, dict[str, str | None]] = field(default_factory=lambda: defaultdict(dict))
    """By kind of element, the name of each one that is defined."""
    places: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    """By terminal, the bus and the point that it is on."""

    def add_profile(self, text: str, options: ReadOptions) -> None:
        for element in elements(text, "rdf", _TAGS, options):
            fields = {child.tag.rpartition(".")[2]: child for child in element.children}
            own_id = _plain_id(element.attributes.get("id") or element.attributes.get("about", ""))
            if element.tag == "fullmodel":
                self._add_header(element)
            elif element.tag == "terminal":
                self.has_state |= "connected" in fields
                place = {kind: _target(fields[kind]) for kind in (_BUS, _POINT) if kind in fields}
                self.places[own_id].update(place)
            elif element.tag == "voltagelevel":
                if "basevoltage" in fields:
                    self.needed_voltages.add(_target(fields["basevoltage"]))
            elif "id" in element.attributes or "name" in fields:  # else it only adds to another
                self.names[element.tag][own_id] = fields["name"].text if "name" in fields else None

    def _add_header(self, header: Element) -> None:
        self.models.add(header.attributes.get("about", ""))
        for child in header.children:
            if child.tag == "model.dependenton":
                self.needed_models.add(child.attributes.get("resource", ""))

    def check_complete(self) -> None:
        """Refuse a set with a file missing. PowSyBl would drop the lines that lead there."""
        if self.places and not any(self.places.values()):
            raise Malformed("the topology profile (TP) is missing, which says what is connected")
        loose_ends = [
            place
            for place in self.places.values()
            if place and not any(node in self.names[kind] for kind, node in place.items())
        ]
        voltages = self.needed_voltages.difference(self.names["basevoltage"])
        if not (loose_ends or voltages):
            return
        profiles = ["EQ_BD"] if voltages or any(_POINT in end for end in loose_ends) else []
        if any(_BUS in end for end in loose_ends):
            profiles.append("TP_BD")
        models = listed(sorted(self.needed_models - self.models))
        raise Malformed(
            f"boundary files are missing: {' and '.join(profiles)}"
            + (f" (the headers ask for {models})" if models else "")
            + f". No file defines {counted(len(voltages), 'base voltage')} and the nodes of "
            f"{counted(len(loose_ends), 'terminal')}; put all the files in one folder or zip"
        )

    def bus_names(self, network: Any) -> dict[str, powsybl.BusNames]:
        """PowSyBl keeps no node of a node-breaker file, but it does keep the terminals."""
        aliases = network.get_aliases()
        terminals = {
            (element, alias_type): alias
            for element, _, alias, alias_type in aliases[
                ["type", "alias", "alias_type"]
            ].itertuples()
        }
        busbars = set(network.get_busbar_sections(attributes=[]).index)
        ends = sorted(powsybl.terminals(network), key=lambda end: (end.element not in busbars, end))
        found: dict[str, powsybl.BusNames] = defaultdict(dict)
        for kind in (_BUS, _POINT):
            for element, side, bus in ends:
                terminal = terminals.get((element, f"CGMES.Terminal{side}"), "")
                node = self.places.get(terminal, {}).get(kind)
                if node in self.names[kind]:
                    found[bus][node] = self.names[kind][node]
        return found


def _target(reference: Element) -> str:
    return _plain_id(reference.attributes.get("resource", ""))


def _plain_id(text: str) -> str:
    """The id without what RDF puts before it, as PowSyBl spells it."""
    return unquote(text.rpartition("#")[2].removeprefix("urn:uuid:").removeprefix("_"))
