"""The kinds of load. A load table has no `type`: its keys tell."""

from collections.abc import Mapping

from striation.errors import nearest
from striation.fields import KeyProblem
from striation.loading.loads import ConstantAmplitude
from striation.loading.missions import FlightMix
from striation.loading.spectra import Spectrum
from striation.model import Model

LOADS: dict[type[Model], str] = {
    ConstantAmplitude: "a constant amplitude",
    Spectrum: "a spectrum",
    FlightMix: "a flight mix",
}


def kind_of_load(keys: Mapping[str, object]) -> type[Model]:
    known = {key: kind for kind in (FlightMix, Spectrum, ConstantAmplitude) for key in kind.model_fields}
    if unknown := keys.keys() - known.keys():
        raise KeyProblem(min(unknown), f"unknown key; {nearest(min(unknown), known)}")
    telling = keys.keys() & {"missions"} or keys.keys() & {"max", "min", "ratio"}
    kind = known[min(telling)] if telling else Spectrum
    if clash := keys.keys() - kind.model_fields.keys():
        if min(clash) == "channels" and kind is FlightMix:
            raise KeyProblem("channels", "with missions, each mission gives its own channels beside its file")
        if not telling:
            raise KeyProblem(min(clash), "has no meaning without missions")
        text = f"belongs to {LOADS[known[min(clash)]]}, but {min(telling)} to {LOADS[kind]}; give one"
        raise KeyProblem(min(clash), text)
    return kind
