"""Columns that state a unit, as those of astropy and pint do."""

from typing import Any

import numpy as np

from ._series import library_of

_ANGLES = ("angle", "start", "end")
_PIXELS = ("", "dimensionless", "pix", "pixel")


def unit_of(value: Any) -> Any:
    """Return the unit of a column or a number, or None. In a list, the first item tells it."""
    if isinstance(value, list | tuple):
        return unit_of(value[0]) if value else None
    if library_of(value) in ("builtins", "numpy", "pandas", "polars", "pyarrow"):
        return None
    unit = getattr(value, "unit", None) or getattr(value, "units", None)
    return None if isinstance(unit, str) or str(unit) in ("", "dimensionless") else unit


def in_unit(name: str, value: Any, unit: Any) -> Any:
    """Return plain numbers in a unit. A column that states none is taken to be in it."""
    if unit_of(value) is None:
        return value
    if isinstance(value, list | tuple):
        return [in_unit(name, item, unit) for item in value]
    try:
        numbers = value.m_as(unit) if hasattr(value, "m_as") else value.to(unit).value
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is in {unit_of(value)}, which is not {unit}: {error}") from None
    mask = getattr(value, "mask", False)
    return np.where(mask, np.nan, np.asarray(numbers)) if np.any(mask) else np.asarray(numbers)


def without_units(
    arguments: dict[str, Any], radii: tuple[str, str], in_data: tuple[bool, bool]
) -> dict[str, Any]:
    """Return arguments as plain numbers, with angles in degrees and lengths in one unit.

    `in_data` says whether the centres and the radii are in the data's own units, and not pixels.
    """
    units = {
        name: unit for name, value in arguments.items() if (unit := unit_of(value)) is not None
    }
    if not units:
        return arguments
    # Radii in data units take the unit of x, and so does y unless it measures something else.
    free = ("x", "y", *radii) if all(in_data) else ("x", "y") if in_data[0] else ()
    shared = next((units[name] for name in free if name in units), None)
    plain = dict(arguments)
    for name, unit in units.items():
        if name in _ANGLES:
            unit = "deg"
        elif name not in free and str(unit) not in _PIXELS:
            raise ValueError(
                f"{name} is in {unit}, but is drawn in pixels; convert it, or give an extent"
            )
        elif name in radii or (name == "y" and all(in_data) and _converts(unit, shared)):
            unit = shared if name in free else unit
        plain[name] = in_unit(name, arguments[name], unit)
    return plain


def _converts(unit: Any, other: Any) -> bool:
    check = getattr(unit, "is_equivalent", None) or unit.is_compatible_with
    return bool(check(other))
