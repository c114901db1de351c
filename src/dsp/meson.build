# The kernels are compiled once for each instruction set.
# GCC's unroll-and-jam leaves the inner loop of a nest scalar.
vector_flags = ['-fopenmp-simd'] + cc.get_supported_arguments('-fno-loop-unroll-and-jam')
variants = {'c': []}
if host_machine.cpu_family() == 'x86_64'
  variants += {
    'avx2': vector_flags + ['-mavx2'],
    'avx512': vector_flags + ['-mavx512bw', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512'],
  }
elif host_machine.cpu_family() == 'aarch64'
  variants += {'neon': vector_flags}
endif

kernels = []
foreach name, flags : variants
  kernels += static_library('dsp-' + name,
    'cells.c', 'columns.c', 'colour.c', 'filters.c', 'pixels.c', 'vectors.c',
    c_args: flags + ['-DDSP_' + name, '-DDSP_NAME=' + name],
    include_directories: includes,
    gnu_symbol_visibility: 'hidden',
  )
endforeach

dispatch = files('dispatch.c')
library_sources += dispatch
library_parts += kernels
