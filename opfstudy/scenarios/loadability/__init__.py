"""`loadability`: the maximum loadability point, and the weak and the strong buses."""
