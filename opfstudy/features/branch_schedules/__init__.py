"""Dated outages of branches, and ratings that change by period."""
