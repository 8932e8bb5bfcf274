"""Each kind of figure: from its entry in paper.yaml to a picture and its table."""
