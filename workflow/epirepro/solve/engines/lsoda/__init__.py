"""The `scipy` engine: LSODA, one run at a time."""
