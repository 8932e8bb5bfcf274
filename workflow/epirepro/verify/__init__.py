"""The judge: a verdict on each claim. Only this layer reads documented values."""
