"""The `xlcalc` command."""
