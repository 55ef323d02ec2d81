"""Terms of the model that no user can write. A scenario or a method adds them to the problems that it solves."""
