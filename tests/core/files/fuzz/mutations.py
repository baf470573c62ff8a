"""Ways to spoil a valid file: by byte, line, cell, token, JSON value or member of a zip."""

import io
import json
import re
import zipfile

NUMBERS = [
    *"0 -0 -1 1 2 0.5 7 24 25 90 91 181 360 1000 1e6 1e9 1e12 1e19 1e155 1e308 -1e308".split(),  # noqa: SIM905
    *("1e999", "1e-320", "1e-9", "nan", "inf", "-inf", "NaN", "Infinity", str(2**31), str(2**63)),
    *("9" * 30, "9" * 400, "9" * 5000, "1,5", "1.234", "1_000", "0x10", "²", "٣", "½", "①", "50%"),
]
WORDS = [
    *("", " ", "-", "?", "null", "none", "true", "#N/A", "=A1", "x", "Total", "id", "S1", "Z1"),
    *("\0", "\n", "\r", "\t", "\x1a", "\x85", "\u2028", "\ufeff", "\u202e", "İ", "ß", "😀", "北京"),
    *('"', "'", "\\", "(", "[", "{", "{0}", "%s", "*", "~nobody/x", ",", ";", "=", ":", "..", "/"),
    *("a" * 300, "[" * 3000, "[]", "{}", "[[]]", "[1, 2]", '["a"]', "{a = 1}", '""', '"\\u0000"'),
    *("0001-01-01", "9999-12-31 23:59:59", "2025-02-30", "1970-01-01", "31/12/99", "13:61"),
    *("2025-03-30T02:30+99:00", "24:00", "99999:59:59", "1:2:3:4", "7am", "Mon-", "91°99'N"),
    *("POINT EMPTY", "POINT (nan inf)", "POINT (1e308 1e308)", "POLYGON ((0 0, 1 1))", "(1, 2)"),
    *("POLYGON ((5 52, 6 53, 5 53, 6 52, 5 52))", "LINESTRING (5 52, nan 1)", "EPSG:4978"),
    *("GEOMETRYCOLLECTION EMPTY", "CIRCULARSTRING (0 0, 1 1, 2 0)", "EPSG:5709", "utf-16", "hex"),
]
VALUES = [None, True, 0, -1, 0.5, 1e308, 10**400, float("nan"), float("inf"), "", "a", "\ud800"]
VALUES += [[], {}, [[]], [None], [1], [1, 2, 3, 4], {"a": 1}, [[1, 2], [3]]]
_TOKEN = re.compile(r"-?\d+(?:\.\d+)?|[^\W\d]+")
_VALUE = re.compile(r'(?<=")[^"<>=,:\n]*(?=")|(?<=>)[^<>\n]+(?=<)|(?<==)[^\n,]+')
_CELL = re.compile(r"[^,;\t\n]+")


def odd(random):
    return random.choice(random.choice((NUMBERS, WORDS)))


def by_byte(data, random):
    used = [found.start() for found in re.finditer(rb"[^\0]", data)] or [0]  # not the padding
    at, length = random.choice(used) + random.choice((0, 0, 1)), random.choice((1, 1, 2, 4, 8))
    new = random.choice((random.randbytes(length), b"\xff" * length, bytes(length)))
    return random.choice(
        [data[:at] + new + data[at + length :]] * 5
        + [data[:at], data[:at] + new + data[at:], data[:at] + data[at + 5 * length :]]
    )


def by_line(text, random):
    lines = text.split("\n")
    at, other = random.randrange(len(lines)), random.choice(lines)
    before, after = lines[:at], lines[at + 1 :]
    changed = (
        before + after,
        before,
        lines[at:],
        lines[: random.randint(1, 2)],
        lines[::-1],
        [*before, other, *lines[at:]],
        [*before, lines[at] + other, *after],
        [*before, odd(random), *lines[at:]],
        [*before, *[other] * 30, *after],
    )
    return "\n".join(random.choice(changed))


def _by_pattern(pattern):
    def mutate(text, random):
        found = list(pattern.finditer(text))
        if not found:
            return text + odd(random)
        one, new = random.choice(found), odd(random)
        if one[0][-1:].isdigit() and random.random() < 0.6:
            new = random.choice(NUMBERS)
        new = random.choice((new, new, new, new, one[0] + new, random.choice(found)[0]))
        if random.random() < 0.15 and len(one[0]) > 1 and len(new) < 100:
            return text.replace(one[0], new)
        return text[: one.start()] + new + text[one.end() :]

    return mutate


by_token, by_value, by_cell = map(_by_pattern, (_TOKEN, _VALUE, _CELL))


def by_column(text, random):
    rows = [line.split(",") for line in text.split("\n")]
    at, new = random.randrange(len(rows[0])), odd(random)
    change = random.choice((lambda _: [], lambda cell: [cell, cell], *[lambda _: [new]] * 3))
    for row in rows[random.choice((0, 1, 1, 1, 2)) :]:
        if at < len(row) and any(row):
            row[at : at + 1] = change(row[at])
    return "\n".join(map(",".join, rows))


def _slots(tree):
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], (dict, list)):
            yield from _slots(tree[key])


def by_json(text, random):
    try:
        top = [json.loads(text)]
        slots = list(_slots(top))
    except (ValueError, RecursionError):
        return by_token(text, random)
    # By name first, so that one "crs" is hit as often as hundreds of coordinates.
    name = random.choice(sorted({str(key) for _, key in slots}))
    holder, key = random.choice([slot for slot in slots if str(slot[1]) == name])
    other, its_key = random.choice(slots)
    if random.random() < 0.2:
        del holder[key]
    else:
        copy = json.loads(json.dumps(other[its_key]))
        holder[key] = random.choice((copy, odd(random), *random.sample(VALUES, 3)))
    return json.dumps(top[0]) if top else ""


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _by_member(data, random):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    weights = [20 if re.search(r"sheet1|content\.|\.kml", name) else 1 for name in members]
    name = random.choices(list(members), weights)[0]
    if random.random() < 0.05:
        del members[name]
    else:
        members[name] = mutated(members[name], random)
    return zipped(members)


def mutated_text(text, random):
    ways = [by_token, by_token, by_line]
    if text.startswith("{"):
        ways += [by_json] * 6
    elif text.startswith("<") or "=" in text:
        ways += [by_value] * 3
    else:
        ways += [by_cell, by_cell, by_column, by_column]
    for _ in range(random.choice((1, 1, 1, 2, 3))):
        text = random.choice(ways)(text, random)
    return text


def mutated(data, random):
    if data.startswith(b"PK") and random.random() < 0.8:
        return _by_member(data, random)
    if b"\0" in data or random.random() < 0.1:
        for _ in range(random.choice((1, 1, 2, 5))):
            data = by_byte(data, random)
        return data
    text = mutated_text(data.decode(errors="replace"), random)
    encoding = random.choice(["utf-8"] * 20 + ["utf-16", "utf-32", "cp1252", "gbk"])
    encoded = text.encode(encoding, "replace")
    return by_byte(encoded, random) if encoding != "utf-8" and random.random() < 0.5 else encoded
