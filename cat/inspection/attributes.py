"""What an object holds."""


def attributes(value: object) -> dict[str, object]:
    """Its attributes by name, those in slots included."""
    state = object.__getstate__(value)
    tables = state if isinstance(state, tuple) else [state]
    return {name: x for table in tables if isinstance(table, dict) for name, x in table.items()}
