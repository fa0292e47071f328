"""Where the dashboard can be reached from, and which web addresses may open it."""

import ipaddress
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

import ifaddr

from quotalab.errors import InputError, quoted

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "utun", "tun", "vethernet")

_public_url: str | None = None


def public_url() -> str | None:
    """The address for other devices, or None if only this computer is served."""
    return _public_url


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def network_addresses() -> list[str]:
    """This computer's IPv4 addresses, with those of real network cards first."""
    adapters = sorted(ifaddr.get_adapters(), key=lambda a: a.nice_name.lower().startswith(_VIRTUAL))
    found = [ip.ip for adapter in adapters for ip in adapter.ips if isinstance(ip.ip, str)]
    return [ip for ip in found if not is_loopback(ip) and not ip.startswith("169.254.")]


def _origin(given: str) -> str:
    try:
        parts = urlsplit(given if "//" in given else f"//{given}")
        if not parts.hostname or ":" in parts.hostname:
            raise ValueError
        return f"{parts.hostname}:{parts.port}" if parts.port else parts.hostname
    except ValueError:
        raise InputError(
            f"--allow-origin takes a host such as fish.example.org:8443, not {quoted(given)}."
        ) from None


@dataclass(frozen=True)
class Place:
    address: str = LOOPBACK
    port: int = 5006
    prefix: str = ""
    """Empty, or a path such as `/quotalab`."""
    allowed: Sequence[str] = ()

    def _url(self, host: str) -> str:
        return f"http://{host}:{self.port}{self.prefix}/"

    @property
    def own_url(self) -> str:
        return self._url(LOOPBACK if self.address == EVERYWHERE else self.address)

    @property
    def _hosts_for_others(self) -> list[str]:
        if self.address == EVERYWHERE:
            return network_addresses()
        return [] if is_loopback(self.address) else [self.address]

    @property
    def origins(self) -> list[str]:
        """A page from any other origin cannot connect, so another site cannot use the server."""
        hosts = ["localhost", LOOPBACK, self.address, *self._hosts_for_others]
        if self.address == EVERYWHERE:
            hosts += [socket.gethostname().lower(), f"{socket.gethostname().lower()}.local"]
        return [*(f"{host}:{self.port}" for host in hosts), *map(_origin, self.allowed)]

    def announce(self) -> str:
        """Note the address for guests, and give the words to print."""
        global _public_url
        urls = [self._url(host) for host in self._hosts_for_others]
        _public_url = urls[0] if urls else None
        lines = [f"Quotalab is at {self.own_url} (Ctrl+C stops it)"]
        if urls:
            lines.append(f"Guests on this network open {' or '.join(urls)}")
        elif self.address == EVERYWHERE:
            lines.append("This computer is on no network, so no guest can reach it yet.")
        return "\n".join(lines)
