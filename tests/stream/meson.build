footage = static_library('footage', 'footage.c', 'play.c', 'objects/sketch.c',
  dependencies: test_dep)

stream_tests = {
  'camera/align': {},
  'image/blobs': {},
  'image/warp': {},
  'conditions': {},
  'glance': {},
  'objects/behaviour': {},
  'objects/events': {},
  'objects/tracks': {},
  'interface': {},
  'model/model_file': {'args': files('model/format-1.model', 'model/format-2.model')},
  'rgb': {},
  'stories': {},
  'survey': {},
  'threads': {'suites': ['threads']},
}
# Its frames are many and alike: a sanitizer would take minutes to see nothing new.
if get_option('b_sanitize') == 'none'
  stream_tests += {'endurance': {}}
endif

foreach name, options : stream_tests
  program = name.split('/')[-1]
  test(program, executable(program, name + '.c', link_with: footage, dependencies: test_dep),
    args: options.get('args', []),
    env: {'OPENBLAS_NUM_THREADS': '1'},
    suite: ['stream'] + options.get('suites', []),
    timeout: 60,
  )
endforeach
