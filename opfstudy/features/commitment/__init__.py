"""Unit commitment: units that are turned on and off."""
