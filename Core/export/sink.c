#include "export/sink.h"

#include "runtime/error.h"
#include "runtime/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

iso_status iso_sink_open(const char *path, iso_error *error, iso_sink **sink) {
  iso_file_info earlier;
  if (iso_path_info(path, &earlier) && earlier.kind != ISO_REGULAR_FILE)
    return iso_fail(error, ISO_FILE_ERROR, path, "is not a regular file");
  if (!(*sink = iso_alloc_zeroed(1, sizeof **sink)))
    return ISO_OUT_OF_MEMORY;
  (*sink)->path = path;
  (*sink)->error = error;
  return iso_atomic_file_open(&(*sink)->file, path) ? ISO_OK : iso_fail_to(error, "written", path);
}

void iso_sink_close(iso_sink *sink) {
  if (sink)
    iso_atomic_file_close(&sink->file);
  iso_free(sink);
}

static size_t encode_base64(const uint8_t *bytes, size_t count, char *digits) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t first = 0; first < count; first += 3) {
    uint32_t bits = 0;
    for (size_t i = 0; i < 3; ++i)
      bits = bits << 8 | (first + i < count ? bytes[first + i] : 0U);
    for (size_t i = 0; i < 4; ++i)
      *digits++ = (char)(first + i <= count ? DIGITS[bits >> (18 - 6 * i) & 63] : '=');
  }
  return (count + 2) / 3 * 4;
}

static void flush(iso_sink *sink) {
  const size_t count =
      sink->in_base64 ? encode_base64(sink->bytes, sink->count, sink->digits) : sink->count;
  sink->count = 0;
  if (sink->status != ISO_OK || count == 0)
    return;
  if (!iso_atomic_file_write(&sink->file, sink->file.written, count,
                             sink->in_base64 ? (const void *)sink->digits : sink->bytes))
    sink->status = iso_fail_to(sink->error, "written", sink->path);
  else if (!sink->progress->report(sink->progress->context,
                                   ISO_MIN((double)sink->file.written / sink->expected, 1)))
    sink->status = ISO_ABORTED;
}

void iso_sink_put(iso_sink *sink, const void *bytes, size_t count) {
  for (size_t done = 0; done < count && sink->status == ISO_OK;) {
    const size_t some = ISO_MIN(count - done, ISO_SINK_BYTES - sink->count);
    memcpy(sink->bytes + sink->count, (const char *)bytes + done, some);
    done += some;
    if ((sink->count += some) == ISO_SINK_BYTES)
      flush(sink);
  }
}

void iso_sink_print(iso_sink *sink, const char *format, ...) {
  char text[1024];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  iso_sink_put(sink, text, strlen(text));
}

void iso_sink_set_base64(iso_sink *sink, bool on) {
  flush(sink);
  sink->in_base64 = on;
}

iso_status iso_sink_commit(iso_sink *sink) {
  flush(sink);
  return sink->status != ISO_OK || iso_atomic_file_commit(&sink->file)
             ? sink->status
             : iso_fail_to(sink->error, "written", sink->path);
}
