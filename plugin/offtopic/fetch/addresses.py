"""Which addresses may be connected to. Pure functions: nothing here uses the network."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address, ip_network

from offtopic.fetch.settings import Network

ORDINARY_PORTS = (80, 443)

_GLOBAL_UNICAST = IPv6Network("2000::/3")
_NAT64 = IPv6Network("64:ff9b::/96")
# `is_global` passes these, in every Python version or in some.
_SPECIAL = tuple(
    ip_network(network)
    for network in (
        "168.63.129.16/32",  # Azure's host agent
        "192.0.0.0/24",  # protocol assignments
        "192.88.99.0/24",  # 6to4 relays
        "224.0.0.0/4",  # multicast
        "2001::/23",  # protocol assignments, with Teredo, which tunnels to any IPv4 address
        "2002::/16",  # 6to4, which does too
        "3fff::/20",  # documentation
    )
)


def refusal(address: str, port: int, allowed: Iterable[Network] = ()) -> str | None:
    """Why this address and port are off limits, or None. An `allowed` network may use any port."""
    try:
        parsed = ip_address(address)
    except ValueError:
        return f"{address} is not an IP address"
    if isinstance(parsed, IPv6Address):
        parsed = parsed.ipv4_mapped or parsed
    if any(parsed in network for network in allowed):
        return None
    if not _is_public(parsed):
        return f"{address} is not a public address"
    if port not in ORDINARY_PORTS:
        return f"port {port} is not 80 or 443"
    return None


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if address in _NAT64:  # how a host with only IPv6 reaches IPv4 sites
        return _is_public(IPv4Address(address.packed[-4:]))
    if isinstance(address, IPv6Address) and (address.scope_id or address not in _GLOBAL_UNICAST):
        return False
    return address.is_global and not any(address in network for network in _SPECIAL)
