"""Files of arrays as tables: NumPy's .npy and .npz, MATLAB's .mat, and National Instruments' .tdms."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from striation.errors import InputError, import_extra
from striation.files.tabular.archives import refuse_beyond_limit
from striation.files.tabular.headings import Heading, heading_of, parse_heading
from striation.files.tabular.table import ArrayTable, find_named
from striation.files.tabular.text import unless_damaged

Column = tuple[Heading, np.ndarray]


_DAMAGED = "file of plain numbers, or is damaged or cut short"


def read_numpy(label: str, data: bytes) -> ArrayTable:
    with unless_damaged(f"{label}: is not a NumPy {_DAMAGED}"):
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                refuse_beyond_limit(label, sum(member.file_size for member in archive.infolist()))
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        return _of_variables(label, {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded))


def read_mat(label: str, data: bytes) -> ArrayTable:
    if data.startswith(b"MATLAB 7.3"):
        return _read_mat_hdf5(label, data)
    from scipy.io import loadmat

    with unless_damaged(f"{label}: is not a MATLAB {_DAMAGED}"):
        variables = loadmat(io.BytesIO(data), simplify_cells=True)
        return _of_variables(label, {name: value for name, value in variables.items() if not name.startswith("__")})


def _read_mat_hdf5(label: str, data: bytes) -> ArrayTable:
    """MATLAB 7.3, which is HDF5."""
    h5py = import_extra("h5py", "mat")
    with unless_damaged(f"{label}: is not a MATLAB {_DAMAGED}"), h5py.File(io.BytesIO(data), "r") as file:
        datasets: dict[str, Any] = {}
        file.visititems(lambda name, item: datasets.update({name: item} if isinstance(item, h5py.Dataset) else {}))
        # "#refs#" holds the contents of cell arrays and objects. Data in other files is never followed.
        datasets = {name: each for name, each in datasets.items() if not name.startswith("#")}
        if any(each.external or each.is_virtual for each in datasets.values()):
            raise InputError(f"{label}: keeps its numbers in other files; save them with -v7")
        refuse_beyond_limit(label, sum(each.nbytes for each in datasets.values()))
        kept = {name: each for name, each in datasets.items() if not each.attrs.get("MATLAB_empty")}
        return _of_variables(label, {name.replace("/", "."): _matlab_value(each) for name, each in kept.items()})


def _matlab_value(dataset: Any) -> object:
    values = np.asarray(dataset[()]).T  # MATLAB writes column by column
    kind = np.asarray(dataset.attrs.get("MATLAB_class", "double")).astype(str).item()
    if kind == "char":
        return "".join(map(chr, values.ravel()))
    if kind in ("double", "single") or "int" in kind:
        return values if values.dtype.names is None else values["real"] + 1j * values["imag"]
    return np.empty(0)  # a table, a date or another object is stored as numbers that only refer to it


def read_tdms(label: str, data: bytes, group: str | int | None) -> ArrayTable:
    """The channels of one group, scaled as the file says."""
    nptdms = import_extra("nptdms", "tdms")
    with unless_damaged(f"{label}: is not a TDMS {_DAMAGED}"):
        file = nptdms.TdmsFile.read(io.BytesIO(data))
        if file.file_status.incomplete_final_segment:
            raise InputError(f"{label}: this TDMS file is cut short")
        groups = {each.name: channels for each in file.groups() if (channels := list(filter(len, each.channels())))}
        if not groups:
            raise InputError(f"{label}: this TDMS file holds no data")
        name = _chosen_group(label, list(groups), group)
        columns = [(_channel_heading(each, [file[name].properties, file.properties]), each[:]) for each in groups[name]]
    return _table(f"{label}, group '{name}'", columns, [])


def _channel_heading(channel: Any, inherited: list[Mapping[str, object]]) -> Heading:
    """The stated unit is that of the scaled values. Where npTDMS cannot scale them, it gives the raw ones."""
    from nptdms.scaling import get_scaling

    name, unit = channel.name, str(channel.properties.get("unit_string", "")).strip()
    for properties in [channel.properties, *inherited]:
        scales = [str(value) for key, value in properties.items() if key.endswith("_Scale_Type")]
        is_raw = scales and properties.get("NI_Scaling_Status", "unscaled") != "scaled"
        if is_raw and get_scaling(channel.properties, *inherited) is None:
            return Heading(name, name, f"raw values, whose scale {', '.join(scales)} cannot be applied")
    return heading_of(name, name, unit) if unit else parse_heading(name)


def _chosen_group(label: str, names: list[str], group: str | int | None) -> str:
    if group is None and len(names) > 1:
        raise InputError(f"{label}: several groups hold data; choose one with `sheet`: {', '.join(map(repr, names))}")
    return names[0 if group is None else find_named(label, "group", names, group)]


def _flattened(variables: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and value.dtype.names:
            yield from ((field, np.atleast_1d(value[field])) for field in value.dtype.names)
        else:
            yield prefix + name, np.squeeze(np.asarray(value, dtype=object if isinstance(value, list) else None))


def _of_variables(label: str, variables: Mapping[str, object]) -> ArrayTable:
    """Each vector is a column, and a matrix several, along its longer side. Single values become remarks."""
    columns: list[Column] = []
    remarks = []
    for name, array in _flattened(variables):
        if array.ndim > 2:
            raise InputError(
                f"{label}: the array {name and repr(name) + ' '}has {array.ndim} dimensions; save one or two"
            )
        if array.ndim == 0:
            remarks.append(f"{name} = {array}")
        elif array.ndim == 1 and array.size:
            columns.append((parse_heading(name), array))
        elif array.size:
            sides = array.T if array.shape[0] >= array.shape[1] else array
            columns += [(parse_heading(name and f"{name} {n}"), side) for n, side in enumerate(sides, 1)]
    return _table(label, columns, remarks)


def _table(label: str, columns: list[Column], remarks: list[str]) -> ArrayTable:
    numeric = [values.dtype.kind in "iuf" for _, values in columns]
    if not any(numeric):
        raise InputError(f"{label}: holds no array of real numbers")
    headings = [heading for heading, _ in columns] if any(heading.text for heading, _ in columns) else []
    return ArrayTable(label, len(columns), headings, remarks, fetch=lambda column: columns[column][1], numeric=numeric)
