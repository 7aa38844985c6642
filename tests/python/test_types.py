"""The package's types are generated from the Rust types. `pytest --write-types` writes them anew."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

HEADER = '"""{} `pytest --write-types` writes this file from the Rust types."""'
COMMON = """--input-file-type jsonschema --target-python-version 3.11 --skip-root-model --enum-field-as-literal all
    --use-type-alias --field-constraints --use-tuple-for-fixed-items --use-tuple-for-fixed-length-arrays
    --formatters ruff-check ruff-format"""
RECORDS = """--output-model-type dataclasses.dataclass --base-class capacity_lab._record.Record
    --use-schema-description --use-field-description --use-single-line-docstring"""
KEYWORDS = "--output-model-type typing.TypedDict --use-total-false-for-typed-dict"


def records(schemas):
    """A source has the fields of all its kinds, and those of the other kinds are None."""
    kinds = schemas["Source"].pop("anyOf")
    schemas["Source"] |= {"type": "object", "properties": {k: v for one in kinds for k, v in one["properties"].items()}}
    return schemas


def keywords(schemas):
    """A keyword takes a list wherever a flag takes text. Each function has a `task` of its own."""

    def widened(field):
        if "$ref" in json.dumps(field):
            name = field["anyOf"][0]["$ref"].split("/")[-1]
            return {"anyOf": [{"enum": [one["const"] for one in schemas[name]["oneOf"]]}, {"type": "null"}]}
        if {"string", "array"} & {*([field["type"]] if isinstance(field["type"], str) else field["type"])}:
            return {"x-python-type": "str | int | Iterable[str | int] | None"}
        return {"anyOf": [{"type": field["type"]}, {"type": "null"}]}

    fields = {name: schemas[name]["properties"].items() for name in ("Settings", "Reading")}
    return {
        name: {"type": "object", "properties": {key: widened(field) for key, field in own if key != "task"}}
        for name, own in fields.items()
    }


@pytest.mark.parametrize(
    ("name", "about", "chosen", "flags"),
    [
        ("schema.py", "The types of a result's attributes.", records, RECORDS),
        ("_options.py", "The keywords that the engine's settings give.", keywords, KEYWORDS),
    ],
    ids=["results", "keywords"],
)
def test_the_types_are_those_of_the_engine(name, about, chosen, flags, root, request, monkeypatch):
    from capacity_lab import _engine

    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    command = ["datamodel-codegen", *COMMON.split(), *flags.split(), "--custom-file-header", HEADER.format(about)]
    command += ["--custom-template-dir", root / "tests/python/templates"]
    schemas = json.dumps({"$defs": chosen(json.loads(_engine.schemas()))})
    made = subprocess.run(command, input=schemas, cwd=root, check=True, stdout=subprocess.PIPE, text=True).stdout
    kept = root / "python/capacity_lab" / name
    if request.config.getoption("--write-types"):
        kept.write_text(made)
    assert kept.read_text() == made, "Run pytest --write-types."
