# The program as a whole is tested by the pytest files here, which scripts/test runs.
foreach path : ['arguments/polygon', 'common/json']
  name = path.split('/')[-1]
  test(name, executable(name, path + '.c', dependencies: [test_dep, cli_dep]), suite: 'cli')
endforeach
