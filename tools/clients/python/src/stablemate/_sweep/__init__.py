"""`stablemate experiment` on a Dask cluster."""
