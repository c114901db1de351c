# The program as a whole is tested by the pytest files here, which scripts/test runs.
foreach path : ['arguments/polygon', 'common/json', 'pages/outline', 'pages/report']
  name = path.split('/')[-1]
  test(name, executable(name, path + '.c', dependencies: [test_dep, cli_dep]), suite: 'cli')
endforeach
