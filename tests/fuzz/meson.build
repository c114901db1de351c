# Each target defines LLVMFuzzerTestOneInput(). Every build compiles them; with -Dfuzz=true they
# become programs, which the tests run briefly. For a long run: build/tests/fuzz/fuzz-NAME FOLDER
#
# `guides` are the sources that are compiled again with coverage, for the fuzzer to steer by.
fuzz_targets = {
  'npy': {'guides': files('../../src/cli/decompose/npy.c')},
  'model': {'guides': files('../../src/stream/model/model_file.c')},
  'polygon': {'guides': files('../../src/cli/arguments/polygon.c'), 'args': ['-only_ascii=1']},
}
if get_option('program')
  read = '../../src/video/read/'
  csv = '../../src/cli/decompose/csv/'
  fuzz_targets += {
    'hxvs': {'guides': files(read + 'hxvs.c'), 'seeds': ['sound.264']},
    'tiff': {
      'guides': files(read + 'tiff_layout.c', read + 'tiff_page.c', read + 'tiff_stack.c'),
      'seeds': ['imagej.tif', 'ome-tiles.tif', 'palette.tif'],
    },
    'csv': {
      'guides': files(csv + 'csv_cells.c', csv + 'number.c', csv + 'printer.c', csv + 'sheet.c'),
      'seeds': ['labelled.csv'],
    },
    'record': {
      'guides': files('../../src/cli/common/json.c', '../../src/cli/events/record.c'),
      'seeds': ['motion.json', 'object.json'],
    },
    'secrets': {'guides': files('../../src/video/secrets.c')},
  }
endif
fuzz_deps = get_option('program') ? [test_dep, cli_dep] : test_dep

foreach name, target : fuzz_targets
  if get_option('fuzz')
    fuzzer = executable('fuzz-' + name, name + '.c', target['guides'],
      c_args: '-fsanitize=fuzzer',
      link_args: '-fsanitize=fuzzer',
      dependencies: fuzz_deps,
    )
    seeds = []
    foreach seed : target.get('seeds', [])
      seeds += meson.current_source_dir() / 'seeds' / seed
    endforeach
    test('fuzz-' + name, fuzzer,
      args: ['-seed=1', '-max_total_time=5'] + target.get('args', []) +
        (seeds.length() > 0 ? ['-seed_inputs=' + ','.join(seeds)] : []),
      env: {'UBSAN_OPTIONS': 'halt_on_error=1'},
      suite: 'fuzz',
    )
  else
    static_library('fuzz-' + name, name + '.c', dependencies: fuzz_deps)
  endif
endforeach
