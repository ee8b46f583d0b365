"""Files of two particles in the tracking codes' formats, with the options that each format has."""

import io
import itertools
import struct

import h5py
import numpy as np

ELEGANT = {"x": "m", "xp": "", "y": "mm", "yp": "mrad", "t": "s", "p": "m$be$nc", "particleID": ""}
ROWS = np.array([[1e-6, 1e-4, 2e-3, 0.1, 1e-9, 2e3, 1], [-1e-6, 0, 0, -0.1, 1.1e-9, 1e3, 2]])


def sdds_files():
    header = '&description text="a \\"beam\\"" &end\n'
    header += "&parameter name=Step, type=long, fixed_value=1 &end\n"
    header += "&parameter name=Charge, units=C, type=double &end\n"
    header += "&parameter name=Label, type=string &end\n&array name=A, type=short &end\n"
    for name, unit in ELEGANT.items():
        header += f'&column name={name}, units="{unit}",\n type=double &end\n'
    rows = "".join(" ".join(map(str, row)) + "\n" for row in ROWS)
    for options, count in (("", "2\n"), ("no_row_counts=1", ""), ("lines_per_row=2", "2\n")):
        page = f'! page\n1e-10\n"a b"\n2\n3 4\n{count}{rows}\n'
        yield f"SDDS1\n{header}&data mode=ascii, {options} &end\n{page * 2}".encode()
    for (order, word), by_column in itertools.product((("<", "little"), (">", "big")), (0, 1)):
        start = f"SDDS3\n!# {word}-endian\n!# fixed-rowcount\n{header}"
        start += f"&data mode=binary, column_major_order={by_column} &end\n"
        page = struct.pack(order + "idi2sih", 2, 1e-10, 2, b"ab", 1, 3)
        page += (ROWS.T if by_column else ROWS).astype(order + "f8").tobytes()
        yield start.encode() + page * 2


def astra_files():
    text = """\
  0.0000E+00  0.0000E+00  5.0000E+00  0.0000E+00  0.0000E+00  1.0000E+09  1.6678E+01 -1.0E-03  1  5
  1.0000E-06 -2.0000E-06  3.0000E-06  1.0000E+05  1.0000-101 -1.0000E+06  1.0000E-03 -1.0E-03  1  3
 -1.0000E-06  2.0000E-06  0.0000E+00 -1.0000E+05  2.0000E+05  1.0000E+06 -1.0000E-03 -1.0E-03  2 -15
"""
    return [text.encode(), text.encode("utf-16"), text.replace(".", ",").encode()]


def gpt_files():
    names = "x y z G Bx By Bz m q nmacro ID"
    row = "1e-6 2e-6 0.5 200 1e-4 0 0.99998 9.109e-31 -1.602e-19 1e6 1"
    output = f"@logo GPT\ntime 1e-9\n{names}\n{row}\n{row}\n\n"
    output += f"position 0.5\n{names} t\n{row} 1e-9\n{row} 2e-9\n\ncputime 1.5\n"
    return [output.encode(), b"x y z GBx GBy GBz\n0 0 0 1 1 2000\n0 0 1e-6 0 1 2000\n"]


def npz_files():
    pair = np.array([1.0, 2.0])
    lcode = {"xi": -pair, "q_m": -pair, "q_norm": -pair.astype(">f4"), "id": np.arange(2)}
    for arrays in (
        {"rparticles": np.asfortranarray(ROWS.T[:6] * 1e-5), "q_array": pair * 1e-12, "E": 1.0},
        lcode | dict.fromkeys(("r", "p_z", "p_r", "M"), pair),
        lcode | dict.fromkeys(("x", "y", "ux", "uy", "uz"), pair),
    ):
        for save in (np.savez, np.savez_compressed):
            image = io.BytesIO()
            save(image, **arrays)
            yield image.getvalue()
        members = []
        for name, values in arrays.items():
            image = io.BytesIO()
            np.save(image, values)
            members.append(f"{name}.npy\n".encode() + image.getvalue())
        yield b"\n--\n".join(members)


def hdf5_image(root, group, attributes, records):
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        file.attrs.update({key: np.bytes_(text) for key, text in root.items()})
        species = file.create_group(group)
        species.attrs.update(attributes)
        for name, value in records.items():
            species.create_dataset(name, data=np.full(16, value), compression="lzf")
    return image.getvalue()


def openpmd_files():
    """BeamPhysics, and a variable-based monitor of ImpactX."""
    across = {"position/x": 1e-6, "position/y": 2e-6, "id": 1}
    bunch = across | {"position/z": 0.0, "time": 1e-9, "timeOffset": 1e-6, "weight": 1e-12}
    bunch |= {f"momentum/{axis}": 1e-19 for axis in "xyz"} | {"particleStatus": 1}
    kind = {"speciesType": np.bytes_("electron"), "totalCharge": 1e-10}
    yield hdf5_image({}, "particles/electron", kind, bunch)
    monitor = across | {"position/t": 1e-6, "weighting": 1e6}
    monitor |= {f"momentum/{axis}": 1e-3 for axis in "xyt"}
    reference = {"s_ref": 1, "t_ref": 1, "beta_gamma_ref": 2e3, "mass_ref": 9.109e-31}
    root = {"iterationEncoding": "variableBased", "particlesPath": "particles/"}
    yield hdf5_image(root, "data/particles/beam", reference | {"charge_ref": -1.602e-19}, monitor)
