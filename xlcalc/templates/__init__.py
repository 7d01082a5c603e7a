"""A builder for each workbook, on one shared look; and filling them from data files."""
