"""A solved point, written into the pandapower net that the study was read from."""
