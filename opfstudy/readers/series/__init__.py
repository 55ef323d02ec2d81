"""Time series: tables with a row for each period, and a column for each element."""
