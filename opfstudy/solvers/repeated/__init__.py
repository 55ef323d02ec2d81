"""Programs in which one compiled block stands many times: for each period, and for each outage."""
