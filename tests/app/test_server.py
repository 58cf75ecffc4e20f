import http.client
import importlib.util
from contextlib import closing

import psutil
import pytest

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def status(server, path, headers, method="GET"):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status


@pytest.mark.slow
def test_only_the_page_itself_is_served_and_its_port_is_refused_to_another(server, cli):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == "LISTEN"] == ["127.0.0.1"]
    foreign = [
        {"Host": f"example.invalid:{server.port}"},
        {"Host": f"example.invalid:{server.port}", "Origin": f"http://example.invalid:{server.port}"},
        {"Origin": "http://example.invalid"},
        {"Origin": f"http://127.0.0.1:{server.port + 1}"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors", "Sec-Fetch-Dest": "script"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "navigate", "Sec-Fetch-Dest": "iframe"},
    ]
    for path, usual, accepted in (("/favicon.ico", {}, 200), (SOCKET, UPGRADE, 101)):
        assert status(server, path, usual | {"Origin": server.address.rstrip("/")}) == accepted
        assert [status(server, path, usual | each) for each in foreign] == [403] * len(foreign)
    assert status(server, SOCKET.replace("websocket", "polling"), {}) == 400
    assert status(server, "/", {"Content-Length": "6000000"}, "POST") == 413
    assert status(server, "/", {"Transfer-Encoding": "chunked"}, "POST") == 411

    ran = cli("app", "--port", server.port, "--no-browser")
    assert ran.status == 2 and ran.err.startswith(f"error: --port {server.port}: ")


def test_without_the_extra_the_command_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    ran = cli("app")
    assert ran.status == 2 and 'pip install ".[app]"' in ran.err
