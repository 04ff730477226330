"""Slack, Teams Workflows, Google Chat, Discord and a mail server, on loopback.

Each refuses what its documentation says that the service refuses, and works out what a reader
would see: the text, and which parts of it are links or mentions.
"""

import email
import email.policy
import html
import json
import logging
import re
import socket
import threading
import time
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from markdown_it import MarkdownIt

SECRET = "s3cretOfTheChannel"
CHAT_URLS = {
    "Slack": f"https://hooks.slack.com/services/T0001/B0001/{SECRET}",
    "Teams": "https://prod-01.westus.logic.azure.com:443/workflows/0a1b2c/triggers/manual/paths/"
    f"invoke?api-version=2016-06-01&sp=%2Ftriggers%2Fmanual%2Frun&sv=1.0&sig={SECRET}",
    "Google Chat": f"https://chat.googleapis.com/v1/spaces/AAAA/messages?key=k3y&token={SECRET}",
    "Discord": f"https://discord.com/api/webhooks/1234/{SECRET}",
}
NAMES = [*CHAT_URLS, "E-Mail"]
BARE_LINK = r"\w+://\S+|\bwww\.[\w.]+|[\w.]+@[\w.]+|\b[\w-]+\.(?:com|org|io|zip)\b"


@dataclass
class Shown:
    text: str
    live: list[str]
    """The links and mentions."""


def shown(text, *markup, raw=None):
    live = [match for pattern in markup for match in re.findall(pattern, raw or text)]
    return Shown(text.replace("\N{ZERO WIDTH SPACE}", ""), live + re.findall(BARE_LINK, text))


def slack(url, body):
    """Text or attachments. Whatever stands between < and > is a link, a mention or a command."""
    assert url.path == f"/services/T0001/B0001/{SECRET}", "invalid_token"
    parts = [body.get("text")]
    parts += [each.get(key) for each in body.get("attachments", []) for key in ("title", "text")]
    raw = "\n".join(filter(None, parts))
    assert 0 < len(raw) <= 40_000, "no_text"
    return 200, shown(html.unescape(raw), "<[^>]*>", r"@(?:here|channel|everyone)", raw=raw)


def teams(url, body):
    """Any JSON is accepted, but only Adaptive Cards are posted. A TextBlock is Markdown."""
    assert parse_qs(url.query)["sig"] == [SECRET]
    cards = [
        each["content"]
        for each in body.get("attachments", [])
        if each["contentType"] == "application/vnd.microsoft.card.adaptive"
    ]
    if body.get("type") != "message" or not cards or len(json.dumps(body)) > 28_000:
        return 202, None
    [card] = cards
    assert card["type"] == "AdaptiveCard" and card["version"] <= "1.5"
    assert {block["type"] for block in card["body"]} == {"TextBlock"}
    page = MarkdownIt().render("\n\n".join(block["text"] for block in card["body"]))
    seen = shown(html.unescape(re.sub("<[^>]*>", "", page)), "<(?:a|img|at)[ >][^>]*>", raw=page)
    seen.live += [entity["text"] for entity in card.get("msteams", {}).get("entities", [])]
    return 202, seen


def google_chat(url, body):
    """No field that a Message lacks, and 32,000 bytes in all."""
    assert parse_qs(url.query)["token"] == [SECRET]
    assert set(body) <= {"text", "cardsV2", "thread"}, "Cannot find field"
    assert body["text"] and len(json.dumps(body)) <= 32_000
    return 200, shown(body["text"], r"<users/\w+>", r"<\w+:[^>]*>")


def discord(url, body):
    """Content of at most 2,000 characters, whose mentions all ping unless told otherwise."""
    assert url.path == f"/api/webhooks/1234/{SECRET}"
    assert 0 < len(body.get("content", "")) <= 2000, "Invalid Form Body"
    markup = ("@everyone|@here", r"<(?:@[!&]?|#)\d+>", r"\[[^\]]*\]\([^)]*\)")
    return 204, shown(body["content"], *markup)


RULES = dict(zip(CHAT_URLS, (slack, teams, google_chat, discord), strict=True))
BY_HOST = {urlsplit(url).hostname: name for name, url in CHAT_URLS.items()}


class Chat(BaseHTTPRequestHandler):
    def do_POST(self):
        mocks, name = self.server.mocks, BY_HOST[self.headers["Host"].partition(":")[0]]
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        mocks.tries[name].append(time.monotonic())
        status, headers = mocks.answers[name].pop(0) if mocks.answers[name] else (None, {})
        if status is None:
            try:
                assert self.headers.get_content_type() == "application/json"
                status, seen = RULES[name](urlsplit(self.path), body)
                mocks.shown[name] += filter(None, [seen])
            except (AssertionError, KeyError):
                status = 400
        content = b"ok" if (name, status) == ("Slack", 200) else b""
        self.send_response(status)
        for header in (headers | {"Content-Length": len(content)}).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


class Mocks:
    """By service: what it showed, when it was tried, and the (status, headers) to give next."""

    def __init__(self, chat_port, mail_port):
        self.shown, self.tries, self.answers = (defaultdict(list) for _ in range(3))
        self.ports = (chat_port, mail_port)
        mail = f"mailto://ops:{SECRET}@127.0.0.1:{mail_port}?from=a@example.com&to=b@example.com"
        self.urls = CHAT_URLS | {"E-Mail": mail}

    def environment(self, *other_ports):
        """For a process that sends its alerts to all five, and may connect to little else.

        Should its guard not load, the proxy still keeps the chat services' traffic on loopback.
        """
        return {
            "https_proxy": f"http://127.0.0.1:{self.ports[0]}",
            "CROSSFILL_ALERT_URLS": " ".join(self.urls.values()),
            "MOCK_PORTS": " ".join(map(str, [*self.ports, *other_ports])),
            "PYTHONPATH": str(Path(__file__).with_name("offline")),
        }

    def clear(self):
        for record in (self.shown, self.tries, self.answers):
            record.clear()

    async def handle_DATA(self, server, session, envelope):
        """RFC 5322: a sender, a date, and lines of at most 998 characters."""
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        is_valid = mail["From"] and mail["Date"] and envelope.rcpt_tos == ["b@example.com"]
        if not is_valid or max(map(len, envelope.content.splitlines())) > 998:
            return "550 Malformed"
        [part] = [part for part in mail.walk() if not part.is_multipart()]
        assert part.get_content_type() == "text/plain"
        self.shown["E-Mail"].append(shown(f"{mail['Subject']}\n{part.get_content()}"))
        return "250 OK"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@contextmanager
def mocked_services():
    def log_in(server, session, envelope, mechanism, login):
        return AuthResult(success=login.password == SECRET.encode(), handled=False)

    logging.getLogger("mail.log").setLevel(logging.ERROR)  # It warns of itself at each login.
    with ThreadingHTTPServer(("127.0.0.1", 0), Chat) as chat:
        chat.mocks = mocks = Mocks(chat.server_port, free_port())
        options = {"authenticator": log_in, "auth_require_tls": False}
        mail = Controller(mocks, "127.0.0.1", mocks.ports[1], server_hostname="mock", **options)
        mail.start()
        threading.Thread(target=chat.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield mocks
        finally:
            chat.shutdown()
            mail.stop()
