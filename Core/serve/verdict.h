#ifndef ISO_SERVE_VERDICT_H
#define ISO_SERVE_VERDICT_H

#include "isosight/http.h"

static inline iso_verdict iso_accept(void) {
  return (iso_verdict){.status = ISO_HTTP_OK};
}

iso_verdict iso_refuse(iso_http_status status, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For what Core has returned. The cause is that of a failed read, or NULL. */
iso_verdict iso_verdict_of(iso_status status, const char *cause);

#endif
