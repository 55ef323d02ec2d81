"""A publication's own tables and figures, with what it prints beside what we compute."""
