"""The second-order cone (SOC) relaxation of the AC equations, as arrays."""
