package = [
  '__init__.py', '_borders.py', '_decompose.py', '_estimator.py', '_guards.py', '_library.py',
  '_options.py', '_problem.py', '_recording.py', '_records.py', '_stream.py', '_subtractor.py',
  'py.typed',
]
# The package is put together in the build folder too, where PYTHONPATH=build/python finds it.
foreach file : package
  configure_file(input: file, output: file, copy: true)
endforeach

installed = get_option('python') != 'no'
folder = ''
if installed
  python = import('python').find_installation(pure: false)
  python.install_sources(package, subdir: 'sunder')
  folder = python.get_install_dir() / 'sunder'
endif

# Its own copy of the library, for ctypes.
shared_module('sunder',
  link_whole: core,
  dependencies: library_deps,
  install: installed,
  install_dir: folder,
)
