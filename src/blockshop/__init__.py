"""Shortest collision-free multicast schedules for optical star networks.

| To | Call | With | And get |
|---|---|---|---|
| Plan a network | `plan` | `Traffic`, from `read_traffic` or of `Packet` or `Stream` objects | A `Plan` |
| Schedule jobs | `solve` | An `Instance`, from `read`, `generate` or of `Job` objects | A `Result` |
| Check a schedule | `verify` | An `Instance` and a `Schedule` | Each `Violation` |
| Study a live network | `simulate` | A load and a policy | A `Study` |

`write` saves any of these. Input that cannot be used raises `InputError`.
"""

import lazy_loader

__version__ = "0.1.0"

# `__init__.pyi` lists the names. They load on first use, so that `import blockshop` and `--help` cost almost nothing.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
