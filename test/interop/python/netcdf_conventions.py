"""Writes a netCDF variable for each way to mark signs and missing values, and prints them.

A missing value is null. netCDF4 gives the values, except where a case states its own.
"""

import json
import os
import sys
from typing import Any

import netCDF4
import numpy as np

os.chdir(sys.argv[1])
CLASSIC = ["i1", "i2", "i4", "f4", "f8"]
SCALED = {"scale_factor": 0.5, "add_offset": -3.0}
UNSIGNED = {"_Unsigned": "true"}
FORMS = ["NETCDF4", "NETCDF4_CLASSIC", "NETCDF3_CLASSIC"]
files = {form: netCDF4.Dataset(form, "w", format=form) for form in FORMS}
found: dict[str, dict[str, Any]] = {form: {} for form in FORMS}


def write(name: str, kind: str, values: list, attributes: dict, right: Any = None) -> None:
    """The variable has one more entry than `values`, which is never written."""
    name = f"{name}-{kind}"
    for form in FORMS if kind in CLASSIC else FORMS[:1]:
        axis = files[form].createDimension(f"along-{name}", len(values) + 1)
        fill = attributes.get("_FillValue")
        variable = files[form].createVariable(name, kind, (axis,), fill_value=fill)
        variable.setncatts({k: v for k, v in attributes.items() if k != "_FillValue"})
        variable.set_auto_maskandscale(False)
        variable[: len(values)] = np.array(values, kind)
        found[form][name] = right


for kind in [*CLASSIC, "u1", "u2", "u4", "i8", "u8"]:
    own = np.dtype(kind).type
    values = [0, 1, 2, 50, 99, 100, 101] + [-1, -100, -101, -128] * (kind[0] != "u")
    low = own(1 if kind[0] == "u" else -100)
    fill = {"_FillValue": own(99 if kind[0] == "u" else -128)}
    if kind[1] != "1":
        write("default", kind, values, {})
        write("default-scaled", kind, values, SCALED)
        write("default-and-missing", kind, values, {"missing_value": own(2)})
    for name, attributes in {
        "fill": {},
        "missing": {"missing_value": np.array([low, 50], kind)},
        "range": {"valid_range": np.array([low, 100], kind)},
        "min": {"valid_min": low},
        "max": {"valid_max": own(100)},
        "min-max": {"valid_min": low, "valid_max": own(100)},
    }.items():
        write(name, kind, values, {**fill, **attributes})
        write(f"{name}-scaled", kind, values, {**fill, **attributes, **SCALED})

for kind in ["i1", "i2", "i4"]:
    own = np.dtype(kind).type
    values = [0, 1, 100, -100, -3, -2, -1]
    marked = {**UNSIGNED, "_FillValue": own(-1)}
    write("unsigned", kind, values, {**UNSIGNED, **SCALED})
    write("unsigned-fill", kind, values, {**marked, **SCALED})
    write("unsigned-capital", kind, values, {**marked, "_Unsigned": "True"})
    write("unsigned-missing", kind, values, {**marked, "missing_value": own(-2)})
    write("unsigned-range", kind, values, {**marked, "valid_range": np.array([1, -3], kind)})
    write("signed", kind, values, {**marked, "_Unsigned": "false"})

write("every-byte", "i1", [-128, 127], {})
write("every-byte", "u1", [0, 254], {})
write("nan-fill", "f4", [1, np.nan], {"_FillValue": np.float32("nan")})

# The user guide lets a wider range make bytes unsigned.
write("wide-range", "i1", [1, -56, -1], {"valid_range": np.int16([0, 250])}, [1, 200, None, 129])
# netCDF4 ignores an attribute that has more digits than its variable.
write("double-missing", "f4", [1, -999.9], {"missing_value": -999.9}, [1, None, None])
write("double-max", "f4", [0.1, 0.2], {"valid_max": 0.1}, [float(np.float32(0.1)), None, None])

for name, kind, attributes, message in [
    ("text-scale", "i2", {"scale_factor": "0.5"}, 'scale_factor is "0.5", and must be a number'),
    ("text-missing", "i2", {"missing_value": "-9"}, 'missing_value is "-9", and must be a number'),
    ("two-scales", "i2", {"scale_factor": [1.0, 2.0]}, "scale_factor is a list of 2"),
    ("half-range", "i2", {"valid_range": np.int16(5)}, "is 5, and must be two numbers"),
    ("empty-range", "i2", {"valid_range": np.int16([5, 1])}, "5 to 1, which holds no number"),
    ("scaled-range", "i2", {**SCALED, "valid_max": 1.5}, "before or after scaling"),
    ("two-signs", "u2", {"_Unsigned": "false"}, "and the type is unsigned"),
]:
    write(name, kind, [1], attributes, message)

for form, cases in found.items():
    files[form].close()
    with netCDF4.Dataset(form) as file:
        for name, right in cases.items():
            cases[name] = right or file[name][:].astype(float).tolist()
print(json.dumps(found))
