"""The proximal terms of ADMM, which penalise the distance of an area's border values from their targets."""
