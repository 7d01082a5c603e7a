"""Readings for the functions' examples."""

# Constructed to give the published minimum 563.38, mean 581.891 and s 10.873 (elongation, %).
ELONGATION = [563.38, 581.68, 585.73, 587.8, 590.865]
# Zakharov and Botsiura (2025), table 2 (% RH).
HUMIDITY = [26.13, 26.11, 26.12, 26.10, 26.14, 26.10, 26.11, 26.13, 26.14, 26.12]
