"""The formats that operators exchange: ids, limits, missing files and what powerio skips."""

import io
import json
import re
import subprocess
import sys
import zipfile

import networkx as nx
import pandapower
import pandapower.networks
import powerio
import pypowsybl.network as powsybl
import pytest

import nx_pigas
from nx_pigas import InputError, from_grid, read_graph
from nx_pigas.frontend import NodeNames
from nx_pigas.readwrite.grids import powsybl as adapter

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")


def notes(G):
    return "; ".join(G.graph["pigas_notes"])


def exported(network, format):
    archive = zipfile.ZipFile(network.save_to_binary_buffer(format))
    return {name: archive.read(name).decode() for name in archive.namelist()}


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.fixture(scope="module")
def xiidm():
    """The path "2" - "1" - "Süd", with a generator on the first and a border line on the last."""
    network = powsybl.create_empty()
    for bus in ("2", "1", "Süd"):
        network.create_voltage_levels(id=f"V{bus}", topology_kind="BUS_BREAKER", nominal_v=400)
        network.create_buses(id=bus, voltage_level_id=f"V{bus}", name=f"Bus {bus}")
    values = {"r": 1, "x": 10}
    for u, v in (("2", "1"), ("1", "Süd")):
        ends = {"voltage_level1_id": f"V{u}", "bus1_id": u, "voltage_level2_id": f"V{v}"}
        network.create_lines(id=u + v, bus2_id=v, **ends, **values)
    power = {"min_p": 0, "max_p": 9, "target_p": 1, "target_q": 0, "voltage_regulator_on": False}
    network.create_generators(id="G", voltage_level_id="V2", bus_id="2", **power)
    end = {"voltage_level_id": "VSüd", "bus_id": "Süd"}
    network.create_boundary_lines(id="X", p0=-5, q0=0, g=0, b=0, **end, **values)
    return network.save_to_string()


@pytest.fixture(scope="module")
def cgmes():
    return exported(powsybl.create_four_substations_node_breaker_network(), "CGMES")


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_buses_keep_the_files_ids(file, pigas, xiidm, encoding):
    path = file("a.xiidm", xiidm.replace("UTF-8", encoding).encode(encoding))
    G = read_graph(path)
    assert dict(G.nodes(data="damped")) == {"2": True, "1": False, "Süd": False}
    assert "1 border line left out" in notes(G)
    assert pigas("check", path, "--damped", "1,Bus Süd", "--json").records[0]["damped"] == [
        "1",
        "Süd",
    ]
    with pytest.raises(nx.NodeNotFound):
        nx_pigas.is_pigas(G, [1])


def test_a_saved_grid_is_found_by_all_its_ids(tmp_path):
    network = powsybl.create_four_substations_node_breaker_network()
    nx_pigas.write_graphml(from_grid(network), tmp_path / "a.graphml")
    G = read_graph(tmp_path / "a.graphml")
    assert NodeNames(G).find_all("S1VL2_BBS2,S1VL2_0") == ["S1VL2_BBS1"] * 2
    assert nx_pigas.analyze(G, network.get_generators().bus_id).damped == nx_pigas.analyze(G).damped
    with pytest.raises(InputError, match="from_grid"):
        nx_pigas.is_pigas(network, [])


def test_cgmes_finds_a_bus_by_each_of_its_nodes(file, cgmes):
    G = read_graph(file("a.zip", zipped(cgmes)))
    names = NodeNames(G)
    assert G.nodes[names.find("S1VL2_BBS2")]["name"] == "S1VL2_0"  # its TopologicalNode
    terminal = (
        r'Terminal.ConductingEquipment rdf:resource="#_LD2"/>(?s:.*?)Node rdf:resource="#_(.*)"'
    )
    assert names.find(re.search(terminal, cgmes["file_EQ.xml"])[1]) == names.find("S1VL2_BBS1")


def test_cgmes_with_each_profile_in_a_zip(file, tmp_path, cgmes):
    G = read_graph(file("a.zip", zipped(cgmes)))
    zips = {name.replace(".xml", ".zip"): zipped({name: text}) for name, text in cgmes.items()}
    for name, data in zips.items():
        file(f"case/{name}", data)
    for path in (tmp_path / "case", file("b.zip", zipped(zips))):
        assert nx.utils.graphs_equal(read_graph(path), G)
    with pytest.raises(InputError, match="--max-bytes"):
        read_graph(tmp_path / "b.zip", max_bytes=max(map(len, cgmes.values())) + 1)


