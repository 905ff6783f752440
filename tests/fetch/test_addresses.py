"""The guard as a function. No test here opens a socket."""

from ipaddress import IPv6Address, ip_network

import pytest
from hypothesis import given
from hypothesis import strategies as st

from offtopic.fetch.addresses import refusal

PRIVATE = """
    0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.100.100.200 127.0.0.1 127.255.0.9 168.63.129.16
    169.254.169.254 172.16.0.1 172.31.255.255 192.0.0.192 192.0.2.1 192.88.99.1 192.168.1.1
    198.18.0.1 203.0.113.5 224.0.0.1 239.255.255.250 240.0.0.1 255.255.255.255
    :: ::1 ::127.0.0.1 ::ffff:127.0.0.1 ::ffff:a9fe:a9fe ::ffff:0:10.0.0.1 64:ff9b::10.0.0.1
    64:ff9b:1::1 100::1 2001::1 2001:db8::1 2002:7f00:1:: 3fff::1 fc00::1 fd00:ec2::254 fe80::1
    fe80::1%eth0 fec0::1 ff02::1 ff0e::1 2600::1%eth0
"""
PUBLIC = ["11.0.0.1", "172.32.0.1", "2600::1", "::ffff:11.0.0.1", "64:ff9b::11.0.0.1"]


@pytest.mark.parametrize("address", PRIVATE.split())
def test_addresses_that_are_not_public_are_refused(address):
    assert refusal(address, 80) == f"{address} is not a public address"


@pytest.mark.parametrize("address", PUBLIC)
def test_public_addresses_pass_on_ordinary_ports_only(address):
    assert refusal(address, 80) is refusal(address, 443) is None
    assert refusal(address, 25) == "port 25 is not 80 or 443"


@pytest.mark.parametrize("text", ["", "localhost", "2130706433", "0x7f.1", "0177.0.0.1"])
def test_what_is_not_plainly_an_address_is_refused(text):
    assert "not an IP address" in refusal(text, 80)


def test_an_allowed_network_opens_itself_on_any_port_and_nothing_else():
    allowed = [ip_network("10.1.0.0/16"), ip_network("fd00:1::/32")]
    for address in ("10.1.2.3", "::ffff:10.1.2.3", "fd00:1::5"):
        assert refusal(address, 8080, allowed) is None
    for address in ("10.2.0.1", "127.0.0.1", "fd00:2::5", "11.0.0.1"):
        assert refusal(address, 8080, allowed)


@given(st.ip_addresses(v=4), st.sampled_from(["::ffff:", "64:ff9b::"]))
def test_an_ipv4_address_inside_ipv6_is_judged_as_itself(address, prefix):
    wrapped = IPv6Address(f"{prefix}{address}").exploded
    assert bool(refusal(wrapped, 80)) == bool(refusal(str(address), 80))
