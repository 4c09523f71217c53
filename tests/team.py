"""A proxy, an identity provider and a browser without a screen, all on loopback, for a team's server."""

import json
import re
import secrets
import socket
import socketserver
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

HEADER = "X-Remote-User"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def _serving(server):
    server.daemon_threads = True
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_address[1]}"
    finally:
        server.shutdown()
        server.server_close()


def _pass_on(read, target):
    with suppress(OSError, ValueError):
        while data := read(65536):
            target.sendall(data)
    with suppress(OSError):
        target.shutdown(socket.SHUT_RDWR)


def proxy(port):
    """It names the user in `HEADER`, in place of any that the browser sent. A cookie stands for its sign-in."""

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as behind:
                lines = []
                while line := self.rfile.readline().decode("latin-1").strip():
                    lines.append(line)
                head = "\n".join(lines)
                lines = [line for line in lines if not re.match(f"(?i)({HEADER}|connection):", line)]
                lines.append("Connection: " + ("upgrade" if re.search("(?im)^upgrade:", head) else "close"))
                lines += [f"{HEADER}: {name}" for name in re.findall(r"(?im)^cookie:.*\bwho=([\w-]+)", head)]
                behind.sendall("\r\n".join([*lines, "", ""]).encode("latin-1"))
                threading.Thread(target=_pass_on, args=(self.rfile.read1, behind), daemon=True).start()
                _pass_on(behind.recv, self.request)

    class Server(socketserver.ThreadingTCPServer):
        request_queue_size = 128

    return _serving(Server(("127.0.0.1", 0), Handler))


def identity_provider():
    """OpenID Connect's code flow. Its page has a link for each of two subjects, who have one name and one address."""
    from joserfc import jwt
    from joserfc.jwk import RSAKey

    key, granted = RSAKey.generate_key(2048, {"kid": "only"}), {}

    class Handler(BaseHTTPRequestHandler):
        def send(self, content):
            is_page = isinstance(content, str)
            self.send_response(200)
            self.send_header("Content-Type", "text/html" if is_page else "application/json")
            self.end_headers()
            self.wfile.write((content if is_page else json.dumps(content)).encode())

        def do_GET(self):
            issuer, asked = f"http://{self.headers['Host']}", urlsplit(self.path)
            if asked.path == "/authorize":
                query, links = dict(parse_qsl(asked.query)), ""
                for subject in ("first", "second"):
                    claims = {"iss": issuer, "sub": subject, "aud": query["client_id"], "nonce": query["nonce"]}
                    granted[code := secrets.token_hex()] = claims | {"name": "Planner", "email": "plan@mine.invalid"}
                    back = urlencode({"code": code, "state": query["state"]})
                    links += f'<p><a href="{query["redirect_uri"]}?{back}">{subject}</a>'
                self.send(links)
            elif asked.path == "/keys":
                self.send({"keys": [key.as_dict(private=False)]})
            else:
                places = {"authorization_endpoint": "/authorize", "token_endpoint": "/token", "jwks_uri": "/keys"}
                self.send({"issuer": issuer} | {name: issuer + path for name, path in places.items()})

        def do_POST(self):
            form, now = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode())), int(time.time())
            claims = granted.pop(form["code"]) | {"iat": now, "exp": now + 3600}
            token = jwt.encode({"alg": "RS256", "kid": "only"}, claims, key)
            self.send({"access_token": "unused", "token_type": "Bearer", "id_token": token})

        def log_message(self, *_):
            pass

    return _serving(ThreadingHTTPServer(("127.0.0.1", 0), Handler))


def sent_to(address, headers=(), page="", study=""):
    """All that the server sends to a new window for one page, as text. Ten of these cost less than one browser."""
    request, messages = BackMsg(), []
    request.rerun_script.page_name, request.rerun_script.query_string = page, f"study={study}" * bool(study)
    stream = f"ws{address.removeprefix('http')}/_stcore/stream"
    with connect(stream, additional_headers=headers, proxy=None, max_size=None, ping_interval=None) as window:
        window.send(request.SerializeToString())
        while True:
            messages.append(message := ForwardMsg.FromString(window.recv(timeout=600)))
            if message.HasField("script_finished") and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return "".join(map(str, messages))
