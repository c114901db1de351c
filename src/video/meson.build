video_deps = [core_dep]
foreach name, version : {
  'libavcodec': '59', 'libavdevice': '59', 'libavfilter': '8', 'libavformat': '59', 'libavutil': '57',
}
  video_deps += dependency(name, version: '>= ' + version, include_type: 'system')
endforeach

sdl = dependency('sdl2', version: '>= 2.0.16', required: get_option('preview'), include_type: 'system')

video = static_library('sunder-video',
  'address.c', 'convert.c', 'error.c', 'file.c', 'frame.c', 'layers.c', 'queue.c', 'sequence.c',

  'read/decoder.c', 'read/demuxer.c', 'read/demuxer_open.c', 'read/receiver.c', 'read/source.c',
  'read/timeline.c',

  'write/encoder.c', 'write/sink.c',

  sdl.found() ? ['preview/font.c', 'preview/preview.c'] : 'preview/no_preview.c',
  dependencies: [video_deps, sdl],
)
video_dep = declare_dependency(link_with: video, dependencies: video_deps)
