"""xlcalc's worksheet functions, for xlwings' "Import Functions" and for Python programs."""

from xlcalc.hosts.excel.stock_udfs import stock_udfs

globals().update(stock_udfs(__name__))
