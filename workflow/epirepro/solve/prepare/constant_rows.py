"""The rows of a run's constants, which are the values that stay fixed through one piece.

In order, they are the model's parameters, the mode of each switch, the piece's origin and the
population. All but the population are parameters of the smooth system.
"""

ORIGIN_ROW = -2
POPULATION_ROW = -1
PARAMETER_AND_MODE_ROWS = slice(None, ORIGIN_ROW)
SMOOTH_PARAMETER_ROWS = slice(None, POPULATION_ROW)
