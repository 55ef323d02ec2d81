"""pandapower nets, from its library, from files and from memory."""
