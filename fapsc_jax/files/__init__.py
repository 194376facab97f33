"""Files, safely: bounded reads (`text`, `limits`), JSON and TOML with versions (`documents`,
`toml`), whole-or-absent writes (`output`), `locks`, and `messages` that name the file.
"""
