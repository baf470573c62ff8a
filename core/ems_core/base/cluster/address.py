"""The address of a Dask scheduler."""

import re

from ems_core.base.errors import InputError

_ADDRESS = re.compile(
    r"(?:(tcp|tls)://)?([\w.-]+|\[[0-9a-f:]+\]):([0-9]{1,5})/?", re.ASCII | re.IGNORECASE
)


def scheduler_address(text: object) -> str:
    """In full. Dask itself would guess at a missing host or port."""
    found = _ADDRESS.fullmatch(text.strip()) if isinstance(text, str) else None
    if not found or not 0 < int(found[3]) < 2**16:
        raise InputError(
            f'"{text}" is not the address of a scheduler. Write it as "dask scheduler" prints '
            "it, as in tcp://HOST:8786."
        )
    return f"{(found[1] or 'tcp').lower()}://{found[2]}:{found[3]}"
