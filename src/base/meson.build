library_sources += files('arena.c', 'least_squares.c', 'pool.c', 'quantile.c', 'status.c')
