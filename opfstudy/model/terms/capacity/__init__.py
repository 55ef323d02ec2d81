"""Hosting capacity and total transfer capability (TTC): one power that the network must carry in every period."""
