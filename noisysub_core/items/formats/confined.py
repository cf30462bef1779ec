"""Running unpacker.py on a file, so that a library that aborts ends only that process."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from ...errors import CollectionError
from . import unpacker

# Arrow's own allocator and NumPy's threads reserve more memory than the process may have.
_SETTINGS = {"ARROW_DEFAULT_MEMORY_POOL": "system", "OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"}
_KINDS = {".parquet": ("Parquet file", "pyarrow"), ".dta": ("Stata file", "pandas")}
_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError", b"bad_alloc", b"capacity overflow", b"limit exceeded")


class Unpacker(NamedTuple):
    requests: IO[bytes]
    replies: IO[bytes]

    def send(self, value: object) -> None:
        self.requests.write(json.dumps(value).encode() + b"\n")
        self.requests.flush()

    def receive(self) -> Any:
        line = self.replies.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        return json.loads(line)


@contextmanager
def unpacking(data: bytes, suffix: str, label: str) -> Iterator[Unpacker]:
    environment = os.environ | _SETTINGS | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        # Only when it is told the format, by the extension, does calamine say why it fails.
        path = Path(folder, f"table{suffix}")
        path.write_bytes(data)
        command, pipe = [sys.executable, "-P", unpacker.__file__, str(path)], subprocess.PIPE
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log, env=environment)
        assert process.stdin
        assert process.stdout
        try:
            yield Unpacker(process.stdin, process.stdout)
        except (EOFError, OSError):
            process.wait()
            log.seek(0)
            raise CollectionError(f"{label} {_cause(log.read(), suffix)}.") from None
        finally:
            process.kill()
            process.wait()
            process.stdout.close()
            with suppress(OSError):
                process.stdin.close()


def _cause(log: bytes, suffix: str) -> str:
    kind, package = _KINDS.get(suffix, ("workbook", "python-calamine"))
    if b"PasswordError" in log:
        return "has a password; save it again without one"
    if b"ModuleNotFoundError" in log:
        return f"can be read only with the package {package}"
    if any(sign in log for sign in _OUT_OF_MEMORY):
        counting = "" if suffix in _KINDS else ", counting the empty cells between a sheet's corners"
        return f"is larger than the limit once unpacked{counting}"
    return f"is damaged, or is not a {kind}"
