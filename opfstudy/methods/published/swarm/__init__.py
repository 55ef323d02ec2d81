"""Particle swarm optimisation (AlRashidi 2007)."""
