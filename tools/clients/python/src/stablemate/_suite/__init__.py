"""What `stablemate-suite` runs and writes."""
