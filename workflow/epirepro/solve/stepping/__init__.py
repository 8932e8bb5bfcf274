"""Taking runs from one smooth piece to the next, on either engine."""
