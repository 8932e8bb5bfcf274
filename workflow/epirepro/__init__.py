"""Rebuild and check papers on compartmental epidemic models."""
