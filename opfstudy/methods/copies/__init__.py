"""Decisions that several copies of a problem share: outcomes of an uncertain future, and states after outages."""
