"""The installed schemas accept every shipped job and system, and refuse mistakes."""

import json
import sys
from pathlib import Path

import yaml
from jsonschema import Draft7Validator

# Editors read YAML 1.2, where a date is text.
yaml.SafeLoader.add_constructor("tag:yaml.org,2002:timestamp", yaml.SafeLoader.construct_yaml_str)

shared = Path(sys.argv[1])
mistakes = {
    "job": ["swep: {}", "set: {pdfcr: 80}", "set: {firms: 2.5}", "sweep: {beta: [0.5, 1]}", "sweep: {firms: []}",
            "sweep: {beta: {from: 0, to: 0.5}}", "models: [oligopol]", "studies: {a: {set: {frims: 3}}}"],
    "system": ["unit: units.csv", "backstop: {price: -1}", "load: {scale: much}"],
}

for kind, pattern in {"job": "jobs/*.yaml", "system": "configs/*/*.yaml"}.items():
    schema = json.loads((shared / "schema" / f"{kind}.schema.json").read_text(encoding="utf-8"))
    Draft7Validator.check_schema(schema)
    validator = Draft7Validator(schema)
    files = sorted(shared.glob(pattern))
    assert files, pattern
    for file in files:
        errors = [error.message for error in validator.iter_errors(yaml.safe_load(file.read_bytes()))]
        assert not errors, (file, errors)
    for text in mistakes[kind]:
        assert not validator.is_valid(yaml.safe_load(text)), text
