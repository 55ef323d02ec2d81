"""The weak and the strong buses, between which the candidates lie."""

from opfstudy.scenarios.loadability.figures import figures

__all__ = ["figures"]
