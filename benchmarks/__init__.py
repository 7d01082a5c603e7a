"""Measurements of speed, memory and agreement with Excel. They are never part of a test run."""
