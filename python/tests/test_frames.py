"""What Python's users hold: data frames, tuples, bare plans and their own graphs."""

import pickle
import subprocess
import sys

import networkx
import pandas
import pytest

import wavelane

pytestmark = pytest.mark.filterwarnings("ignore::wavelane.Note")
LINKS = pandas.DataFrame(
    {"from": [1, 2, 3], "to": [2, 3, 1], "fibers": [1, None, 2], "km": [1.234, 20, 30]}
)


def test_frames_read_as_the_workbook_does(root):
    book = root / "examples/operator.xlsx"
    frames = pandas.read_excel(
        book, sheet_name=None, header=2, keep_default_na=False, na_values=[""]
    )
    assert wavelane.load(*frames.values(), grid="C21-C60") == wavelane.load(book, grid="C21-C60")


def test_a_keyword_says_what_a_table_is():
    instance = wavelane.load(
        links=LINKS.assign(risks=[["x", "y"], [], None]),
        nodes=pandas.DataFrame({"converters": [0]}, index=pandas.Index([2], name="id")),
        lightpaths=pandas.DataFrame({"route": [[1, 2, 3]], "fixed": [2]}, index=["live"]),
        demands=pandas.DataFrame({"from": [1], "to": [3]}),
        wavelengths=4,
    )
    read = instance.to_dict()
    assert [(link["fibers"], link["km"]) for link in read["links"]] == [
        (1, 1.234),
        (1, 20),
        (2, 30),
    ]
    assert read["links"][0]["risks"] == ["x", "y"] and read["nodes"][0] == {
        "id": "2",
        "converters": 0,
    }
    assert (
        read["lightpaths"][0].items()
        >= {"id": "live", "route": ["1", "2", "3"], "fixed": 2}.items()
    )
    assert len(read["demands"]) == 1 and not instance.warnings


def test_demands_as_tuples_and_as_a_matrix():
    def demands(*sources, **tables):
        read = wavelane.load(LINKS, *sources, wavelengths=4, **tables).to_dict()["demands"]
        return [(demand["from"], demand["to"], demand["count"]) for demand in read]

    matrix = pandas.DataFrame([[0, 1, 0], [1, 0, 3], [0, 3, 0]], index=[1, 2, 3], columns=[1, 2, 3])
    wanted = [("1", "2", 1), ("2", "3", 3)]
    assert (
        demands([(1, 2), (2, 3, 3)])
        == demands(demands={(1, 2): 1, (2, 3): 3})
        == demands(matrix)
        == wanted
    )
    with pytest.raises(wavelane.InputError, match=r"demands\[0\]"):
        demands([(1,)])


def test_a_bare_plan_is_checked():
    paths = [{"id": "a", "route": [1, 2, 3]}, {"id": "b", "route": [1, 2]}]
    instance = wavelane.load(LINKS, lightpaths=paths, wavelengths=2)
    rows = [{"id": "a", "channel": 1}, {"id": "b", "channel": 2}]
    for plan in [[("a", 1), ("b", 2)], {"a": 1, "b": 2}, rows, pandas.DataFrame(rows)]:
        assert wavelane.verify(instance, plan).value == 0
    assert wavelane.verify(instance, [("a", [1, 2]), ("b", 2)]).value == 1
    assert wavelane.load_plan([("a", 1), ("b", None)], instance).objective == "blocking"
    with pytest.raises(wavelane.WrongPlanError):
        wavelane.verify(instance, [("a", 1), ("b", 1)])


def test_a_plan_comes_back_on_the_callers_nodes():
    grid = networkx.grid_2d_graph(2, 2)
    corners = (0, 0), (1, 1)
    instance = wavelane.from_networkx(grid, grid="C21-C22", demands=[(*corners, 5)])
    plan = wavelane.solve(instance, "blocking")
    frame, carried = plan.to_pandas(grid), plan.to_networkx(grid)
    assert set(frame["from"].dropna()) == set(grid) - {(1, 1)} and set(frame["thz"].dropna()) == {
        192.1,
        192.2,
    }
    assert (
        frame["wavelength"].isna().sum()
        == plan.value
        == wavelane.verify(instance, frame).value
        == 1
    )
    assert (
        set(carried) == set(grid) and carried.out_degree((0, 0)) == carried.in_degree((1, 1)) == 4
    )
    assert all(
        networkx.is_path(grid, entry["route"])
        for entry in carried.graph["lightpaths"]
        if entry["route"]
    )
    with pytest.raises(wavelane.InputError, match="no node"):
        plan.to_networkx(networkx.path_graph(2))


def test_a_directed_graph_keeps_its_directions():
    ring = networkx.cycle_graph(3, create_using=networkx.DiGraph)

    def route(**options):
        instance = wavelane.from_networkx(ring, wavelengths=1, demands=[(1, 0)], **options)
        return wavelane.solve(instance).to_dict()["lightpaths"][0]["route"]

    assert (route(), route(directed=False)) == (["1", "2", "0"], ["1", "0"])


def test_doubts_are_warned_of_kept_and_settled():
    circuits = pandas.DataFrame({"Path": ["1 > 2"], "Channel": [30]})
    with pytest.warns(wavelane.Doubt, match="--channels"):
        instance = wavelane.load(LINKS, circuits, grid="C21-C60")
    assert pickle.loads(pickle.dumps(instance)).warnings == instance.warnings != ()
    with pytest.raises(wavelane.InputError, match="--channels"):
        wavelane.load(LINKS, circuits, grid="C21-C60", strict=True)
    settled = wavelane.load(LINKS, circuits, grid="C21-C60", channels="itu", strict=True)
    assert settled.to_dict()["lightpaths"][0]["fixed"] == 10
    found = wavelane.inspect(LINKS, circuits, column={"Channel": "meta"})
    assert [column["read_as"] for column in found["tables"][1]["columns"]] == [
        "route",
        "meta",
    ] and not found["error"]


def test_pandas_is_optional():
    script = "import sys, wavelane; wavelane.load(links=[(1, 2)], demands=[(1, 2)], wavelengths=1)"
    subprocess.run(
        [sys.executable, "-c", f"{script}; assert not {{'pandas', 'networkx'}} & set(sys.modules)"],
        check=True,
    )


def test_a_flexible_grid_goes_in_and_out_as_frames():
    links = pandas.DataFrame({"from": ["A", "B"], "to": ["B", "C"], "km": [10, 20]})
    circuits = pandas.DataFrame(
        {"id": ["live", "new"], "route": ["A > B", "A > B > C"], "N": [0, None], "M": [6, 4]}
    )
    instance = wavelane.load(links, circuits, grid="193.0-193.15/flex")
    plan = wavelane.solve(instance)
    frame = plan.to_pandas()
    assert frame.loc[0, ["wavelength", "width", "thz", "width_ghz", "n", "m"]].tolist() == [
        6,
        6,
        193.1,
        75,
        0,
        6,
    ]
    assert [record["width"] for record in plan.to_records()] == [6, 4, 4]
    assert wavelane.verify(instance, frame).value == 0
    assert {row["M"] for row in plan.circuits()} == {4, 6}
    made = wavelane.generate("demands", lightpaths=20, widths=[3, 4]).to_dict()
    assert {demand["width"] for demand in made["demands"]} == {3, 4}
