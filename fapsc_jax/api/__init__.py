"""Planning as Python calls, which the commands call in turn. `planning` has `plan` and
`check_plan`, `inputs` takes their lists and rules, and `result` is what they give back.
"""
