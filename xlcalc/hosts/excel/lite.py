"""The plug-in that xlwings Lite finds through the entry point group `xlwings_lite`."""

from xlcalc.hosts.excel.exposure import exposed

# As text, an error cell is refused by the cell rules; otherwise it would arrive as a blank.
globals().update(exposed(__name__, lambda function: function.call, ndim=2, err_to_str=True))
