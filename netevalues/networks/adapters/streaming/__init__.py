"""Networks whose links do not fit in memory: chunks and Dask."""
