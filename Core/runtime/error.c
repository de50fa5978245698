#include "runtime/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void iso_make_printable(char *text) {
  for (; *text; ++text)
    if ((unsigned char)*text < ' ' || *text == 0x7f)
      *text = '?';
}

iso_status iso_fail(iso_error *error, iso_status status, const char *path, const char *format,
                    ...) {
  if (!error)
    return status;
  error->cut_short = false;
  const size_t start = (size_t)snprintf(error->text, sizeof error->text, "\"%.4096s\" ", path);
  va_list words;
  va_start(words, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the line above. */
  (void)vsnprintf(error->text + start, sizeof error->text - start, format, words);
  va_end(words);
  iso_make_printable(error->text);
  return status;
}

iso_status iso_fail_to(iso_error *error, const char *verb, const char *path) {
  const int number = errno;
  return iso_fail(error, number == ENOMEM ? ISO_OUT_OF_MEMORY : ISO_FILE_ERROR, path,
                  "cannot be %s: %s", verb, strerror(number));
}

iso_status iso_fail_plainly(iso_error *error, iso_status status, const char *path) {
  return status == ISO_OK
             ? ISO_OK
             : iso_fail(error, status, path, "is given up: %s", iso_status_text(status));
}
