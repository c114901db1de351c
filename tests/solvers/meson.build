foreach name : ['compressive', 'hard_matrices', 'interface', 'operators', 'optimality', 'own_models',
                'properties', 'recovery', 'warm_start']
  test(name, executable(name, name + '.c', dependencies: test_dep),
       suite: 'solvers', env: {'OPENBLAS_NUM_THREADS': '1'}, timeout: 180)
endforeach
test('rpca_threads', executable('rpca_threads', 'threads.c', dependencies: test_dep),
     suite: ['solvers', 'threads'], env: {'OPENBLAS_NUM_THREADS': '1'}, timeout: 180)
