"""Listen on this machine alone."""

import secrets
import socket

import uvicorn

from floorshift.editor.web.routes import application
from floorshift.editor.work.editor import Editor
from floorshift.layout import InputError

_LOOPBACK = "127.0.0.1"


class Server:
    """It listens as soon as it is made, so `address` can be opened at once. Port 0 is any free one."""

    def __init__(self, editor: Editor, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((_LOOPBACK, port))
        except (OSError, OverflowError) as error:
            reason = str(getattr(error, "strerror", None) or error).partition(" (")[0]
            raise InputError(
                f"Port {port} cannot be used ({reason}). Name another, or leave out --port."
            ) from None
        # Otherwise each reply's body waits some 40 ms for its heading to be acknowledged.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{_LOOPBACK}:{port}/{token}/"
        settings = uvicorn.Config(
            application(editor, port, token),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        self._server = uvicorn.Server(settings)

    def run(self) -> None:
        """Answer until Ctrl-C, or `stop`."""
        self._server.run([self._socket])

    def stop(self) -> None:
        """From another thread."""
        self._server.should_exit = True

    def close(self) -> None:
        """Give up the port."""
        self._socket.close()
