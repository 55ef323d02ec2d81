def require_memory(*a: object) -> None:
    pass
