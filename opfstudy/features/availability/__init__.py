"""What wind, sun and water let a unit give in each period. What it does not give of that is curtailed."""
