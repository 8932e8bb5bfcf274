"""The formulas of a model file: parsed, evaluated, differentiated and printed."""
