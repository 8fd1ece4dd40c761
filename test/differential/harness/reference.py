"""Answers traced queries with DataFusion: a JSON job on stdin, a JSON list of answers on stdout."""

import base64
import functools
import json
import math
import operator
import re
import sys

import datafusion as dfn
import pyarrow as pa
from datafusion import functions
from datafusion.common import NullTreatment
from datafusion.expr import CaseBuilder, GroupingSet, Window

OPERATORS = {
    "eq": operator.eq,
    "ne": operator.ne,
    "lt": operator.lt,
    "le": operator.le,
    "gt": operator.gt,
    "ge": operator.ge,
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "mod": operator.mod,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.invert,
}


def snake(name):
    return name if name.isupper() else re.sub("[A-Z]", lambda m: "_" + m[0].lower(), name)


@functools.cache
def arrow_type(name):
    query = dfn.SessionContext().sql("SELECT 1").select(functions.arrow_cast(dfn.lit(None), name))
    return query.schema().types[0]


def lit(value, type_name=None):
    if isinstance(value, dfn.Expr):
        return value
    scalar = value if isinstance(value, pa.Scalar) else pa.scalar(value)
    if type_name is None:
        return dfn.lit(scalar)
    cast = dfn.SessionContext().sql("SELECT 1").select(dfn.lit(scalar).cast(arrow_type(type_name)))
    return dfn.lit(cast.to_arrow_table().column(0)[0])


def member(owner, key):
    if isinstance(owner, dfn.Expr):
        if key in OPERATORS:
            return lambda *args: OPERATORS[key](owner, *map(lit, args))
        if key in ("cast", "tryCast"):
            return lambda name: getattr(owner, snake(key))(arrow_type(name))
        if key == "over":
            return lambda **options: owner.over(Window(**options))
        if key == "get":
            return owner.__getitem__
    if isinstance(owner, CaseBuilder) or key == "when":
        return lambda *args: getattr(owner, key)(*map(lit, args))
    return getattr(owner, "lambda_" if key == "lambda" else snake(key))


def evaluate(step, roots):
    def inner(part):
        return evaluate(part, roots)

    match step["op"]:
        case "root":
            return roots[step["name"]]
        case "get":
            return member(inner(step["of"]), step["key"])
        case "call":
            target, args = inner(step["of"]), [inner(arg) for arg in step["args"]]
            has_options = args and isinstance(args[-1], dict) and target is not lit
            options = args.pop() if has_options else {}
            if "recursions" in options:
                options["recursions"] = [tuple(each) for each in options["recursions"]]
            return target(*args, **{snake(key): value for key, value in options.items()})
        case "lambda":
            return functions.lambda_(step["params"], lit(inner(step["body"])))
        case "variable":
            return functions.lambda_var(step["name"])
        case "int":
            return int(step["text"])
        case "float":
            return float(step["text"])
        case "date":
            return pa.scalar(step["ms"], pa.timestamp("ms"))
        case "bytes":
            return bytes(step["items"])
        case "list":
            return [inner(item) for item in step["items"]]
        case "object":
            return {key: inner(item) for key, item in step["entries"]}
    return step["value"]


def is_list(t):
    kinds = (pa.ListType, pa.LargeListType, pa.FixedSizeListType, pa.ListViewType)
    return isinstance(t, kinds) and not pa.types.is_map(t)


def type_name(t):
    """As Fusebook names it, which does not tell Arrow's encodings of one type apart."""
    unit = getattr(t, "unit", "").replace("us", "µs")
    if pa.types.is_dictionary(t):
        return type_name(t.value_type)
    if pa.types.is_map(t):
        return f"Map({type_name(t.key_type)}, {type_name(t.item_type)})"
    if is_list(t):
        return f"List({type_name(t.value_type)})"
    if pa.types.is_struct(t):
        fields = (f"{json.dumps(f.name, ensure_ascii=False)}: {type_name(f.type)}" for f in t)
        return f"Struct({', '.join(fields)})"
    if pa.types.is_decimal(t):
        return f"Decimal{256 if t.precision > 38 else 128}({t.precision}, {t.scale})"
    if pa.types.is_timestamp(t):
        return f'Timestamp({unit}, "{t.tz}")' if t.tz else f"Timestamp({unit})"
    if pa.types.is_time(t):
        return f"Time{t.bit_width}({unit})"
    if pa.types.is_duration(t):
        return f"Duration({unit})"
    if pa.types.is_floating(t):
        return f"Float{t.bit_width}"
    words = {"string": "Utf8", "binary": "Binary", "bool": "Boolean"}
    words["interval"] = "Interval(MonthDayNano)"
    plain = str(t).split("[")[0].capitalize().replace("Uint", "UInt")
    return next((name for word, name in words.items() if word in str(t)), plain)


def whole(number):
    return number if abs(number) < 2**53 else str(number)


def encode(scalar):
    """As harness/answer.js encodes Fusebook's values."""
    t = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_dictionary(t):
        return encode(scalar.value)
    if is_list(t) or pa.types.is_map(t):
        return [encode(item) for item in scalar.values]
    if pa.types.is_struct(t):
        return [encode(scalar[k]) for k in range(t.num_fields)]
    if pa.types.is_interval(t):
        return [whole(part) for part in scalar.as_py()]
    if pa.types.is_temporal(t):
        return whole(scalar.value)
    value = scalar.as_py()
    if pa.types.is_decimal(t):
        numerator, denominator = value.as_integer_ratio()
        return whole(numerator * 10 ** max(t.scale, 0) // denominator // 10 ** max(-t.scale, 0))
    if pa.types.is_floating(t):
        if value == 0 and math.copysign(1, value) < 0:
            return "-0"
        return float(value) if math.isfinite(value) else json.dumps(float(value))
    if isinstance(value, bytes):
        return value.hex()
    return whole(value) if pa.types.is_integer(t) else value


def answer(step, roots):
    try:
        table = evaluate(step, roots).to_arrow_table()
    except (TypeError, AttributeError, KeyError):
        # The case is not valid Python, which says nothing about the engine.
        raise
    except BaseException as error:  # noqa: BLE001 - a panic in Rust is not an Exception
        return {"error": " ".join(str(error).split())[:160]}
    return {
        # Python makes a plain string argument a view, which is an encoding of Utf8.
        "names": [name.replace("Utf8View(", "Utf8(") for name in table.schema.names],
        "types": [type_name(t) for t in table.schema.types],
        "columns": [[encode(scalar) for scalar in column] for column in table.columns],
    }


def main():
    job = json.load(sys.stdin)
    # One partition, so that rows and floats come out the same each time.
    ctx = dfn.SessionContext(dfn.SessionConfig().with_target_partitions(1))
    roots = {"ctx": ctx, "f": functions, "col": dfn.col, "lit": lit}
    roots |= {"NullTreatment": NullTreatment, "WindowFrame": dfn.WindowFrame}
    roots["GroupingSet"] = GroupingSet
    for name, data in job["tables"].items():
        table = pa.ipc.open_stream(base64.b64decode(data)).read_all()
        batches = table.to_batches() or [pa.RecordBatch.from_pylist([], schema=table.schema)]
        ctx.register_record_batches(name, [batches])
        roots[name] = ctx.table(name)
    answers = []
    for title, step in job["cases"]:
        try:
            answers.append(answer(step, roots))
        except Exception as error:
            error.add_note(f"in the case {title!r}")
            raise
    json.dump(answers, sys.stdout)


main()
