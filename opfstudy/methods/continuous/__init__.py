"""Problems with no discrete choice: direct solves, starting points, compiled models and lazy limits."""
