"""What the sparse solvers need around a call: their lock, the communicator, and the caller's functions."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from .errors import Error, InputError


class Communicator(Protocol):
    """An intracommunicator of mpi4py, such as `MPI.COMM_WORLD`."""

    def py2f(self) -> int: ...


def comm_handle(comm: Any) -> int | None:
    """Through Fortran's integer, so that the extension is built without mpi4py."""
    if comm is None:
        return None
    if not (hasattr(comm, "py2f") and hasattr(comm, "Is_inter") and comm) or comm.Is_inter():
        raise InputError(f"comm must be an intracommunicator of mpi4py, not {comm!r}")
    return int(comm.py2f())


class Turns:
    """MUMPS and Trilinos keep global state, so threads take turns at the sparse solvers."""

    def __init__(self) -> None:
        self._renew()
        self._discarded: list[object] = []
        # The thread that holds the lock does not exist in a forked child.
        os.register_at_fork(after_in_child=self._renew)

    def _renew(self) -> None:
        self._lock = threading.RLock()

    @contextmanager
    def taken(self) -> Iterator[None]:
        with self._lock:
            self._discarded.clear()
            yield

    def discard(self, owner: dict[str, Any], name: str) -> None:
        """Frees a handle under the lock. A finaliser must not wait, so if it is held the next call does."""
        self._discarded.append(owner.pop(name, None))
        if self._lock.acquire(blocking=False):
            try:
                self._discarded.clear()
            finally:
                self._lock.release()


TURNS = Turns()


class SparseCall:
    """An exception from one of the caller's functions comes out of the call as it is."""

    def __init__(self) -> None:
        self._raised: BaseException | None = None

    def callback(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def recording(*arguments: Any) -> Any:
            if self._raised is not None:
                raise self._raised
            try:
                return function(*arguments)
            except BaseException as error:
                self._raised = error
                raise

        return recording

    def __call__(self, function: Callable[[dict[str, Any]], Any], /, **arguments: Any) -> Any:
        try:
            with TURNS.taken():
                result = function(arguments)
            if self._raised is None:
                return result
        except Error:
            if self._raised is None:
                raise
        raise self._raised
