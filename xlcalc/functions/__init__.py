"""The catalogue of worksheet functions, and the cell rules that they share."""
