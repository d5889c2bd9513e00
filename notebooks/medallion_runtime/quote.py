"""The one door through which names and text from files enter SQL."""

import re


def quote_name(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def quote_text(text: str) -> str:
    # Spark substitutes `${x}` even inside a literal; the escaped brace reads back as a plain one.
    return "'" + re.sub(r"[\\']", r"\\\g<0>", text).replace("${", "$\\{") + "'"


def is_one_of(value: str, texts: list[str]) -> str:
    return f"{value} IN ({', '.join(map(quote_text, texts))})" if texts else "false"
