"""JSON that any program can parse."""

import json
import re
from typing import Any

_STRING_OR_CONSTANT = re.compile(r'"(?:[^"\\]|\\.)*+"|Infinity|NaN')
_STAND_INS = {"Infinity": "1e999", "NaN": "null"}
"""JSON has no word for either. A number too large for a float reads back as infinity, with its sign."""


def json_text(value: object, **formatting: Any) -> str:
    """As `json.dumps`, which would write words that are not JSON for a figure that is not finite."""
    text = json.dumps(value, **formatting)
    if not any(word in text for word in _STAND_INS):
        return text
    return _STRING_OR_CONSTANT.sub(lambda found: _STAND_INS.get(found[0], found[0]), text)


def json_file(value: object) -> bytes:
    """The contents of a .json that people may read too."""
    return (json_text(value, indent=2, ensure_ascii=False) + "\n").encode()
