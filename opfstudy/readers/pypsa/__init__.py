"""PyPSA networks, as netCDF or as a folder of CSV files. PyPSA itself is not imported."""
