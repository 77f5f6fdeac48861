"""GML, GEXF, yEd's GraphML and gzip in; every format of a graph out and back."""

import gzip
import json
import random
import shutil
import warnings

import igraph
import networkx as nx
import pygraphviz
import pytest
from small_feed import write_feed

import graphcsp
from graphcsp import Instance, Task

WRITTEN = "g.graphml", "g.gml", "g.dot", "g.node-link.json"


def arcs(instance):
    ids = [task.id for task in instance.tasks]
    return [(ids[i], ids[j], cost) for i, j, cost in instance.transitions]


def labels(instance):
    return {task.id: task.extra.get("label") for task in instance.tasks}


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("g.gml", nx.write_gml),
        ("g.gml.gz", nx.write_gml),
        ("gml", nx.write_gml),
        ("g.gexf", nx.write_gexf),
        ("g.gexf.gz", nx.write_gexf),
        ("g.xml", nx.write_gexf),
    ],
)
def test_what_networkx_writes_is_read(tmp_path, name, write):
    graph = nx.DiGraph()
    graph.add_node('é "1" &amp;', start=0, finish=5)
    graph.add_node("b", start=6, finish=9, origin="Mill")
    graph.add_edge('é "1" &amp;', "b", weight=1e-05)
    write(graph, tmp_path / name)
    assert graphcsp.read(tmp_path / name) == graphcsp.from_graph(graph)


def test_igraph_s_gml_keeps_its_names_its_order_and_its_small_numbers(tmp_path):
    graph = igraph.Graph([(1, 2), (0, 1)], directed=True)
    graph.vs["name"] = ["é", "b & c", "d"]
    graph.vs["label"] = ["x", "y", "z"]
    graph.es["weight"] = [1e-05, 3]
    graph.write_gml(str(tmp_path / "g.gml"))
    instance = graphcsp.read(tmp_path / "g.gml")
    assert arcs(instance) == [("b & c", "d", 1e-05), ("é", "b & c", 3)]
    assert list(labels(instance).values()) == ["x", "y", "z"]


def test_yed_s_gml_has_groups_and_labels_that_repeat(saved):
    text = """Creator "yFiles"\r\nVersion "2.18"\r\ngraph\r\n[ hierarchic 1 label "" directed 1
    node [ id 0 label "Laundry" isGroup 1 ]
    node [ id 1 label "rinse\nwell" graphics [ x 1.0 ] gid 0 ]
    node [ id 2 label "rinse\nwell" _pos "1, 2" ]
    edge [ source 1 target 2 graphics [ targetArrow "standard" ] ] ]"""
    instance = graphcsp.read(saved(text, "yed.txt"))
    assert labels(instance) == {1: "rinse\nwell", 2: "rinse\nwell"}
    assert arcs(instance) == [(1, 2, 1)] and "Laundry" in instance.notes[0]


GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
<graph mode="static"><attributes class="node">
<attribute id="0" title="work" type="short"><default>2</default></attribute>
<attribute id="1" title="tags" type="liststring"/></attributes>
<nodes><node id="0" label="wash"><viz:size value="1"/></node>
<node id="1" label="dry"><attvalues><attvalue for="0" value="5"/><attvalue for="1" value="[a]"/>
</attvalues></node><node id="2"/></nodes>
<edges><edge id="x" source="1" target="2" type="directed" weight="3"/>
<edge id="x" source="0" target="1" type="directed" weight="4"/></edges></graph></gexf>"""


def test_gephi_s_gexf_keeps_its_order_defaults_and_labels(saved):
    instance = graphcsp.read(saved(GEXF, "g.gexf"))
    assert arcs(instance) == [("1", "2", 3), ("0", "1", 4)]
    assert [task.work for task in instance.tasks] == [2, 5, 2]
    assert labels(instance) == {"0": "wash", "1": "dry", "2": None}


def yed_node(id, label, inside=""):
    drawn = f'<data key="d0"><y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel>'
    return f'<node id="{id}">{drawn}</y:ShapeNode></data>{inside}</node>'


def test_yed_s_groups_are_tasks_only_where_an_edge_ends_at_them(saved):
    inner = yed_node("n0::n0", "wash") + yed_node("n0::n1", "&lt;html>&lt;b>dry&lt;/b>")
    inner += '<edge source="n0::n0" target="n0::n1"/>'
    text = f"""<graphml xmlns:y="y"><key id="d0" for="node" yfiles.type="nodegraphics"/><graph>
    {yed_node("n0", "Laundry", f"<graph>{inner}</graph>")}{yed_node("n1", "Store", "<graph/>")}
    <edge source="n0::n1" target="n1"/></graph></graphml>"""
    instance = graphcsp.read(saved(text, "g.graphml"))
    assert labels(instance) == {"n0::n0": "wash", "n0::n1": "dry", "n1": "Store"}
    assert len(instance.transitions) == 2 and "Laundry" in instance.notes[0]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("g.gml", "graph [ node [ id 0 ] ]", "undirected"),
        ("g.gml", "graph [ directed 1 node [ id 0 ]", "not valid GML"),
        (
            "g.gml",
            "graph [ directed 1 node [ id 0 ] edge [ source 0 target 1 ] ]",
            "edge 1: no node",
        ),
        ("g.gml", "graph [ directed 1 node [ id 0 ] node [ id 0 ] ]", "two nodes"),
        ("g.gml", "graph [ directed 1 node [ x 0 ] ]", "node 1: this node needs one id"),
        ("g.gml", "graph [ " + "a [ " * 5000, "not valid GML"),
        ("g.gexf", GEXF.replace('type="directed" weight="4"', ""), "line 9: edge 0 -> 1 is undir"),
        ("g.gexf", GEXF.replace('target="2"', 'target="7"'), "line 8: edge 1 -> 7 names"),
        ("g.gexf", GEXF.replace('value="5"', 'value="x"'), "cannot read this GEXF"),
        ("g.gexf", '<!DOCTYPE g [<!ENTITY e "x">]>' + GEXF, "entities"),
        # A time stamp would be part of the test's id, which all of pytest's workers must agree on.
        ("g.dot.gz", gzip.compress(b"digraph { a }", mtime=0)[:-5], "cut off"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_explained(saved, refusal, name, text, words):
    message = refusal(saved(text, name))
    assert name in message and words in message


@pytest.mark.parametrize("name", [*WRITTEN, "g.json", "g.txt", "g.csv", "g.xlsx"])
def test_any_format_may_be_packed(tmp_path, saved, name):
    with warnings.catch_warnings(action="ignore"):
        graphcsp.convert("sample:tiny", tmp_path / name)
    packed = saved(gzip.compress((tmp_path / name).read_bytes()), f"{name}.gz")
    plain = graphcsp.read(tmp_path / name)
    assert graphcsp.read(packed) == plain and graphcsp.read(packed).name == plain.name


def test_a_feed_may_be_packed(tmp_path, saved):
    folder = write_feed(tmp_path / "feed")
    shutil.make_archive(tmp_path / "feed", "zip", folder)
    packed = saved(gzip.compress((tmp_path / "feed.zip").read_bytes()), "feed.zip.gz")
    assert graphcsp.read(packed) == graphcsp.read(folder, format="gtfs")


def test_the_limit_is_on_what_a_file_unpacks_to(saved, refusal, monkeypatch):
    monkeypatch.setattr("graphcsp.formats.compression.MAX_DOCUMENT_BYTES", 10_000)
    packed = saved(gzip.compress(b"a b\n" * 3000), "g.edges.gz")
    assert "unpacks to over the limit of 10,000 bytes" in refusal(packed)


@pytest.mark.parametrize(
    ("name", "format"),
    [*zip(WRITTEN, ["graphml", "GML", "dot", "node_link"], strict=True), ("g.txt", "orlib")],
)
def test_the_format_outranks_the_name(tmp_path, name, format):
    tiny = graphcsp.convert("sample:tiny", tmp_path / name)
    misnamed = (tmp_path / name).rename(tmp_path / "g.csv")
    assert graphcsp.read(misnamed, format=format) == tiny


def test_a_format_that_cannot_apply_is_refused(saved, refusal):
    assert "Did you mean 'edges'" in refusal(saved("a b\n"), format="edge")
    assert "format= is for a file or a frame" in refusal(nx.DiGraph([(1, 2)]), format="dot")


@pytest.mark.parametrize("name", WRITTEN)
@pytest.mark.parametrize("sample", ["tiny", "depot", "town", "harbour"])
def test_a_sample_comes_back_whole(tmp_path, name, sample):
    instance = graphcsp.convert(f"sample:{sample}", tmp_path / name)
    back = graphcsp.read(tmp_path / name)
    assert back == instance and back.name == instance.name
    assert json.dumps(back.meta, sort_keys=True) == json.dumps(instance.meta, sort_keys=True)


def awkward_instance(seed):
    rng = random.Random(seed)
    pieces = [
        *'a\\\\"\n\r\t <>&|{}[]#;%é名\x01',
        "\\N",
        "&amp;",
        "node",
        "1",
        "()",
        "<html>",
        "\x85",
    ]

    def text():
        return "".join(rng.choices(pieces, k=rng.randint(0, 4)))

    def value():
        return rng.choice([text(), text(), text(), 3, 2**40, 1e-07, True, [text()], {"a": text()}])

    ids = {str(id): id for id in (rng.choice([text(), text(), k, (k, text())]) for k in range(4))}
    tasks = [
        Task(id, work=k, extra={"label": text(), "x": value(), "shape": "record"})
        for k, id in enumerate(ids.values())
    ]
    rows = [
        (tail.id, head.id, {"cost": rng.choice([0, -2.5, 1e11, 1e-06]), "y": value()})
        for k, tail in enumerate(tasks)
        for head in tasks[k + 1 :]
    ]
    return Instance(tasks, rng.sample(rows, len(rows)), {"max_work": 9}, name=text() or "g")


@pytest.mark.parametrize("name", WRITTEN)
def test_awkward_ids_and_values_come_back_whole(tmp_path, name):
    for seed in range(150):
        instance = awkward_instance(seed)
        graphcsp.write(instance, tmp_path / name)
        back = graphcsp.read(tmp_path / name)
        assert back.tasks == instance.tasks, seed
        assert back == instance and back.listing.extra == instance.listing.extra, seed
        assert back.name == instance.name, seed


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("g.gml", nx.read_gml),
        ("g.gml", lambda path: igraph.Graph.Read_GML(str(path))),
        ("g.dot", lambda path: nx.nx_agraph.from_agraph(pygraphviz.AGraph(path))),
        ("g.nodelink.json", lambda path: nx.node_link_graph(json.loads(path.read_text("utf-8")))),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_other_libraries_read_what_we_write(tmp_path, name, read):
    tiny = graphcsp.convert("sample:tiny", tmp_path / name)
    graph = read(tmp_path / name)
    edges = graph.es if isinstance(graph, igraph.Graph) else graph.edges.values()
    assert sorted(float(edge["cost"]) for edge in edges) == sorted(tiny.transitions.cost)


@pytest.mark.parametrize(("name", "lost"), [("g.gml", "Rake Num"), ("g.node-link.json", "id")])
def test_an_attribute_that_a_format_has_no_name_for_is_told(tmp_path, name, lost):
    instance = Instance([Task("a", 0, 5, extra={"Rake Num": 1, "id": 2})], [])
    with pytest.warns(UserWarning, match=f"does not hold .*the tasks' '{lost}'"):
        graphcsp.write(instance, tmp_path / name)
    assert graphcsp.read(tmp_path / name).tasks[0].id == "a"


LENIENT = nx.MultiDiGraph()
LENIENT.add_node("a", start=100, end=200)
LENIENT.add_edges_from([("a", "b", {"weight": 5}), ("a", "b", {"weight": 2}), ("b", "c", {})])
WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gml": nx.write_gml,
    "g.gexf": nx.write_gexf,
    "g.dot": nx.nx_agraph.write_dot,
    "g.edgelist": nx.write_edgelist,
    "g.csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "g.json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_takes_parallel_edges_a_missing_weight_and_a_start(tmp_path, name):
    WRITERS[name](LENIENT, tmp_path / name)
    instance = graphcsp.read(tmp_path / name)
    assert arcs(instance) == [("a", "b", 2), ("b", "c", 1)] and not instance.timed
    assert len(graphcsp.fewest_paths(instance, edges=True).paths) == 2


@pytest.mark.parametrize("name", [*WRITTEN, "g.json", "g.csv", "g.xlsx"])
def test_parallel_edges_and_a_start_that_is_no_time_come_back(tmp_path, name):
    instance = graphcsp.convert(LENIENT, tmp_path / name)
    back = graphcsp.read(tmp_path / name)
    assert arcs(back) == arcs(instance) and int(back.tasks[0].extra["start"]) == 100
    assert len(graphcsp.fewest_paths(back, edges=True).paths) == 2


@pytest.mark.parametrize("name", [*WRITERS, "own.json"])
def test_every_format_can_be_condensed(tmp_path, refusal, name):
    edges = [("a", "b", 1), ("b", "a", 1), ("b", "c", 4)]
    path = tmp_path / name
    if name in WRITERS:
        WRITERS[name](nx.DiGraph([(i, j, {"weight": cost}) for i, j, cost in edges]), path)
    else:
        tasks = [{"id": id} for id in "abc"]
        path.write_text(json.dumps({"format": 2, "tasks": tasks, "transitions": edges}))
    assert "condense" in refusal(path)
    assert arcs(graphcsp.read(path, condense=True)) == [("a+b", "c", 4)]


LONG = "x" * 100_000
NODES = "".join(f'<node id="{k}"/>' for k in range(4000))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.dot", f"digraph {{ node [label={LONG}] {' '.join(map(str, range(4000)))} }}"),
        ("g.dot", f'digraph {{ {LONG} [label="' + "\\N" * 4000 + '"] }'),
        (
            "g.graphml",
            f"<graphml><key><default>{LONG}</default></key><graph>{NODES}</graph></graphml>",
        ),
        (
            "g.gexf",
            f'<gexf><graph><attributes class="node"><attribute id="a"><default>{LONG}</default>'
            f"</attribute></attributes><nodes>{NODES}</nodes></graph></gexf>",
        ),
    ],
    ids=["dot", "escapes", "graphml", "gexf"],
)
def test_a_long_text_counts_wherever_it_is_repeated(saved, refusal, name, text):
    assert "over the limit" in refusal(saved(text, name))
