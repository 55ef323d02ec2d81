"""Tables from CSV, Excel and Parquet files, and from data frames."""
