"""Reading the files that engineers have, and writing tables. Values come back as the file gives them."""

from striation.files.columns import Columns, ProfileData, read_columns, read_profile
from striation.files.load import LOAD_FORMATS, read_load
from striation.files.load_data import CountedRows, Exceedances, Signal
from striation.files.measurements import Measurements, Specimen, read_measurements
from striation.files.rates import RateData, read_rates
from striation.files.tabular.text import read_text
from striation.files.writing import write_atomically, write_table

__all__ = [
    "LOAD_FORMATS",
    "Columns",
    "CountedRows",
    "Exceedances",
    "Measurements",
    "ProfileData",
    "RateData",
    "Signal",
    "Specimen",
    "read_columns",
    "read_load",
    "read_measurements",
    "read_profile",
    "read_rates",
    "read_text",
    "write_atomically",
    "write_table",
]
