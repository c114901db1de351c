test_dep = declare_dependency(include_directories: include_directories('.'), dependencies: core_dep)

subdir('base')
subdir('dsp')
subdir('python')
subdir('solvers')
subdir('stream')
if get_option('program')
  subdir('video')
  subdir('cli')
endif
subdir('fuzz')
