"""LibreOffice Calc: the extension, and the program as an engine and a PDF printer."""

from xlcalc.hosts.libreoffice.office import find_office

__all__ = ["find_office"]
