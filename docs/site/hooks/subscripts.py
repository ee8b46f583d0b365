"""Sets symbols such as k_p and E_z with subscripts, so that the pages stay readable as text."""

import re

CODE = r"<(?P<code>code|pre)\b.*?</(?P=code)>"
EQUATION = r'<(?P<math>span|div) class="arithmatex">.*?</(?P=math)>'
TAG = r"<[^>]*>"
# After a short symbol, and so not in a key such as sigma_x.
SUBSCRIPT = r"(?<![A-Za-z]{4})(?<=[^\W\d_])_(?P<subscript>[A-Za-zβξφ]|low)(?![A-Za-z0-9_])"
PATTERN = re.compile("|".join([CODE, EQUATION, TAG, SUBSCRIPT]), re.S)


def on_page_content(html: str, **_: object) -> str:
    return PATTERN.sub(lambda m: f"<sub>{m['subscript']}</sub>" if m["subscript"] else m[0], html)
