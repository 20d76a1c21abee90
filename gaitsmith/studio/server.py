"""viser's server, closed to other sites and watchful of connections that go silent."""

import asyncio
import io
import ipaddress
import socket
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from http import HTTPStatus
from typing import Any
from unittest.mock import patch
from urllib.parse import urlsplit

import viser
import websockets.asyncio.server
from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed
from websockets.http11 import Request

from gaitsmith.errors import GaitsmithError, InputError

PING_SECONDS = 0.25
SILENCE_SECONDS = 1.5
_POLICY = "connect-src 'self' data: blob:; frame-ancestors 'none'"


def refusal(request: Request, own_name: str) -> str | None:
    """Why a request must not be served."""
    hosts, origins = (request.headers.get_all(key) for key in ("Host", "Origin"))
    try:
        (host,) = hosts
        # Any other name could be one that a stranger has pointed at this computer.
        if (name := urlsplit(f"//{host}").hostname) not in ("localhost", own_name.lower()):
            ipaddress.ip_address(name or "")
    except ValueError:
        return "Open the studio by its IP address, or as localhost."
    if (origins or "Upgrade" in request.headers) and origins != [f"http://{host}"]:
        return "Only the studio's own page may connect."
    if "?" in request.path:  # viser's page would obey whatever server a query named
        return "Open the studio with nothing after its address."
    return None


class Server(viser.ViserServer):
    """`on_loss` is called in the server's thread, whenever a page closes or stops answering."""

    def __init__(self, host: str, port: int, on_loss: Callable[[], None]) -> None:
        try:
            with socket.create_server((host, port)) as trial:
                port = trial.getsockname()[1]
        except OSError as error:
            raise InputError(
                f"Cannot serve on {host}:{port}: {error.strerror}. Give another --host or --port."
            ) from None
        self._on_loss, serve, guarded = on_loss, websockets.asyncio.server.serve, []

        def serve_guarded(handler: Any, *place: Any, process_request: Any, **options: Any) -> Any:
            def admit(connection: ServerConnection, request: Request) -> Any:
                if reason := refusal(request, host):
                    return connection.respond(HTTPStatus.FORBIDDEN, reason + "\n")
                if response := process_request(connection, request):
                    response.headers["Content-Security-Policy"] = _POLICY
                return response

            async def attend(connection: ServerConnection) -> None:
                await asyncio.gather(handler(connection), self._watch(connection))

            guarded.append(True)
            return serve(attend, *place, process_request=admit, **options)

        # viser has no hook for the handshake, so its one call to the library is intercepted.
        with (
            patch("websockets.asyncio.server.serve", serve_guarded),
            redirect_stdout(io.StringIO()),
        ):
            super().__init__(host, port, verbose=False)
        if not guarded:
            self.stop()
            raise GaitsmithError(f"viser {viser.__version__} cannot be guarded. Install 1.1.")

    async def _watch(self, connection: ServerConnection) -> None:
        """The library's own pings would wait for ever behind frames that cannot be sent."""

        async def answer() -> None:
            await (await connection.ping())

        with suppress(asyncio.TimeoutError, ConnectionClosed):
            while True:
                await asyncio.wait_for(answer(), SILENCE_SECONDS)
                await asyncio.sleep(PING_SECONDS)
        connection.transport.abort()
        self._on_loss()

    def request_share_url(self, verbose: bool = True) -> None:
        """Never: it would open a tunnel to the internet."""

    def stop(self) -> None:
        with redirect_stdout(io.StringIO()):
            super().stop()
