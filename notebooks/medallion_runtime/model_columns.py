"""Holds the columns that Spark gives a model's query against those of its table."""

from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from .errors import StepError, listed
from .quote import quote_name

# How many digits each type may need, and how many it is sure to hold.
_INTEGER_DIGITS = {"tinyint": (3, 2), "smallint": (5, 4), "int": (10, 9), "bigint": (19, 18)}
_FLOAT_DIGITS = {"float": 6, "double": 15}


def fit_columns(rows: DataFrame, columns: list[str], table: T.StructType) -> DataFrame:
    """The rows in the table's types. Delta's own casts would round, so whatever could lose a value is refused."""
    declared = {field.name.lower(): field.dataType for field in table}
    wanted = [name.lower() for name in columns]
    found = [field.name.lower() for field in rows.schema]
    faults = []
    if undeployed := [name for name in wanted if name not in declared]:
        faults.append(f"the table has no column {listed(undeployed)}; run `medallion up`")
    if repeated := sorted({name for name in found if found.count(name) > 1}):
        faults.append(f"the query returns {listed(repeated)} more than once; give each column its own name")
    if extra := [name for name in found if name not in wanted]:
        faults.append(f"the query returns {listed(extra)}, which the table lacks; name each column with AS")
    if missing := [name for name in wanted if name not in found]:
        faults.append(f"the query does not return {listed(missing)}")
    for field in rows.schema:
        kind = declared.get(field.name.lower())
        if kind is not None and not fits(field.dataType, kind):
            given, held = field.dataType.simpleString(), kind.simpleString()
            faults.append(
                f"column `{field.name}` is {given} in the query and {held} in the table; "
                f"declare `type: {given}` for it under `columns`, or cast it to {held} in the SQL"
            )
    if faults:
        raise StepError(f"nothing was written, because {'. Also, '.join(faults)}.")
    return rows.select(*(F.col(quote_name(name)).cast(declared[name.lower()]).alias(name) for name in columns))


def fits(given: T.DataType, held: T.DataType) -> bool:
    if isinstance(given, T.NullType):
        return True
    if isinstance(given, T.ArrayType) and isinstance(held, T.ArrayType):
        return fits(given.elementType, held.elementType)
    if isinstance(given, T.MapType) and isinstance(held, T.MapType):
        return fits(given.keyType, held.keyType) and fits(given.valueType, held.valueType)
    if isinstance(given, T.StructType) and isinstance(held, T.StructType):
        # A cast between structs goes by position.
        return len(given) == len(held) and all(
            ours.name.lower() == theirs.name.lower() and fits(ours.dataType, theirs.dataType)
            for ours, theirs in zip(given, held, strict=True)
        )
    if isinstance(given, T.StringType | T.CharType | T.VarcharType):
        return isinstance(held, T.StringType)
    pair = (given.simpleString(), held.simpleString())
    return pair[0] == pair[1] or pair in (("float", "double"), ("date", "timestamp_ntz")) or _holds_digits(given, held)


def _holds_digits(given: T.DataType, held: T.DataType) -> bool:
    if isinstance(given, T.DecimalType):
        whole, places = given.precision - given.scale, given.scale
    elif isinstance(given, T.IntegralType):
        whole, places = _INTEGER_DIGITS[given.simpleString()][0], 0
    else:
        return False
    if isinstance(held, T.DecimalType):
        return whole <= held.precision - held.scale and places <= held.scale
    if isinstance(held, T.IntegralType):
        return places == 0 and whole <= _INTEGER_DIGITS[held.simpleString()][1]
    return whole + places <= _FLOAT_DIGITS.get(held.simpleString(), 0)
