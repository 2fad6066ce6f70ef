"""Channels that are given as forces, turned into the stresses that they cause in a part."""

from collections.abc import Mapping

import numpy as np

from striation.core.arrays import PerSample
from striation.errors import InputError
from striation.loading import loads
from striation.loading.channels import Channels, force_kinds, in_base_units
from striation.loading.loads import Load
from striation.loading.missions import FlightMix, Mission
from striation.loading.spectra import Spectrum

Areas = Mapping[str, PerSample | None]  # in m^2, for each channel that a force can stand for; None if not known


def in_stresses(load: Load, areas: Areas) -> Load:
    """The load with a stress in place of each force among its channels. Any other load is returned as it is."""
    tables = getattr(load, "missions", (load,))
    forces = {
        kind for table in tables if (channels := getattr(table, "channels", None)) for kind in force_kinds(channels)
    }
    if not forces:
        return load
    assert isinstance(load, Spectrum | FlightMix)
    known = {kind: _area(kind, areas) for kind in sorted(forces)}
    converted = loads.describe(load).remembered(("in stresses", *known.items()), lambda: _converted(load, known))
    return converted.model_copy(update={"scale": load.scale})  # which a study may be varying


def _area(kind: str, areas: Areas) -> float:
    key = f"load.channels.{kind}"
    if kind not in areas:
        raise InputError(f"{key}: is a force, but this part has no area for it to act on; give it as a stress")
    area = areas[kind]
    if area is None:
        raise InputError(f"{key}: a force needs the part's whole section; give geometry.thickness and the other sizes")
    if np.ndim(area):
        raise InputError(f"{key}: is a force, so a study cannot vary the sizes that turn it into a stress")
    return float(area)


def _converted(load: Spectrum | FlightMix, areas: Mapping[str, float]) -> Load:
    if isinstance(load, Spectrum):
        assert load.channels is not None
        return Spectrum(channels=_channels_in_stresses(load.channels, areas))
    missions = [_mission_in_stresses(mission, areas) for mission in load.missions]
    return FlightMix(missions=tuple(missions), order=load.order, seed=load.seed)


def _mission_in_stresses(mission: Mission, areas: Mapping[str, float]) -> Mission:
    assert mission.channels is not None
    return mission.model_copy(update={"channels": _channels_in_stresses(mission.channels, areas)})


def _channels_in_stresses(channels: Channels, areas: Mapping[str, float]) -> Channels:
    values = in_base_units(channels)
    for kind in force_kinds(channels):
        values[kind] = values[kind] / areas[kind]
    return Channels.model_validate(values)
