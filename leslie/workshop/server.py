"""The server behind the live page. Its routes are private to that page, and may change."""

import asyncio
import json
import socket
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import uvicorn
from pydantic import BaseModel, ConfigDict, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from leslie.errors import InputError
from leslie.workshop.forms.form import Refusal
from leslie.workshop.guard import Guard
from leslie.workshop.room import Room
from reports.page import Extension, render_page

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8642  # the same each time, so that an open page outlives a restart
_STALE = "The workshop has changed in another window. This page is now up to date: try again."


class Asked(BaseModel):
    """All that a request can say: positions in lists that the server made, and typed text."""

    model_config = ConfigDict(extra="forbid", strict=True)

    revision: str
    entry: int = 0
    typed: dict[int, str] = {}
    position: int = 0


def _news(room: Room, message: str) -> dict[str, Any]:
    return {"message": message, "state": room.for_page(), "content": room.state.content}


def _submit(room: Room, asked: Asked) -> dict[str, Any]:
    form, had = room.form(asked.entry), room.state.results.analysis.weights.index
    try:
        answer = _news(room, room.submit(form, asked.typed))
    except Refusal as refusal:
        beside = {form.fields.index(field): text for field, text in refusal.beside.items()}
        return {"problems": refusal.problems, "beside": beside}
    new = room.state.results.analysis.weights.index.difference(had)
    entry = room.state.menu[asked.entry]
    if entry.task == "weigh":
        answer["weights"] = next(iter(new), entry.choices[0])
    return answer


_ACTIONS: dict[str, Callable[[Room, Asked], dict[str, Any]]] = {
    "form": lambda room, asked: {"form": room.form(asked.entry).for_page()},
    "submit": _submit,
    "remove": lambda room, asked: _news(room, room.remove(room.form(asked.entry))),
    "go": lambda room, asked: _news(room, room.go_to(asked.position)),
    "export": lambda room, _: {"folder": str(room.export().absolute())},
}


def _answer(room: Room, action: str, asked: Asked) -> dict[str, Any]:
    """A refused value is an ordinary answer, and not an error in the browser's console."""
    if asked.revision != room.state.journal.revision:
        return _news(room, "") | {"problems": [_STALE]}
    try:
        return _ACTIONS[action](room, asked)
    except InputError as error:
        return {"problems": error.problems}
    except OSError as error:
        return {"problems": [f"{error.filename or room.folder}: {error.strerror}."]}


def _page(room: Room) -> str:
    def asset(name: str) -> str:
        return (files(__package__) / "panel" / name).read_text(encoding="utf-8")

    state = json.dumps(room.for_page()).replace("<", "\\u003c")
    panel = f'{asset("panel.html")}<script type="application/json" id="ws-state">{state}</script>'
    script = f"(() => {{\n'use strict';\n{asset('form.js')}{asset('panel.js')}}})();"
    return render_page(room.state.report, Extension(panel, asset("panel.css"), script))


def application(room: Room, port: int) -> Guard:
    turn = asyncio.Lock()

    async def page(_: Request) -> Response:
        async with turn:
            return HTMLResponse(await run_in_threadpool(_page, room))

    async def act(request: Request) -> Response:
        try:
            asked = Asked.model_validate_json(await request.body())
        except (ValidationError, ClientDisconnect):
            return JSONResponse({"problems": ["The request was not understood."]}, 400)
        async with turn:
            return JSONResponse(await run_in_threadpool(_answer, room, request.url.path[1:], asked))

    routes = [Route("/", page), *(Route(f"/{name}", act, methods=["POST"]) for name in _ACTIONS)]
    return Guard(Starlette(routes=routes), port)


def listen(port: int | None) -> socket.socket:
    """A socket that only this computer can reach. With no port: the usual one, or any free one."""
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        reason = (error.strerror or "").partition(" (")[0]
        raise InputError(f"Port {port} cannot be used: {reason}. Leave out --port.") from None


def address(listener: socket.socket) -> str:
    return f"http://{LOOPBACK}:{listener.getsockname()[1]}/"


def server_for(room: Room, listener: socket.socket) -> uvicorn.Server:
    """Start it with `run([listener])`."""
    config = uvicorn.Config(
        application(room, listener.getsockname()[1]),
        http="h11",
        ws="none",
        lifespan="off",
        proxy_headers=False,
        server_header=False,
        access_log=False,
        log_config=None,
        timeout_graceful_shutdown=5,
    )
    return uvicorn.Server(config)
