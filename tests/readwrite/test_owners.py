"""Open switches, line ends and windings at random, and compare with the owner's own topology."""

import copy
import io
import itertools
import json
import random
import re
import zipfile
from contextlib import suppress

import networkx as nx
import numpy as np
import pandapower
import pandapower.networks
import pandapower.topology
import pypowsybl.network as powsybl
import pypsa
import pytest

from nx_pigas import from_grid, read_graph
from nx_pigas.frontend import NodeNames

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
SEEDS = range(4)


def assert_same(G, owners, node_of):
    """`node_of` takes a bus of the owner's graph to a node of ours."""
    assert len(G) == len(owners) == len(set(map(node_of, owners)))
    assert nx.utils.edges_equal(G.edges, [(node_of(u), node_of(v)) for u, v in owners.edges])
    assert generators(G) == set(map(node_of, generators(owners)))


def generators(G):
    return {v for v, is_generator in G.nodes(data="generator") if is_generator}


def bus_view(network):
    G = nx.empty_graph(network.get_buses().index)
    halves = network.get_boundary_lines().bus_id
    groups = [
        *network.get_lines()[["bus1_id", "bus2_id"]].values,
        *network.get_2_windings_transformers()[["bus1_id", "bus2_id"]].values,
        *network.get_3_windings_transformers()[["bus1_id", "bus2_id", "bus3_id"]].values,
        *(
            halves[list(pair)]
            for pair in network.get_tie_lines()[["boundary_line1_id", "boundary_line2_id"]].values
        ),
    ]
    for buses in groups:
        G.add_edges_from(itertools.combinations(set(buses) - {""}, 2))
    machines = network.get_generators().query("bus_id != '' and not (min_p < 0 and max_p == 0)")
    nx.set_node_attributes(G, dict.fromkeys(machines.bus_id, True), "generator")
    return G


def switched(name, seed):
    network, rng = getattr(powsybl, f"create_{name}")(), random.Random(seed)
    for switch in network.get_switches().index:
        if rng.random() < 0.15:
            network.update_switches(id=switch, open=rng.random() < 0.7)
    if "node_breaker" in name or "metrix" in name:
        return network
    for table, ends in (
        ("lines", "12"),
        ("2_windings_transformers", "12"),
        ("3_windings_transformers", "123"),
        ("generators", [""]),
        ("boundary_lines", [""]),
    ):
        for element, end in itertools.product(getattr(network, f"get_{table}")().index, ends):
            if rng.random() < 0.2:
                getattr(network, f"update_{table}")(id=element, **{f"connected{end}": False})
    return network


NETWORKS = [
    "four_substations_node_breaker_network",
    "metrix_tutorial_six_buses_network",
    "micro_grid_be_network",
    "eurostag_tutorial_example1_with_tie_lines_and_areas",
    "ieee30",
]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", NETWORKS)
def test_powsybl_as_an_object_and_as_xiidm(file, name, seed):
    network = switched(name, seed)
    before = network.save_to_string()
    for G in (from_grid(network), read_graph(file("a.xml", before))):
        names = NodeNames(G)
        assert_same(G, bus_view(network), names.find)
        for parts in (network.get_busbar_sections(), network.get_bus_breaker_view_buses()):
            for part, bus in parts.bus_id[parts.bus_id != ""].items():
                assert names.find(part) == names.find(bus)
    assert (network.save_to_string(), network.per_unit) == (before, False)


@pytest.mark.parametrize("name", [*NETWORKS, "ieee300"])
def test_the_users_network_is_only_read(name, monkeypatch):
    network = getattr(powsybl, f"create_{name}")()
    network.nominal_apparent_power = 250
    network.per_unit = True
    converted_by_owner = nx.get_edge_attributes(from_grid(network), "susceptance")
    network.per_unit = False
    monkeypatch.setattr(type(network), "__setattr__", lambda *_: pytest.fail("it was changed"))
    ours = nx.get_edge_attributes(from_grid(network), "susceptance")
    assert ours == pytest.approx(converted_by_owner)


def read_back(data):
    return powsybl.load_from_binary_buffer(io.BytesIO(data))


def assert_alike(G, owners):
    assert nx.is_isomorphic(G, owners, lambda a, b: a["generator"] == ("generator" in b))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", [name for name in NETWORKS if "micro_grid" not in name])
def test_powsybl_through_cgmes(file, name, seed):
    data = switched(name, seed).save_to_binary_buffer("CGMES").getvalue()
    G = read_graph(file("a.zip", data))
    assert_alike(G, bus_view(read_back(data)))
    archive = zipfile.ZipFile(io.BytesIO(data))
    text = "".join(archive.read(member).decode() for member in archive.namelist())
    assert all(f'rdf:ID="_{bus}"' in text for bus in G)


def psse_text(network, extension):
    parameters = {"psse.export.raw-format": str(extension == "raw").lower()}
    archive = zipfile.ZipFile(network.save_to_binary_buffer("PSS/E", parameters))
    text = archive.read(f"file.{extension}").decode()
    if extension == "raw":
        return text
    case = json.loads(text)
    for table in ("vscdc", "twotermdc", "facts"):  # which PowSyBl cannot read back
        case["network"].pop(table, None)
    return json.dumps(case)


