"""What a reviewer reads: the report, the findings and the provenance."""
