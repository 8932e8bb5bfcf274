"""Files, numbers, errors and settings: what every other layer stands on."""
