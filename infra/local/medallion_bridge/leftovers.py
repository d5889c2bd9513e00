"""What one statement or notebook leaves in a session, which the next must not find there."""

from dataclasses import dataclass, field

from .serverless import Node
from .tokens import Token

_LASTING_CALLS = {"SetCurrentDatabase", "Unset", "WriteStreamOperationStart", "ReleaseSessionRequest"}
_LASTING_STATEMENTS = {"BEGIN", "DECLARE", "EXECUTE", "RESET", "SET", "USE"}


@dataclass
class Leftovers:
    settings: set[str] = field(default_factory=set)
    views: set[str] = field(default_factory=set)
    # Anything else, which only a new session is sure to be free of.
    other: bool = False

    def note_message(self, message: Node) -> None:
        kind = message.DESCRIPTOR.name
        if kind == "Set":
            self.settings |= {pair.key for pair in message.pairs}
        elif kind == "CreateDataFrameViewCommand":
            self.views.add(message.name)
        elif kind in _LASTING_CALLS or (
            kind == "Command" and message.WhichOneof("command_type").startswith("register")
        ):
            self.other = True

    def note_statement(self, tokens: list[Token]) -> None:
        first, *rest = [token.word for token in tokens[:4]] or [""]
        if first in _LASTING_STATEMENTS or (first == "CREATE" and {"TEMP", "TEMPORARY"} & set(rest)):
            self.other = True
