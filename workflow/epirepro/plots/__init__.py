"""Drawing: numbers in, matplotlib figures out."""
