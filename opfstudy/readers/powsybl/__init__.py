"""CGMES and UCTE files, which pypowsybl converts."""
