"""`springfe solve` of one wire spring spends most of its time on imports, so it makes no needless one."""

import subprocess
import sys

import pytest

NEEDLESS = {
    *("dask", "distributed", "jinja2", "matplotlib", "meshio"),
    *("pandas", "pint", "pydantic", "ruamel", "skfem"),
    *("numpy.f2py", "numpy.testing"),
    *(f"scipy.{name}" for name in ("interpolate", "optimize", "sparse.linalg", "spatial", "special")),
}
WIRE = "material=music_wire wire_diameter=1 spring_index=8 mesh=coarse force=5"


@pytest.mark.parametrize("spring", ["compression pitch=3 active_coils=3", "extension body_coils=3"])
def test_what_one_linear_case_imports(spring):
    command = [sys.executable, "-X", "importtime", "-m", "springfe", "solve", *f"{spring} {WIRE}".split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "gmsh" in imported and "peak_mises" in done.stdout
    assert not imported & NEEDLESS
