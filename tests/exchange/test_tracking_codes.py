"""Beams go between aqwake's runs and Ocelot or Wake-T."""

import os

import numpy as np
import pytest
from aqwake_testing import SMALL_DECK

import aqwake
from aqwake.adapters.ocelot import from_ocelot, to_ocelot
from aqwake.adapters.wake_t import from_wake_t, to_wake_t

os.environ["NUMBA_DISABLE_JIT"] = "1"  # compiling would take longer than these few particles

COORDINATES = ("x", "y", "xi", "ux", "uy", "uz")
WITNESS = {"charge": "5 pC", "energy": "20 MeV", "energy_spread": "1 %", "chirp": "0.25 %/um"}
WITNESS |= {"sigma_x": "2 um", "sigma_y": "3 um", "emittance": "0.1 um", "alpha_x": 1, "x": "1 um"}
WITNESS |= {
    "sigma_xi": "3 um",
    "xi": "-90 um",
    "angle_y": "1 mrad",
    "particles": 1000,
    "test": True,
}


@pytest.fixture(scope="module")
def deck(tmp_path_factory):
    path = tmp_path_factory.mktemp("deck") / "deck.toml"
    path.write_text(SMALL_DECK, encoding="utf-8")
    return aqwake.Deck(
        path, {"model.geometry": "planar", "beam.witness": WITNESS, "output.at": [0]}
    )


@pytest.fixture(scope="module")
def first(deck, tmp_path_factory):
    return aqwake.run(deck, tmp_path_factory.mktemp("first"))


def drift(deck, particles, length, folder):
    """A run with no plasma and no driver."""
    changes = {"beam": None, "plasma.density": 0, "propagation.end": f"{length} m"}
    changes |= {"plasma.reference_density": "2e17 cm^-3", "propagation.ds": "100 um"}
    changes |= {"beam.witness.file": particles, "beam.witness.test": True}
    return aqwake.run(aqwake.Deck(deck, changes), folder)


def assert_same_moments(ours, theirs, tolerance=1e-6):
    a, b = (np.array([getattr(beam, name) for name in COORDINATES]) for beam in (ours, theirs))
    sizes = a.std(axis=1)
    assert np.abs((a.mean(axis=1) - b.mean(axis=1)) / sizes).max() < tolerance
    assert np.abs((np.cov(a) - np.cov(b)) / np.outer(sizes, sizes)).max() < tolerance
    assert theirs.weight.sum() == pytest.approx(ours.weight.sum(), rel=1e-9)


@pytest.mark.parametrize("there, back", [(to_ocelot, from_ocelot), (to_wake_t, from_wake_t)])
def test_the_round_trip_through_a_run_keeps_the_moments(deck, first, there, back, tmp_path):
    witness = first.particles("witness")
    returned = back(there(witness, xi="-90 um"), xi=-90e-6)
    assert_same_moments(witness, drift(deck, returned, 1e-4, tmp_path).particles("witness", 0))


def test_ocelot_measures_what_aqwake_did(first):
    import ocelot

    table = {name: column[-1] for name, column in first.table("beam_witness").items()}
    array = to_ocelot(first.particles("witness"), s="2 m")
    twiss = ocelot.get_envelope(array, auto_disp=False)
    assert array.s == 2 and pytest.approx(table["energy_MeV"], rel=1e-6) == array.E * 1e3
    assert array.total_charge * 1e12 == pytest.approx(5, rel=1e-6)
    assert array.tau().mean() * 1e6 == pytest.approx(-table["xi_um"], rel=1e-6)
    assert np.sqrt(twiss.yy) * 1e6 == pytest.approx(table["sigma_y_um"], rel=1e-6)
    spread = array.energies.std() / array.energies.mean()
    assert spread == pytest.approx(table["energy_spread"], rel=1e-6)
    emittance = np.sqrt(np.linalg.det(np.cov(array.x(), array.px(), bias=True)))
    emittance *= array.p0c / ocelot.m_e_GeV * 1e6
    assert emittance == pytest.approx(table["emittance_x_um"], rel=1e-6)


