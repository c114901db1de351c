microhttpd = dependency('libmicrohttpd', version: '>= 0.9.71', required: get_option('serve'),
  include_type: 'system')

embed = [find_program('python3'), files('../../../scripts/embed.py')]
inlined = files(
  'web/report.css', 'web/report.js', 'web/report_cards.js', 'web/report_data.js',
  'web/report_scene.js',
)
cli_sources += custom_target('embedded',
  input: files(
    'web/common.css', 'web/common.js', 'web/live.css', 'web/live.html', 'web/live.js',
    'web/live_sketch.js', 'web/report.html',
  ),
  depend_files: inlined,
  output: 'embedded.c',
  command: [embed, '@OUTPUT@', '@INPUT@'],
)

cli_sources += files(
  'outline.c', 'places.c',

  'report/activity.c', 'report/album.c', 'report/link.c', 'report/part.c', 'report/portrait.c',
  'report/report.c', 'report/summary.c',

  'live/access.c', 'live/board.c', 'live/metrics.c', 'live/pictures.c', 'live/site.c',
  microhttpd.found() ? 'live/server.c' : 'live/no_server.c',
)
