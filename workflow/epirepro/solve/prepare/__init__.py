"""What is worked out from the equations before any run: coordinates, switches and step bounds."""
