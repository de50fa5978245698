#include "serve/verdict.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

iso_verdict iso_refuse(iso_http_status status, const char *format, ...) {
  iso_verdict verdict = {.status = status};
  va_list words;
  va_start(words, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the line above. */
  (void)vsnprintf(verdict.text, sizeof verdict.text, format, words);
  va_end(words);
  return verdict;
}

/* A cause begins with its file's path in quotes. The server's folders are no viewer's business. */
static iso_verdict refuse_to_read(const char *cause) {
  const char *name = cause;
  for (const char *at = cause + 1; *cause == '"' && *at && strncmp(at, "\" ", 2) != 0; ++at)
    if (*at == '/')
      name = at + 1;
  return iso_refuse(ISO_HTTP_UNREADABLE, "The volume cannot be read: %s%s.",
                    name == cause ? "" : "\"", name);
}

iso_verdict iso_verdict_of(iso_status status, const char *cause) {
  switch (status) {
  case ISO_OK:
    return iso_accept();
  case ISO_OUT_OF_MEMORY:
    return iso_refuse(ISO_HTTP_UNAVAILABLE, "The server has run out of memory.");
  case ISO_BAD_CAMERA:
  case ISO_BAD_DETAIL:
  case ISO_BAD_PLANE:
    return iso_refuse(ISO_HTTP_BAD_REQUEST, "This view cannot be shown: %s.",
                      iso_status_text(status));
  default:
    return refuse_to_read(cause && *cause ? cause : iso_status_text(status));
  }
}
