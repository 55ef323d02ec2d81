"""Any solver that Pyomo finds on the user's machine."""
