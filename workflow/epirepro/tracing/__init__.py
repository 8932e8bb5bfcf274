"""Curves read from printed plots, in a PDF or an image. It knows nothing of models."""
