"""The command line and the Python functions, as a user meets them."""

import json
import math
import os
import pickle
from pathlib import Path

import pytest

import springfe

COIL = {"material": "spring_steel", "wire_diameter": 1, "spring_index": 12, "pitch": 2, "ends": "endless"}
WORDS = [f"{name}={value}" for name, value in COIL.items()]
HANDBOOK_RATE = 81500 / (8 * 12**3)  # a slender coil's rate is within 1 % of it


def test_solve_gives_outputs_by_key_and_attribute():
    spring = springfe.solve("helix", **COIL | {"wire_diameter": "0.1 cm", "pitch": "2 * wire_diameter"})
    assert spring.rate == spring["rate"] == spring.outputs["rate"] == pytest.approx(HANDBOOK_RATE, rel=0.01)
    assert (spring.status, spring.mean_diameter, spring.units["rate"]) == ("ok", 12, "N/mm")
    assert "rate" in dir(spring)
    assert pickle.loads(pickle.dumps(spring)).rate == spring.rate


def test_an_impossible_spring_is_a_status_that_explains_a_missing_output():
    spring = springfe.solve("helix", **COIL | {"ends": "clamped", "active_coils": 3, "pitch": 0.5})
    assert spring.status == "infeasible"
    with pytest.raises(AttributeError, match="infeasible"):
        _ = spring.rate
    with pytest.raises(springfe.InputError, match="no mesh"):
        spring.export("spring.vtu")


def test_solve_prints_one_flat_object_and_exports(command):
    clamped = [*WORDS[:-1], "active_coils=1", "mesh=coarse"]
    exports = [word for kind in ("vtu", "msh", "inp") for word in ("--export", f"coil.{kind}")]
    status, output, _ = command("solve", "helix", *clamped, "--json", *exports)
    found = json.loads(output)
    assert (status, found["status"], found["wire_diameter"]) == (0, "ok", 1)
    assert math.isclose(found["rate"], found["force"] / found["deflection"])
    assert all(Path(f"coil.{kind}").stat().st_size > 1000 for kind in ("vtu", "msh", "inp"))


def test_a_failed_solve_exits_1(toy, command):
    status, output, _ = command("solve", "toy", "size=1", "trick=raise")
    assert (status, "the toy broke" in output) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["solve", "helx"], "Did you mean 'helix'"),
        (["solve", "helix", *WORDS, "pitch=3"], "pitch is given twice"),
        (["solve", "helix", *WORDS, "GPa"], "not name=value"),
        (["solve", "helix", *WORDS, "model=x"], "no parameter 'model'"),
        (["solve", "helix", *WORDS, "force=2 mm"], "force"),
        (["solve", "helix", *WORDS, "--export", "coil.stl"], ".vtu"),
        (["solve", "helix", *WORDS, "--export", "nowhere/coil.vtu"], "no folder nowhere"),
        (["run", "helix_indx"], "Did you mean 'helix_index'"),
        (["run", "[bold]\x1b[2J.yaml"], "[bold] [2J.yaml"),
        (["run"], "Missing argument"),
        (["run", "."], "folder"),
        (["run", "helix_index", "--workers", "0"], "at least 1"),
        (["run", "helix_index", "--out", "mine.txt"], "is a file"),
        (["run", "helix_index", "--out", "mine.txt/run"], "Cannot write"),
        (["report", "nowhere"], "no run in nowhere"),
        (["list", "helics"], "Did you mean 'helix'"),
        (["new", "helix", "mine.txt"], "exists already"),
        (["new", "springs.yaml"], "springfe new MODEL FILE"),
        (["new", "helix_indx"], "Did you mean 'helix_index'"),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(command, arguments, told):
    Path("mine.txt").write_text("mine")
    status, _, error = command(*arguments)
    assert status == 2
    assert told in error
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("mine.txt", "mine")]


