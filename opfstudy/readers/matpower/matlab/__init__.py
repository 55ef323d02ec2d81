"""The small part of MATLAB in which case files are written. It is evaluated here, and nothing is ever run."""
