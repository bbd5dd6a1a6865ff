"""The process that runs one task of the pool.

The task arrives pickled on standard input, and messages leave pickled on standard output. The end of
standard input means "stop", so a task also stops when the server dies. This is not `multiprocessing`,
whose children would run Streamlit's main script again.
"""

import os
import pickle
import sys
import threading
import time
import traceback

from tcbb.errors import InputError

_ORPHAN_SECONDS = 60


def main() -> None:
    # The task's own printing must not land among the messages.
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    cancel, sending = threading.Event(), threading.Lock()

    def send(kind: str, value: object) -> None:
        message = pickle.dumps((kind, value))
        with sending:
            outbox.write(message)
            outbox.flush()

    try:
        task, args, kwargs = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_await_stop, args=(cancel,), daemon=True).start()
        send("result", task(*args, progress=lambda now: send("progress", now), cancel=cancel, **kwargs))
    except BrokenPipeError:
        os._exit(1)
    except InputError as error:
        send("error", str(error))
    except MemoryError:
        send("error", "The server ran out of memory. Try a smaller instance or cache.")
    except Exception:
        traceback.print_exc()
        send("error", "The run failed because of a fault in tcbb. The server's log has the details.")


def _await_stop(cancel: threading.Event) -> None:
    os.read(0, 1)
    cancel.set()
    time.sleep(_ORPHAN_SECONDS)
    os._exit(1)