def test_cgmes_says_what_is_missing(file, cgmes):
    assert "no SSH" in notes(read_graph(file("a.xml", cgmes["file_EQ.xml"])))
    belgium = exported(powsybl.create_micro_grid_be_network(), "CGMES")
    with pytest.raises(InputError, match=r"boundary files are missing: EQ_BD .*urn:uuid:2399cbd0"):
        read_graph(file("a.zip", zipped(belgium)))
    case = exported(powsybl.create_ieee9(), "CGMES")
    with pytest.raises(InputError, match=r"\(TP\) is missing"):
        read_graph(file("a.xml", case["file_EQ.xml"]))
    case["file_TP.xml"] = case["file_TP.xml"].replace('ID="_B9"', 'ID="_elsewhere"')
    with pytest.raises(InputError, match="boundary files are missing: TP_BD"):
        read_graph(file("a.zip", zipped(case)))


@pytest.mark.parametrize(
    ("doctype", "options", "words"),
    [
        ('<!DOCTYPE a [<!ENTITY e "text">]>', {}, "entity 'e' is refused"),
        ('<!DOCTYPE a SYSTEM "other.dtd">', {}, "DOCTYPE is refused"),
        ("", {"max_nodes": 2}, "--max-nodes"),
        ("", {"max_depth": 2}, "--max-depth"),
        ("", {"max_bytes": 1000}, "--max-bytes"),
    ],
)
def test_the_guards_come_before_powsybl(file, monkeypatch, xiidm, cgmes, doctype, options, words):
    monkeypatch.setattr(adapter, "_imported", lambda title: pytest.fail("it was handed over"))

    def changed(text):
        return text.replace("?>", f"?>{doctype}", 1)

    inner = zipped({"file_SV.xml": changed(cgmes["file_SV.xml"]).encode("utf-16")})
    for content in (changed(xiidm), zipped({**cgmes, "more.zip": inner})):
        with pytest.raises(InputError, match=words):
            read_graph(file("a", content), **options)


