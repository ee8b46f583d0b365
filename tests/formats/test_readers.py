"""Our files as the community's tools read them."""

import os
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries
from PIL import Image


def write_samples(kind, path, **options):
    program = Path(os.environ["AQWAKE_BIN_DIR"]) / "write_samples"
    return subprocess.run(
        [program, kind, path], capture_output=True, text=True, check=False, **options
    )


@pytest.fixture(scope="module", params=["cylindrical", "planar"])
def series(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    assert write_samples(request.param, folder).returncode == 0
    return folder


def test_validator_finds_no_error(series):
    assert sorted(path.name for path in series.iterdir()) == ["data_000000.h5", "data_000005.h5"]
    for path in series.iterdir():
        errors, _ = check_file(str(path))
        assert errors == 0


def test_viewer_places_fields(series):
    viewer = OpenPMDTimeSeries(str(series), backend="h5py")
    np.testing.assert_allclose(viewer.t * 299792458, [0, 50e-6])
    cylindrical = viewer.avail_geom == {"thetaMode"}
    for field, coord in [("E", "z"), ("rho", None)]:
        values, info = viewer.get_field(field, coord, iteration=5)
        x = np.abs(info.r) if cylindrical else info.x
        xi = info.z - 50e-6
        np.testing.assert_allclose(xi[[0, -1]], [-3.9e-6, 0], atol=1e-15)
        expected = 1e9 + (x[:, None] + 1000 * xi[None, :]) * 1e12
        np.testing.assert_allclose(values, expected, rtol=1e-6, atol=1)
    assert viewer.get_field("E", "x", iteration=5)[0].any()
    assert not viewer.get_field("E", "y", iteration=5)[0].any()


def test_viewer_reads_particles_and_empty_species(series):
    viewer = OpenPMDTimeSeries(str(series), backend="h5py")
    z, uz, w, ids = viewer.get_particle(["z", "uz", "w", "id"], "driver", iteration=5)
    np.testing.assert_allclose(z, [49e-6, 48e-6])
    np.testing.assert_allclose(uz, [100, 200])
    assert (list(w), list(ids)) == ([10, 20], [7, 8])
    for values in viewer.get_particle(["z", "uz", "birth_s"], "trapped", iteration=5):
        assert len(values) == 0


def test_full_disk_at_any_point_is_a_clean_failure(series, tmp_path):
    kind = "planar" if series.name.startswith("planar") else "cylindrical"
    size = (series / "data_000000.h5").stat().st_size
    for room in [*range(0, size, size // 25), size - 1]:

        def fill_disk(room=room):
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

        result = write_samples(kind, tmp_path, preexec_fn=fill_disk)
        assert result.returncode == 3, (room, result.stderr)
        assert result.stderr.count("\n") == 1
        assert "data_000000.h5" in result.stderr
        assert "disk space" in result.stderr
        assert not list(tmp_path.iterdir())


def test_figure_has_values_and_labels_where_they_belong(tmp_path):
    assert write_samples("figure", tmp_path / "figure.png").returncode == 0
    image = Image.open(tmp_path / "figure.png").convert("RGB")
    assert image.size == (2 * 720, 44 + 2 * 420)
    red, _, blue = np.asarray(image, dtype=int).transpose(2, 0, 1)
    corners = (red > blue)[np.ix_([150, 350], [200, 500])]
    assert corners.tolist() == [[False, True], [False, False]]
    x_label, margin = red[435:455, 300:400], red[:, :5]
    assert x_label.min() < 100
    assert margin.min() == 255
