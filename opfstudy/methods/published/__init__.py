"""The methods of the publications: a particle swarm, two linear stages, and area by area."""
