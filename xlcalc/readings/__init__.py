"""Users' CSV, text and xlsx files as columns of numbers: read rightly, or refused."""

from xlcalc.readings.options import Options
from xlcalc.readings.records import Batch, Readings
from xlcalc.readings.series import read_series
from xlcalc.readings.source import Reader, read_file
from xlcalc.readings.specimens import read_specimens

__all__ = ["Batch", "Options", "Reader", "Readings", "read_file", "read_series", "read_specimens"]
