"""Uses every name of the Python package of version 0.1.0. Do not change it to make a test pass."""

import warnings

import numpy as np

import aqwake

warnings.simplefilter("ignore", aqwake.RunWarning)
assert aqwake.__version__ and (aqwake.INPUTS / "paper/density_ramp.toml").exists()
assert issubclass(aqwake.RunError, Exception)

density = aqwake.profile([0, 60], [1.5e17, 2e17], units=("um", "cm^-3"))
deck = aqwake.Deck(
    source="deck.toml", changes={"propagation.end": "60 um", "plasma.density": density}
)
deck = aqwake.Deck(deck, {"output.at": ["20 um"]})
report = aqwake.check(deck=deck)
assert report == aqwake.Report(report.text, 4, report.warnings) and "k_p" in str(report)

seen = []
options = {"threads": 1, "resume": False, "overwrite": True, "verbose": False}
result = aqwake.run(deck=deck, folder="run", on_step=seen.append, **options)
step = seen[-1]
assert isinstance(step, aqwake.Step) and (step.index, step.steps) == (3, 4)
assert np.isclose(step.s, 60e-6) and np.isclose(step.density, 2e23) and len(step.xi) == len(step.ez)

assert aqwake.Result(folder="run").folder == result.folder
assert result.status == result.summary["status"] == "done" and isinstance(result.warnings, list)
assert (result.beams, result.lasers, len(result.outputs)) == (["driver"], [], 2)
xi, ez = result.axis_ez(s="20 um")
assert (xi.unit, ez.to(unit="V/m").unit, result.output_index(s="20 um")) == ("um", "V/m", 0)
assert aqwake.Quantity(values=[1], unit="mm").to("um")[0] == 1000

table = result.table(name="beam_driver")
aqwake.Table(columns=dict(table)).write(path="copy.csv")
assert np.isclose(
    aqwake.Table.read(path=result.folder.parent / "copy.csv")["energy_MeV"][0], 1022, 1e-3
)
mesh = result.field(name="Ez", s=None)
assert isinstance(mesh, aqwake.Mesh) and "Ez" in result.field_names(s=None)
assert mesh.values.shape == (len(mesh.x), len(mesh.xi))

beam = result.particles(beam="driver", s=None)
assert (
    isinstance(beam, aqwake.Particles) and len(beam) == len(beam.gamma) == len(beam.energy) == 4000
)
names = ("x", "y", "xi", "ux", "uy", "uz", "weight")
again = aqwake.Particles(**{name: getattr(beam, name) for name in names})
assert aqwake.check({"plasma.density": "2e17 cm^-3", "beam.again.file": again}).steps == 1

aqwake.plot.wake(result=result, field="Ez", s=None).savefig("wake.png")
aqwake.plot.phase_space(result, "driver")
aqwake.plot.evolution(result, "driver")
aqwake.plot.compare(aqsa=result, qsa="run", s=None)
aqwake.plot.movie(result, "wake.gif")

grid = {"beam.driver.gamma": [1000, 2000]}
rows = aqwake.scan(
    deck=deck, grid=grid, folder="scan", measure=lambda _: {"one": 1}, workers=1, threads=1
)
assert {"folder", "status", "messages", "one", "driver.energy_MeV", *grid} <= set(rows)
try:
    aqwake.check(aqwake.Deck(deck, {"grid.dz": 1}))
except aqwake.InputError:
    print("all is there")
