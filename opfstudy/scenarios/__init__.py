"""One folder for each question that a study can ask. `base` says what its files hold."""
