"""The web server: Panel's, serving one page whose contents each session draws."""

import hashlib
import json
import socket
import sys
import threading
import webbrowser
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn

from quotalab.errors import InputError
from quotalab_app.live.session import Session
from quotalab_app.live.visit import Visit
from quotalab_app.plots import colours

ASSETS = Path(__file__).parent / "assets"
SCRIPTS = ("morph.js", "tips.js", "plots.js", "effects.js", "main.js")
MAX_MESSAGE_BYTES = 40 * 2**20


def _asset(name: str) -> str:
    """Its address, which changes when it does, so that browsers may keep it for good."""
    return f"assets/{name}?v={hashlib.sha256((ASSETS / name).read_bytes()).hexdigest()[:12]}"


@cache
def _template() -> tuple[Any, dict[str, Any]]:
    variables = {
        "styles": [_asset(file.name) for file in sorted(ASSETS.glob("*.css"))],
        "scripts": [_asset(name) for name in SCRIPTS],
        "dark_colours": json.dumps(colours.IN_THE_DARK),
    }
    return pn.io.resources._env.from_string((ASSETS / "page.html").read_text("utf-8")), variables


def _open_session() -> Any:
    document = pn.state.curdoc
    document.template, variables = _template()
    document.template_variables.update(variables)
    return Session().bridge


def warm_up() -> None:
    """Do a visit's first turn, so that the first real one finds kernel and charts ready."""
    Visit().turn()


def serve(address: str, port: int, procs: int, open_browser: bool) -> None:
    try:
        with socket.create_server((address, port)) as probe:
            port = probe.getsockname()[1]
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Cannot serve on {address} port {port}: {error}. Try another --port."
        ) from None
    # The event loop needs the GIL for every message, and should not wait 5 ms for each.
    sys.setswitchinterval(0.001)
    if procs > 1:
        warm_up()  # before forking, when there must be no threads
    else:
        threading.Thread(target=warm_up, daemon=True).start()
    url = f"http://{address}:{port}/"
    server = pn.io.server.get_server(
        {"/": _open_session},
        address=address,
        port=port,
        num_procs=procs,
        title="Quotalab",
        location=False,
        websocket_origin=[f"{host}:{port}" for host in (address, "localhost", "127.0.0.1")],
        websocket_max_message_size=MAX_MESSAGE_BYTES,
        static_dirs={"assets": str(ASSETS)},
        liveness="health",
    )
    print(f"Quotalab is at {url} (Ctrl+C stops it)", file=sys.stderr, flush=True)
    server.start()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run_until_shutdown()
