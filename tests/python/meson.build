# What test_subtractor.py compares the package with.
executable('masks', 'masks.c', dependencies: test_dep)
