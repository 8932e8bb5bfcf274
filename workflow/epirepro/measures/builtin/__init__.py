"""The measures, by subject. Every module here is loaded, so a new one needs no listing."""
