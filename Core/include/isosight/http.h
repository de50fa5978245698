/* What a web server decides about a request without looking at a volume: whether it may be
 * answered, what it asks for, and how to compress the answer. docs/serve.md gives the protocol.
 * Nothing in a request is trusted. These functions keep no state, so any thread may call them. */
#ifndef ISOSIGHT_HTTP_H
#define ISOSIGHT_HTTP_H

#include "isosight/series.h"
#include "isosight/wire.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_http_status {
  ISO_HTTP_OK = 200,
  ISO_HTTP_NO_CONTENT = 204,
  ISO_HTTP_MOVED = 307,
  ISO_HTTP_BAD_REQUEST = 400,
  ISO_HTTP_FORBIDDEN = 403,
  ISO_HTTP_NOT_FOUND = 404,
  ISO_HTTP_WRONG_METHOD = 405,
  ISO_HTTP_TOO_LARGE = 413,
  ISO_HTTP_UNREADABLE = 500,
  ISO_HTTP_UNAVAILABLE = 503
} iso_http_status;

/* Unless the status is ISO_HTTP_OK, the text is a sentence for the user. */
typedef struct iso_verdict {
  iso_http_status status;
  char text[320];
} iso_verdict;

/* Who may be answered. */
typedef struct iso_guard {
  const char *token; /* the first segment of every path */
  /* Whether the server listens on more than loopback. Host may then be any numeric address, or one
   * of these names. It may always be localhost or a loopback address, with any port. */
  bool is_exposed;
  const char *const *names;
  size_t name_count;
} iso_guard;

/* For a numeric address of either family, without brackets. */
bool iso_is_loopback(const char *address);

/* Checks a request's Host, Origin and token. A header that is absent is NULL. If all is well, the
 * path goes on with the end of the string or a slash at path + 1 + strlen(token). */
iso_verdict iso_guard_check(const iso_guard *guard, const char *path, const char *host,
                            const char *origin);

enum {
  ISO_MOST_REQUEST_BYTES = 4096,
  ISO_MOST_SERVED_PIXELS = 4096, /* along a side of the picture */
  ISO_VIEWER_ID_DIGITS = 32
};

typedef struct iso_viewer_id {
  char digits[ISO_VIEWER_ID_DIGITS + 1];
} iso_viewer_id;

/* A viewer's whole view, and how to send it. */
typedef struct iso_step_request {
  iso_viewer_id viewer;
  iso_field_choice field;
  double isovalue;
  iso_camera camera;
  iso_detail detail;
  iso_plane plane;
  bool has_plane;
  iso_transfer transfer;
  size_t message_bytes; /* on the link, after compression */
  bool restart;         /* the receiver is new, or has missed a message */
} iso_step_request;

/* Each reads a form (application/x-www-form-urlencoded) that need not end in a zero. A field that
 * is unknown, repeated, missing or out of range is refused by name. */
iso_verdict iso_parse_step(const char *text, size_t size, iso_step_request *request);
iso_verdict iso_parse_field(const char *text, size_t size, iso_field_choice *field);
iso_verdict iso_parse_viewer(const char *text, size_t size, iso_viewer_id *viewer);

typedef enum iso_coding { ISO_CODING_IDENTITY, ISO_CODING_GZIP, ISO_CODING_ZSTD } iso_coding;

/* The best that an Accept-Encoding header allows. It may be NULL. */
iso_coding iso_choose_coding(const char *accepted);
const char *iso_coding_name(iso_coding coding);

/* The body of an answer. Release its bytes with iso_free. */
typedef struct iso_content {
  uint8_t *bytes;
  size_t size;
  iso_coding coding;
} iso_content;

/* Copies the bytes in that coding, or as they are if it would not shrink them. */
iso_status iso_encode_content(const void *bytes, size_t size, iso_coding coding,
                              iso_content *content);

#ifdef __cplusplus
}
#endif
#endif
