"""`contingency`: N-1 analysis by redispatch or by power flow, and the security-constrained OPF (SCOPF)."""
