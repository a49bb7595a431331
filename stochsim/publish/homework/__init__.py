"""Set homework and mark it, on nbgrader: see `setting` and `marking`.

Nothing is imported here, since each student's kernel loads `examiner`.
"""
