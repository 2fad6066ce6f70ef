"""Arrays that carry a unit, which NumPy would silently drop. Pint's are known best; no library is imported."""

from typing import Any


def _quantity(values: Any) -> Any:
    """The pint quantity that `values` is or wraps, as a Series of pint-pandas and an xarray can; else None."""
    if hasattr(values, "dtype") and hasattr(values.dtype, "units"):
        values = values.array.quantity
    elif hasattr(values, "dims"):
        values = values.data
    return values if hasattr(values, "magnitude") and hasattr(values, "units") else None


def unit_of(values: Any) -> str | None:
    """The unit as text, which is empty for a pure number; None if `values` carries none."""
    if (quantity := _quantity(values)) is not None:
        return "" if quantity.unitless or f"{quantity.units:~}" == "%" else f"{quantity.units:~D}"
    if hasattr(values, "attrs"):  # pandas and xarray, whose columns would pass for attributes below
        unit = values.attrs.get("units") or values.attrs.get("unit")
        return unit if isinstance(unit, str) else None
    unit = getattr(values, "unit", None) or getattr(values, "units", None)  # astropy and unyt
    return str(unit) if unit is not None and hasattr(values, "value") else None


def magnitude_of(values: Any) -> Any:
    """The bare numbers, in the unit that `unit_of` gives."""
    if (quantity := _quantity(values)) is not None:
        return quantity.m_as("") if unit_of(quantity) == "" else quantity.magnitude
    return values.value if unit_of(values) is not None and not hasattr(values, "attrs") else values
