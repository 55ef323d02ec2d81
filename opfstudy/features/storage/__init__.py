"""Batteries, pumped storage and reservoirs. A store is a unit whose output is limited by the energy that it holds."""
