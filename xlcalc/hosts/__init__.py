"""The spreadsheet programs in which the functions work live, each generated from the catalogue."""
