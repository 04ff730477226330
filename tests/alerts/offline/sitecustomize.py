"""Sends the chat services' traffic to their mock, and refuses any connection but to given ports.

A test calls `confine` itself. A process that has this folder on its PYTHONPATH is confined from its
start, by MOCK_PORTS: the chat mock's port, then the others that it may use.
"""

import os
import socket
from itertools import takewhile
from urllib.parse import urlsplit


class Stray(BaseException):
    """A connection that no test set up. It is no Exception, so that no library swallows it."""


def confined_parents_listeners():
    """A Prefect worker opens a port for each run that it starts."""
    import psutil

    if "MOCK_PORTS" not in os.environ:
        return set()
    parents = takewhile(lambda each: "MOCK_PORTS" in each.environ(), psutil.Process().parents())
    sockets = [each for parent in parents for each in parent.net_connections()]
    return {tuple(each.laddr) for each in sockets if each.status == psutil.CONN_LISTEN}


def confine(chat_port, *other_ports, patch=setattr):
    from requests.adapters import HTTPAdapter

    allowed = {("127.0.0.1", port) for port in (chat_port, *other_ports)}
    send, look_up, connect = HTTPAdapter.send, socket.getaddrinfo, socket.socket.connect

    def to_the_mock(adapter, request, **options):
        request, url = request.copy(), urlsplit(request.url)
        request.headers["Host"] = url.netloc
        request.url = url._replace(scheme="http", netloc=f"127.0.0.1:{chat_port}").geturl()
        return send(adapter, request, **options | {"proxies": {}})

    def guarded_look_up(host, *arguments, **options):
        if host not in ("127.0.0.1", b"127.0.0.1"):
            raise Stray(host)
        return look_up(host, *arguments, **options)

    def guarded_connect(client, address):
        if address not in allowed and address not in confined_parents_listeners():
            raise Stray(address)
        return connect(client, address)

    patch(HTTPAdapter, "send", to_the_mock)
    patch(socket, "getaddrinfo", guarded_look_up)
    patch(socket.socket, "connect", guarded_connect)
    patch(socket, "getfqdn", lambda name="": "localhost")  # smtplib would ask the name server.


if __name__ == "sitecustomize":
    confine(*map(int, os.environ["MOCK_PORTS"].split()))
