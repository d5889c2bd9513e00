"""Three-part names. Open-source Delta has one catalog, so each `catalog.schema` becomes one schema in it."""

import hashlib
import re

from .storage import Storage
from .tokens import Token, quote_name, quote_text, scan, splice

_PLAIN = re.compile(r"[a-z0-9]+(_[a-z0-9]+)*")
_LONGEST_HIVE_NAME = 128
_BEFORE_TABLE = {"FROM", "JOIN", "INTO", "TABLE", "VIEW", "UPDATE", "USING", "EXISTS"}
_BEFORE_SCHEMA = {"USE", "SCHEMA", "DATABASE", "EXTENDED", "IN", "FROM"}
_PATH = re.compile(r"/|\w+:/")
_FILE_FORMATS = {"delta", "csv", "json", "parquet", "text", "binaryfile", "orc", "avro", "xml"}


def spark_schema(catalog: str, schema: str) -> str:
    """Distinct pairs get distinct names: a plain one holds `__` just once, and only a hashed one holds `___`."""
    plain = f"{catalog}__{schema}"
    if _PLAIN.fullmatch(catalog) and _PLAIN.fullmatch(schema) and len(plain) <= _LONGEST_HIVE_NAME:
        return plain
    return "s___" + hashlib.sha256(quote_name(catalog, schema).encode()).hexdigest()[:32]


class Names:
    """Rewrites the names of one request, and notes the schemas that it mentions. Rewriting twice changes nothing."""

    def __init__(self, storage: Storage, current_catalog: str | None = None) -> None:
        self._storage = storage
        self._catalogs = storage.catalogs()
        self._current = current_catalog
        self._current_schemas = storage.schemas(current_catalog) if current_catalog else []
        self.mentioned: set[tuple[str, str]] = set()

    def table(self, name: str) -> str:
        # Spark's own parser refuses a bare hyphen, so anything but one clean name is left for it to judge.
        tokens = scan(name)
        return (self._name(tokens[0].parts, is_table=True) if len(tokens) == 1 else None) or name

    def schema(self, name: str) -> str:
        tokens = scan(name)
        return (self._schema(tokens[0].parts) if len(tokens) == 1 else None) or name

    def column(self, name: str) -> str:
        """Only the full `catalog.schema.table.column` is mapped: a shorter name may start with an alias."""
        tokens = scan(name)
        return self.sql(name, tokens) if tokens and len(tokens[0].parts) >= 3 else name

    def sql(self, text: str, tokens: list[Token]) -> str:
        aliases = {token.parts[0].lower() for token in tokens if len(token.parts) == 1}
        words = ["", "", *(token.word for token in tokens)]
        edits = []
        for index, token in enumerate(tokens):
            earlier, previous = words[index : index + 2]
            if token.kind == "text":
                mapped = self._literal(token, earlier, previous)
            elif token.kind != "name" or previous in (".", ":"):
                continue
            elif previous in _BEFORE_SCHEMA and _is_about_schemas(words[2:5]):
                mapped = self._schema(token.parts)
            else:
                mapped = self._name(token.parts, previous in _BEFORE_TABLE or token.parts[0].lower() not in aliases)
            if mapped is not None:
                edits.append((token.start, token.end, mapped))
        return splice(text, edits)

    def _name(self, parts: list[str], is_table: bool) -> str | None:
        first = parts[0].lower() if parts else ""
        if len(parts) >= 3 and first in self._catalogs:
            return f"{self._mention(first, parts[1].lower())}.{quote_name(*parts[2:])}"
        if len(parts) == 2 and first in _FILE_FORMATS and _PATH.match(parts[1]):
            return f"{first}.{quote_name(self._storage.for_spark(parts[1], glob=first != 'delta'))}"
        if len(parts) >= 2 and is_table and self._current and first in self._current_schemas:
            return f"{self._mention(self._current, first)}.{quote_name(*parts[1:])}"
        return None

    def _schema(self, parts: list[str]) -> str | None:
        names = [part.lower() for part in parts]
        if len(names) == 2 and names[0] in self._catalogs:
            return self._mention(*names)
        if len(names) == 1 and self._current and names[0] in self._current_schemas:
            return self._mention(self._current, names[0])
        return None

    def _literal(self, token: Token, earlier: str, previous: str) -> str | None:
        if previous == "(" and earlier in ("IDENTIFIER", "TABLE_CHANGES"):
            return quote_text(self.table(token.value))
        if previous in ("LOCATION", "DIRECTORY", "PATH"):
            return quote_text(self._storage.for_spark(token.value, glob=False))
        return None

    def _mention(self, catalog: str, schema: str) -> str:
        self.mentioned.add((catalog, schema))
        return spark_schema(catalog, schema)


def _is_about_schemas(opening: list[str]) -> bool:
    first, second = [*opening, "", ""][:2]
    if first == "SHOW":
        return second in ("TABLES", "VIEWS", "FUNCTIONS", "USER")
    return first == "USE" or (first in ("DESC", "DESCRIBE") and second in ("SCHEMA", "DATABASE"))


def restore_names(text: str, pairs: set[tuple[str, str]]) -> str:
    """Text from Spark, with the names that the user wrote."""
    originals = {spark_schema(*pair): pair for pair in pairs}

    def original(found: re.Match[str]) -> str:
        pair = originals.get(found[2])
        if pair is None:
            return found[0]
        return quote_name(*pair) if found[1] else ".".join(pair)

    return re.sub(r"(?:`?spark_catalog`?\.)?(`?)\b(\w+?__\w+)\b\1", original, text)
