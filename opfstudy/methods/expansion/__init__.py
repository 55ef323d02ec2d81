"""Which candidate circuits to build."""