def test_it_prints_nothing_and_is_imported_only_for_its_formats(file, tmp_path, xiidm):
    paths = [file(f"grids/{name}.xiidm", xiidm) for name in "ab"]
    file("grids/c.xiidm", xiidm.replace('bus1="1"', 'bus1="nowhere"'))
    command = [sys.executable, "-m", "nx_pigas", "check", "--json", "--jobs", "2", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert [record["pigas"] for record in records] == [True] * len(paths) + [None]
    assert done.stderr == f"pigas: {records[-1]['error']}\n"
    code = (
        "import sys, nx_pigas; nx_pigas.read_graph(nx_pigas.EXAMPLES / 'ieee_14.graphml');"
        "sys.exit(bool({'pypowsybl', 'powerio', 'pandas'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


RAW = (
    """0, 100.00, 33, 0, 1, 50.00 / a path
one
two
1,'A',110.0,3,1,1,1,1.0,0.0
2,'B',110.0,1,1,1,1,1.0,0.0
3,'C',110.0,1,1,1,1,1.0,0.0
0
0
0
1,'1',20.0,5.0,99.0,-99.0,1.0,0,100.0,0.0,1.0,0.0,0.0,1.0,1,100.0,80.0,0.0,1,1.0
0
1,-2,'1',0.01,0.1,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,1,1,0.0,1,1.0
2, -3,'1',0.01,-0.2,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,1,1,0.0,1,1.0
"""
    + "0\n" * 13
)


def test_without_the_extra_it_says_how_to_get_it(file, monkeypatch, xiidm):
    for package, text in (("powerio", RAW), ("pypowsybl", xiidm)):
        monkeypatch.setitem(sys.modules, package, None)
        with pytest.raises(InputError, match=rf"needs {package}.*\[grids\]"):
            read_graph(file("case.txt", text))


def test_psses_metered_ends_and_devices(file):
    device = "'G','model',{},0,0,0\n1,1,1\n0\nQ\n"
    G = read_graph(file("a.raw", RAW + device.format("1,3")))
    assert list(G.edges(data="susceptance")) == [(1, 2, 10), (2, 3, -5)]
    with pytest.raises(InputError, match="GNE device connects two buses"):
        read_graph(file("a.raw", RAW + device.format("2,1,3")))


def test_psses_substations(file):
    network = powsybl.create_four_substations_node_breaker_network()
    (text,) = exported(network, "PSS/E").values()
    G = read_graph(file("a.raw", text))
    assert (sorted(G), G.size()) == ([1, 2, 3, 4, 5], 3)
    coupler = re.sub(r"('S1VL2_COUPLER *',\d),1,", r"\1,0,", text)
    G = read_graph(file("a.raw", coupler))
    assert {"1/1", "1/2", 2, 3, 4, 5} == set(G)
    assert "split by open switches" in notes(G)
    with pytest.raises(InputError, match="cut off"):
        read_graph(file("a.raw", coupler[: coupler.index("\n2,'S2'")]))


def test_cdf_with_a_record_after_its_section(file):
    bus = "{:4} Bus           1  1  {} 1.000    0.0      0.0       0.0    10.0     0.0   110.0  1.000     0.0     0.0   0.0    0.0        0\n"  # noqa: E501
    branch = "{:4} {:4}  1  1 1 0  0.01      0.1         0.0        0     0     0    0 0  0.0       0.0 0.0    0.0     0.0    0.0   0.0\n"  # noqa: E501
    text = (
        f" 01/01/20 A PATH               100.0 2020 W\nBUS DATA FOLLOWS 3 ITEMS\n"
        f"{bus.format(1, 3)}{bus.format(2, 0)}{bus.format(3, 0)}-999\nBRANCH DATA FOLLOWS 2 ITEMS\n"
        f"{branch.format(1, 2)}@{branch.format(2, 3)}-999\n"
        "INTERCHANGE DATA FOLLOWS 1 ITEMS\n-9\n 1    1 Bus 1           0.0  999.99\nEND OF DATA\n"
    )
    assert list(read_graph(file("a.txt", text.replace("@", ""))).edges) == [(1, 2), (2, 3)]
    with pytest.raises(InputError, match="outside a section"):
        read_graph(file("a.txt", text.replace("@", "-999\n")))


AUX = """Bus (Number,Name,NomkV)
{
1 "a" 138
2 "b" 138
3 "c" 138
4 "d" 138
}
Branch (BusNumFrom,BusNumTo,Circuit,BranchDeviceType,Status,R,X)
{
1 2 "1" "Line" "Closed" 0 0.1
2 3 "1" "Breaker" "Closed" 0 0.00001
1 4 "1" "Disconnect" "Open" 0 0.00001
}
Transformer (BusNumFrom,BusNumTo,Circuit,Status,Rxfbase,Xxfbase,XFMVABase)
{
3 4 "1" "Closed" 0 0.1 100
}
"""


def test_powerworlds_breakers_and_transformers(file):
    path = file("a.aux", AUX)
    for G in (read_graph(path), from_grid(powerio.parse(path))):
        assert list(G.edges) == [(1, 2), (2, 4)]
    assert read_graph(file("a.aux", AUX + "Area (Number)\n{\n1\n}\n")).size() == 2
    with pytest.raises(InputError, match=r"not understood.*Cable"):
        read_graph(file("a.aux", AUX + "Cable (From,To)\n{\n1 4\n}\n"))


def test_a_powerio_module_loses_nothing_in_silence(file, xiidm):
    net = pandapower.networks.example_multivoltage()
    net.switch = net.switch[:0]
    module = powerio.parse(file("net.json", pandapower.to_json(net)))
    for source in (module, module.value):
        with pytest.raises(InputError, match="trafo3w"):
            from_grid(source)
    in_powerios_version = powsybl.load_from_string("a.xiidm", xiidm).save_to_string(
        parameters={"iidm.export.xml.version": "1.15"}
    )
    path = file("a.xiidm", in_powerios_version.replace('sourceFormat=""', 'sourceFormat="test"'))
    assert nx.utils.graphs_equal(from_grid(powerio.parse(path)), read_graph(path))
