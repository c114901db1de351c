# The one list of solvers, in the order that users see. A solver is the file FAMILY/NAME.c, which
# defines `const Solver sdr_NAME`, and its line here.
solvers = [
  'exact/ialm',
  'exact/ealm',
  'exact/admm',
  'exact/svt',
  'exact/dual',
  'exact/alm',
  'exact/falm',
  'exact/dr',
  'stable/apg',
  'stable/pgm',
  'stable/asalm',
  'stable/vasalm',
  'stable/admm3',
  'stable/pspg',
  'stable/admip',
  'stable/frank_wolfe',
  'stable/spcp_max',
  'stable/spcp_sum',
  'stable/flip_max',
  'stable/flip_sum',
  'stable/lagrangian',
  'nonconvex/online',
  'nonconvex/median',
  'nonconvex/als',
  'nonconvex/ad_als',
  'nonconvex/godec',
  'nonconvex/grebsmo',
  'nonconvex/r2pcp',
  'nonconvex/gd',
  'nonconvex/altmin',
  'nonconvex/lmafit',
  'nonconvex/cond_grad',
  'nonconvex/admm_g',
  'nonconvex/prox_bcd',
  'nonconvex/palm',
  'nonconvex/stiefel',
  'nonconvex/altproj',
  'nonconvex/manifold',
  'nonconvex/static',
  'nonconvex/stiefel_l1',
  'nonconvex/trust_region',
  'nonconvex/grassmann',
  'nonconvex/facial',
  'nonconvex/sparcs',
  'columns/lbd',
  'columns/trimmed',
]

solver_names = []
foreach solver : solvers
  library_sources += files(solver + '.c')
  solver_names += 'X(@0@)'.format(solver.split('/')[1])
endforeach
configure_file(output: 'solver_list.h', configuration: {'SOLVERS(X)': ' '.join(solver_names)})

# Each folder includes only those below it: the handle, the families, common/, ops/.
library_sources += files(
  'gross.c', 'registry.c', 'rpca.c', 'settings.c', 'solve.c', 'tune.c',
  'columns/outlying.c', 'exact/ialm_sweep.c', 'stable/variational.c',
  'nonconvex/atoms.c', 'nonconvex/bicliques.c', 'nonconvex/factor_steps.c', 'nonconvex/factors.c',
  'nonconvex/least_deviation.c', 'nonconvex/sparse_estimator.c', 'nonconvex/splitting.c',
  'common/duality.c', 'common/estimate.c', 'common/problem.c', 'common/sensing.c',
  'ops/algebra.c', 'ops/balls.c', 'ops/eigen.c', 'ops/gram.c', 'ops/groups.c', 'ops/matrix.c',
  'ops/partial_svd.c', 'ops/spectrum.c', 'ops/svd.c',
)

# Only the kernels know the type of an entry. They are built for each type and instruction set.
kernel_sets = {'c': []}
if host_machine.cpu_family() == 'x86_64'
  kernel_sets += {'avx2': ['-mavx2'], 'avx512': ['-mavx512f', '-mavx512bw']}
endif
# Under a sanitizer Clang cannot vectorise the loops that ask for it, and would say so.
kernel_flags = ['-fopenmp-simd', '-fno-trapping-math']
kernel_flags += cc.get_supported_arguments('-Wno-pass-failed')
foreach set, flags : kernel_sets
  foreach type, bits : {'float': 32, 'double': 64}
    library_parts += static_library('matrix-@0@-@1@'.format(type, set), 'ops/kernels.c',
      c_args: flags + kernel_flags + ['-DREAL_BITS=@0@'.format(bits),
                                      '-DKERNELS=sdr_@0@_kernels_@1@'.format(type, set)],
      include_directories: includes,
      dependencies: library_deps,
      gnu_symbol_visibility: 'hidden',
    )
  endforeach
endforeach
