/* Where a format's bytes go. After a failure it drops them, so a writer need not check each call.
 */
#ifndef ISO_EXPORT_SINK_H
#define ISO_EXPORT_SINK_H

#include "isosight/runtime.h"
#include "platform/atomic_file.h"

enum { ISO_SINK_BYTES = 3 << 18 }; /* base64 takes three at a time */

typedef struct iso_sink {
  iso_atomic_file file;
  const char *path;
  iso_error *error;
  const iso_progress *progress;
  double expected; /* bytes, for the progress */
  iso_status status;
  bool in_base64;
  size_t count;
  uint8_t bytes[ISO_SINK_BYTES];
  char digits[ISO_SINK_BYTES / 3 * 4];
} iso_sink;

/* Close it even after a failure. */
iso_status iso_sink_open(const char *path, iso_error *error, iso_sink **sink);
iso_status iso_sink_commit(iso_sink *sink);
void iso_sink_close(iso_sink *sink);

void iso_sink_put(iso_sink *sink, const void *bytes, size_t count);
void iso_sink_print(iso_sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));
void iso_sink_set_base64(iso_sink *sink, bool on);

#endif
