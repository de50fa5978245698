#ifndef ISO_RUNTIME_ERROR_H
#define ISO_RUNTIME_ERROR_H

#include "isosight/runtime.h"

/* Replaces control characters, with which a name or a header could steer a terminal. */
void iso_make_printable(char *text);

/* Writes the quoted path and then the words, unless error is NULL, and returns the status. */
iso_status iso_fail(iso_error *error, iso_status status, const char *path, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* For a system call that has just failed. The verb is such as "read" or "written". */
iso_status iso_fail_to(iso_error *error, const char *verb, const char *path);

/* For a status that has no more to say than its text. Does nothing for ISO_OK. */
iso_status iso_fail_plainly(iso_error *error, iso_status status, const char *path);

#endif
