"""Units that are turned on and off."""
