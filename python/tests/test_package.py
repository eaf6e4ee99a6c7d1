import doctest
import json
import os
import pickle
import signal
import subprocess
import sys
import threading

import networkx
import pandas
import pytest

import wavelane


@pytest.fixture(scope="module")
def hard():
    return wavelane.generate("full", nodes=400, wavelengths=80)


def test_the_docstring_runs():
    assert doctest.testmod(wavelane) == (0, 4)


def test_a_plan_is_the_commands_plan(france, command, root):
    plan = wavelane.solve(france, objective="converters", time_limit=10, threads=1)
    assert (plan.status, plan.value, plan.bound) == ("optimal", 8, 8)
    assert plan.to_dict() == json.loads(
        command("solve", root / "examples/france.json", "--json", "--threads", "1")
    )
    assert wavelane.verify(france, plan) == (8, 8, True)
    assert wavelane.bounds(france, lp=True).lp == 8


def test_each_failure_has_its_type(france):
    with pytest.raises(wavelane.InputError, match='Did you mean "wavelengths"'):
        wavelane.from_dict({"wavelength": 4})
    for arguments in [{"objective": "fewest"}, {"time_limit": -1}, {"threads": 0}, {"seed": -1}]:
        with pytest.raises(wavelane.InputError, match=next(iter(arguments))):
            wavelane.solve(france, **arguments)
    with pytest.raises(wavelane.InfeasibleError, match="overloaded") as raised:
        wavelane.solve(wavelane.load(france.to_dict(), wavelengths=30))
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    with pytest.raises(wavelane.WrongPlanError, match="states the value 9"):
        wavelane.verify(france, {**wavelane.solve(france).to_dict(), "value": 9})


def test_instances_and_plans_pickle_and_save(france, tmp_path):
    plan = wavelane.solve(france, keep=wavelane.solve(france))
    instance, again = pickle.loads(pickle.dumps((france, plan)))
    assert (instance, again, again.history) == (france, plan, plan.history)
    assert wavelane.verify(instance, again).bound == 8
    for extension in ["json", "csv", "xlsx"]:
        france.save(tmp_path / f"instance.{extension}")
        plan.save(tmp_path / f"plan.{extension}")
        assert wavelane.load(tmp_path / f"instance.{extension}") == france
        assert wavelane.load_plan(tmp_path / f"plan.{extension}", france) == plan


def test_records_and_the_notebook_view(france):
    plan = wavelane.solve(france)
    frame = pandas.DataFrame(plan.to_records())
    assert frame[frame.converter].groupby("from").size().to_dict() == {"Dijon": 1, "Reims": 7}
    assert (
        plan._repr_html_().startswith("<iframe sandbox") and "proved optimal" in plan._repr_html_()
    )


def test_networkx_graphs():
    graph = networkx.MultiGraph([(0, 1), (0, 2), (0, 3), (0, 3), (0, 3)])
    with pytest.warns(wavelane.Note):
        routes = [[1, 0, 2], [2, 0, 3], {"route": [1, 0, 3]}]
        instance = wavelane.from_networkx(
            graph, wavelengths=2, lightpaths=routes, demands=[{"from": 0, "to": 3}]
        )
    assert [link["fibers"] for link in instance.to_dict()["links"]] == [1, 1, 3]
    assert wavelane.solve(instance).value == 0

    petersen = networkx.petersen_graph()
    best = wavelane.color_edges(petersen)
    assert (best.value, best.bound, wavelane.color_edges(petersen, colors=3).value) == (4, 4, 2)
    assert len({(node, color) for edge, color in best.colors.items() for node in edge}) == 30
    assert wavelane.color_edges(graph, f={0: 5, 3: 2}).value == 2


def test_advice_and_design(france):
    advice = wavelane.advise(france)
    assert (advice.before, advice.after, wavelane.verify(advice.instance, advice.plan).value) == (
        8,
        0,
        0,
    )
    design = wavelane.design(
        wavelane.generate("demands", nodes=8, lightpaths=60), greenfield=True, time_limit=2
    )
    assert (
        design.bound
        <= design.cost
        == sum(link["fibers"] for link in design.instance.to_dict()["links"])
    )


def test_the_progress_callback_can_stop_a_run_or_raise(hard):
    plan = wavelane.solve(hard, time_limit=3000, progress=lambda now: now.value is not None)
    assert plan.status == "feasible" and plan.history[-1].value == plan.value
    with pytest.raises(ZeroDivisionError):
        wavelane.solve(hard, time_limit=3000, progress=lambda now: 1 / 0)


def test_other_threads_run_and_ctrl_c_stops_a_run(hard):
    # A job in the background of a shell starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can send the signal only if the solver has let go of the GIL.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        wavelane.bounds(hard, lp=True, time_limit=3000)


def test_the_stubs_match_the_native_module(tmp_path):
    arguments = [
        sys.executable,
        "-m",
        "mypy.stubtest",
        "--ignore-disjoint-bases",
        "wavelane._native",
    ]
    assert subprocess.run(arguments, cwd=tmp_path).returncode == 0


def test_dask_gives_the_optima_of_a_plain_loop(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "examples")
    import growth_study

    cases = [(load, seed) for load in (0.9, 1.0) for seed in (1, 2, 3)]
    spread, plain = growth_study.sweep(cases), map(growth_study.plan, cases)
    assert [(plan.status, plan.value) for plan in spread] == [
        ("optimal", plan.value) for plan in plain
    ]
    assert any(plan.value for plan in spread)
