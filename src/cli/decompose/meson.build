cli_sources += files(
  'command.c', 'footage.c', 'input.c', 'list.c', 'measurements.c', 'memory.c', 'npy.c',
  'numbers.c', 'output.c', 'report.c', 'request.c', 'sensing_map.c', 'spreadsheet.c',
  'csv/csv_cells.c', 'csv/number.c', 'csv/printer.c', 'csv/sheet.c',
)
