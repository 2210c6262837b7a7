"""Prints whether each of the scenarios, given as JSON, fits the published schema."""

import json
import sys
from pathlib import Path

from jsonschema import Draft7Validator

schema = json.loads(Path("docs/scenario.schema.json").read_text())
Draft7Validator.check_schema(schema)
print(json.dumps([Draft7Validator(schema).is_valid(each) for each in json.loads(sys.argv[1])]))
