"""Joints to other codes. Each module needs its code, and `import aqwake` imports none of them."""

import contextlib
from collections.abc import Iterator


@contextlib.contextmanager
def needs(module: str, extra: str, package: str) -> Iterator[None]:
    """Surrounds the import of another code, to say how it is installed."""
    try:
        yield
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != module:
            raise
        raise ModuleNotFoundError(
            f"this part of aqwake needs {package}; `pip install {package}` installs it, and so "
            f"does `pip install '.[{extra}]'` in aqwake's source folder",
            name=module,
        ) from None