def test_ocelots_own_beam_loads_with_its_head_in_front(deck, tmp_path):
    import ocelot

    np.random.seed(1)
    array = ocelot.generate_parray(
        sigma_x=3e-6, sigma_tau=4e-6, chirp=0.01, charge=2e-12, nparticles=1000, energy=0.1
    )
    loaded = drift(deck, from_ocelot(array, xi="-60 um"), 1e-4, tmp_path).particles("witness", 0)
    order = np.argsort(loaded.id)
    assert loaded.xi[order] == pytest.approx(-60e-6 - array.tau(), rel=1e-9)
    assert loaded.energy.to("GeV")[order] == pytest.approx(array.energies, rel=1e-6)
    again = to_ocelot(loaded, xi="-60 um", energy="100 MeV")
    assert again.rparticles[:, order] == pytest.approx(array.rparticles, rel=1e-6, abs=1e-13)


def test_a_drift_in_ocelot_is_one_in_aqwake(deck, first, tmp_path):
    """The slow particles fall behind in both, which holds only with the right sign of τ."""
    import ocelot

    witness, length = first.particles("witness", s=0), 2e-3
    ours = drift(deck, witness, length, tmp_path).particles("witness")
    array = to_ocelot(witness)
    lattice = ocelot.MagneticLattice([ocelot.Drift(l=length)], method={"global": ocelot.SecondTM})
    ocelot.track(lattice, array, print_progress=False, calc_tws=False)
    theirs = from_ocelot(array, xi=-length * (array.E / array.p0c - 1))
    before = witness.xi[np.argsort(witness.id)]
    slips = [ours.xi[np.argsort(ours.id)] - before, theirs.xi[np.argsort(witness.id)] - before]
    assert slips[0].std() > 1e-8 and slips[1] == pytest.approx(slips[0], rel=0.01)
    assert_same_moments(ours, theirs, 1e-3)


def test_wake_t_measures_and_drifts_as_aqwake_does(deck, first, tmp_path):
    import wake_t
    from wake_t.diagnostics import analyze_bunch

    measured = analyze_bunch(to_wake_t(first.particles("witness")))
    table = {name: column[-1] for name, column in first.table("beam_witness").items()}
    assert measured["q_tot"] * 1e12 == pytest.approx(-5, rel=1e-6)
    assert measured["avg_ene"] * 0.51099895 == pytest.approx(table["energy_MeV"], rel=1e-6)
    assert measured["sigma_x"] * 1e6 == pytest.approx(table["sigma_x_um"], rel=1e-6)
    assert measured["sigma_z"] * 1e6 == pytest.approx(table["sigma_xi_um"], rel=1e-6)

    witness, length = first.particles("witness", s=0), 2e-3
    bunch = to_wake_t(witness, s="200 um", name="witness")
    wake_t.Drift(length).track(bunch)
    ours, theirs = drift(deck, witness, length, tmp_path).particles("witness"), from_wake_t(bunch)
    assert bunch.prop_distance == pytest.approx(2.2e-3) and np.array_equal(theirs.id, witness.id)
    for name in ("x", "y"):
        assert getattr(theirs, name).std() == pytest.approx(getattr(ours, name).std(), rel=2e-3)


def test_wake_t_keeps_the_species():
    protons = aqwake.Particles(
        x=[0, 1e-6], xi=-1e-5, uz=400, weight=7, charge=1.6e-19, mass=1.7e-27
    )
    back = from_wake_t(to_wake_t(protons))
    assert back.charge.tolist() == [1.6e-19] * 2 and back.mass.tolist() == [1.7e-27] * 2


def test_what_the_other_code_cannot_hold_is_refused():
    def beam(**changes):
        return aqwake.Particles(**{"x": [0, 1e-6], "xi": 0, "uz": 100, "weight": 1} | changes)

    too_slow = to_ocelot(beam())
    too_slow.p()[1] = -1
    for call, words in [
        (lambda: to_ocelot(beam(mass=1.67e-27)), "electrons or positrons"),
        (lambda: to_ocelot(beam(uz=[5, -5])), "1 particles have uz <= 0"),
        (lambda: to_ocelot(beam(), energy=1), "below mc²; give eV"),
        (lambda: to_ocelot(beam(), xi="3 GeV"), "xi: cannot convert"),
        (lambda: to_wake_t(beam(charge=[1.6e-19, -1.6e-19])), "differ in charge"),
        (lambda: from_ocelot(too_slow), "first number 1"),
    ]:
        with pytest.raises(aqwake.InputError, match=words):
            call()
