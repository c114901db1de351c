foreach path, suites : {'address': [], 'packet_history': [], 'queue': ['threads'], 'read/swell': [],
                        'read/timeline': []}
  name = path.split('/')[-1]
  test(name, executable(name, path + '.c', dependencies: [test_dep, video_dep]),
    suite: ['video'] + suites,
  )
endforeach
