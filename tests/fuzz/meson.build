# Each target defines LLVMFuzzerTestOneInput(). Every build compiles them; with -Dfuzz=true they
# become programs, which the tests run briefly. For a long run: build/tests/fuzz/fuzz-NAME FOLDER
#
# `guides` are the sources that are compiled again with coverage, for the fuzzer to steer by.
fuzz_targets = {
  'npy': {'guides': files('../../src/cli/decompose/npy.c')},
  'model': {'guides': files('../../src/stream/model/model_file.c')},
  'polygon': {'guides': files('../../src/cli/arguments/polygon.c'), 'args': ['-only_ascii=1']},
}

foreach name, target : fuzz_targets
  if get_option('fuzz')
    fuzzer = executable('fuzz-' + name, name + '.c', target['guides'],
      c_args: '-fsanitize=fuzzer',
      link_args: '-fsanitize=fuzzer',
      dependencies: test_dep,
    )
    test('fuzz-' + name, fuzzer,
      args: ['-seed=1', '-max_total_time=5'] + target.get('args', []),
      env: {'UBSAN_OPTIONS': 'halt_on_error=1'},
      suite: 'fuzz',
    )
  else
    static_library('fuzz-' + name, name + '.c', dependencies: test_dep)
  endif
endforeach
