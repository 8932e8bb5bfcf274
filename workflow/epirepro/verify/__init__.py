"""Verdicts, baselines and the gate. Only this layer reads documented values."""
