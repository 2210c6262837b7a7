"""Saves one channel in HDF5, netCDF and MATLAB's containers, and prints how to read each file.

Entry (frame, antenna, user) is n + 1 - jn/4, where n = 100 * frame + 10 * antenna + user.
"""

import json
import os
import sys

import h5py
import hdf5storage
import netCDF4
import numpy as np
from scipy.io import netcdf_file, savemat

os.chdir(sys.argv[1])
frame, antenna, user = np.indices((4, 5, 3))
n = 100 * frame + 10 * antenna + user
H = n + 1 - 0.25j * n
parts = np.stack([H.real, H.imag], -1)
cases: dict[str, dict[str, object]] = {}
ORDER = {"axes": "frame,antenna,user"}


def case(name, **options):
    cases[name] = options
    return name


def record(first, second, code):
    values = np.empty(H.shape, [(first, code), (second, code)])
    for name in (first, second):
        values[name] = H.real if name[0] in "rR" else H.imag
    return values


LAST_PART = "frame,antenna,user,part"
np.save(case("half.npy", axes=LAST_PART), parts.astype("f2"))
np.save(case("half-big.npy", axes=LAST_PART), parts.astype(">f2"))
np.save(case("long.npy"), H.astype(np.clongdouble))
np.save(case("long-real.npy", real=True), H.real.astype(np.longdouble))
np.savez(case("pair.npz"), ImagH=H.imag, RealH=H.real, t=np.arange(4))
np.savez(case("named.npz", variable="i", imaginary="q"), i=H.real, q=H.imag)
columns = [(f"column_number_{i}", "f4") for i in range(4000)]
np.savez(case("crowded.npz"), log=np.zeros(1, columns), H=H)

cells = np.empty((1, 4), object)
cells[0] = list(H)
for packed in (False, True):
    savemat(case(f"cells-{packed}.mat"), {"channel": cells}, do_compression=packed)
    nested = {"run": {"note": "text", "link": {"fc": 2.6e9, "coeff": H}}}
    savemat(case(f"struct-{packed}.mat", **ORDER), nested, do_compression=packed)
beside = {"coeff": H, "setup": {"grid": n, "pilots": 2 * H}, "runs": cells}
savemat(case("beside.mat", variable="coeff", **ORDER), beside)
savemat(case("inside.mat", **ORDER), {"grid": n, "results": {"H": H}})
savemat(case("cell.mat", variable="channel{1}", frames=1), {"channel": cells})
savemat(case("pair.mat", variable="H_im", **ORDER), {"H_re": H.real, "H_im": H.imag, "G": n})
savemat(case("version4.mat", frames=1), {"note": "text", "H": H[0]}, format="4")
for name, content in (
    ("plain", {"H": H, "note": "text", "mask": n > 3}),
    ("single", {"h": H.astype("c8")}),
    ("struct", {"results": {"fc": 2.6e9, "H": H}}),
    ("cells", {"channel": cells}),
):
    hdf5storage.savemat(case(f"version73-{name}.mat", **ORDER), content)

for name, options in {
    "plain": {"data": H},
    "big": {"data": H.astype(">c8")},
    "long": {"data": H.astype(np.clongdouble)},
    "swapped": {"data": record("Imag", "Real", "f4")},
    "uneven": {"data": H, "chunks": (3, 2, 2), "compression": "gzip", "shuffle": True},
    "growing": {"data": H, "maxshape": (None, 5, 3)},
}.items():
    with h5py.File(case(f"{name}.h5"), "w") as file:
        file.create_dataset("csi", **options)
with h5py.File(case("checked.h5"), "w", libver="latest") as file:
    file.create_dataset("run/csi", data=H.astype("c8"), chunks=(2, 5, 3), fletcher32=True)
with h5py.File(case("half.h5", axes=LAST_PART), "w") as file:
    file["x"] = parts.astype("f2")
with h5py.File(case("groups.h5", variable="/run2/csi"), "w") as file:
    file["run1/csi"], file["run2/csi"] = 2 * H, H
with h5py.File(case("untidy.h5"), "w") as file:
    file["H"], file["names"] = H, ["a", "bc"]
    file["loop"], file["nowhere"] = h5py.SoftLink("/"), h5py.SoftLink("/gone")
    file.create_dataset("other", data=n, compression="lzf")
with h5py.File("circular.h5", "w") as file:
    file["a/csi"] = H
    file["a/a"] = file["a"]

AXES = ("cycle", "antenna", "user")
for version in (1, 2):
    with netcdf_file(case(f"classic-{version}.nc"), "w", version=version) as file:
        for name, size in zip(AXES, (None if version == 1 else 4, 5, 3), strict=True):
            file.createDimension(name, size)
        file.createVariable("time", "i2", AXES[:1])[:] = np.arange(4)
        file.createVariable("csi_real", "f8", AXES)[:] = H.real
        file.createVariable("csi_imag", "f4", AXES)[:] = H.imag
for form in ("NETCDF3_CLASSIC", "NETCDF4", "NETCDF3_64BIT_DATA"):
    for gap in (False, True):
        with netCDF4.Dataset(f"{form}{'-gap' * gap}.nc", "w", format=form) as file:
            for name, size in zip(AXES, (None, 5, 3), strict=True):
                file.createDimension(name, size)
            for name, values in (("re", H.real), ("im", H.imag)):
                variable = file.createVariable(name, "i2", AXES, fill_value=-32000)
                variable.scale_factor, variable.add_offset = 0.25, 10.0
                variable[:] = np.ma.masked_where(gap & (n == 312), values)
case("NETCDF3_CLASSIC.nc")
case("NETCDF4.nc")

with h5py.File("lzf.h5", "w") as file:
    file.create_dataset("H", data=H, compression="lzf")
with h5py.File("link.h5", "w") as file:
    file["H"] = h5py.ExternalLink(os.path.abspath("plain.h5"), "/csi")
with h5py.File("soft-link.h5", "w") as file:
    file["out"] = h5py.ExternalLink(os.path.abspath("plain.h5"), "/")
    file["H"] = h5py.SoftLink("/out/csi")
H.tofile("raw.bin")
with h5py.File("outside.h5", "w") as file:
    file.create_dataset("H", H.shape, H.dtype, external=[(os.path.abspath("raw.bin"), 0, H.nbytes)])
with h5py.File("virtual.h5", "w") as file:
    layout = h5py.VirtualLayout(H.shape, H.dtype)
    layout[:] = h5py.VirtualSource(os.path.abspath("plain.h5"), "csi", H.shape)
    file.create_virtual_dataset("H", layout)
with h5py.File("vast.h5", "w") as file:
    file.create_dataset("H", (10**7, 256, 32), "c8", chunks=(1, 256, 32))
with h5py.File("vast-chunk.h5", "w") as file:
    file.create_dataset("H", (2, 4, 4), "c8", chunks=(2**22, 4, 4), maxshape=(None, 4, 4))
with h5py.File("many.h5", "w") as file:
    for i in range(30):
        file[f"run{i}/csi"] = H
print(json.dumps(cases))