@pytest.mark.parametrize("extension", ["raw", "rawx"])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", [name for name in NETWORKS if "micro_grid" not in name])
def test_powsybl_through_psse(file, name, seed, extension):
    network = switched(name, seed)
    text = psse_text(network, extension)
    theirs = powsybl.load_from_string(f"a.{extension}", text)
    owners = bus_view(theirs)
    if not len(network.get_busbar_sections()):
        # PowSyBl passes over a bus's type, but in PSS/E the type 4 is out of service.
        dead = re.findall(r"(?m)^(\d+),'.*',[\d.]+,4,", psse_text(network, "raw"))
        owners.remove_nodes_from(
            theirs.get_bus_breaker_view_buses().bus_id[[f"B{n}" for n in dead]]
        )
    G = read_graph(file("a", text))
    assert all(str(bus).partition("/")[0].isdecimal() for bus in G)
    assert_alike(G, owners)


def ucte_grid(rng):
    """Two countries, with lines, couplers, transformers and border nodes in every state."""
    buses = {
        country: [
            f"{country[0]}SUB{i}_{level}{bar}"
            for i in range(3)
            for level, bar in ("11", "12", "21")
        ]
        for country in ("FR", "BE")
    }
    borders = [f"XFB{i}__11" for i in range(3)]
    rows = ["##C 2007.05.01", "##N"]
    for country, codes in (*buses.items(), ("XX", borders)):
        rows.append(f"##Z{country}")
        for code in codes:
            power = -50 if country != "XX" and rng.random() < 0.3 else 0
            rows.append(
                f"{code} {'Bézu ' + code[:7]} 0 0        {10:7.1f}     0.0 {power:7.1f}     0.0"
            )
    rows.append("##L")
    for codes in buses.values():
        for u, v in itertools.combinations((code for code in codes if code[6] == "1"), 2):
            status = rng.choice("27" if u[:7] == v[:7] else "0088")
            rows.append(f"{u} {v} 1 {status}  1.000 10.000    0.000    900")
        for border in rng.sample(borders, 2):
            rows.append(f"{codes[0]} {border} 1 {rng.choice('008')}  1.000 10.000    0.000    900")
    rows.append("##T")
    for code in (code for codes in buses.values() for code in codes[::3]):
        values = "400.0 225.0 500.0  0.100 10.000 0.000000 0.0000   1500"
        rows.append(f"{code} {code[:6]}21 1 {rng.choice('008')} {values}")
    return "\n".join([*rows, "##R", ""])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("seed", SEEDS)
def test_powsybl_through_ucte(file, seed, encoding):
    text = ucte_grid(random.Random(seed))
    G = read_graph(file("a.uct", text.encode(encoding)))
    assert_same(G, bus_view(powsybl.load_from_string("a.uct", text)), NodeNames(G).find)
    assert all(name == f"Bézu {bus[:7]}" for bus, name in G.nodes(data="name"))


def test_powsybls_susceptances_are_those_of_the_case_it_came_from():
    G = from_grid(powsybl.create_ieee14())
    reactances = {("B1", "B2"): 0.05917, ("B4", "B7"): 0.20912, ("B7", "B8"): 0.17615}
    for edge, reactance in reactances.items():
        assert G.edges[edge]["susceptance"] == pytest.approx(1 / reactance)
    tied = from_grid(powsybl.create_eurostag_tutorial_example1_with_tie_lines_and_areas())
    assert tied.edges["NHV1", "NHV2"] == {
        "susceptance": pytest.approx(2 * 380**2 / 100 / 33),
        "circuits": 2,
    }


@pytest.fixture(scope="module")
def multivoltage():
    return pandapower.networks.example_multivoltage()


def switched_net(multivoltage, seed):
    net, rng = copy.deepcopy(multivoltage), random.Random(seed)
    for side in ("hv", "mv", "lv"):
        pandapower.create_switch(net, net.trafo3w[f"{side}_bus"][0], 0, "t3", rng.random() < 0.7)
    net.switch["closed"] ^= np.array([rng.random() < 0.15 for _ in net.switch.index])
    net.switch["z_ohm"] = [rng.choice([0, 0, 0, 0.5]) for _ in net.switch.index]
    for table in (net.bus, net.line, net.trafo, net.sgen):
        table["in_service"] = [rng.random() < 0.93 for _ in table.index]
    pandapower.create_group(net, ["line", "bus"], [[0, 1], [2]])
    return net


