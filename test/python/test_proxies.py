"""Which connections go through the proxy that the environment names."""

import asyncio
import os
import socket
import traceback
from unittest.mock import patch

import pytest

import xlchan

ELSEWHERE = "channel.test"
ANTENNAS = 24


def plain(url):
    with xlchan.connect(url, reconnect_seconds=0) as stream:
        return stream.info.antennas


def with_asyncio(url):
    async def connect():
        async with xlchan.connect_async(url, reconnect_seconds=0) as stream:
            return stream.info.antennas

    return asyncio.run(connect())


@pytest.fixture(params=[plain, with_asyncio])
def behind_proxy(request, lockstep, relay_to, monkeypatch):
    """Every name leads to 127.0.0.1 here, so nothing leaves this machine."""
    look_up = socket.getaddrinfo
    monkeypatch.setattr(
        socket, "getaddrinfo", lambda _, *rest, **named: look_up("127.0.0.1", *rest, **named)
    )

    def start(*hosts):
        url = lockstep(*(f"--allow-host={host.lower()}" for host in hosts))

        def connect(host, **environment):
            with patch.dict(os.environ, environment, clear=True):
                return request.param(url.replace("127.0.0.1", host))

        return relay_to(url, proxy=True), connect

    return start


def test_loopback_goes_through_no_proxy_however_it_is_written(behind_proxy):
    names = ["localhost", "LocalHost.", "app.localhost", "127.1", "0.0.0.0"]
    proxy, connect = behind_proxy(*names)
    for host in [*names, "127.0.0.1"]:
        assert connect(host, socks_proxy=f"socks5://{proxy.address}") == ANTENNAS
        assert connect(host, https_proxy=f"http://{proxy.address}") == ANTENNAS
    assert proxy.connections == 0


def test_another_host_gets_the_proxy_or_advice_that_works_and_hides_the_password(behind_proxy):
    proxy, connect = behind_proxy(ELSEWHERE)
    assert connect(ELSEWHERE, https_proxy=f"http://{proxy.address}") == ANTENNAS
    socks, invalid = (f"{scheme}://me:secret@{proxy.address}" for scheme in ("socks5h", "socks"))
    for address, advice in [
        (socks, "is for SOCKS; .*python-socks.*add channel.test to the variable no_proxy"),
        (invalid, r"is not valid \(scheme socks "),
    ]:
        with pytest.raises(xlchan.StreamError, match=advice) as caught:
            connect(ELSEWHERE, https_proxy=address)
        shown = "".join(traceback.format_exception(caught.value))
        assert "secret" not in shown and "ImportError:" not in shown
    assert connect(ELSEWHERE, https_proxy=socks, no_proxy=ELSEWHERE) == ANTENNAS
    assert proxy.asked == [ELSEWHERE]
