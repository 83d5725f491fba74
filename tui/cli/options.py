"""The options that every command which talks to a radio takes."""

import inspect
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, fields, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from backends.radios.registry import RADIOS
from tui.cli.messages import tell

if TYPE_CHECKING:
    from backends.api.attachment import Attachment
    from backends.api.hello import Route, Terms
    from backends.files.config import Config, Profile
    from backends.service.remote import RemoteRoute

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Agree to every question.")]
RadioName = Annotated[
    str, typer.Argument(metavar="RADIO", help=", ".join(RADIOS), autocompletion=lambda: [*RADIOS])
]
OF_ONE_RADIO = ("radio", "port", "baud", "user", "login", "rts", "dtr", "audio")
Via = Annotated[
    str | None,
    typer.Option(metavar="[USER@]HOST", show_default=False, help="Work on that computer, by ssh."),
]


def _option(*names: str, **details: Any) -> Any:
    return typer.Option(*names, show_default=False, **details)


@dataclass(frozen=True)
class Connection:
    radio: Annotated[
        str | None, _option(help=", ".join(RADIOS), autocompletion=lambda: [*RADIOS])
    ] = None
    port: Annotated[
        str | None, _option(help="A device path, sim, tcp://HOST:PORT or kns://HOST[:PORT].")
    ] = None
    baud: Annotated[int | None, _option(help="By default, the radio's factory rate.")] = None
    profiles: Annotated[
        list[str] | None,
        _option("--profile", help="A profile in config.toml. The screen takes up to six."),
    ] = None
    user: Annotated[
        str | None, _option(help="KNS name. The password comes from RIGTERM_PASSWORD or a prompt.")
    ] = None
    login: Annotated[str | None, _option(help="KNS login: admin (the default) or user.")] = None
    allow_tx: Annotated[
        bool | None, _option("--allow-tx/--no-allow-tx", help="Allow transmitting.")
    ] = None
    tx_timeout: Annotated[
        float | None, _option(metavar="SECONDS", help="Unkey after this long (180).")
    ] = None
    rts: Annotated[bool | None, _option("--rts/--no-rts", help="Hold RTS high or low.")] = None
    dtr: Annotated[bool | None, _option("--dtr/--no-dtr", help="Hold DTR high or low.")] = None
    audio: Annotated[
        str | None, _option(metavar="SOURCE", help="Its sound: auto, an ALSA device or pipe:PATH.")
    ] = None
    record: Annotated[
        bool | None, _option("--record/--no-record", help="Keep a WAV file of each call.")
    ] = None
    trace: Annotated[Path | None, _option(metavar="FILE", help="Record the traffic.")] = None
    via: Via = None

    @property
    def profile(self) -> str | None:
        return self.profiles[-1] if self.profiles else None

    def of_profile(self, name: str) -> "Connection":
        """Another radio, without the options that describe this one."""
        unset: dict[str, Any] = dict.fromkeys([*OF_ONE_RADIO, "trace"])
        return replace(self, profiles=[name], **unset)

    @cached_property
    def config(self) -> "Config":
        from backends.files.config import load_config

        return load_config()

    def terms(self, chosen: "Profile | None" = None) -> "Terms":
        """`chosen` is from the set-up screen, and takes the place of the options."""
        from backends.service.route import terms_of

        if self.via is not None:
            return self._remote_route.terms()
        return terms_of(self.config, self.profile, chosen or self._given())

    def _given(self) -> "Profile":
        from backends.files.config import Profile

        return Profile(**{f.name: getattr(self, f.name, None) for f in fields(Profile)})

    @cached_property
    def _remote_route(self) -> "RemoteRoute":
        """It is kept, so that `terms` and `route` need only one login."""
        from backends.service.remote import RemoteRoute

        return RemoteRoute(self.via or "", self.profile, self._given(), _ask_password, tell)

    def route(self, chosen: "Profile | None" = None, *, share: bool = True) -> "Route":
        if self.via is not None:
            self._remote_route.share = share
            return self._remote_route
        from backends.service.route import LocalRoute

        return LocalRoute(self.terms(chosen), _ask_password, tell, share=share)

    @contextmanager
    def tracing(self, client: "Attachment[Any]") -> Iterator[None]:
        if self.trace is None:
            yield
            return
        from backends.files.trace_file import TraceFile

        with closing(TraceFile(self.trace, client.notices.publish)) as file:
            client.hello = client.hello._replace(tracing=True)
            client.traced.listen(file.write)
            yield


def hand_over(via: str | None, context: typer.Context | None = None) -> None:
    """With --via, before or after its name, the command runs there, and this never returns."""
    if via is None and context and context.obj:
        via = context.obj.via
    if via is not None:
        from tui.cli.there import run_there

        run_there(via)


def _ask_password(user: str) -> str | None:
    """Only before the screen has taken the terminal."""
    if not sys.stdin.isatty() or threading.current_thread() is not threading.main_thread():
        return None
    return str(typer.prompt(f"KNS password for {user}", hide_input=True, err=True))


def with_connection(command: Callable[..., None]) -> Callable[..., None]:
    """Spread a command's `connection` parameter into options, before or after its name."""
    own = inspect.signature(command).parameters
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [p.replace(kind=keyword) for name, p in own.items() if name != "connection"]
    if "context" not in own:
        parameters.append(inspect.Parameter("context", keyword, annotation=typer.Context))
    parameters += [
        inspect.Parameter(field.name, keyword, default=None, annotation=field.type)
        for field in fields(Connection)
    ]

    @wraps(command)
    def run(**arguments: Any) -> None:
        context = arguments["context"] if "context" in own else arguments.pop("context")
        options = {field.name: arguments.pop(field.name) for field in fields(Connection)}
        given = {name: value for name, value in options.items() if value is not None}
        context.obj = replace(context.obj or Connection(), **given)
        command(connection=context.obj, **arguments)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
