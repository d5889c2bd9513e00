"""A bronze table remembers what its columns were called, so that old files load after `renamedFrom` is removed."""

from .plan import BronzeStep, SourceColumn

_PREFIX = "medallion.renamed."


def with_former_names(step: BronzeStep, properties: dict[str, str]) -> BronzeStep:
    heirs = {key.removeprefix(_PREFIX): heir for key, heir in properties.items() if key.startswith(_PREFIX)}
    # A name that a column has now is that column's, whoever had it before.
    taken = {name.lower() for column in step["columns"] for name in column["names"]}
    present = {column["name"].lower() for column in step["columns"]}
    heirs = {former: heir for former, heir in heirs.items() if former.lower() not in present}

    def widened(column: SourceColumn) -> SourceColumn:
        line = [column["name"]]
        for name in line:
            line += sorted(
                former for former, heir in heirs.items() if heir.lower() == name.lower() and former not in line
            )
        return {**column, "names": [*column["names"], *(name for name in line if name.lower() not in taken)]}

    return {**step, "columns": [widened(column) for column in step["columns"]]}
