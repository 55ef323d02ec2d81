"""The post-contingency limits of a DC SCOPF, written with LODFs on the base-case flows and outputs."""
