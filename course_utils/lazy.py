"""Package exports that are imported on first use, so that `course --help` starts at once."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_exports(
    package: str, homes: dict[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a package's `__getattr__` and `__dir__`; `homes` maps each name to its submodule."""

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    def names() -> list[str]:
        return sorted({*vars(sys.modules[package]), *homes})

    return get, names


def skip_slow_schema_formats() -> None:
    """Call before importing otter or nbformat, which load jsonschema.

    If `rfc3987_syntax` is installed, jsonschema spends about 2 s compiling its grammar for IRIs.
    No notebook schema has one, and jsonschema does without a module that is marked as absent.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
