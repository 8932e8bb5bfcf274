"""From a figure's entry in paper.yaml to its picture and its table."""
