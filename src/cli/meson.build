inih = dependency('inih', include_type: 'system')
ini_settings = cc.has_header_symbol('ini.h', 'ini_max_line', dependencies: inih)
json = dependency('json-c', version: '>= 0.15', include_type: 'system')
csv = cc.find_library('csv', has_headers: 'csv.h')
mosquitto = dependency('libmosquitto', version: '>= 2.0', required: get_option('mqtt'))

# The folders from low to high: each includes only those before it.
cli_sources = files(
  'common/file_name.c', 'common/json.c', 'common/message.c', 'common/stop.c', 'common/text.c',
  'common/time_text.c',

  'options/config.c', 'options/help.c', 'options/manual.c', 'options/option.c',
  'options/parser.c', 'options/spelling.c', 'options/value.c',

  'arguments/area.c', 'arguments/arguments.c', 'arguments/borders.c', 'arguments/conflicts.c',
  'arguments/option_table.c', 'arguments/output_checks.c', 'arguments/paths.c', 'arguments/polygon.c',

  'events/counts.c', 'events/event.c', 'events/event_text.c', 'events/range.c', 'events/record.c',
  'events/roster.c',

  'outputs/checkpoint.c', 'outputs/clips.c', 'outputs/event_log.c', 'outputs/layer_video.c',
  'outputs/mqtt.c', 'outputs/outputs.c', 'outputs/progress.c', 'outputs/reports.c',
  'outputs/retention.c', 'outputs/stats.c', 'outputs/viewer.c', 'outputs/watchdog.c',
  'outputs/annotation.c', 'outputs/line_file.c', 'outputs/topics.c', 'outputs/worker.c',
  'outputs/live_page.c', 'outputs/report_page.c',
  mosquitto.found() ? 'outputs/broker.c' : 'outputs/no_broker.c',

  'separate/reading.c', 'separate/samples.c', 'separate/model_store.c', 'separate/pipeline.c',
  'separate/separate.c', 'separate/separation.c',

  'jobs/fingerprint.c', 'jobs/job_line.c', 'jobs/join.c', 'jobs/merge.c', 'jobs/plan.c', 'jobs/retake.c',
  'jobs/merged_tracks.c', 'jobs/object_join.c', 'jobs/seam.c', 'jobs/shell.c', 'jobs/task.c',

  'commands.c', 'completion.c',
)
subdir('decompose')
subdir('pages')

# Everything but main(), so that the tests can link it.
cli = static_library('sunder-cli', cli_sources,
  c_args: ini_settings ? '-DHAVE_INI_SETTINGS' : [],
  dependencies: [video_dep, csv, inih, json, microhttpd, mosquitto],
)
cli_dep = declare_dependency(link_with: cli, dependencies: [video_dep, json])
cli_main = files('main.c')