@pytest.mark.parametrize(
    ("topic", "told"),
    [
        ([], ["helix", "wire_diameter", "wahl", "music_wire", "helix_index"]),
        (["helix"], ["active_coils", "N/mm", "en13906"]),
        (["wahl"], ["0.615"]),
        (["parameters"], ["fillet_radius"]),
        (["formulas"], ["bergstraesser"]),
    ],
)
def test_list(command, topic, told):
    status, output, _ = command("list", *topic)
    assert status == 0
    assert [word for word in told if word not in output] == []


@pytest.mark.parametrize("source", ["helix", "springback_measured"])
def test_new_writes_a_study_that_can_run(command, source):
    assert command("new", source, "work/mine.yaml")[0] == 0
    status, output, _ = command("run", "work/mine.yaml", "--dry-run")
    assert (status, "to solve" in output) == (0, True)
    assert command("new", source)[1] == Path("work/mine.yaml").read_text(encoding="utf-8")


def test_schema_and_version(command):
    assert "parameters" in json.loads(command("schema")[1])["properties"]
    assert command("--version")[1] == f"springfe {springfe.__version__}\n"


def test_missing_system_libraries_give_the_command_to_install_them(start, here):
    (here / "broken").mkdir()
    (here / "broken/gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    (here / "broken/apt-get").touch(0o755)
    broken = dict.fromkeys(("PYTHONPATH", "PATH"), str(here / "broken"))
    process = start("-m", "springfe", "solve", "helix", *WORDS, env=os.environ | broken)
    output = process.communicate()[0]
    assert process.returncode == 1
    assert "apt-get install -y libgl1 libglu1-mesa" in output
    assert "Traceback" not in output


@pytest.mark.parametrize(
    ("arguments", "spared"),
    [
        (["--help"], {"numpy", "scipy", "pandas", "gmsh", "skfem", "dask", "matplotlib", "pint", "pydantic"}),
        (["solve", "helix", *WORDS], {"dask", "distributed", "matplotlib", "pandas", "typer"}),
    ],
)
def test_commands_load_only_what_they_need(start, here, arguments, spared):
    (here / "geometry.py").write_text("raise SystemExit('not this one')")
    process = start("-X", "importtime", "-m", "springfe", *arguments)
    loaded = {line.rpartition("|")[2].strip() for line in process.communicate()[0].splitlines()}
    assert process.returncode == 0
    assert "rich" in loaded
    assert not loaded & spared


SCRIPT = f"""
import asyncio

import geometry
from results import plots

import springfe

async def cell():  # a notebook's cells run inside an event loop
    return springfe.run({{"model": "helix", "parameters": {COIL!r}}}, progress=False)

print("the script starts")
run = asyncio.run(cell())
import fea, results.report, studies.mine

assert springfe.solve("helix", **{COIL!r}).rate == springfe.load(run.folder).table.rate[0]
import geometry as again

for module in (geometry, again, plots, results.report, fea, studies.mine):
    assert module.OWNER == "user"
try:
    springfe.solve("helix")
except springfe.InputError as error:
    print(run.report.exists(), type(error))
"""


def test_no_folder_of_ours_hides_a_users_that_has_no_init(start, here):
    names = ("geometry", "fea", "results", "studies")
    for name in names:
        (here / name).mkdir()
        (here / name / "mine.py").touch()
    (here / "script.py").write_text(
        "".join(f"from {name} import mine\n" for name in names) + "print('found')"
    )
    process = start("script.py", env=os.environ | {"PYTHONPATH": str(Path(springfe.__file__).parents[1])})
    assert process.communicate()[0] == "found\n"


def test_a_plain_script_beside_its_own_geometry_results_and_studies(start, here):
    """A module, a package, and folders with no __init__.py, of which one has a name of ours in it."""
    own = "geometry studies/__init__ studies/mine results/plots results/report fea"
    for name in own.split():
        (here / name).parent.mkdir(exist_ok=True)
        (here / f"{name}.py").write_text("OWNER = 'user'")
    (here / "script.py").write_text(SCRIPT)
    process = start("script.py", env=os.environ | {"PYTHONPATH": str(Path(springfe.__file__).parents[1])})
    assert process.communicate()[0] == "the script starts\nTrue <class 'springfe.InputError'>\n"
