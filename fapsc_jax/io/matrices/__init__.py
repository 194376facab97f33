"""Problems and plans in segments. Start at `problems`, which takes `arrays` and row `labels`;
`plans` reads and writes starts.
"""