@pytest.mark.parametrize("seed", range(8))
def test_pandapower(file, multivoltage, seed):
    net = switched_net(multivoltage, seed)
    theirs = pandapower.topology.create_nxgraph(net, include_dclines=False)
    fused = nx.empty_graph(theirs)
    for u, v, (kind, index) in theirs.edges:
        if kind == "switch" and not net.switch.z_ohm[index]:
            fused.add_edge(u, v)
    host = {bus: min(group) for group in nx.connected_components(fused) for bus in group}
    owners = nx.Graph(nx.relabel_nodes(theirs, host))
    owners.remove_edges_from(list(nx.selfloop_edges(owners)))
    for table in (net.gen, net.sgen, net.ext_grid):
        buses = [host[bus] for bus in table.bus[table.in_service] if bus in host]
        nx.set_node_attributes(owners, dict.fromkeys(buses, True), "generator")
    for G in (from_grid(net), read_graph(file("net.json", pandapower.to_json(net)))):
        assert_same(G, owners, lambda bus: bus)


@pytest.mark.parametrize("seed", range(8))
def test_pandapowers_susceptances(file, multivoltage, seed):
    net, rng = copy.deepcopy(multivoltage), random.Random(seed)
    net.sn_mva = rng.choice([1, 100])
    net.switch["z_ohm"] = [rng.choice([0, 1e-4, 1e-3]) for _ in net.switch.index]
    net.line["parallel"] = [rng.randint(1, 3) for _ in net.line.index]
    if seed % 2:
        pandapower.set_user_pf_options(net, switch_rx_ratio=0.5)
    for table, sides in ((net.trafo, ["hv", "lv"]), (net.trafo3w, ["hv", "mv", "lv"])):
        table["tap_changer_type"] = "Ratio"
        table["tap_side"] = sides[seed % len(sides)]
        table[["tap_neutral", "tap_pos", "tap_step_percent"]] = 0, rng.choice([-2, 3]), 1.5
        table["tap_step_degree"] = rng.choice([0.0, 5.0])
        table["vn_lv_kv"] *= 1.05
    net.trafo3w["tap_at_star_point"] = seed > 3
    with suppress(pandapower.LoadflowNotConverged):  # its model is built by then
        pandapower.runpp(net, trafo_model="pi", numba=False)
    theirs, position = nx.Graph(), net._pd2ppc_lookups["bus"]
    for u, v, _, reactance, *_, is_on in net._ppc["branch"][:, :11].real:
        if is_on and u != v:
            before = theirs.get_edge_data(u, v, {"susceptance": 0})["susceptance"]
            theirs.add_edge(u, v, susceptance=before + 1 / reactance)
    (star,) = position[net._pd2ppc_lookups["aux"]["trafo3w"]]
    legs = dict(theirs[star])
    for u, v in itertools.combinations(legs, 2):
        share = legs[u]["susceptance"] / sum(leg["susceptance"] for leg in legs.values())
        theirs.add_edge(u, v, susceptance=share * legs[v]["susceptance"])
    for G in (from_grid(net), read_graph(file("net.json", pandapower.to_json(net)))):
        for u, v, susceptance in G.edges(data="susceptance"):
            assert susceptance == pytest.approx(theirs[position[u]][position[v]]["susceptance"])


def planned_network(seed):
    network, rng = pypsa.Network(), random.Random(seed)
    network.set_snapshots(range(2))
    network.investment_periods = [2030, 2040]
    buses = [f"b{i}" for i in range(12)]
    network.add("Bus", buses, v_nom=380, carrier="electricity")

    def lifetime():
        return {
            "build_year": rng.choice([0, 0, 0, 2035, 2050]),
            "lifetime": rng.choice([np.inf, np.inf, np.inf, 10]),
            "active": rng.random() < 0.9,
        }

    for line in range(16):
        u, v = rng.sample(buses[:-1], 2)
        kind = rng.choice(["", "Al/St 240/40 4-bundle 380.0"])
        values = {"type": kind, "length": 50, "x": 9, "num_parallel": rng.choice([0, 0.5, 1, 2])}
        network.add("Line", f"l{line}", bus0=u, bus1=v, **values, **lifetime())
    for bus in buses[:6]:
        network.add("Generator", f"g{bus}", bus=bus, **lifetime())
    return network


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # PyPSA divides by num_parallel
@pytest.mark.parametrize("seed", SEEDS)
def test_pypsa(tmp_path, seed):
    network = planned_network(seed)
    network.export_to_csv_folder(tmp_path)
    graphs = [from_grid(network), read_graph(tmp_path)]
    with pypsa.option_context("api.new_components_api", True):
        graphs.append(from_grid(network))
    network.calculate_dependent_values()
    owners = nx.empty_graph(network.buses.index)
    lines = network.lines[network.c.lines.get_active_assets(network.investment_periods)]
    for line in lines[np.isfinite(lines.x_pu)].itertuples():
        before = owners.get_edge_data(line.bus0, line.bus1, {"b": 0})["b"]
        owners.add_edge(line.bus0, line.bus1, b=before + 1 / line.x_pu)
    is_active = network.c.generators.get_active_assets(network.investment_periods)
    nx.set_node_attributes(
        owners, dict.fromkeys(network.generators.bus[is_active], True), "generator"
    )
    for G in graphs:
        assert_same(G, owners, lambda bus: bus)
        assert "periods differ" in " ".join(G.graph["pigas_notes"])
    for u, v, susceptance in owners.edges(data="b"):
        assert graphs[0].edges[u, v]["susceptance"] == pytest.approx(susceptance)
