"""Statements about all the inputs in a box: sampled, attacked, and refuted with a witness."""
