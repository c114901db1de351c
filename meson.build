project('sunder', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')

# No contraction into fused multiply-adds: every instruction set must round alike.
add_project_arguments(
  '-D_GNU_SOURCE', '-DSUNDER_VERSION="@0@"'.format(meson.project_version()),
  '-Wconversion', '-Wshadow', '-Wvla', '-Wmissing-prototypes',
  '-ffp-contract=off', '-fno-math-errno',
  language: 'c',
)

includes = include_directories('include', 'src')
system_deps = [dependency('threads'), cc.find_library('m')]
library_deps = system_deps + [
  dependency('openblas', include_type: 'system'),
  dependency('lapacke', include_type: 'system'),
  dependency('zlib'),
]

# Each folder adds its sources, and the static libraries that it builds with flags of their own.
library_sources = []
library_parts = []
subdir('src/base')
subdir('src/dsp')
subdir('src/solvers')
subdir('src/stream')

# The program and the tests link this, and so reach the internal functions.
core = static_library('sunder-core', library_sources,
  include_directories: includes,
  dependencies: library_deps,
  link_whole: library_parts,
  gnu_symbol_visibility: 'hidden',
)
core_dep = declare_dependency(
  link_with: core,
  include_directories: includes,
  dependencies: library_deps,
)

if get_option('b_sanitize') == 'none'
  subdir('python/sunder')
endif
if get_option('python') == 'only'
  subdir_done()
endif

libsunder = shared_library('sunder',
  link_whole: core,
  dependencies: library_deps,
  version: meson.project_version(),
  install: true,
)
install_subdir('include/sunder', install_dir: get_option('includedir'))

if get_option('program')
  subdir('src/video')
  subdir('src/cli')
  sunder = executable('sunder', cli_main, dependencies: cli_dep, install: true)
endif

subdir('dist')

if get_option('tests')
  subdir('tests')
endif
