cli_sources += files(
  'command.c', 'footage.c', 'input.c', 'list.c', 'memory.c', 'npy.c', 'output.c', 'report.c',
)
